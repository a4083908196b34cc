import { showSymbol } from '../../arithmetic/show.js';
import { inputName } from '../../arithmetic/symbols.js';
import { isBool, type Type } from '../../core/type.js';
import {
  commandFor,
  commands,
  runCommand,
  splitCommand,
  usageOf,
  type Viewpoint,
} from '../../debugger/actions/commands.js';
import { completeCommand, completeName } from '../../debugger/actions/completion.js';
import {
  filledForm,
  namesKnown,
  playTyped,
  typedExit,
  typedMove,
  typedValue,
} from '../../debugger/actions/typed-move.js';
import { reasonOf } from '../../debugger/state/session.js';
import type { Blank, MoveForm } from '../../front-end/dialect.js';
import { dialectOf } from '../../front-end/load.js';
import { showMove, showTypeAt } from '../../front-end/show.js';
import { namedStyle, symbolNamesAt } from '../../front-end/symbol-names.js';
import { type Configuration, isExit } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { expectedType, kindOf, methodOf, type Opening } from '../../machine/opponent.js';
import type { Transition } from '../../machine/outcome.js';
import { dim, line, type StyledLine, toned } from '../drawing/text.js';
import type { PromptRequest } from '../state/prompt.js';

interface TypedMoveCheck {
  readonly isLegal: boolean;
  /** The move that the text stands for, or why there is none. */
  readonly advice: StyledLine;
}

function attempt(make: () => Transition): TypedMoveCheck {
  try {
    const { configuration } = make();
    const style = namedStyle(configuration);
    const move = configuration.trace && showMove(configuration.trace.last, configuration, style);
    return { isLegal: true, advice: toned('good', '✓ ', move) };
  } catch (thrown) {
    return { isLegal: false, advice: toned('bad', '✗ ', reasonOf(thrown)) };
  }
}

export function commandRequest(at: Configuration, viewpoint: Viewpoint): PromptRequest {
  const advise = (text: string): StyledLine => {
    const [word, rest] = splitCommand(text);
    const command = commandFor(word);
    if (!command) return dim(commands.map(({ name }) => name).join('  '));
    const isAnswer = command.name === 'ret' && dialectOf(at.build.program) !== undefined;
    const isMove = isAnswer || ((command.name === 'call' || command.name === 'ret') && rest.includes(')'));
    if (isMove) return attempt(() => typedMove(at, `${command.name} ${rest}`)).advice;
    const how = command.name;
    if (isExit(how)) return attempt(() => typedExit(at, how, rest)).advice;
    return line(toned('accent', usageOf(command)), dim('  ', command.does));
  };
  return {
    label: toned('accent', ':'),
    complete: (text) => completeCommand(text, at, viewpoint.site),
    advise,
    accept: (text) => (text === '' ? () => {} : runCommand(text, viewpoint)),
    history: 'commands',
  };
}

function examplesOf(type: Type, at: Configuration): string[] {
  if (isBool(type)) return ['0', '1'];
  if (type.kind === 'list') return ['[]', '[_, _]'];
  if (type.kind !== 'int') return namesKnown(at, type).slice(-3);
  return ['100', ...(at.symbols > 0 ? [showSymbol(inputName(1), namedStyle(at))] : [])];
}

/** Asks for the next of a form's values. `texts` are those before it. */
function formRequest(at: Configuration, form: MoveForm, texts: readonly string[]): PromptRequest {
  const blank = form.blanks[texts.length];
  const isLast = texts.length + 1 >= form.blanks.length;
  const make = (from: Configuration, text: string): Transition => filledForm(from, form, [...texts, text]);
  const check = (text: string): TypedMoveCheck => attempt(() => make(at, text));
  const count = form.blanks.length > 1 ? ` ${texts.length + 1}/${form.blanks.length}` : '';
  return {
    label: line(toned('O', form.head), blank ? line(`: ${blank.name} `, dim(`(${blank.type})${count} `)) : ' '),
    complete: (text) => completeName(text, [...(blank?.examples ?? []), ...symbolNamesAt(at)]),
    advise: (text) => (text.trim() === '' || !blank ? dim(helpFor(blank)) : check(text).advice),
    next: (text) => (!isLast && check(text).isLegal ? formRequest(at, form, [...texts, text]) : undefined),
    accept: (text) => (isLast && check(text).isLegal ? playTyped((from) => make(from, text)) : undefined),
    history: 'values',
  };
}

function helpFor(blank: Blank | undefined): string {
  if (!blank) return 'This move carries no value: press enter.';
  const such = blank.examples.length > 0 ? `, such as ${blank.examples.join(' or ')}` : '';
  const usual = blank.usual === '_' ? 'leaves it a symbol' : `gives ${blank.usual || 'none'}, and _ is a symbol`;
  return `Type ${blank.name}${such}. Enter alone ${usual}.`;
}

export function valueRequest(at: Configuration, opening: Opening): PromptRequest {
  const form = dialectOf(at.build.program)?.formFor(opening, at);
  if (form) return formRequest(at, form, []);
  const type = expectedType(opening);
  const typeText = showTypeAt(type, at);
  const check = (text: string): TypedMoveCheck => attempt(() => typedValue(at, opening, text));
  const examples = examplesOf(type, at);
  const cells =
    at.known.shared.size > 0 || type.kind === 'ref' ? ' Then `with CELL := VALUE` writes to a shared cell.' : '';
  const such = examples.length > 0 ? `, such as ${examples.join(' or ')}` : '';
  const kind = kindOf(opening);
  const wanted = isExit(kind)
    ? `A ${kind} carries no value: press enter.`
    : `Type a value of type ${typeText}${such}. _ is a fresh one.`;
  const help = dim(wanted + cells);
  return {
    label: line(toned('O', kindOf(opening)), ` ${nameOf(methodOf(opening), at)} `, dim(`(${typeText}) `)),
    complete: (text) => completeName(text, [...namesKnown(at), ...symbolNamesAt(at)]),
    advise: (text) => (text.trim() === '' ? help : check(text).advice),
    accept: (text) => (check(text).isLegal ? playTyped((from) => typedValue(from, opening, text)) : undefined),
    history: 'values',
  };
}
