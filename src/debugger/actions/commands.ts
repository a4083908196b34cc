import { homedir } from 'node:os';
import type { Style } from '../../arithmetic/show.js';
import { boundRule, parseBound, showBounds } from '../../core/bounds.js';
import type { Source } from '../../core/source.js';
import { didYouMean } from '../../core/text.js';
import { readTextFile } from '../../files/read.js';
import type { Site } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import { cellsOf } from '../describe/cells.js';
import { type Action, Refusal } from '../state/session.js';
import { assumeThat, print, toggleBreakpoint, toggleWatch } from './inspecting.js';
import { toStep } from './navigate.js';
import { prove } from './proving.js';
import { loadTrace } from './replaying.js';
import { formats, save } from './saving.js';
import { playTyped, typedMove } from './typed-move.js';

export interface MouseSwitch {
  readonly isOn: boolean;
  turn(isOn: boolean): void;
}

/** What the user is looking at, which gives a command's names and line numbers their meaning. */
export interface Viewpoint {
  readonly site: Site | undefined;
  readonly source: Source;
  readonly style: Style;
  readonly quit: () => void;
  readonly mouse: MouseSwitch;
}

export interface Command {
  readonly name: string;
  readonly takes: string;
  readonly does: string;
  /** The arguments that it accepts. Its groups go to `action`. */
  readonly pattern: RegExp;
  readonly action: (groups: readonly (string | undefined)[], viewpoint: Viewpoint) => Action;
}

const rest = /^(.+)$/;
const nothing = /^$/;

function move(name: 'call' | 'ret', does: string): Command {
  const action: Command['action'] = ([text]) => playTyped((from) => typedMove(from, `${name} ${text}`));
  return { name, takes: 'METHOD(VALUE)', does, pattern: rest, action };
}

export const commands: readonly Command[] = [
  move('call', "play O's call, in trace notation"),
  move('ret', "play O's answer, in trace notation"),
  {
    name: 'print',
    takes: 'TERM',
    does: 'evaluate a term in the selected frame, changing nothing',
    pattern: rest,
    action: ([text = ''], { site, style }) => print(text, site, style),
  },
  {
    name: 'assume',
    takes: 'TERM',
    does: 'add a condition to the path',
    pattern: rest,
    action: ([text = ''], { site }) => assumeThat(text, site),
  },
  {
    name: 'break',
    takes: 'LINE [if TERM]',
    does: 'set or remove a breakpoint; with a term, stop where it may hold',
    pattern: /^(\d+)(?:\s+if\b\s*(.+))?$/,
    action: ([line, condition], { source }) => toggleBreakpoint(source, Number(line), condition),
  },
  { name: 'watch', takes: 'NAME', does: 'set or remove a watch on a reference', pattern: /^(\S+)$/, action: watch },
  {
    name: 'goto',
    takes: 'STEP',
    does: 'go to a step of this path',
    pattern: /^(\d+)$/,
    action: ([steps]) => toStep(Number(steps)),
  },
  { name: 'bounds', takes: 'K L', does: 'change the bounds', pattern: /^(\S+)\s+(\S+)$/, action: bounds },
  {
    name: 'prove',
    takes: '',
    does: 'decide each assertion for every client, in the background',
    pattern: nothing,
    action: () => prove,
  },
  {
    name: 'save',
    takes: 'FILE',
    does: 'write the path to here as a trace',
    pattern: rest,
    action: ([path = ''], { style }) => save(pathOf(path), style),
  },
  {
    name: 'load',
    takes: 'FILE',
    does: 'replay a trace',
    pattern: rest,
    action: ([path = '']) => loadTrace(readTextFile(pathOf(path))),
  },
  {
    name: 'export',
    takes: `${[...formats.keys()].join('|')} FILE`,
    does: 'write the path condition, the diagram, or a client for this path',
    pattern: new RegExp(`^(${[...formats.keys()].join('|')})\\s+(.+)$`),
    action: ([format = '', path = ''], { style }) => save(pathOf(path), style, formats.get(format)),
  },
  { name: 'quit', takes: '', does: 'quit', pattern: nothing, action: (_, { quit }) => quit },
  {
    name: 'mouse',
    takes: '[on|off]',
    does: 'use the mouse, or leave it to the terminal',
    pattern: /^(on|off)?$/,
    action: ([state], { mouse }) => turnMouse(mouse, state === undefined ? !mouse.isOn : state === 'on'),
  },
];

export function usageOf({ name, takes }: Command): string {
  return `${name} ${takes}`.trim();
}

/** As in gdb, the first command that starts with the word. */
export function commandFor(word: string): Command | undefined {
  return word === '' ? undefined : commands.find(({ name }) => name.startsWith(word));
}

export function splitCommand(text: string): [word: string, rest: string] {
  const [, word = '', others = ''] = text.trim().match(/^([A-Za-z]+|\S*)\s*(.*)$/s) ?? [];
  return [word, others];
}

export function runCommand(text: string, viewpoint: Viewpoint): Action {
  return (session, signal) => {
    const [word, others] = splitCommand(text);
    const command = commandFor(word);
    const names = commands.map(({ name }) => name);
    if (!command) throw new Refusal(`There is no command ${word}.${didYouMean(word, names) || ' Press ? for a list.'}`);
    const groups = others.match(command.pattern)?.slice(1);
    if (!groups) throw new Refusal(`Write it as :${usageOf(command)}`);
    return command.action(groups, viewpoint)(session, signal);
  };
}

/** No shell has read this path, so quotes and `~` are seen to here. */
export function pathOf(typed: string): string {
  if (typed === '-') throw new Refusal('The debugger is using the terminal. Name a file.');
  return typed.replace(/^(["'])(.+)\1$/, '$2').replace(/^~(?=\/)/, homedir);
}

function turnMouse(mouse: MouseSwitch, isOn: boolean): Action {
  return (session) => {
    mouse.turn(isOn);
    session.say(
      isOn ? 'The mouse is on: click a row, or scroll a pane.' : 'The mouse is off, so the terminal can select text.',
    );
  };
}

function bounds(groups: readonly (string | undefined)[]): Action {
  return (session) => {
    const [k, l] = groups.map((text) => parseBound(text ?? ''));
    if (session.program.client) throw new Refusal('A linked program has no bounds.');
    if (k === undefined || l === undefined) throw new Refusal(`Each bound must be ${boundRule}.`);
    session.setBounds({ ...session.bounds, k, l });
    session.say(`The bounds are now ${showBounds(session.bounds)}.`);
  };
}

function watch([name = '']: readonly (string | undefined)[]): Action {
  return (session, signal) => {
    const { configuration } = session.current;
    const cells = new Map(cellsOf(configuration).map((cell) => [nameOf(cell, configuration), cell]));
    const cell = cells.get(name);
    if (!cell) throw new Refusal(`The store has no ${name}.${didYouMean(name, [...cells.keys()])}`);
    return toggleWatch(cell)(session, signal);
  };
}
