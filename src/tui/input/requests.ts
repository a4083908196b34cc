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
import { namesKnown, playTyped, typedExit, typedMove, typedValue } from '../../debugger/actions/typed-move.js';
import { reasonOf } from '../../debugger/state/session.js';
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
    const isMove = (command.name === 'call' || command.name === 'ret') && rest.includes(')');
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

export function valueRequest(at: Configuration, opening: Opening): PromptRequest {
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
