import { qualification, unfollowedPaths } from '../../analysis/report/caveats.js';
import type { AssertionReport, Report } from '../../analysis/report/report.js';
import { countVerdicts } from '../../analysis/report/verdicts.js';
import { showBounds } from '../../core/bounds.js';
import { showPosition } from '../../core/source.js';
import { plural } from '../../core/text.js';
import { analyse } from '../../engine/analyse.js';
import type { Build } from '../../machine/configuration.js';
import { assertionAt } from '../describe/endings.js';
import { type Action, Refusal, type Session } from '../state/session.js';

const secondsToProve = 60;

/** Starts a proof and lets the game go on. Each verdict is shown as it comes. */
export const prove: Action = (session) => {
  if (session.program.client) throw new Refusal('A proof is about every client. Open the library alone.');
  if (session.proving) throw new Refusal('A proof is under way. Press esc to stop it.');
  const proving = new AbortController();
  session.proving = proving;
  session.say('Proving in the background. The source will mark each assertion.');
  runProof(session, proving).catch((thrown: unknown) => session.onCrash(thrown));
};

async function runProof(session: Session, proving: AbortController): Promise<void> {
  const note = (found: AssertionReport | undefined): void => {
    if (found && session.proving === proving) session.verdicts.set(showPosition(found), found);
  };
  const report = await analyse(
    session.engines.prover,
    session.program,
    { bounds: null },
    {
      seconds: secondsToProve,
      signal: proving.signal,
      onProgress({ latest }) {
        note(latest);
        session.changed();
      },
    },
  );
  // After a reload these verdicts would be about other code.
  if (session.proving !== proving) return;
  report.assertions.forEach(note);
  session.proving = undefined;
  if (report.verdict === 'fails') session.checked = { report, index: undefined };
  session.say(summaryOf(report, session.root.configuration.build));
  session.changed();
}

function summaryOf({ assertions }: Report, build: Build): string {
  const [only, other] = assertions;
  if (!only) return 'There is no assertion to prove.';
  if (!other) return describeVerdict(only, build).join(' ');
  const verdicts = assertions.map(({ verdict }) => verdict);
  const counts = countVerdicts(verdicts, ['proved', 'fails', 'unknown']);
  const unreached = assertions.filter(({ reached }) => reached === false).length;
  if (unreached > 0) counts.push(`${unreached} never reached`);
  return `${plural(assertions.length, 'assertion')}: ${counts.join(', ')}. Press i on a marked line of the source to see why.`;
}

/** A sentence, and then each fact of the invariant. */
export function describeVerdict(found: AssertionReport, build: Build): string[] {
  const { verdict, invariant = [], counterexample, reason, holdsWithin } = found;
  const subject = `The ${assertionAt(found, build)}`;
  if (verdict === 'proved')
    return [
      `${subject} is proved for every client${qualification(found)}.`,
      ...unfollowedPaths(found),
      ...invariant.map((fact) => `Invariant: ${fact}.`),
    ];
  if (counterexample) {
    const { moves, bounds } = counterexample;
    return [`${subject} fails after ${plural(moves.length, 'move')}, with ${showBounds(bounds)}. Press ] to see how.`];
  }
  return [`${subject} is unknown: ${reason}.${holdsWithin ? ` It holds for ${showBounds(holdsWithin)}.` : ''}`];
}
