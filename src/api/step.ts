import { showFormula } from '../arithmetic/show.js';
import { toArray } from '../core/chain.js';
import { typedMove } from '../debugger/actions/typed-move.js';
import { showMove, showValue } from '../front-end/show.js';
import { initialConfiguration } from '../machine/build.js';
import { type Configuration, read } from '../machine/configuration.js';
import { boundAgainst } from '../machine/game.js';
import { checksAt } from '../machine/invariants.js';
import { kindOf, openings, symbolicMoves } from '../machine/opponent.js';
import type { Rule, Transition } from '../machine/outcome.js';
import { formulasOf } from '../machine/path.js';
import { step as applyRule } from '../machine/step.js';
import { IllegalMove } from '../machine/symval.js';
import { writeTrace } from '../trace/format/write.js';
import { boundsOf, programOf, publicError, refusal } from './border.js';
import type { Bounds, Library, State, Step } from './types.js';

interface BoundedConfiguration {
  readonly at: Configuration;
  readonly bounds: Bounds;
}

const games = new WeakMap<State, BoundedConfiguration>();

/** The library once it is built, with O to move. Bounds that are left out are the file's own. */
export function start(library: Library, bounds: Partial<Bounds> = {}): State {
  const program = programOf(library);
  return stateOf({ at: initialConfiguration(program), bounds: boundsOf(program.bounds, bounds) }, undefined);
}

/**
 * Applies one of the paper's rules, without the solver. Where O is to move, `move` may give the move in trace
 * notation, such as `call withdraw(100)`. Throws a `HoliError` if O cannot make it.
 */
export function step(state: State, move?: string): Step {
  const game = games.get(state);
  if (!game) throw new TypeError('Expected a state, as `start` and `step` give.');
  const { kind, transitions } = move === undefined ? successors(game) : chosen(game, move);
  return { kind, next: transitions.map(({ configuration, rule }) => stateOf({ ...game, at: configuration }, rule)) };
}

interface Successors {
  readonly kind: Step['kind'];
  readonly transitions: readonly Transition[];
}

function successors({ at, bounds }: BoundedConfiguration): Successors {
  const outcome = applyRule(at, bounds);
  switch (outcome.kind) {
    case 'next':
      return { kind: 'rule', transitions: [outcome] };
    case 'branch':
      return { kind: 'branch', transitions: [outcome.yes, outcome.no] };
    case 'opponent':
      return opponentMoves({ at, bounds });
    case 'finished':
      return { kind: 'checked', transitions: [] };
    default:
      // The type checker refuses a new way to stop until `Step` names it too.
      return { kind: outcome.kind, transitions: [] };
  }
}

function opponentMoves({ at, bounds }: BoundedConfiguration): Successors {
  const allowed = openings(at).filter((opening) => !boundAgainst(kindOf(opening), at, bounds));
  try {
    return {
      kind: 'opponent',
      transitions: [...allowed.flatMap((opening) => symbolicMoves(at, opening, bounds)), ...checksAt(at)],
    };
  } catch (thrown) {
    if (thrown instanceof IllegalMove) return { kind: 'limit', transitions: [] };
    throw thrown;
  }
}

function chosen({ at, bounds }: BoundedConfiguration, move: string): Successors {
  try {
    const played = typedMove(at, move);
    const isCut = boundAgainst(played.rule === 'OQ' ? 'call' : 'ret', at, bounds);
    return isCut ? { kind: 'cut', transitions: [] } : { kind: 'opponent', transitions: [played] };
  } catch (thrown) {
    if (thrown instanceof IllegalMove) throw refusal('illegal-move', `O cannot make this move: ${thrown.message}.`);
    throw publicError(thrown);
  }
}

/** What grows with the play is worked out only when it is read, so that a step takes constant time. */
function stateOf(game: BoundedConfiguration, rule: Rule | undefined): State {
  const { at, bounds } = game;
  const state: State = Object.freeze({
    rule: rule ? (rule.split(' ')[0] as State['rule']) : null,
    position: at.control.kind === 'redex' ? at.build.program.origins.position(at.control.term) : null,
    k: at.k,
    l: at.l,
    get moves() {
      return toArray(at.trace).map((move) => showMove(move, at));
    },
    get store() {
      return Object.fromEntries(at.build.references.map((cell) => [cell.label, showValue(read(at, cell), at)]));
    },
    get pathCondition() {
      return formulasOf(at).map((formula) => showFormula(formula));
    },
    get trace() {
      return writeTrace(at, undefined, bounds);
    },
  });
  games.set(state, game);
  return state;
}
