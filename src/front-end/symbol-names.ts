import { Map as PersistentMap } from 'immutable';
import { asSymbol } from '../arithmetic/integer.js';
import type { Style } from '../arithmetic/show.js';
import { isInputOf, parseSymbol, spell, unspell } from '../arithmetic/symbols.js';
import type { Chain } from '../core/chain.js';
import type { Program } from '../core/program.js';
import type { Configuration, Move } from '../machine/configuration.js';
import { drawsOf, type PlacedDraw } from '../machine/foreign.js';
import { checkIn } from '../machine/invariants.js';
import { leaves, namedParts, type Value } from '../machine/value.js';
import { dialectOf, sourceViewOf } from './load.js';
import { spellingOf, type Vocabulary, vocabularyOf } from './spelling.js';

// What people call O's symbols: `amount` and `amount2` for `x1` and `x2`. A name depends only on the moves up to the
// one that brought its symbol, so it never changes as the play goes on.

/** The style that shows the symbols of a play by their names. */
export function namedStyle(at: Configuration): Style {
  const view = sourceViewOf(at.build.program);
  const style: Style = { spelling: spellingOf(at.build.program), names: (symbol) => symbolNameAt(symbol, at) };
  return view ? { ...style, hasTernary: true, numeral: (number, symbol) => view.numeral(number, symbol, at) } : style;
}

/** Undefined for what is not one of O's symbols in this play. */
export function symbolNameAt(symbol: string, at: Configuration): string | undefined {
  return namingAt(at).names.get(symbol) ?? drawNamesAt(at).get(symbol);
}

export function symbolNamesAt(at: Configuration): string[] {
  return [...namingAt(at).names.values(), ...drawNamesAt(at).values()];
}

/** The symbol of O's that the user means by a name, by `x1`, or by `x1` as it is spelled for this program. */
export function symbolCalled(name: string, at: Configuration): string | undefined {
  const own = unspell(name, spellingOf(at.build.program));
  if (isInputOf(own, at)) return own;
  return namingAt(at).symbols.get(name) ?? [...drawNamesAt(at)].find(([, called]) => called === name)?.[0];
}

const drawNames = new WeakMap<Configuration, ReadonlyMap<string, string>>();

/** No move brings these symbols. Each has its own number, as `balance_3` for `x3`, so its name never changes. */
function drawNamesAt(at: Configuration): ReadonlyMap<string, string> {
  const dialect = dialectOf(at.build.program);
  if (!dialect) return new Map();
  const named = (draw: PlacedDraw): [string, string][] => {
    const symbol = asSymbol(draw.value);
    return symbol ? [[symbol, `${dialect.wordForDraw(draw)}_${parseSymbol(symbol)?.number}`]] : [];
  };
  const names = drawNames.get(at) ?? new Map(drawsOf(at).flatMap(named));
  drawNames.set(at, names);
  return names;
}

/** Whether a word can name a symbol. `x2` would be taken for the second symbol, and `_` for any value. */
export function canNameSymbol(word: string, { spelling }: Vocabulary): boolean {
  return !word.startsWith('_') && !parseSymbol(unspell(word, spelling));
}

interface Naming {
  readonly names: PersistentMap<string, string>;
  /** By name. It also has `m1` for the first `m`, which the variable `m` hides in its own method. */
  readonly symbols: PersistentMap<string, string>;
  /** The last number that each word has had. */
  readonly numbers: PersistentMap<string, number>;
}

const noNames: Naming = { names: PersistentMap(), symbols: PersistentMap(), numbers: PersistentMap() };

/** A naming for each move of a long play would fill the memory, so only some are kept, and those that were asked for. */
const movesBetweenKept = 256;
const namings = new WeakMap<NonNullable<Chain<Move>>, Naming>();

/** In the check of an invariant, the symbols of a `forall` are named after its variables. */
function namingAt(at: Configuration): Naming {
  let naming = namingOfMoves(at);
  const check = checkIn(at);
  const invariant = check && at.build.invariants[check.choice.invariant];
  for (const [word, value] of check && invariant ? namedParts(invariant.method.lambda.parameter, check.argument) : [])
    for (const symbol of symbolsIn(value))
      naming = withName(naming, symbol, word, true, vocabularyOf(at.build.program));
  return naming;
}

function namingOfMoves({ trace, build }: Configuration): Naming {
  const unnamed: NonNullable<Chain<Move>>[] = [];
  let known = trace;
  for (; known && !namings.has(known); known = known.before) unnamed.push(known);
  let naming = (known && namings.get(known)) ?? noNames;
  for (const link of unnamed.reverse()) {
    naming = namingAfter(naming, link.last, build.program);
    if (link === trace || link.length % movesBetweenKept === 0) namings.set(link, naming);
  }
  return naming;
}

/** Whether these labels would give the last move's symbols other names than they have without. */
export function labelsMatter(labels: ReadonlyMap<string, string>, at: Configuration): boolean {
  return [...labels].some(([symbol, label]) => symbolNameAt(symbol, at) !== label);
}

function namingAfter(before: Naming, move: Move, program: Program): Naming {
  if (!move.choice) return before;
  const vocabulary = vocabularyOf(program);
  const labels = new Map(move.choice.labels);
  let naming = before;
  for (const [word, value] of dialectOf(program)?.placesOf(move, program) ?? placesOf(move)) {
    for (const symbol of symbolsIn(value)) {
      if (naming.names.has(symbol)) continue;
      const label = labels.get(symbol);
      // The parts of a pair `p` are `p1` and `p2`, since neither is `p`.
      const mayBeBare = label !== undefined || value.kind === 'int';
      naming = withName(naming, symbol, label ?? word, mayBeBare, vocabulary);
    }
  }
  return naming;
}

/** Each value that a move of O's supplies, with a word for where it goes. */
function placesOf({ method, value, store }: Move): (readonly [word: string, value: Value])[] {
  const given =
    method.kind === 'closure'
      ? namedParts(method.lambda.parameter, value)
      : [[`${method.label}_result`, value] as const];
  return [...given, ...store.map(([, content]) => ['value', content] as const)];
}

function symbolsIn(value: Value): string[] {
  return leaves(value).flatMap((leaf) => (leaf.kind === 'int' && asSymbol(leaf)) || []);
}

function withName(naming: Naming, symbol: string, word: string, mayBeBare: boolean, vocabulary: Vocabulary): Naming {
  const { names, symbols, numbers } = naming;
  if (!canNameSymbol(word, vocabulary))
    return { ...naming, names: names.set(symbol, spell(symbol, vocabulary.spelling)) };
  const isFree = (name: string): boolean => !symbols.has(name) && !vocabulary.globals.has(name);
  let number = (numbers.get(word) ?? 0) + 1;
  const isBare = mayBeBare && number === 1 && (isFree(word) || isOnlyAlias(word, naming));
  const needsGap = /[0-9]$/.test(word) || !canNameSymbol(`${word}1`, vocabulary);
  const numbered = (): string => `${word}${needsGap ? '_' : ''}${number}`;
  while (!isFree(numbered()) || vocabulary.variables.has(numbered())) number++;
  const name = isBare ? word : numbered();
  return {
    names: names.set(symbol, name),
    symbols: symbols.set(numbered(), symbol).set(name, symbol),
    numbers: numbers.set(word, number),
  };
}

function isOnlyAlias(name: string, { names, symbols }: Naming): boolean {
  const symbol = symbols.get(name);
  return symbol !== undefined && names.get(symbol) !== name;
}
