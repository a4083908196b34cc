import { decided, type Formula, formulaKey, integerKey, join } from '../../arithmetic/integer.js';
import { append, lengthOf, toArray } from '../../core/chain.js';
import type { Configuration, Constraint, Saved } from '../../machine/configuration.js';
import { union } from './footprint.js';
import { all, Likeness } from './likeness.js';
import { lastMove, type Strand, type TurnEnd } from './strand.js';

// Two paths through a turn may end just alike, as when a token may answer `true` or nothing. One path then stands for
// both, under the condition that either is taken. Otherwise each such call would double the work on all that follows.

/** The ends of the turn that begins at `from`. A path that stands for several can no longer be replayed. */
export function joinAlike(from: Strand, ends: Iterable<TurnEnd>): TurnEnd[] {
  const kept: TurnEnd[] = [];
  for (const end of ends) {
    const at = end.stop ? -1 : kept.findIndex((other) => !other.stop && endAlike(from, other.strand, end.strand));
    const joined = kept[at] && either(from, kept[at].strand, end.strand);
    if (joined) kept[at] = { strand: joined };
    else kept.push(end);
  }
  return kept;
}

/** Whether two ends of the turn that begins at `from` differ in nothing but their conditions. */
export function endAlike(from: Strand, first: Strand, second: Strand): boolean {
  const [a, b] = [first.at, second.at];
  const [said, other] = [lastMove(a), lastMove(b)];
  if (said.kind === 'revert' || said.kind !== other.kind || said.method !== other.method) return false;
  if (a.known !== b.known || hasUndone(from, first) || hasUndone(from, second)) return false;
  const { references } = a.build;
  const holdsAlike = (left: Configuration, right: Configuration): boolean => {
    const likeness = new Likeness(left, right, from.at.made);
    const parts = [likeness.contents(references), likeness.values(said.value, other.value)];
    return decided(all([...parts, likeness.stacks(a.frames, b.frames)])) === true;
  };
  if (!holdsAlike(a, b)) return false;
  const those = savedIn(b);
  return savedIn(a).every((saved, at) => {
    const { store } = those[at] as Saved;
    return store === saved.store || holdsAlike(restored(a, saved.store), restored(b, store));
  });
}

function hasUndone(from: Strand, { log }: Strand): boolean {
  return toArray(log, lengthOf(from.log)).some(({ kind }) => kind === 'undo');
}

function savedIn({ frames }: Configuration): Saved[] {
  const saved: Saved[] = [];
  for (let frame = frames; frame; frame = frame.next) if ('saved' in frame) saved.push(frame.saved);
  return saved;
}

function restored(at: Configuration, store: Saved['store']): Configuration {
  return { ...at, store: store.concat(at.store.slice(store.size)) };
}

/** Undefined unless both have drawn and named the same integers. */
function either(from: Strand, first: Strand, second: Strand): Strand | undefined {
  const before = lengthOf(from.at.pc);
  const [these, those] = [toArray(first.at.pc, before), toArray(second.at.pc, before)];
  if (`${these.filter(isNaming).map(keyOf)}` !== `${those.filter(isNaming).map(keyOf)}`) return undefined;
  const keys = new Set(those.map(keyOf));
  const shared = these.filter((constraint) => keys.has(keyOf(constraint)));
  const sharedKeys = new Set(shared.map(keyOf));
  const rest = (constraints: Constraint[]): Formula =>
    all(constraints.filter((constraint) => !sharedKeys.has(keyOf(constraint))).map(({ formula }) => formula));
  const formula = join('or', [rest(these), rest(those)]);
  const choice: Constraint = { formula, step: first.at.steps, origin: { kind: 'assumption' } };
  const pc = [...shared, choice].reduce(append, from.at.pc);
  const checked = first.checked === lengthOf(first.at.pc) ? lengthOf(pc) : Math.min(first.checked, before);
  return { ...first, at: { ...first.at, pc }, checked, footprint: union([first.footprint, second.footprint]) };
}

function isNaming({ origin }: Constraint): boolean {
  return origin.kind === 'definition' || (origin.kind === 'given' && origin.draw !== undefined);
}

function keyOf({ formula, origin }: Constraint): string {
  if (origin.kind !== 'given' || !origin.draw) return formulaKey(formula);
  return `draw ${origin.term.id} ${[origin.draw.value, ...origin.draw.inputs].map(integerKey)}`;
}
