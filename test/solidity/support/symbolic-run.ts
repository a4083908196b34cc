// Plays a concrete play again with symbols for O's numbers, taking at each branch the side that those numbers take.

import { type Integer, isConcrete } from '../../../src/arithmetic/integer.js';
import { holdsIn, symbolsOf, valueIn } from '../../../src/arithmetic/model.js';
import { unbounded } from '../../../src/core/bounds.js';
import { lengthOf, toArray } from '../../../src/core/chain.js';
import { initialConfiguration } from '../../../src/machine/build.js';
import type { ChosenValue, Configuration, Constraint, Move } from '../../../src/machine/configuration.js';
import { drawsOf } from '../../../src/machine/foreign.js';
import { inNumbers } from '../../../src/machine/map-integers.js';
import { integersOf } from '../../../src/machine/maps.js';
import { play } from '../../../src/machine/opponent.js';
import { step } from '../../../src/machine/step.js';
import { fresh } from '../../../src/machine/symval.js';
import { sameValue } from '../../../src/machine/value.js';
import type { Dice } from '../../support/random-dice.js';

function lastMoveOf({ trace }: Configuration): Move {
  if (!trace) throw new Error('no move was made');
  return trace.last;
}

class SymbolicRun {
  at: Configuration;
  private readonly model = new Map<string, bigint>();
  private readonly drawn: bigint[];

  constructor(
    end: Configuration,
    private readonly dice: Dice,
  ) {
    this.at = initialConfiguration(end.build.program);
    this.drawn = drawsOf(end).map(({ value }) => value.constant);
  }

  /** Says how the run differs from this move, or `cut` if it does not follow the lengths in it. */
  follow(move: Move): string | undefined {
    const stop = move.choice ? this.play(move, move.choice) : this.runToMove();
    if (stop) return stop;
    const made = lastMoveOf(this.at);
    const value = inNumbers(made.value, this.model);
    const isSame = made.kind === move.kind && made.method.label === move.method.label && sameValue(value, move.value);
    return isSame ? undefined : 'with symbols another move is made';
  }

  private play(move: Move, choice: NonNullable<Move['choice']>): undefined {
    const numbers = integersOf(move.value);
    const symbolic = play(this.at, { ...choice, value: this.withSymbols(choice.value) }).configuration;
    const integers = integersOf(lastMoveOf(symbolic).value);
    // A field that is needless has no symbol, and is always 0.
    const fits = integers.every((each, at) => !isConcrete(each) || each.constant === numbers[at]?.constant);
    for (const [at, each] of integers.entries()) this.define(each, numbers[at]?.constant ?? 0n);
    this.at = fits ? symbolic : play(this.at, choice).configuration;
  }

  private withSymbols(chosen: ChosenValue): ChosenValue {
    if (chosen.kind === 'list') return { ...chosen, items: chosen.items.map((item) => this.withSymbols(item)) };
    if (chosen.kind !== 'pair') return this.dice.percent(25) ? chosen : fresh;
    // These may be the lengths of bytes that no symbol is followed to.
    const isOdd = chosen.left.kind === 'int' && chosen.left.value > 4n && chosen.left.value <= 100n;
    return {
      ...chosen,
      left: isOdd ? chosen.left : this.withSymbols(chosen.left),
      right: this.withSymbols(chosen.right),
    };
  }

  private define(symbol: Integer, value: bigint): void {
    for (const name of symbolsOf(symbol)) this.model.set(name, value);
  }

  private runToMove(): string | undefined {
    for (const moves = lengthOf(this.at.trace); lengthOf(this.at.trace) === moves; ) {
      const outcome = step(this.at, unbounded);
      if (outcome.kind === 'cut' || outcome.kind === 'limit') return 'cut';
      if (outcome.kind !== 'next' && outcome.kind !== 'branch') return `with symbols the run ends as ${outcome.kind}`;
      const sides = outcome.kind === 'next' ? [outcome] : [outcome.yes, outcome.no];
      const side = sides.find(({ configuration }) => this.newIn(configuration).every((each) => this.admits(each)));
      if (!side) return 'with symbols the path condition excludes the numbers';
      this.at = side.configuration;
    }
    return undefined;
  }

  private newIn({ pc }: Configuration): Constraint[] {
    const added: Constraint[] = [];
    for (let rest = pc; rest && rest !== this.at.pc; rest = rest.before) added.unshift(rest.last);
    return added;
  }

  private admits({ formula, origin }: Constraint): boolean {
    const { model } = this;
    if (origin.kind === 'definition') model.set(origin.name, valueIn(model, origin.value));
    if (origin.kind === 'given' && origin.draw) {
      const { value, inputs, compute } = origin.draw;
      this.define(value, compute ? compute(inputs.map((input) => valueIn(model, input))) : (this.drawn.shift() ?? 0n));
    }
    return holdsIn(model, formula);
  }
}

/** Also says how many moves agreed. */
export function symbolicDifference(end: Configuration, dice: Dice): { difference?: string; moves: number } {
  const run = new SymbolicRun(end, dice);
  const moves = toArray(end.trace);
  for (const [at, move] of moves.entries()) {
    const difference = run.follow(move);
    if (difference) return { difference: difference === 'cut' ? undefined : difference, moves: at };
  }
  return { moves: moves.length };
}
