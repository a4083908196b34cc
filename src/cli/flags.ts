import type { Selection } from '../analysis/report/selection.js';
import { type Bounds, boundRule, defaultLoops, parseBound } from '../core/bounds.js';
import { defaultSeconds } from '../core/limits.js';
import { type ContractOptions, contractOptions } from '../core/program.js';
import type { CommandName } from './commands.js';

/** All that is known of one flag. The parser, the help and the table in docs/commands.md are made from these. */
export interface FlagEntry {
  /** The entry's key in kebab case. A switch that is spelled `--no-…` is on unless it is given. */
  readonly spelling: string;
  readonly shortFlag?: string;
  /** A flag with no value is a switch. */
  readonly value?: FlagValue<unknown>;
  /** The commands that act on it. The others refuse it, unless they are in `ignoredBy`. */
  readonly usedBy: readonly CommandName[];
  readonly ignoredBy?: readonly CommandName[];
  /** Whether it is a bound, which a command that has none ignores with a warning. */
  readonly isBound?: boolean;
  /** Whether it may be given several times. Its value is then a list. */
  readonly isRepeatable?: boolean;
  /** Its line in `holi --help`. */
  readonly help?: string;
  /** Its row in docs/commands.md, where that says more than the help. */
  readonly manual?: string;
}

export interface FlagValue<Value> {
  /** What stands for the value in the help. */
  readonly placeholder: string;
  readonly example: string;
  /** Ends the sentence "It must be …". */
  readonly rule: string;
  /** Whether it is code, whose quotes and dashes are its own. */
  readonly isCode?: boolean;
  /** Undefined if the text breaks the rule. */
  read(text: string): Value | undefined;
}

const bound: FlagValue<number> = { placeholder: 'N', example: '3', rule: boundRule, read: parseBound };

const seconds: FlagValue<number> = {
  placeholder: 'SECONDS',
  example: '3',
  rule: 'a number of seconds, or 0 for none',
  read: (text) => (/^([0-9]+\.?[0-9]*|\.[0-9]+)$/.test(text) ? Number(text) : undefined),
};

function anyText(placeholder: string, example: string): FlagValue<string> {
  return { placeholder, example, rule: 'some text', read: (text) => text };
}

function code(placeholder: string, example: string): FlagValue<string> {
  return { ...anyText(placeholder, `'${example}'`), isCode: true };
}

const place: FlagValue<Selection> = {
  placeholder: 'LINE[:COL]',
  example: '3',
  rule: 'LINE or LINE:COLUMN',
  read(text) {
    const [, file, line, column] = text.match(/^(?:(.+\.sol|--invariant):)?([0-9]+)(?::([0-9]+))?$/) ?? [];
    if (line === undefined) return undefined;
    return { file, line: Number(line), column: column === undefined ? undefined : Number(column) };
  },
};

const everyCommand = ['debug', 'check', 'prove', 'replay', 'client', 'run'] as const;

const asBound = {
  value: bound,
  isBound: true,
  usedBy: ['debug', 'check', 'replay', 'client'],
  ignoredBy: ['prove', 'run'],
} as const;

const forContracts = ['debug', 'check', 'prove', 'replay', 'client'] as const;

/** In the order of the help. */
const flagTable = {
  k: {
    ...asBound,
    spelling: '-k',
    help: 'at most N library calls that have not returned',
    manual: "allows at most N library calls that have not returned, in place of the file's bound",
  },
  l: {
    ...asBound,
    spelling: '-l',
    help: 'at most N calls in a row by the client',
    manual: "allows at most N calls in a row by the client, in place of the file's bound",
  },
  loops: {
    ...asBound,
    spelling: '--loops',
    help: `at most N rounds of a loop, and N items in a client's list`,
    manual: `allows a loop at most N rounds that branch or move, and a client's list at most N items. The default is ${defaultLoops}`,
  },
  maxMoves: {
    ...asBound,
    spelling: '--max-moves',
    help: 'at most N moves in a play',
    manual: 'also bounds the number of moves in a play',
  },
  timeout: {
    spelling: '--timeout',
    value: seconds,
    usedBy: ['check', 'prove', 'replay', 'client', 'run'],
    ignoredBy: ['debug'],
    help: `for each file; ${defaultSeconds} unless given, 0 for none`,
    manual: `time for each file. The default is ${defaultSeconds}, and 0 means no limit`,
  },
  json: {
    spelling: '--json',
    usedBy: ['check', 'prove', 'replay', 'run'],
    help: 'print one JSON object for each file',
    manual: 'prints [JSON](#json)',
  },
  strict: {
    spelling: '--strict',
    usedBy: everyCommand,
    help: 'make a type mismatch an error',
    manual: 'makes a type mismatch an error',
  },
  reentrancy: {
    spelling: '--reentrancy',
    usedBy: ['debug', 'check', 'replay', 'client'],
    ignoredBy: ['prove'],
    help: 'also fail where no order of plain calls has the same outcome',
    manual: 'also checks [re-entrancy](reentrancy.md), which needs no assertion',
  },
  allTraces: {
    spelling: '--all-traces',
    usedBy: ['check'],
    help: 'list every failing path',
    manual: 'lists every failing path too',
  },
  plain: {
    spelling: '--plain',
    usedBy: ['check'],
    help: 'walk every play, with no reductions',
    manual: 'walks every play. The verdicts are the same, and come far more slowly',
  },
  beyond: {
    spelling: '--no-beyond',
    usedBy: ['check'],
    ignoredBy: ['debug', 'prove', 'replay', 'client', 'run'],
    help: 'do not look for failures just past the bounds',
    manual: 'does not look [beyond the bounds](#beyond-the-bounds)',
  },
  save: {
    spelling: '--save',
    value: anyText('DIR', 'traces'),
    usedBy: ['check', 'prove'],
    help: 'write each counterexample as a trace file',
    manual: 'writes each counterexample to `DIR/NAME-LINE-COLUMN.trace`',
  },
  sarif: {
    spelling: '--sarif',
    value: anyText('FILE', 'holi.sarif'),
    usedBy: ['check', 'prove'],
    help: 'also write the results as SARIF',
    manual: 'also writes the results as [SARIF](#sarif), in place of any file of that name',
  },
  at: {
    spelling: '--at',
    value: place,
    usedBy: ['replay', 'client'],
    help: "use this assertion's counterexample",
    manual: 'searches that assertion only, and uses its counterexample. In an imported file, write `FILE:LINE`',
  },
  print: {
    spelling: '--print',
    usedBy: ['replay'],
    ignoredBy: ['check', 'prove', 'client', 'run'],
    help: 'print the trace, and do not open the debugger',
    manual: 'prints the trace, even on a terminal',
  },
  debug: {
    spelling: '--debug',
    usedBy: ['run'],
    ignoredBy: ['debug', 'replay'],
    help: 'open the debugger on the linked program',
    manual: 'opens the debugger on the linked program',
  },
  hints: {
    spelling: '--no-hints',
    usedBy: ['debug'],
    // `replay` and `run` pass it on when they open the debugger.
    ignoredBy: ['check', 'prove', 'replay', 'client', 'run'],
    help: 'do not say which choices lead to a failure',
    manual: 'does not say which choices lead to a failure',
  },
  mouse: {
    spelling: '--no-mouse',
    usedBy: ['debug', 'replay', 'run'],
    help: 'leave the mouse to the terminal',
    manual: 'leaves the mouse to the terminal, which can then select text',
  },
  contract: {
    spelling: '--contract',
    value: anyText('NAME', 'Bank'),
    usedBy: forContracts,
    help: 'Solidity: take this contract of the file',
    manual:
      'Solidity: takes this contract. Without it, `check` and `prove` take [each in turn](solidity.md#flags), and the debugger asks',
  },
  deploy: {
    spelling: '--deploy',
    value: code('ARGUMENTS', 'alice, 100'),
    usedBy: forContracts,
    help: "Solidity: fix the constructor's arguments",
    manual: "Solidity: fixes the constructor's arguments, which the client otherwise chooses",
  },
  invariant: {
    spelling: '--invariant',
    value: code('EXPR', 'sum(balances) == total'),
    isRepeatable: true,
    usedBy: forContracts,
    help: 'Solidity: must be true between calls; repeatable',
    manual: 'Solidity: adds a property that must be true whenever no call is open. May be repeated',
  },
  assume: {
    spelling: '--assume',
    value: code('EXPR', 'msg.sender != owner'),
    isRepeatable: true,
    usedBy: forContracts,
    help: 'Solidity: is true of each call by the client; repeatable',
    manual:
      "Solidity: allows only those of the client's calls, after the constructor, at which it is true. May be repeated",
  },
  evmVersion: {
    spelling: '--evm-version',
    value: anyText('NAME', 'cancun'),
    usedBy: forContracts,
    help: "Solidity: such as cancun; the project's, or else osaka",
    manual: "Solidity: the fork to compile for and play on. The default is the project's, or else `osaka`",
  },
  help: { spelling: '--help', shortFlag: 'h', usedBy: everyCommand, manual: 'lists the commands and flags' },
  version: { spelling: '--version', usedBy: everyCommand, manual: 'prints the version' },
} as const satisfies Record<string, FlagEntry>;

export const flagEntries: Readonly<Record<string, FlagEntry>> = flagTable;

type ValueOfFlag<Entry> = Entry extends { value: FlagValue<infer Value> }
  ? (Entry extends { isRepeatable: true } ? readonly Value[] : Value) | undefined
  : boolean;

/** A field for each entry of the table. */
export type FlagValues = { readonly [Key in keyof typeof flagTable]: ValueOfFlag<(typeof flagTable)[Key]> };

type ContractFlags = Pick<FlagValues, 'contract' | 'deploy' | 'invariant' | 'assume' | 'evmVersion'>;

/** What the commands read. */
export interface Flags extends Omit<FlagValues, 'k' | 'l' | 'loops' | 'maxMoves' | keyof ContractFlags> {
  readonly contract: ContractOptions | undefined;
  /** The bounds that were given. They override a file's own. */
  readonly bounds: Partial<Bounds>;
  readonly timeout: number;
}

export function flagsOf({ k, l, loops, maxMoves, timeout = defaultSeconds, ...rest }: FlagValues): Flags {
  const { contract: name, deploy, invariant: invariants, assume: assumptions, evmVersion, ...others } = rest;
  const contract = contractOptions({ name, deploy, invariants, assumptions, evmVersion });
  // A bound that was not given is left out, or it would hide the file's own when the two are spread.
  const given = Object.entries({ k, l, loops, moves: maxMoves }).filter(([, value]) => value !== undefined);
  return { ...others, contract, timeout, bounds: Object.fromEntries(given) };
}

export function spellingsOf({ spelling, shortFlag }: FlagEntry): string[] {
  return shortFlag === undefined ? [spelling] : [spelling, `-${shortFlag}`];
}

/** Such as `--save DIR`. */
export function usageOf({ spelling, value }: FlagEntry): string {
  return value ? `${spelling} ${value.placeholder}` : spelling;
}

export function isTakenBy(command: CommandName, { usedBy, ignoredBy = [] }: FlagEntry): boolean {
  return usedBy.includes(command) || ignoredBy.includes(command);
}
