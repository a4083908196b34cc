import { homedir } from 'node:os';
import { basename } from 'node:path';
import type { Style } from '../../arithmetic/show.js';
import { boundRule, parseBound, showBounds } from '../../core/bounds.js';
import { needsLoopBound } from '../../core/features.js';
import type { Exit } from '../../core/primitives.js';
import type { Source } from '../../core/source.js';
import { didYouMean } from '../../core/text.js';
import { readTextFile } from '../../files/read.js';
import { dialectOf, sourcesOf, sourceViewOf } from '../../front-end/load.js';
import type { Site } from '../../machine/configuration.js';
import { type Action, Refusal } from '../state/session.js';
import { assumeThat, print } from './inspecting.js';
import { toStep } from './navigate.js';
import { prove } from './proving.js';
import { reachLine } from './reaching.js';
import { loadTrace } from './replaying.js';
import { formats, save } from './saving.js';
import { toggleBreakpoint, toggleMethodBreakpoint, toggleWatchOn } from './triggers.js';
import { playTyped, typedExit, typedMove } from './typed-move.js';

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
  /** What `:help` adds. */
  readonly more: string;
  /** The arguments that it accepts. Its groups go to `action`. */
  readonly pattern: RegExp;
  readonly action: (groups: readonly (string | undefined)[], viewpoint: Viewpoint) => Action;
}

const rest = /^(.+)$/;
const nothing = /^$/;

function move(name: 'call' | 'ret', does: string, more: string): Command {
  const takes = 'METHOD(VALUE)';
  const action: Command['action'] = ([text]) =>
    playTyped((from) => {
      // A contract's answer may be just its word.
      if (!text && !dialectOf(from.build.program)) throw new Refusal(`Write it as :${name} ${takes}`);
      return typedMove(from, `${name} ${text}`);
    });
  return { name, takes, does, more, pattern: /^(.*)$/, action };
}

function exit(name: Exit, more: string): Command {
  const action: Command['action'] = ([text = '']) => playTyped((from) => typedExit(from, name, text));
  return { name, takes: '[METHOD]', does: `answer P's call with a ${name}`, more, pattern: /^(.*)$/, action };
}

/** A new command goes last, so that it takes no abbreviation from an older one. */
export const commands: readonly Command[] = [
  move(
    'call',
    "play O's call, in trace notation",
    'As in :call withdraw(100). _ is a fresh value, and a new name, as in withdraw(loot), labels a fresh symbol. For a contract, add from bob or value 5.',
  ),
  move(
    'ret',
    "play O's answer, in trace notation",
    'As in :ret send(()). Add `with cell#1 := 3` to write to a shared cell. For a contract, :ret or :ret (7, true).',
  ),
  {
    name: 'print',
    takes: 'TERM',
    does: 'evaluate a term in the selected frame, changing nothing',
    more: "As in :print !balance - m. It may use variables, the library's names and symbols, and call P's methods.",
    pattern: rest,
    action: ([text = ''], { site, style }) => print(text, site, style),
  },
  {
    name: 'assume',
    takes: 'TERM',
    does: 'add a condition to the path',
    more: 'As in :assume m > 50. One that cannot hold is refused, and u takes one back.',
    pattern: rest,
    action: ([text = ''], { site }) => assumeThat(text, site),
  },
  {
    name: 'break',
    takes: 'LINE|METHOD [if TERM]',
    does: 'set or remove a breakpoint; with a term, stop where it may hold',
    more: 'As in :break 7 if m > 5, or :break withdraw to stop on entry. B lists them.',
    pattern: /^(?:(?:(\S+):)?(\d+)|([^\s\d]\S*))(?:\s+if\b\s*(.+))?$/,
    action: ([file, line, method, condition], { source }) =>
      method === undefined
        ? inFile(file, source, (chosen) => toggleBreakpoint(chosen, Number(line), condition))
        : toggleMethodBreakpoint(method, condition),
  },
  {
    name: 'watch',
    takes: 'TERM',
    does: 'set or remove a watch on a term, or on the writes to a reference',
    more: ':watch !balance < 0 shows it in the store, and stops where it changes. :watch balance stops at each write.',
    pattern: rest,
    action: ([text = ''], { site }) => toggleWatchOn(text, site),
  },
  {
    name: 'goto',
    takes: 'STEP',
    does: 'go to a step of this path',
    more: 'As in :goto 12. The header shows the present step. Steps that were undone count too.',
    pattern: /^(\d+)$/,
    action: ([steps]) => toStep(Number(steps)),
  },
  {
    name: 'bounds',
    takes: 'K L [LOOPS]',
    does: 'change the bounds',
    more: "As in :bounds 3 2. K limits the library's open calls, and L limits O's calls in a row at one level. LOOPS limits a loop's rounds that branch or move, and O's lists.",
    pattern: /^(\S+)\s+(\S+)(?:\s+(\S+))?$/,
    action: bounds,
  },
  {
    name: 'prove',
    takes: '',
    does: 'decide each assertion for every client, in the background',
    more: 'The source marks each verdict as it comes, and i on its line says why. esc stops it.',
    pattern: nothing,
    action: () => prove,
  },
  {
    name: 'save',
    takes: 'FILE',
    does: 'write the path to here as a trace',
    more: 'As in :save attack.trace. :load and `holi replay` open it. You are asked before a file is replaced.',
    pattern: rest,
    action: ([path = ''], { style }) => save(pathOf(path), style),
  },
  {
    name: 'load',
    takes: 'FILE',
    does: 'replay a trace',
    more: "As in :load attack.trace. It also reads a report, JSON, the paper's notation, or O's moves alone.",
    pattern: rest,
    action: ([path = '']) => loadTrace(readTextFile(pathOf(path))),
  },
  {
    name: 'export',
    takes: `${[...formats.keys()].join('|')} FILE`,
    does: 'write the path condition, the diagram, or a client for this path',
    more: 'As in :export client attacker.holi, which `holi run` plays against the library.',
    pattern: new RegExp(`^(${[...formats.keys()].join('|')})\\s+(.+)$`),
    action: ([format = '', path = ''], { style }) => save(pathOf(path), style, formats.get(format)),
  },
  {
    name: 'quit',
    takes: '',
    does: 'quit',
    more: 'The play is not saved: :save does that.',
    pattern: nothing,
    action: (_, { quit }) => quit,
  },
  {
    name: 'reach',
    takes: 'LINE [if TERM]',
    does: 'search from here for a play that gets to a line, and go there',
    more: 'As in :reach 9 if !balance < 0. If there is none, it says for which bounds. esc stops the search.',
    pattern: /^(?:(\S+):)?(\d+)(?:\s+if\b\s*(.+))?$/,
    action: ([file, line, condition], { source }) =>
      inFile(file, source, (chosen) => reachLine(chosen, Number(line), condition)),
  },
  {
    name: 'help',
    takes: 'COMMAND',
    does: 'explain one command',
    more: 'As in :help watch. ? lists the keys too.',
    pattern: /^:?(\S*)$/,
    action: ([word = '']) => help(word),
  },
  {
    name: 'mouse',
    takes: '[on|off]',
    does: 'use the mouse, or leave it to the terminal',
    more: 'With it off, the terminal selects text as usual. :mouse alone switches it over.',
    pattern: /^(on|off)?$/,
    action: ([state], { mouse }) => turnMouse(mouse, state === undefined ? !mouse.isOn : state === 'on'),
  },
  exit('throw', 'As in :throw send. O may do so only if the library begins with # client-throws #.'),
  exit('revert', "As in :revert send. O may do so only while a try of the library's is open."),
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
    const command = requireCommand(word);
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

/** A file is named by the end of its path. With no name, it is the one in sight. */
function inFile(name: string | undefined, shown: Source, action: (source: Source) => Action): Action {
  return (session, signal) => {
    const sources = sourcesOf(session.program);
    const exact = sources.filter((source) => source.name === name);
    const [source, other] =
      name === undefined
        ? [shown]
        : exact.length > 0
          ? exact
          : sources.filter((each) => each.name.endsWith(`/${name}`));
    if (!source)
      throw new Refusal(
        `No file is called ${name}.${didYouMean(
          name ?? '',
          sources.map((each) => basename(each.name)),
        )}`,
      );
    if (other) throw new Refusal(`${name} may be ${source.name} or ${other.name}. Write more of its path.`);
    return action(source)(session, signal);
  };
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
    const [k, l, loops] = groups.map((text) => parseBound(text ?? ''));
    if (session.program.client) throw new Refusal('A linked program has no bounds.');
    const hasLoops = groups[2] !== undefined;
    if (hasLoops && !needsLoopBound(session.program.library))
      throw new Refusal('This library has no loop and takes no list, so write it as :bounds K L');
    if (k === undefined || l === undefined || (hasLoops && loops === undefined))
      throw new Refusal(`Each bound must be ${boundRule}.`);
    session.setBounds({ ...session.bounds, k, l, ...(hasLoops && { loops }) });
    session.say(`The bounds are now ${showBounds(session.bounds)}.`);
  };
}

function requireCommand(word: string): Command {
  const command = commandFor(word);
  if (command) return command;
  const names = commands.map(({ name }) => name);
  throw new Refusal(`There is no command ${word}.${didYouMean(word, names) || ' Press ? for a list.'}`);
}

function help(word: string): Action {
  return (session) => {
    if (word === '')
      return session.say(`:help COMMAND explains one of ${commands.map(({ name }) => name).join(', ')}.`);
    const command = requireCommand(word);
    const more = sourceViewOf(session.program)?.help[command.name] ?? command.more;
    session.say(`:${usageOf(command)}: ${command.does}. ${more}`);
  };
}
