import type { Exit } from './exit.js';
import type { Flags } from './flags.js';

export interface Command {
  readonly usage: string;
  readonly files: readonly [least: number, most: number];
  /** The flags that would change this command's meaning if it ignored them. */
  readonly refuses: readonly string[];
  /** Whether it plays with no k and no l. */
  readonly isUnbounded?: boolean;
  /** Loaded on demand, so that `check` never pays for React. */
  readonly load: () => Promise<(files: readonly string[], flags: Flags) => Promise<Exit>>;
}

const any = Number.POSITIVE_INFINITY;
const ofCheck = ['--all-traces', '--plain', '--save'];

export const commands = {
  debug: {
    usage: 'FILE',
    files: [0, 1],
    refuses: [...ofCheck, '--json', '--at', '--print'],
    load: async () => (await import('./debug.js')).debug,
  },
  check: {
    usage: 'FILE...',
    files: [1, any],
    refuses: ['--debug', '--at'],
    load: async () => (await import('./check.js')).check,
  },
  prove: {
    usage: 'FILE...',
    files: [1, any],
    refuses: ['--debug', '--at', '--all-traces', '--plain'],
    isUnbounded: true,
    load: async () => (await import('./check.js')).prove,
  },
  replay: {
    usage: 'FILE [TRACE]',
    files: [1, 2],
    refuses: ofCheck,
    load: async () => (await import('./replay.js')).replay,
  },
  client: {
    usage: 'FILE [TRACE]',
    files: [1, 2],
    refuses: [...ofCheck, '--debug', '--json'],
    load: async () => (await import('./client.js')).client,
  },
  run: {
    usage: 'LIBRARY CLIENT',
    files: [2, 2],
    refuses: [...ofCheck, '--at'],
    isUnbounded: true,
    load: async () => (await import('./run.js')).run,
  },
} satisfies Record<string, Command>;

export type CommandName = keyof typeof commands;

export function isCommand(word: string): word is CommandName {
  return Object.hasOwn(commands, word);
}
