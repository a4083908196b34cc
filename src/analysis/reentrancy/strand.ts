import { type Formula, formulaKey } from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import type { Bounds } from '../../core/bounds.js';
import { append, type Chain, lengthOf, toArray } from '../../core/chain.js';
import { startOfPlay } from '../../machine/build.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import { undoes } from '../../machine/exceptions.js';
import { opponentAnswer, opponentExit, opponentQuestion } from '../../machine/game.js';
import { pendingQuestion } from '../../machine/opponent.js';
import { type Branch, isMoveRule, type Stop } from '../../machine/outcome.js';
import { follow, formulasOf, pathTo } from '../../machine/path.js';
import { step } from '../../machine/step.js';
import { fresh } from '../../machine/symval.js';
import { emptyModel, satisfy } from '../../solver/satisfy.js';
import type { SolverServices } from '../../solver/services.js';
import type { Solver } from '../../solver/solver.js';
import { type Footprint, noFootprint, withStep } from './footprint.js';

// A symbolic path that keeps the stores that it went through, which a trace does not.

/** The configuration just before or after a move, or just before a `try` undoes what was done in it. */
export type Moment =
  | { readonly kind: 'move'; readonly move: Move; readonly before: Configuration; readonly at: Configuration }
  | { readonly kind: 'undo'; readonly at: Configuration };

export interface Strand {
  readonly at: Configuration;
  readonly log: Chain<Moment>;
  /** It satisfies the first `checked` constraints of the path condition. The rest may be unsatisfiable. */
  readonly model: Model;
  readonly checked: number;
  /** Since O's last move. */
  readonly footprint: Footprint;
  /** Only the paths on which these may hold are followed. They are no part of the path condition. */
  readonly presumed?: readonly Formula[];
}

export function strandAt(at: Configuration): Strand {
  return { at, log: undefined, model: emptyModel, checked: 0, footprint: noFootprint };
}

/** The path to a configuration, played again for its moments. */
export function strandTo(end: Configuration): Strand {
  let strand = strandAt(startOfPlay(end));
  for (const { configuration } of follow(strand.at, pathTo(end))) strand = moved(strand, configuration);
  return strand;
}

/** After one rule. */
export function moved(from: Strand, at: Configuration): Strand {
  const before = from.at;
  const footprint = at.trace?.last.player === 'O' ? noFootprint : from.footprint;
  if (at.trace && at.trace !== before.trace)
    return { ...from, footprint, at, log: append(from.log, { kind: 'move', move: at.trace.last, before, at }) };
  return { ...from, at, log: isUndoing(before) ? append(from.log, { kind: 'undo', at: before }) : from.log };
}

function isUndoing({ control, frames }: Configuration): boolean {
  return control.kind === 'raised' && frames?.kind === 'try' && undoes(control, frames);
}

export function lastMove({ trace }: Configuration): Move {
  return trace?.last as Move;
}

/** O makes a move with a value that it has already. No rule is asked whether it may. */
export function repeat(
  at: Configuration,
  { kind, method, value }: Pick<Move, 'kind' | 'method' | 'value'>,
): Configuration {
  const question = pendingQuestion(at);
  if (kind === 'call' || !question)
    return opponentQuestion(at, method, value, { kind, method: method.label, value: fresh, store: [] }).configuration;
  return (kind === 'ret' ? opponentAnswer(at, question, value) : opponentExit(at, question, kind, value)).configuration;
}

/** The strand with a better model, or undefined if no values take it. One that the solver cannot decide is kept. */
export function feasible(strand: Strand, solver: Solver): Strand | undefined {
  const { at, model, checked, presumed = [] } = strand;
  if (checked === lengthOf(at.pc)) return strand;
  const added = toArray(at.pc, checked).map(({ formula }) => formula);
  const answer = satisfy(solver, [...formulasOf(at), ...presumed], model, added);
  if (answer.status === 'sat') return { ...strand, model: answer.model, checked: lengthOf(at.pc) };
  return answer.status === 'unsat' ? undefined : strand;
}

export interface TurnEnd {
  readonly strand: Strand;
  /** Left out if P has moved. */
  readonly stop?: Stop;
}

const stepsBetweenLooks = 2000;

/**
 * Every way for P's turn to end. The last branch of each has not been put to the solver, since most of them only lead
 * to a revert that nobody cares about.
 */
export function* turnEnds(from: Strand, bounds: Bounds, services: SolverServices): Generator<TurnEnd> {
  const waiting = [from];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    services.checkTime();
    const [strand, outcome] = stretch(next, bounds);
    if (outcome === 'moved') yield { strand };
    else if (outcome !== 'paused' && outcome.kind !== 'branch') yield { strand, stop: outcome };
    else {
      const known = outcome === 'paused' ? undefined : sideTakenBefore(strand.at, outcome);
      const live = known ? strand : feasible(strand, services.solver);
      const sides = outcome === 'paused' ? [strand.at] : [outcome.no.configuration, outcome.yes.configuration];
      if (live) waiting.push(...(known ? [known] : sides).map((at) => ({ ...live, at })));
    }
  }
}

function stretch(from: Strand, bounds: Bounds): [Strand, Branch | Stop | 'moved' | 'paused'] {
  let strand = from;
  let { at, footprint } = from;
  for (let left = stepsBetweenLooks; left > 0; left--) {
    footprint = withStep(footprint, at);
    const outcome = step(at, bounds);
    if (outcome.kind !== 'next') return [{ ...strand, at, footprint }, outcome.kind === 'opponent' ? 'moved' : outcome];
    if (isMoveRule(outcome.rule) || isUndoing(at)) strand = moved({ ...strand, at }, outcome.configuration);
    at = outcome.configuration;
  }
  return [{ ...strand, at, footprint }, 'paused'];
}

const keys = new WeakMap<Formula, string>();

function keyOf(formula: Formula): string {
  const key = keys.get(formula) ?? formulaKey(formula);
  keys.set(formula, key);
  return key;
}

/** A call that is run twice meets the same conditions twice. */
function sideTakenBefore({ pc }: Configuration, { yes, no }: Branch): Configuration | undefined {
  return [yes.configuration, no.configuration].find((side) => {
    const wanted = keyOf(toArray(side.pc, lengthOf(pc))[0]?.formula as Formula);
    for (let link = pc; link; link = link.before)
      if (link.last.origin.kind === 'branch' && keyOf(link.last.formula) === wanted) return true;
    return false;
  });
}
