import type { List } from 'immutable';
import type { Exit } from '../core/primitives.js';
import type { Player, Try } from '../core/term.js';
import type {
  Configuration,
  FinallyFrame,
  Finished,
  Frames,
  Knowledge,
  Raised,
  Saved,
  TryFrame,
} from './configuration.js';
import { evaluateIn, plug, withControl } from './context.js';
import { bind, type Environment } from './environment.js';
import { next, type Transition } from './outcome.js';
import type { Cell, Value } from './value.js';

// The rules for `throw`, `revert` and `try`. What happens when one of them meets a question is in game.ts.

/** The configuration after one more rule, with every frame left up to the nearest that may stop `raised`. */
export function raise(from: Configuration, raised: Raised, context: Frames): Configuration {
  let frames = context;
  let { k } = from;
  for (; frames && frames.kind !== 'try' && frames.kind !== 'question' && frames.kind !== 'check'; frames = frames.next)
    if (frames.kind === 'box' && frames.isCounted) k--;
  return withControl({ ...from, k }, raised, frames);
}

export function startTry(from: Configuration, term: Try, environment: Environment): Transition {
  const frame: TryFrame = { kind: 'try', term, environment, saved: savedAt(from), next: from.frames };
  return next('INT try', evaluateIn(from, term.body, environment, frame));
}

export function savedAt({ store, known }: Configuration): Saved {
  return { store, known };
}

export function endTry(from: Configuration, frame: TryFrame, outcome: Finished | Raised): Transition {
  const { term, environment } = frame;
  const at = undoes(outcome, frame) ? undone(from, frame.saved, term.owner) : from;
  if (term.isFinally) {
    const waiting: FinallyFrame = { kind: 'finally', term, environment, outcome, next: frame.next };
    return next('INT finally', evaluateIn(at, term.handler, environment, waiting));
  }
  if (outcome.kind === 'value') return next('INT end try', plug(at, outcome.value, frame.next));
  const scope = term.binder ? bind(environment, term.binder, outcome.value) : environment;
  return next('INT catch', evaluateIn(at, term.handler, scope, frame.next));
}

/** The library's revert has undone all that it does by the time that a linked client catches it. */
export function undoes(outcome: Finished | Raised, { term }: TryFrame): boolean {
  return outcome.kind === 'raised' && outcome.how === 'revert' && !(outcome.isAnswer && term.owner === 'O');
}

export function endFinally(from: Configuration, { outcome, next: frames }: FinallyFrame): Transition {
  if (outcome.kind === 'value') return next('INT end try', plug(from, outcome.value, frames));
  return next(`INT ${outcome.how}`, raise(from, outcome, frames));
}

/**
 * The store after a revert in one player's code. A cell made since keeps its address and its contents, for O may have
 * learnt it. A linked client's private cells go back only by the client's own revert, and nothing else does.
 */
export function undone(from: Configuration, saved: Saved, player: Player): Configuration {
  const secretsOf = ({ clientsCells, names }: Knowledge): Cell[] =>
    clientsCells.toArray().filter(({ id }) => !names.has(id));
  const copy = (cells: readonly Cell[], source: List<Value>, target: List<Value>): List<Value> =>
    cells.reduce((store, { address }) => store.set(address, source.get(address) as Value), target);
  const secrets = secretsOf(saved.known);
  if (player === 'O')
    return {
      ...from,
      store: copy(
        secrets.filter(({ id }) => !from.known.names.has(id)),
        saved.store,
        from.store,
      ),
    };
  const restored =
    from.store.size > saved.store.size ? saved.store.concat(from.store.slice(saved.store.size)) : saved.store;
  return { ...from, store: copy(secrets, from.store, restored) };
}

/** Why O may not answer the question on top of these frames so, if it may not. */
export function ruleAgainst(how: Exit, { build, frames }: Configuration): string | undefined {
  if (how === 'throw')
    return build.program.library.clientThrows
      ? undefined
      : 'a client throws only if the library has `# client-throws #`';
  if (frames?.kind === 'question' && frames.method.kind === 'abstract' && frames.method.revertsWith) return undefined;
  for (let frame = build.features.hasTry ? frames : undefined; frame; frame = frame.next)
    if (frame.kind === 'try' && frame.term.owner === 'P') return undefined;
  return "a client reverts only while a `try` of the library's is open";
}
