import type { Model } from '../../arithmetic/model.js';
import { showFormula } from '../../arithmetic/show.js';
import { inputNames } from '../../arithmetic/symbols.js';
import { type Bounds, defaultLoops, unbounded } from '../../core/bounds.js';
import { toArray } from '../../core/chain.js';
import { needsLoopBound } from '../../core/features.js';
import type { Transcript } from '../../front-end/dialect.js';
import { dialectOf } from '../../front-end/load.js';
import { showMove } from '../../front-end/show.js';
import { type CheckFrame, type Configuration, isExit } from '../../machine/configuration.js';
import { checkIn } from '../../machine/invariants.js';
import { step } from '../../machine/step.js';
import { partsOf, type Value } from '../../machine/value.js';
import { indentation } from './plain-move.js';
import { stepsSinceMove } from './trace.js';

/** A trace file that leads back to `end`. `model` satisfies its path condition, if one is known. */
export function writeTrace(end: Configuration, model: Model | undefined, bounds: Bounds, isReentry = false): string {
  // Replay runs on to a failure by itself. At O's turn there is nowhere to run, except back to a broken invariant.
  const dialect = dialectOf(end.build.program);
  // A dialect may have moves that every play begins with.
  const runsOn = end.build.invariants.length > 0 || (dialect !== undefined && !end.trace);
  const needsSteps = end.control.kind === 'opponent' ? runsOn : step(end, unbounded).kind !== 'fails';
  const check = checkIn(end);
  const isOtherLoops = Number.isFinite(bounds.k + bounds.l) && (bounds.loops ?? defaultLoops) !== defaultLoops;
  const hasLoops = isOtherLoops && needsLoopBound(end.build.program.library);
  const lines = [
    `holi-trace ${dialect || check || isReentry || hasLoops || needsVersion2(end) ? 2 : 1}`,
    ...(Number.isFinite(bounds.k + bounds.l)
      ? [`bounds ${bounds.k} ${bounds.l}${hasLoops ? ` ${bounds.loops}` : ''}`]
      : []),
    ...(isReentry ? ['reentrancy'] : []),
    ...entriesOf(end, check, dialect?.transcribe(end, {}, true)),
    ...sidesOf(end, model),
    ...(needsSteps ? [`steps ${stepsSinceMove(end)}`] : []),
  ];
  return `${lines.join('\n')}\n`;
}

function needsVersion2({ trace }: Configuration): boolean {
  const hasList = (value: Value): boolean =>
    value.kind === 'list' || (value.kind === 'pair' && partsOf(value).some(hasList));
  return toArray(trace).some(({ kind, value, store }) => isExit(kind) || [value, ...store.flat()].some(hasList));
}

function entriesOf(end: Configuration, check: CheckFrame | undefined, transcript?: Transcript): string[] {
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
    const { before = [], text = showMove(move, end) } = transcript?.moves[at] ?? {};
    lines.push(...[...before, text].map((line) => indents[at] + line));
  });
  if (check) {
    assumeUpTo(check.step, moves.at(-1)?.step ?? -1);
    const { before = [], text = `invariant ${check.choice.invariant + 1}` } = transcript?.check ?? {};
    lines.push(...before, text);
  }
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
