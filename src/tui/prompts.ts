import { spell } from '../arithmetic/symbols.js';
import { showType } from '../core/type.js';
import {
  commandFor,
  commands,
  runCommand,
  splitCommand,
  usageOf,
  type Viewpoint,
} from '../debugger/actions/commands.js';
import { type Completions, completeCommand, completeName, sharedRest } from '../debugger/actions/completion.js';
import { namesKnown, playTyped, typedMove, typedValue } from '../debugger/actions/typed-move.js';
import { type Action, reasonOf } from '../debugger/state/session.js';
import { showMove } from '../front-end/show.js';
import { spellingOf } from '../front-end/spelling.js';
import type { Configuration } from '../machine/configuration.js';
import { nameOf } from '../machine/knowledge.js';
import { expectedType, kindOf, methodOf, type Opening } from '../machine/opponent.js';
import type { Transition } from '../machine/outcome.js';
import { type Draft, draftOf, edit, insert, textOf } from './draft.js';
import { dim, type Line, line, toned } from './drawing/text.js';
import type { Key } from './terminal/use-keys.js';

/** What a prompt asks for. */
interface Request {
  readonly label: Line;
  readonly complete: (text: string) => Completions;
  /** Shown above the line as it is typed. */
  readonly advise: (text: string) => Line;
  /** Undefined keeps the prompt open, so that the text can be put right. */
  readonly accept: (text: string) => Action | undefined;
  readonly history: string[];
}

export class Prompt {
  draft: Draft = draftOf('');
  /** The completions that the last `tab` could not choose among. */
  private offered: readonly string[] = [];
  /** How far back in the history the draft is from, and what was typed before going there. */
  private recalled = 0;
  private unsent = '';

  constructor(readonly request: Request) {}

  get advice(): Line {
    return this.offered.length > 1
      ? dim(this.offered.map((word) => word.trim()).join('  '))
      : this.request.advise(textOf(this.draft));
  }

  /** Gives the action once a line is accepted. */
  press(key: Key): Action | undefined {
    this.offered = [];
    if (key === 'enter') return this.submit();
    if (key === 'tab') this.complete();
    else if (key === 'up' || key === 'down') this.recall(key === 'up' ? 1 : -1);
    else this.draft = edit(this.draft, key);
    return undefined;
  }

  paste(text: string): void {
    this.offered = [];
    this.draft = insert(this.draft, text);
  }

  private submit(): Action | undefined {
    const { accept, history } = this.request;
    const text = textOf(this.draft).trim();
    const action = accept(text);
    if (action && text !== '' && text !== history.at(-1)) history.push(text);
    return action;
  }

  private complete(): void {
    const completions = this.request.complete(this.draft.before);
    this.draft = { ...this.draft, before: this.draft.before + sharedRest(completions) };
    this.offered = completions.words.slice(0, 100);
  }

  private recall(direction: 1 | -1): void {
    const { history } = this.request;
    const wanted = this.recalled + direction;
    if (wanted < 0 || wanted > history.length) return;
    if (this.recalled === 0) this.unsent = textOf(this.draft);
    this.recalled = wanted;
    this.draft = draftOf(history[history.length - wanted] ?? this.unsent);
  }
}

/** The move that the text stands for, or why there is none. */
function attempt(make: () => Transition): [isLegal: boolean, advice: Line] {
  try {
    const { configuration } = make();
    const style = { spelling: spellingOf(configuration.build.program) };
    return [true, toned('good', '✓ ', configuration.trace && showMove(configuration.trace.last, configuration, style))];
  } catch (thrown) {
    return [false, toned('bad', '✗ ', reasonOf(thrown))];
  }
}

export function commandPrompt(at: Configuration, viewpoint: Viewpoint, history: string[]): Prompt {
  const advise = (text: string): Line => {
    const [word, rest] = splitCommand(text);
    const command = commandFor(word);
    if (!command) return dim(commands.map(({ name }) => name).join('  '));
    const isMove = (command.name === 'call' || command.name === 'ret') && rest.includes(')');
    if (isMove) return attempt(() => typedMove(at, `${command.name} ${rest}`))[1];
    return line(toned('accent', usageOf(command)), dim('  ', command.does));
  };
  return new Prompt({
    label: toned('accent', ':'),
    complete: (text) => completeCommand(text, at, viewpoint.site),
    advise,
    accept: (text) => (text === '' ? () => {} : runCommand(text, viewpoint)),
    history,
  });
}

export function valuePrompt(at: Configuration, opening: Opening, history: string[]): Prompt {
  const type = expectedType(opening);
  const check = (text: string): [boolean, Line] => attempt(() => typedValue(at, opening, text));
  const examples =
    type.kind === 'int'
      ? ['100', ...(at.symbols > 0 ? [spell('x1', spellingOf(at.build.program))] : [])]
      : namesKnown(at, type).slice(-3);
  const cells =
    at.known.shared.size > 0 || type.kind === 'ref' ? ' Then `with CELL := VALUE` writes to a shared cell.' : '';
  const such = examples.length > 0 ? `, such as ${examples.join(' or ')}` : '';
  const help = dim(`Type a value of type ${showType(type)}${such}. _ is a fresh one.${cells}`);
  return new Prompt({
    label: line(toned('O', kindOf(opening)), ` ${nameOf(methodOf(opening), at)} `, dim(`(${showType(type)}) `)),
    complete: (text) => completeName(text, namesKnown(at)),
    advise: (text) => (text.trim() === '' ? help : check(text)[1]),
    accept: (text) => (check(text)[0] ? playTyped((from) => typedValue(from, opening, text)) : undefined),
    history,
  });
}
