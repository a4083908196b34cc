import meow from 'meow';
import { defaultSeconds } from '../core/limits.js';
import type { Bounds } from '../core/term.js';
import { nearest } from '../core/text.js';
import { boundRule, parseBound } from '../holi/syntax/parse.js';
import { UsageError } from './exit.js';

export interface Flags {
  /** The bounds that were given. They override a file's own. */
  readonly bounds: Partial<Bounds>;
  readonly timeout: number;
  readonly json: boolean;
  readonly strict: boolean;
  readonly allTraces: boolean;
  readonly plain: boolean;
  readonly beyond: boolean;
  readonly save: string | undefined;
  readonly at: { readonly line: number; readonly column?: number } | undefined;
  readonly print: boolean;
  readonly debug: boolean;
  readonly hints: boolean;
  readonly help: boolean;
  readonly version: boolean;
}

export interface Arguments {
  readonly words: readonly string[];
  readonly flags: Flags;
  /** The flags as they were spelled. */
  readonly given: readonly string[];
}

const valued = ['-k', '-l', '--max-moves', '--timeout', '--save', '--at'];
const switches = [
  '--json',
  '--strict',
  '--all-traces',
  '--plain',
  '--no-beyond',
  '--print',
  '--debug',
  '--no-hints',
  '--help',
  '-h',
  '--version',
];

// Numbers are read as text, because meow would turn `abc` into NaN and let `1.5` through.
const text = { type: 'string' } as const;
const off = { type: 'boolean', default: false } as const;
const declared = {
  ...{ k: text, l: text, maxMoves: text, timeout: text, save: text, at: text },
  ...{ json: off, strict: off, allTraces: off, plain: off, print: off, debug: off, version: off },
  help: { ...off, shortFlag: 'h' },
  beyond: { type: 'boolean', default: true },
  hints: { type: 'boolean', default: true },
} as const;

/** Throws a `UsageError`. */
export function parseArguments(argv: readonly string[]): Arguments {
  const { words, options } = separate(argv);
  const settings = { importMeta: import.meta, pkg: {}, autoHelp: false, autoVersion: false };
  const { flags } = meow({ ...settings, argv: [...options].map(spellForMeow), flags: declared });
  const bounds = {
    ...bound('k', '-k', flags.k),
    ...bound('l', '-l', flags.l),
    ...bound('moves', '--max-moves', flags.maxMoves),
  };
  return {
    words,
    flags: { ...flags, bounds, timeout: seconds(flags.timeout), save: flags.save, at: place(flags.at) },
    given: [...options.keys()],
  };
}

function spellForMeow([flag, value]: [string, string | undefined]): string {
  return value === undefined ? flag : `${flag.replace(/^-(?=\w)/, '--')}=${value}`;
}

/** Pairs each flag with its value. Left to meow, an unknown flag swallows a file name and a bare `-k` is ignored. */
function separate(argv: readonly string[]): { words: string[]; options: Map<string, string | undefined> } {
  const words: string[] = [];
  const options = new Map<string, string | undefined>();
  const rest = [...argv];
  for (let argument = rest.shift(); argument !== undefined; argument = rest.shift()) {
    if (argument === '--') words.push(...rest.splice(0));
    else if (!looksLikeFlag(argument)) words.push(argument);
    else {
      const [, spelled = argument, attached] =
        argument.match(/^(--[^=]+)=(.*)$/s) ?? argument.match(/^(-[kl])(?:=|(?=[0-9]))(.*)$/s) ?? [];
      const flag = spelled.replace(/^--(?=[kl]$)/, '-');
      const value = flagValue(flag, attached, rest);
      if (options.has(flag) && options.get(flag) !== value) throw new UsageError(`${flag} is given twice. Keep one.`);
      options.set(flag, value);
    }
  }
  return { words, options };
}

/** A word processor turns `--json` into `—json`. */
function looksLikeFlag(argument: string): boolean {
  return /^-.|^[–—−]+[a-z-]+$/s.test(argument);
}

function flagValue(flag: string, attached: string | undefined, rest: string[]): string | undefined {
  if (valued.includes(flag)) {
    const value = attached ?? (/^-[-a-z]/.test(rest[0] ?? '') ? undefined : rest.shift());
    if (!value) throw new UsageError(`${flag} needs a value, as in \`${flag} ${flag === '--save' ? 'traces' : '3'}\`.`);
    return value;
  }
  if (!switches.includes(flag)) throw new UsageError(`There is no flag ${flag}.${suggestFlag(flag)}`);
  if (attached !== undefined) throw new UsageError(`${flag} takes no value.`);
  return undefined;
}

function suggestFlag(flag: string): string {
  const bare = (word: string): string => word.replace(/^[-–—−]+/, '').toLowerCase();
  const known = [...valued, ...switches];
  const typed = bare(flag);
  const name =
    known.map(bare).find((other) => other.startsWith(typed)) ?? (typed.length > 2 && nearest(typed, known.map(bare)));
  const guess = known.find((other) => bare(other) === name);
  return guess ? ` Did you mean \`${guess}\`?` : ' See `holi --help`.';
}

function bound(name: keyof Bounds, flag: string, given: string | undefined): Partial<Bounds> {
  if (given === undefined) return {};
  const value = parseBound(given);
  if (value === undefined) throw new UsageError(`${flag} must be ${boundRule}, not \`${given}\`.`);
  return { [name]: value };
}

function seconds(given = String(defaultSeconds)): number {
  if (/^([0-9]+\.?[0-9]*|\.[0-9]+)$/.test(given)) return Number(given);
  throw new UsageError(`--timeout must be a number of seconds, or 0 for none, not \`${given}\`.`);
}

function place(given: string | undefined): Flags['at'] {
  if (given === undefined) return undefined;
  const [, line, column] = given.match(/^([0-9]+)(?::([0-9]+))?$/) ?? [];
  if (line === undefined) throw new UsageError(`--at must be LINE or LINE:COLUMN, not \`${given}\`.`);
  return { line: Number(line), column: column === undefined ? undefined : Number(column) };
}
