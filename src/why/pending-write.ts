import { children, isCall, type Term } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import type { Build, Frames, Site, TermFrame } from '../machine/configuration.js';
import { type Environment, lookUp } from '../machine/environment.js';
import type { Value } from '../machine/value.js';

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
export function pendingWrites(frames: Frames, build: Build): Map<number, LateWrite> {
  const found = new Map<number, LateWrite>();
  const opened = new Set<Term>();
  for (let frame = frames; frame && frame.kind !== 'question'; frame = frame.next) {
    if (frame.kind === 'box') continue;
    for (const write of writesLeftIn(frame, build, opened))
      if (!found.has(write.address)) found.set(write.address, write);
  }
  return found;
}

/** `opened` has the methods that have been looked into. */
function* writesLeftIn(frame: TermFrame, build: Build, opened: Set<Term>): Generator<LateWrite> {
  if (isAssignment(frame.term) && frame.left?.kind === 'cell')
    yield { address: frame.left.address, term: frame.term, through: undefined };
  for (const term of leftToRun(frame)) yield* writesIn({ term, environment: frame.environment }, build, opened);
}

/** The assignments to existing cells in code that has not run, and in the methods that it calls by name. */
export function* writesIn(site: Site, build: Build, opened = new Set<Term>()): Generator<LateWrite> {
  const waiting: Pending[] = [site];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { term, environment, through } = next;
    const left = term.kind === 'binary' ? namedBy(term.left, environment, build) : undefined;
    if (isAssignment(term) && left?.kind === 'cell') yield { address: left.address, term, through };
    if (isCall(term) && left?.kind === 'closure' && left.lambda.owner === 'P' && !opened.has(left.lambda)) {
      opened.add(left.lambda);
      waiting.push({ term: left.lambda.body, environment: left.environment, through: through ?? term });
    }
    if (term.kind === 'fun') continue;
    for (const part of children(term).toReversed()) waiting.push({ term: part, environment, through });
  }
}

function isAssignment(term: Term): boolean {
  return term.kind === 'binary' && term.operator === ':=';
}

function leftToRun({ term, left }: TermFrame): Term[] {
  switch (term.kind) {
    case 'unary':
      return [];
    case 'binary':
      return left ? [] : [term.right];
    case 'if':
      return [term.yes, term.no];
    case 'let':
      return [term.body];
    default:
      return unreachable(term);
  }
}

/** The value of a name that already has one. */
function namedBy(term: Term, environment: Environment, { globals }: Build): Value | undefined {
  if (term.kind !== 'name') return undefined;
  const { binding } = term;
  if (binding.kind !== 'local') return globals.get(binding);
  return binding.level <= (environment?.binder.level ?? -1) ? lookUp(environment, binding) : undefined;
}
