import { asSymbol, type Integer, symbol } from '../../arithmetic/integer.js';
import { isInputName, unspell } from '../../arithmetic/symbols.js';
import type { Exit } from '../../core/primitives.js';
import { excerpt, makeSource, wholeOf } from '../../core/source.js';
import { didYouMean } from '../../core/text.js';
import { sameType, type Type } from '../../core/type.js';
import type { MoveForm, SpokenMove } from '../../front-end/dialect.js';
import { dialectOf, parseTyped } from '../../front-end/load.js';
import { spellingOf, vocabularyOf } from '../../front-end/spelling.js';
import { canNameSymbol, symbolCalled, symbolNamesAt } from '../../front-end/symbol-names.js';
import { writtenLeaves } from '../../front-end/written.js';
import { type Configuration, isExit } from '../../machine/configuration.js';
import { knownAs, nameOf } from '../../machine/knowledge.js';
import { kindOf, methodOf, type Opening, pendingQuestion } from '../../machine/opponent.js';
import type { Transition } from '../../machine/outcome.js';
import { IllegalMove } from '../../machine/symval.js';
import { typeOfNamed } from '../../machine/value.js';
import { readMove } from '../../trace/format/read.js';
import { noLabels } from '../../trace/replay/labels.js';
import { playWritten, withGivenLabels } from '../../trace/replay/play-written.js';
import { boundAgainstMove } from '../state/choices.js';
import type { Action } from '../state/session.js';
import { enter, refusePast } from './navigate.js';

// O's moves as the user types them. Each function throws an `InputError` or an `IllegalMove` for one that is wrong.

/** A move in trace notation, where a name that is not known stands for a fresh value. */
export function typedMove(from: Configuration, text: string, checkName?: (name: string) => void): Transition {
  const dialect = dialectOf(from.build.program);
  if (dialect) return spokenMove(from, dialect.readMove(wholeOf(makeSource('input', text))), checkName);
  const move = readMove(text, from.build.program);
  for (const leaf of writtenLeaves(move)) {
    if (leaf.kind === 'label') checkName?.(leaf.name);
    if (leaf.kind === 'expression') throw new IllegalMove(`${excerpt(leaf.span)} is not a value`);
  }
  const played = playWritten(from, move, noLabels, true);
  const unshared = move.store.find(([cell]) => knownAs(cell, played.configuration)?.kind !== 'cell');
  if (unshared && checkName) throw new IllegalMove(`${unshared[0]} is not a shared cell`);
  return played;
}

function spokenMove(from: Configuration, move: SpokenMove, checkNew?: (name: string) => void): Transition {
  const lookUp = (name: string): Integer | undefined => {
    const called = symbolCalled(name, from);
    return called === undefined ? undefined : symbol(called);
  };
  const { transition, labels } = move.play(from, { lookUp, isLabel: () => false, checkNew });
  const vocabulary = vocabularyOf(from.build.program);
  const kept = labels.filter(([label, integer]) => asSymbol(integer) && canNameSymbol(label, vocabulary));
  return withGivenLabels(transition, new Map(kept.map(([label, integer]) => [asSymbol(integer) ?? '', label])));
}

/** A move whose values were asked for one by one. Here an unknown name is a slip of the hand. */
export function filledForm(from: Configuration, form: MoveForm, texts: readonly string[]): Transition {
  const all = form.blanks.map(({ usual }, at) => texts[at] || usual);
  return typedMove(from, form.line(all), (name) => {
    const advice = didYouMean(name, symbolNamesAt(from));
    throw new IllegalMove(`it knows no ${name}.${advice} Write _ for a fresh value`);
  });
}

/** O's `throw` or `revert`. Only one method can be answered, so its name may be left out. */
export function typedExit(from: Configuration, how: Exit, text: string): Transition {
  if (dialectOf(from.build.program) || (text !== '' && !/^with\s/.test(text))) return typedMove(from, `${how} ${text}`);
  const question = from.control.kind === 'opponent' ? pendingQuestion(from) : undefined;
  if (!question) throw new IllegalMove('the library is not waiting for an answer');
  return typedMove(from, `${how} ${nameOf(question.method, from)} ${text}`);
}

/** A value for an opening, and after `with` what O writes to shared cells. Here an unknown name is a slip of the hand. */
export function typedValue(from: Configuration, opening: Opening, text: string): Transition {
  const [, value = text, cells = ''] = text.match(/^(.*?)(\bwith\s.*)$/) ?? [];
  // On its own first, or a mistake would be blamed on a bracket that the user never typed.
  if (value.trim()) parseTyped(value, from.build.program);
  const names = namesKnown(from);
  const kind = kindOf(opening);
  if (isExit(kind) && value.trim()) throw new IllegalMove(`a ${kind} carries no value`);
  const move = `${kind} ${nameOf(methodOf(opening), from)}${isExit(kind) ? '' : `(${value.trim() || '_'})`} ${cells}`;
  return typedMove(from, move, (name) => {
    if (names.includes(name) || /^(_\d*|.*#\d+)$/.test(name)) return;
    if (symbolCalled(name, from) || isInputName(unspell(name, spellingOf(from.build.program)))) return;
    const advice = didYouMean(name, [...names, ...symbolNamesAt(from)]);
    throw new IllegalMove(`it knows no ${name}.${advice} Write _ for a fresh value`);
  });
}

/** The methods and cells that O knows: all of them, or those of one type. */
export function namesKnown(at: Configuration, type?: Type): string[] {
  return [...at.build.interface, ...at.known.byName]
    .filter(([, named]) => !type || sameType(type, typeOfNamed(named)))
    .map(([name]) => name);
}

export function playTyped(make: (from: Configuration) => Transition): Action {
  return (session, signal) => {
    const { current, bounds } = session;
    const move = make(current.configuration);
    const past = boundAgainstMove(current.configuration, move.configuration, bounds);
    if (past) refusePast(past, session);
    return enter(current.child(move))(session, signal);
  };
}
