import type { Model } from '../../arithmetic/model.js';
import { showFormula } from '../../arithmetic/show.js';
import { inputNames } from '../../arithmetic/symbols.js';
import type { Bounds } from '../../core/bounds.js';
import { unbounded } from '../../core/bounds.js';
import { toArray } from '../../core/chain.js';
import { showMove } from '../../front-end/show.js';
import type { Configuration } from '../../machine/configuration.js';
import { step } from '../../machine/step.js';
import { indentation } from './plain-move.js';
import { stepsSinceMove, traceVersion } from './trace.js';

/** A trace file that leads back to `end`. `model` satisfies its path condition, if one is known. */
export function writeTrace(end: Configuration, model: Model | undefined, bounds: Bounds): string {
  const header = [`holi-trace ${traceVersion}`];
  if (Number.isFinite(bounds.k + bounds.l)) header.push(`bounds ${bounds.k} ${bounds.l}`);
  // Replay runs on to a failure by itself, and at O's turn there is nowhere to run.
  const needsSteps = end.control.kind !== 'opponent' && step(end, unbounded).kind !== 'fails';
  const lines = [
    ...header,
    ...movesAndAssumptions(end),
    ...sidesOf(end, model),
    ...(needsSteps ? [`steps ${stepsSinceMove(end)}`] : []),
  ];
  return `${lines.join('\n')}\n`;
}

function movesAndAssumptions(end: Configuration): string[] {
  const moves = toArray(end.trace);
  const indents = indentation(moves);
  const assumptions = toArray(end.pc)
    .filter(({ origin }) => origin.kind === 'assumption')
    .reverse();
  const lines: string[] = [];
  const assumeUpTo = (limit: number, lastMove: number): void => {
    for (let next = assumptions.at(-1); next && next.step <= limit; next = assumptions.at(-1)) {
      if (next.step > lastMove + 1) lines.push(`steps ${next.step - lastMove - 1}`);
      lines.push(`assume ${showFormula(next.formula)}`);
      assumptions.pop();
    }
  };
  moves.forEach((move, at) => {
    assumeUpTo(move.step, moves[at - 1]?.step ?? -1);
    lines.push(indents[at] + showMove(move, end));
  });
  assumeUpTo(end.steps, moves.at(-1)?.step ?? -1);
  return lines;
}

function sidesOf({ pc, symbols }: Configuration, model: Model | undefined): string[] {
  if (!model) {
    const sides = toArray(pc).flatMap(({ origin }) => (origin.kind === 'branch' ? [origin.side ? 'yes' : 'no'] : []));
    return sides.length > 0 ? [`sides ${sides.join(' ')}`] : [];
  }
  const values = inputNames(symbols).map((name) => `${name} = ${model.get(name) ?? 0n}`);
  return symbols > 0 ? [`where ${values.join(', ')}`] : [];
}
