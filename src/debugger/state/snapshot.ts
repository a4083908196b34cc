import type { Bounds } from '../../core/bounds.js';
import { append, type Chain } from '../../core/chain.js';
import { lineOf, type Source } from '../../core/source.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Advance } from '../../machine/path.js';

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
  /** The greatest k and l on the way here. */
  readonly needs: Bounds;
}

/** How each rule changes the number of open calls. */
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
  assume: 0,
};

export function firstSnapshot(configuration: Configuration): Snapshot {
  const enters = lineOfRedex(configuration);
  const lines = append(undefined, enters?.line ?? 0);
  return { configuration, rule: undefined, depth: 0, enters, lines, needs: { k: 0, l: 0 } };
}

export function snapshotAfter(before: Snapshot, { rule, configuration }: Advance): Snapshot {
  let { lines } = before;
  if (rule === 'INT call') lines = append(lines, 0);
  if (rule === 'INT return') lines = lines?.before;
  const here = lineOfRedex(configuration);
  const enters = here && here.line !== lines?.last ? here : undefined;
  if (enters) lines = append(lines?.before, enters.line);
  const depth = before.depth + nestings[rule];
  return { configuration, rule, depth, enters, lines, needs: raised(before.needs, configuration) };
}

function raised(needs: Bounds, { k, l }: Configuration): Bounds {
  return k <= needs.k && l <= needs.l ? needs : { k: Math.max(k, needs.k), l: Math.max(l, needs.l) };
}

function lineOfRedex({ control, build }: Configuration): SourceLine | undefined {
  if (control.kind !== 'redex') return undefined;
  const { span, isStatement } = build.program.origins.of(control.term);
  return isStatement ? { source: span.source, line: lineOf(span.source, span.start) } : undefined;
}
