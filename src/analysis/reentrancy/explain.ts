import { showPlace } from '../../core/diagnostic.js';
import { excerpt, positionOf } from '../../core/source.js';
import { showMove } from '../../front-end/show.js';
import type { Move } from '../../machine/configuration.js';
import type { ClosestOrder } from '../report/report.js';
import type { Reentry } from './finding.js';
import type { Step } from './serial-run.js';
import { firstTurn } from './transaction.js';

function showStep({ move }: Pick<Step, 'move'>, { witness }: Reentry): string {
  return showMove({ player: 'O', step: 0, ...move } satisfies Move, witness.run.configuration);
}

export function closestOrder(reentry: Reentry): ClosestOrder | undefined {
  const { closest } = reentry;
  return closest && { calls: closest.steps.map((step) => showStep(step, reentry)), differences: closest.differences };
}

/** For people: a line each. */
export function explainReentry(reentry: Reentry): string[] {
  const { origins, library } = reentry.witness.configuration.build.program;
  const span = origins.site(reentry.site);
  const place = span.source === library.source ? `line ${positionOf(span).line}` : showPlace(span);
  const entry = showStep(firstTurn(reentry.entry), reentry);
  const door = `\`${excerpt(span)}\` at ${place} let the client in, with \`${entry}\`.`;
  const closest = closestOrder(reentry);
  if (!closest)
    return [door, 'Made one after another, in any order, the same calls break an assertion or an assumption.'];
  return [
    door,
    'No order of the same calls, made one after another, leaves this state. The closest is:',
    ...closest.calls.map((call) => `  ${call}`),
    ...(closest.differences.length > 0
      ? []
      : ['A method that the client got in the transaction holds other values inside.']),
    ...closest.differences.map(({ variable, played, ordered }) =>
      played === ordered
        ? `${variable} holds other values inside than that order leaves.`
        : `${variable} is ${played}, but that order leaves ${ordered}.`,
    ),
  ];
}
