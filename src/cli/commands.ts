import type { ExitCode } from './exit.js';
import type { Flags } from './flags.js';

export type CommandName = 'debug' | 'check' | 'prove' | 'replay' | 'client' | 'run';

interface Subcommand {
  readonly usage: string;
  readonly files: { readonly least: number; readonly most: number };
  /** Loaded on demand, so that `check` never pays for React. */
  readonly load: () => Promise<(files: readonly string[], flags: Flags) => Promise<ExitCode>>;
}

const unlimited = Number.POSITIVE_INFINITY;

export const commands: Readonly<Record<CommandName, Subcommand>> = {
  debug: {
    usage: 'FILE',
    files: { least: 0, most: 1 },
    load: async () => (await import('./debug.js')).debug,
  },
  check: {
    usage: 'FILE...',
    files: { least: 1, most: unlimited },
    load: async () => (await import('./check.js')).check,
  },
  prove: {
    usage: 'FILE...',
    files: { least: 1, most: unlimited },
    load: async () => (await import('./check.js')).prove,
  },
  replay: {
    usage: 'FILE [TRACE]',
    files: { least: 1, most: 2 },
    load: async () => (await import('./replay.js')).replay,
  },
  client: {
    usage: 'FILE [TRACE]',
    files: { least: 1, most: 2 },
    load: async () => (await import('./client.js')).client,
  },
  run: {
    usage: 'LIBRARY CLIENT',
    files: { least: 2, most: 2 },
    load: async () => (await import('./run.js')).run,
  },
};

export function isCommand(word: string): word is CommandName {
  return Object.hasOwn(commands, word);
}
