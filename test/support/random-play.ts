import fc from 'fast-check';
import { calculate, compare, constant, symbol } from '../../src/arithmetic/integer.js';
import type { Model } from '../../src/arithmetic/model.js';
import { lengthOf } from '../../src/core/chain.js';
import type { Program } from '../../src/core/program.js';
import { isBool, refType, sameType, type Type } from '../../src/core/type.js';
import { initialConfiguration } from '../../src/machine/build.js';
import type { Configuration } from '../../src/machine/configuration.js';
import { openings, playWith } from '../../src/machine/opponent.js';
import { formulasOf } from '../../src/machine/path.js';
import { assume, step } from '../../src/machine/step.js';
import { fresh, type ValueChooser } from '../../src/machine/symval.js';
import { typeOfMethod } from '../../src/machine/value.js';
import { satisfy } from '../../src/solver/satisfy.js';
import { context, load } from './context.js';
import { type Dice, rolled } from './random-dice.js';
import { randomExtendedLibrary, randomLibrary } from './random-library.js';

export interface Play {
  readonly end: Configuration;
  readonly model: Model;
}

/** A library's text, and the choices for one play of it. Only those are shown when a property fails. */
export interface RandomPlay {
  readonly library: string;
  play(): Play;
}

/** Names that a trace, a generated client or JavaScript itself has a use for. */
const awkwardNames = `main result u n cell pair method hang hang_2 _ _1 x1 x2 t1 f_1 f_2 f' call ret with where steps
  cell_1 cell_2 cell_fun saved_cell saved_result main_calls __proto__ constructor O P`.split(/\s+/);

/**
 * Plays such as a person makes in the debugger: O gives symbols, numbers and names that it knows, assumes things, and
 * may stop at any rule. Half of the libraries have awkward names.
 */
export const randomPlay: fc.Arbitrary<RandomPlay> = playsOf(randomLibrary());

/** The same with maps, lists, loops and exceptions. No play goes into the check of an invariant. */
export const randomExtendedPlay: fc.Arbitrary<RandomPlay> = playsOf(randomExtendedLibrary());

function playsOf(libraries: fc.Arbitrary<string>): fc.Arbitrary<RandomPlay> {
  const tapes = rolled(500, (dice) => dice);
  return fc.tuple(libraries, tapes).map(([text, tape]) => {
    const dice = tape.rewound();
    const library = dice.percent(50) ? renamed(text, dice) : text;
    return {
      library,
      play: () => playAtRandom(load(library, { strict: true }), tape.rewound()),
      [fc.toStringMethod]: () => library,
    };
  });
}

function renamed(library: string, dice: Dice): string {
  const unused = awkwardNames.filter((name) => name !== 'n');
  const given = new Map<string, string>();
  return library.replace(/\b(?:[abfgh]|ask|hook|idle|help|[pv][0-9]+)\b/g, (name) => {
    if (!given.has(name)) given.set(name, unused.splice(dice.below(unused.length || 1), 1)[0] ?? name);
    return given.get(name) ?? name;
  });
}

function playAtRandom(program: Program, dice: Dice): Play {
  const moves = dice.between(0, 16);
  const stepsAfter = dice.pick([0, 3, 1000, 1000]);
  let play: Play = { end: initialConfiguration(program), model: new Map() };
  for (let left = stepsAfter; lengthOf(play.end.trace) < moves || left-- > 0; ) {
    if (play.end.control.kind === 'opponent' && lengthOf(play.end.trace) >= moves) break;
    if (play.end.symbols > 0 && dice.percent(2)) play = firstPossible([assumption(play.end, dice)], play) ?? play;
    const next = firstPossible(successors(play.end, dice), play);
    if (!next) break;
    play = next;
  }
  return play;
}

function firstPossible(candidates: readonly Configuration[], { end: from, model }: Play): Play | undefined {
  for (const end of candidates) {
    const answer =
      end.pc === from.pc ? ({ status: 'sat', model } as const) : satisfy(context.solver, formulasOf(end), model);
    if (answer.status === 'sat') return { end, model: answer.model };
  }
  return undefined;
}

function successors(from: Configuration, dice: Dice): Configuration[] {
  const outcome = step(from, { k: 12, l: Number.POSITIVE_INFINITY });
  if (outcome.kind === 'next') return [outcome.configuration];
  if (outcome.kind === 'branch') {
    const sides = [outcome.yes.configuration, outcome.no.configuration];
    return dice.percent(outcome.term.kind === 'if' ? 50 : 15) ? sides.reverse() : sides;
  }
  if (outcome.kind !== 'opponent') return [];
  const choose: ValueChooser = (type, at) => valueFor(type, at, dice);
  // The newest openings, disclosed methods, would otherwise seldom be played.
  const options = openings(from);
  const opening = dice.pick([...options, ...options.slice(from.build.publics.length)]);
  return [playWith(from, opening, choose, () => choose).configuration];
}

function valueFor(type: Type, at: Configuration, dice: Dice): ValueChooser {
  const again: ValueChooser = (inner, later) => valueFor(inner, later, dice);
  if (isBool(type)) return { kind: 'int', value: BigInt(dice.below(2)) };
  if (type.kind === 'pair') return { kind: 'pair', left: again, right: again };
  if (type.kind === 'list') return { kind: 'list', items: dice.some(0, 3, () => again) };
  const known = [...at.build.interface, ...at.known.byName].filter(([, named]) =>
    sameType(named.kind === 'cell' ? refType(named.content) : typeOfMethod(named), type),
  );
  const isInteger = type.kind === 'int';
  return dice.weighted<ValueChooser>([
    [6, () => fresh],
    [isInteger && 2, () => ({ kind: 'int', value: BigInt(dice.between(-3, 5)) })],
    [isInteger && at.symbols > 0 && 1, () => ({ kind: 'known', name: `x${dice.between(1, at.symbols)}` })],
    [known.length > 0 && 4, () => ({ kind: 'known', name: dice.pick(known.map(([name]) => name).sort()) })],
  ]);
}

function assumption(at: Configuration, dice: Dice): Configuration {
  const some = () => symbol(`x${dice.between(1, at.symbols)}`);
  const left = dice.percent(50) ? calculate(dice.pick(['+', '-']), some(), some()) : some();
  return assume(at, compare(dice.pick(['<', '>=', '!=']), left, constant(BigInt(dice.between(-2, 6)))));
}
