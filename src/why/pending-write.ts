import { constant } from '../arithmetic/integer.js';
import { children, isCall, type Term } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import { keysAndItem } from '../machine/collections.js';
import type { Frame, Frames, LoopFrame, Site, TermFrame, TryFrame } from '../machine/configuration.js';
import { type Environment, lookUp } from '../machine/environment.js';
import { pair, unit, type Value } from '../machine/value.js';
import type { History } from './history.js';

/** An assignment that comes after a call to the client. */
export interface LateWrite {
  readonly address: number;
  readonly term: Term | undefined;
  /** The call that leads to it, if it is in another method. */
  readonly through: Term | undefined;
}

interface Pending extends Site {
  readonly through?: Term;
}

/**
 * The first assignment to each cell, by its address, in the code that a visit has left to run: in the frames down to
 * the client's question, and in the methods that they call by name.
 */
export function pendingWrites(frames: Frames, history: History): Map<number, LateWrite> {
  const found = new Map<number, LateWrite>();
  const opened = new Set<Term>();
  for (let frame = frames; frame && frame.kind !== 'question'; frame = frame.next) {
    for (const write of writesLeftIn(frame, history, opened))
      if (!found.has(write.address)) found.set(write.address, write);
  }
  return found;
}

/** `opened` has the methods that have been looked into. */
function* writesLeftIn(frame: Frame, history: History, opened: Set<Term>): Generator<LateWrite> {
  if (frame.kind !== 'term' && frame.kind !== 'try' && frame.kind !== 'loop') return;
  const address = frame.kind === 'term' ? addressWritten(frame, frame.left, history) : undefined;
  if (address !== undefined) yield { address, term: frame.term, through: undefined };
  for (const term of leftToRun(frame)) yield* writesIn({ term, environment: frame.environment }, history, opened);
}

/** The assignments to existing cells in code that has not run, and in the methods that it calls by name. */
export function* writesIn(site: Site, history: History, opened = new Set<Term>()): Generator<LateWrite> {
  const waiting: Pending[] = [site];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { term, environment, through } = next;
    const left = term.kind === 'binary' ? namedBy(term.left, environment, history) : undefined;
    const address = addressWritten(next, left, history);
    if (address !== undefined) yield { address, term, through };
    if (isCall(term) && left?.kind === 'closure' && left.lambda.owner === 'P' && !opened.has(left.lambda)) {
      opened.add(left.lambda);
      waiting.push({ term: left.lambda.body, environment: left.environment, through: through ?? term });
    }
    if (term.kind === 'fun') continue;
    for (const part of children(term).toReversed()) waiting.push({ term: part, environment, through });
  }
}

/** Undefined unless the term is an assignment to `left`, or to an item of it whose keys have their values already. */
function addressWritten({ term, environment }: Site, left: Value | undefined, history: History): number | undefined {
  if (term.kind !== 'binary' || left?.kind !== 'cell') return undefined;
  if (term.operator === ':=') return left.address;
  const path =
    term.operator === '[]:=' && term.right.kind === 'binary' && namedBy(term.right.left, environment, history);
  if (!path) return undefined;
  const { items } = history.store;
  const [keys] = keysAndItem(pair(path, unit));
  return items.inside(
    left.address,
    keys.map((key) => items.keyOf(key)),
  );
}

function leftToRun(frame: TermFrame | TryFrame | LoopFrame): Term[] {
  const { term } = frame;
  switch (term.kind) {
    case 'try':
      return term.isFinally ? [term.handler] : [];
    // A further round may never come.
    case 'loop':
    case 'unary':
      return [];
    case 'binary':
      return frame.kind === 'term' && frame.left ? [] : [term.right];
    case 'if':
      return [term.yes, term.no];
    case 'let':
      return [term.body];
    default:
      return unreachable(term);
  }
}

/** The value of a literal, of a name that already has one, or of a pair of such. */
function namedBy(term: Term, environment: Environment, history: History): Value | undefined {
  if (term.kind === 'int') return constant(term.value);
  if (term.kind === 'unit') return unit;
  if (term.kind === 'binary' && term.operator === ',') {
    const right = namedBy(term.right, environment, history);
    const left = right && namedBy(term.left, environment, history);
    return left && right && pair(left, right);
  }
  if (term.kind !== 'name') return undefined;
  const { binding } = term;
  if (binding.kind !== 'local') return history.end.build.globals.get(binding);
  return binding.level <= (environment?.binder.level ?? -1) ? lookUp(environment, binding) : undefined;
}
