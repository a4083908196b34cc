import { type Bounds, longestList } from '../core/bounds.js';
import { append } from '../core/chain.js';
import type { Exit } from '../core/primitives.js';
import type { Binder } from '../core/term.js';
import { componentTypes, type Type, unitType } from '../core/type.js';
import {
  type ChosenMove,
  type ChosenValue,
  type Configuration,
  isEnabled,
  ownerOf,
  type Question,
} from './configuration.js';
import { ruleAgainst } from './exceptions.js';
import { opponentAnswer, opponentExit, opponentQuestion } from './game.js';
import { knownAs, nameOf } from './knowledge.js';
import type { Transition } from './outcome.js';
import { expand, fresh, IllegalMove, type Supplied, symval, type ValueChooser } from './symval.js';
import { type Cell, type Closure, type Method, typeOfMethod } from './value.js';

/** What O can move on: a public method to call, or P's last question to answer, with a value or without. */
export type Opening = Closure | Question | { readonly kind: Exit; readonly question: Question };

/** The paper's public names. */
export function publicMethods(at: Configuration): readonly Closure[] {
  const { build, known } = at;
  if (build.switches.size > 0)
    return [...build.publics, ...(known.disclosed.toArray() as Closure[])].filter((method) => isEnabled(method, at));
  return known.disclosed.size === 0 ? build.publics : [...build.publics, ...(known.disclosed.toArray() as Closure[])];
}

export function pendingQuestion({ frames }: Configuration): Question | undefined {
  return frames?.kind === 'question' && frames.player === 'P' ? frames : undefined;
}

/** The ways to answer P's last question, `ret` first. */
export function answers(from: Configuration): readonly Opening[] {
  const question = pendingQuestion(from);
  if (!question) return [];
  const exits = (['throw', 'revert'] as const).filter((kind) => ruleAgainst(kind, from) === undefined);
  return [question, ...exits.map((kind) => ({ kind, question }))];
}

/** The answers first, then the calls. Bounds are not applied: see `boundAgainst`. */
export function openings(from: Configuration): readonly Opening[] {
  return pendingQuestion(from) ? [...answers(from), ...publicMethods(from)] : publicMethods(from);
}

export function kindOf(opening: Opening): ChosenMove['kind'] {
  if (opening.kind === 'closure') return 'call';
  return opening.kind === 'question' ? 'ret' : opening.kind;
}

export function methodOf(opening: Opening): Method {
  if (opening.kind === 'closure') return opening;
  return opening.kind === 'question' ? opening.method : opening.question.method;
}

/** The type of the value that O must supply. */
export function expectedType(opening: Opening): Type {
  if (opening.kind === 'closure') return opening.lambda.type.parameter;
  if (opening.kind === 'question') return typeOfMethod(opening.method).result;
  const { method } = opening.question;
  return (method.kind === 'abstract' ? method.revertsWith : undefined) ?? unitType;
}

/** Whether O chooses the length of a list in this move, so that the bound `loops` cuts the longer ones. */
export function suppliesList({ build, known }: Configuration, opening: Opening): boolean {
  const hasList = (type: Type): boolean =>
    type.kind === 'list' || (type.kind !== 'method' && componentTypes(type).some(hasList));
  return (
    build.features.takesLists &&
    (hasList(expectedType(opening)) || known.shared.some(({ content }) => hasList(content)))
  );
}

/** Every symbolic move on an opening: one, unless O has more than integers to choose. Throws `IllegalMove` past the limit. */
export function symbolicMoves(from: Configuration, opening: Opening, bounds: Bounds): Transition[] {
  const any: ChosenValue = { kind: 'any', longestList: longestList(bounds) };
  return moves(from, opening, any, () => any);
}

/** Throws `IllegalMove`. */
export function findOpening(from: Configuration, kind: ChosenMove['kind'], name: string): Opening {
  if (from.control.kind !== 'opponent') throw new IllegalMove("it is not O's turn");
  if (kind !== 'call') {
    const question = pendingQuestion(from);
    if (!question) throw new IllegalMove('the library is not waiting for an answer');
    const waiting = nameOf(question.method, from);
    if (waiting !== name) throw new IllegalMove(`the library is waiting for ${waiting} to return`);
    if (kind === 'ret') return question;
    const rule = ruleAgainst(kind, from);
    if (rule) throw new IllegalMove(rule);
    return { kind, question };
  }
  const method = knownAs(name, from);
  if (method?.kind === 'closure' && !isEnabled(method, from)) throw new IllegalMove(`${name} cannot be called now`);
  if (method?.kind === 'closure' && ownerOf(method) === 'P') return method;
  throw new IllegalMove(
    method?.kind === 'abstract' ? `${name} is O's own method` : `the library has no public method ${name}`,
  );
}

/** Makes one move of O's. Throws `IllegalMove`. */
export function play(from: Configuration, choice: ChosenMove): Transition {
  const chosenByCell = new Map(choice.store);
  const opening = findOpening(from, choice.kind, choice.method);
  const move = playWith(from, opening, choice.value, (cell, at) => chosenByCell.get(nameOf(cell, at)) ?? fresh);
  const unshared = choice.store.find(([cell]) => knownAs(cell, move.configuration)?.kind !== 'cell');
  if (unshared) throw new IllegalMove(`${unshared[0]} is not a shared cell`);
  return choice.labels ? withLabels(move, choice.labels) : move;
}

/** A move of O's that has just been made, with the user's labels in its choice, so that a `Path` carries them. */
export function withLabels(move: Transition, labels: ChosenMove['labels']): Transition {
  const { configuration } = move;
  const { trace } = configuration;
  if (!trace?.last.choice) return move;
  const last = { ...trace.last, choice: { ...trace.last.choice, labels } };
  return { ...move, configuration: { ...configuration, trace: append(trace.before, last) } };
}

/** What O writes to a shared cell. */
export type Overwrite = (cell: Cell, at: Configuration) => ValueChooser;

/** Throws `IllegalMove`. */
export function playWith(
  from: Configuration,
  opening: Opening,
  chooser: ValueChooser,
  chooserFor: Overwrite,
): Transition {
  const [move] = moves(from, opening, chooser, chooserFor);
  if (!move) throw new Error('symval gave no value');
  return move;
}

interface Overwritten {
  readonly configuration: Configuration;
  readonly store: ChosenMove['store'];
}

function moves(from: Configuration, opening: Opening, chosen: ValueChooser, chooserFor: Overwrite): Transition[] {
  const labels = opening.kind === 'closure' ? namesOf(opening.lambda.parameter) : [`${methodOf(opening).label}_result`];
  const method = nameOf(methodOf(opening), from);
  return expand(symval(expectedType(opening), chosen, labels, from), ({ value, ...supplied }: Supplied) =>
    overwriteShared(supplied.configuration, chooserFor).map(({ configuration, store }) => {
      const choice: ChosenMove = { kind: kindOf(opening), method, value: supplied.chosen, store };
      if (opening.kind === 'closure') return opponentQuestion(configuration, opening, value, choice);
      return opening.kind === 'question'
        ? opponentAnswer(configuration, opening, value, choice)
        : opponentExit(configuration, opening.question, opening.kind, value, choice);
    }),
  );
}

function namesOf({ name, parts }: Binder): readonly string[] {
  return parts ?? [name];
}

/** O writes to every shared cell, and so in turn to each fresh cell that it puts in one. */
function overwriteShared(from: Configuration, chooserFor: Overwrite): Overwritten[] {
  let ways: Overwritten[] = [{ configuration: from, store: [] }];
  for (let index = 0; ways.some(({ configuration }) => index < configuration.known.shared.size); index++) {
    ways = expand(ways, (way) => overwrite(way, index, chooserFor));
  }
  return ways;
}

function overwrite(way: Overwritten, index: number, chooserFor: Overwrite): Overwritten[] {
  const cell = way.configuration.known.shared.get(index);
  if (!cell) return [way];
  const name = nameOf(cell, way.configuration);
  return symval(cell.content, chooserFor(cell, way.configuration), [`${cell.label}_fun`], way.configuration).map(
    ({ value, chosen, configuration }) => ({
      configuration: { ...configuration, store: configuration.store.set(cell.address, value) },
      store: chosen === fresh ? way.store : [...way.store, [name, chosen]],
    }),
  );
}
