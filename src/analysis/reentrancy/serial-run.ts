import { asSymbol, compare, constant, type Formula, type Integer, negate } from '../../arithmetic/integer.js';
import { holdsIn, type Model, valueIn } from '../../arithmetic/model.js';
import { unbounded } from '../../core/bounds.js';
import { append, type Chain, lengthOf, toArray } from '../../core/chain.js';
import type { Type } from '../../core/type.js';
import { type Configuration, type Draw, type Move, type Question, read } from '../../machine/configuration.js';
import { sameKeys } from '../../machine/maps.js';
import { pendingQuestion, playWith } from '../../machine/opponent.js';
import { step } from '../../machine/step.js';
import { fresh, type ValueChooser } from '../../machine/symval.js';
import { describeStop } from '../../trace/replay/outcome.js';
import { Likeness } from './likeness.js';
import type { Rules } from './rules.js';
import { lastMove, repeat } from './strand.js';
import { drawsBetween, type NamedDraw, type Transaction, type Turn } from './transaction.js';
import { inTwins, isMadeByP, type Twins, withTwins } from './twins.js';

// Runs the calls of a transaction whole, one after another. The terms may be symbolic, but the run takes the one path
// that a model picks, and notes the conditions under which it is the same.

/** Thrown where neither a match nor a mismatch can be vouched for. The message is for the user. */
export class Undecidable extends Error {}

/** A call or an aside, with the turns in which O answered it. */
export interface Step {
  readonly move: Pick<Move, 'kind' | 'method' | 'value' | 'store'>;
  readonly turns: readonly Turn[];
}

export interface Progress {
  readonly at: Configuration;
  readonly conditions: Chain<Formula>;
  readonly twins?: Twins;
}

interface Answer {
  readonly move: Move;
  /** The configuration just after P's question. */
  readonly asking: Configuration;
}

const mostSteps = 200_000;

export class SerialRunner {
  /** What the symbols that the runs have made stand for. */
  readonly definitions: Formula[] = [];
  private values: Map<string, bigint> = new Map();
  private counters: Pick<Configuration, 'symbols' | 'definitions'>;
  private readonly computed: readonly NamedDraw[];

  constructor(
    private readonly transaction: Transaction,
    private readonly rules: Rules,
  ) {
    const { start, end } = transaction;
    this.counters = { symbols: end.symbols, definitions: end.definitions };
    this.computed = drawsBetween(start, end).filter(({ compute }) => compute);
  }

  get model(): Model {
    return this.values;
  }

  follow(model: Model): void {
    this.values = new Map(model);
  }

  /** Where every order begins. What O made during the transaction is there already. */
  start(): Progress {
    const { start, end } = this.transaction;
    let store = start.store.concat(end.store.slice(start.store.size));
    for (const cell of [...this.rules.records, ...this.rules.memos]) store = store.set(cell.address, read(end, cell));
    return { at: { ...start, store, known: end.known, made: end.made }, conditions: undefined };
  }

  /** Undefined if the call does not end, because an assertion or an assumption in it is false, or cannot be made yet. */
  run(from: Progress, { move, turns }: Step): Progress | undefined {
    const played = this.translated(move, from);
    if (!played) return undefined;
    const at = { ...from.at, ...this.counters, frames: undefined, build: { ...from.at.build, drawn: undefined } };
    const answers = turns
      .slice(1)
      .map((turn, index) => ({ move: turn.move, asking: turns[index]?.end as Configuration }));
    const draws = turns.flatMap(({ start, end }) => drawsBetween(start, end)).filter(({ compute }) => !compute);
    let now = this.turn({ ...from, at: withStore(repeat(at, played), played.store) }, draws);
    while (now?.at.frames) {
      const answered = this.answer(now, answers);
      now = answered && this.turn(answered, draws);
    }
    const end = turns.at(-1)?.end;
    return now && end ? { ...now, twins: withTwins(now.twins, lastMove(end), lastMove(now.at)) } : now;
  }

  private translated<Played extends Step['move']>(move: Played, { twins }: Progress): Played | undefined {
    return inTwins(move, twins, (id) => isMadeByP(id, this.transaction));
  }

  /** The first answer not yet given that O gave to the same call. */
  private answer(from: Progress, answers: Answer[]): Progress | undefined {
    const { at, conditions } = from;
    const question = pendingQuestion(at) as Question;
    let known = conditions;
    for (const [index, { move, asking }] of answers.entries()) {
      if (move.method.id !== question.method.id) continue;
      const asked = lastMove(asking).value;
      const isSame =
        this.rules.sameCall?.(asked, question.argument) ??
        new Likeness(asking, at, this.transaction.start.made).values(asked, question.argument);
      const holds = holdsIn(this.values, isSame);
      known = append(known, holds ? isSame : negate(isSame));
      if (!holds) continue;
      answers.splice(index, 1);
      const matched = { ...from, conditions: known, twins: withTwins(from.twins, lastMove(asking), lastMove(at)) };
      const played = this.translated(move, matched);
      return played && { ...matched, at: withStore(repeat(at, played), played.store) };
    }
    const value = this.rules.defaultAnswer?.(lastMove(at));
    if (value) return { ...from, at: repeat(at, { kind: 'ret', method: question.method, value }), conditions: known };
    const kept = at.known.shared.toArray().map((cell) => [cell, read(at, cell)] as const);
    return {
      ...from,
      at: withStore(playWith(at, question, zeros, () => zeros).configuration, kept),
      conditions: known,
    };
  }

  private turn(from: Progress, draws: NamedDraw[]): Progress | undefined {
    let { at, conditions } = from;
    for (let left = mostSteps; left > 0; left--) {
      const outcome = step(at, unbounded);
      if (outcome.kind === 'opponent') return { ...from, at, conditions };
      if (outcome.kind === 'fails' || outcome.kind === 'excluded') return undefined;
      if (outcome.kind !== 'next' && outcome.kind !== 'branch')
        throw new Undecidable(`one order of a play's calls ${describeStop(outcome, at.build.program)}`);
      const next =
        outcome.kind === 'next'
          ? outcome.configuration
          : this.side(at, outcome.yes.configuration, outcome.no.configuration);
      if (next.pc !== at.pc) {
        const added = this.absorb(at, next, draws);
        if (!added.every((formula) => holdsIn(this.values, formula))) return undefined;
        conditions = added.reduce(append, conditions);
      }
      at = next;
    }
    throw new Undecidable("one order of a play's calls runs for too long");
  }

  private side({ pc }: Configuration, yes: Configuration, no: Configuration): Configuration {
    return holdsIn(this.values, toArray(yes.pc, lengthOf(pc))[0]?.formula as Formula) ? yes : no;
  }

  /** Gives values to the symbols that a step has made, and returns its conditions. */
  private absorb(from: Configuration, to: Configuration, draws: NamedDraw[]): Formula[] {
    this.counters = { symbols: to.symbols, definitions: to.definitions };
    const named = drawsBetween(from, to);
    return toArray(to.pc, lengthOf(from.pc)).flatMap(({ formula, origin }) => {
      if (origin.kind === 'given' && origin.draw)
        return this.draw(origin.draw, named.find(({ value }) => value === origin.draw?.value)?.operation, draws);
      if (origin.kind !== 'definition') return formula;
      this.values.set(origin.name, valueIn(this.values, origin.value));
      this.definitions.push(formula);
      return [];
    });
  }

  /** What O chooses is, like an answer, what it chose for the same inputs in the play, or else 0. */
  private draw({ value, inputs, compute }: Draw, operation: string | undefined, draws: NamedDraw[]): Formula[] {
    const earlier = (compute ? this.computed : draws).filter(
      (other) => other.operation === operation && other.inputs.length === inputs.length,
    );
    const tests = earlier.map((other) => sameKeys(inputs, other.inputs));
    const index = tests.findIndex((test) => holdsIn(this.values, test));
    const numbers = inputs.map((input) => valueIn(this.values, input));
    const result: Integer = earlier[index]?.value ?? constant(compute?.(numbers) ?? 0n);
    this.values.set(asSymbol(value) as string, valueIn(this.values, result));
    this.definitions.push(compare('==', value, result));
    if (index >= 0 && !compute) draws.splice(draws.indexOf(earlier[index] as NamedDraw), 1);
    if (index >= 0) return tests.slice(0, index + 1).map((test, at) => (at < index ? negate(test) : test));
    return compute ? [sameKeys(inputs, numbers.map(constant))] : tests.map(negate);
  }
}

/** What O wrote to the shared cells in a move. */
function withStore(at: Configuration, written: Move['store']): Configuration {
  if (written.length === 0) return at;
  return { ...at, store: written.reduce((store, [{ address }, value]) => store.set(address, value), at.store) };
}

function zeros(type: Type): ValueChooser {
  if (type.kind === 'pair') return { kind: 'pair', left: zeros, right: zeros };
  return type.kind === 'int' ? { kind: 'int', value: 0n } : fresh;
}
