import { zero } from '../../arithmetic/integer.js';
import { type Bounds, mostRounds } from '../../core/bounds.js';
import { append, type Chain } from '../../core/chain.js';
import { lineOf, type Source } from '../../core/source.js';
import type { Configuration, Frames, Move } from '../../machine/configuration.js';
import { listLengthsOf, roundsNeeded } from '../../machine/loops.js';
import { next } from '../../machine/outcome.js';
import type { Advance } from '../../machine/path.js';
import { sameValue } from '../../machine/value.js';

export interface SourceLine {
  readonly source: Source;
  readonly line: number;
}

/** A configuration, with what the debugger has learnt on the way to it. */
export interface Snapshot {
  readonly configuration: Configuration;
  /** The rule that led here. The start has none. */
  readonly rule: Advance['rule'] | undefined;
  /** How many calls, of either player, have not returned. */
  readonly depth: number;
  /** The line that this step is the first to stand on, in its own call. Coming back from a call does not count. */
  readonly enters: SourceLine | undefined;
  /** For each library call that has not returned, the line that it last stood on. */
  readonly lines: Chain<number>;
  /** The least bounds that hold the way here. */
  readonly needs: Bounds;
}

/** How each rule changes the number of open calls, beside those that a throw or a revert leaves. A check counts as one. */
const nestings: Readonly<Record<Advance['rule'], number>> = {
  'INT call': 1,
  OQ: 1,
  PQ: 1,
  'INT return': -1,
  PA: -1,
  OA: -1,
  'INT let': 0,
  'INT letrec': 0,
  'INT fun': 0,
  'INT then': 0,
  'INT else': 0,
  'INT assert': 0,
  'INT assume': 0,
  'INT violation': 0,
  'INT operation': 0,
  'INT projection': 0,
  'INT read': 0,
  'INT write': 0,
  'INT ref': 0,
  'INT case': 0,
  'INT write item': 0,
  'INT round': 0,
  'INT end round': 0,
  'INT try': 0,
  'INT end try': 0,
  'INT throw': 0,
  'INT revert': 0,
  'INT catch': 0,
  'INT finally': 0,
  'INT foreign': 0,
  'INT invariant': 1,
  assume: 0,
};

export function firstSnapshot(configuration: Configuration): Snapshot {
  const enters = lineOfRedex(configuration);
  const lines = append(undefined, enters?.line ?? 0);
  return { configuration, rule: undefined, depth: 0, enters, lines, needs: { k: 0, l: 0, loops: 0 } };
}

export function snapshotAfter(before: Snapshot, advance: Advance): Snapshot {
  const { rule, configuration } = advance;
  // A throw or a revert leaves any number of calls in one step.
  const left =
    configuration.control.kind === 'raised' ? boxesBetween(before.configuration.frames, configuration.frames) : 0;
  let { lines } = before;
  if (rule === 'INT call' || rule === 'INT invariant') lines = append(lines, 0);
  for (let count = rule === 'INT return' ? 1 : left; count > 0; count--) lines = lines?.before;
  // Each round comes to its lines anew, even if the whole loop is on one.
  if (rule === 'INT end round' && isAtLoopAgain(before.configuration)) lines = append(lines?.before, 0);
  const here = lineOfRedex(configuration);
  const enters = here && here.line !== lines?.last ? here : undefined;
  if (enters) lines = append(lines?.before, enters.line);
  const depth = before.depth + nestings[rule] - left;
  return { configuration, rule, depth, enters, lines, needs: raised(before, advance) };
}

function boxesBetween(inner: Frames, outer: Frames): number {
  let count = 0;
  for (let frame = inner; frame && frame !== outer; frame = frame.next) if (frame.kind === 'box') count++;
  return count;
}

function isAtLoopAgain({ control }: Configuration): boolean {
  return control.kind === 'value' && !sameValue(control.value, zero);
}

function raised({ needs, configuration: from }: Snapshot, advance: Advance): Bounds {
  const { k, l } = advance.configuration;
  const loops = loopsNeeded(from, advance);
  if (k <= needs.k && l <= needs.l && loops <= mostRounds(needs)) return needs;
  return { k: Math.max(k, needs.k), l: Math.max(l, needs.l), loops: Math.max(loops, mostRounds(needs)) };
}

function loopsNeeded(from: Configuration, { rule, configuration: to }: Advance): number {
  const { hasLoops, takesLists } = from.build.features;
  const items = takesLists && to.trace && to.trace !== from.trace ? longestListIn(to.trace.last) : 0;
  if (!hasLoops || rule === 'assume') return items;
  const taken = next(rule, to);
  return Math.max(items, roundsNeeded(from, taken), roundsNeeded(to, taken));
}

export function longestListIn(move: Move): number {
  return listLengthsOf(move).reduce((most, length) => Math.max(most, length), 0);
}

function lineOfRedex({ control, build }: Configuration): SourceLine | undefined {
  if (control.kind !== 'redex') return undefined;
  const { span, isStatement } = build.program.origins.of(control.term);
  return isStatement ? { source: span.source, line: lineOf(span.source, span.start) } : undefined;
}
