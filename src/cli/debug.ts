import type { PlayedTrace } from '../engine/play-trace.js';
import { type Exit, UsageError } from './exit.js';
import type { Flags } from './flags.js';
import { type Opened, open } from './load.js';

export function hasTerminal(): boolean {
  return Boolean(process.stdin.isTTY && process.stdout.isTTY);
}

export function requireTerminal(): void {
  if (!hasTerminal()) throw new UsageError('The debugger needs a terminal. Without one, use `holi check FILE`.');
}

/** With no file, the user picks one. */
export function debug([file]: readonly string[], flags: Flags): Promise<Exit> {
  const opened = file === undefined ? undefined : open(flags, file);
  requireTerminal();
  return launch(flags, opened);
}

export async function launch(_flags: Flags, _opened?: Opened, _played?: PlayedTrace): Promise<Exit> {
  throw new Error('the debugger cannot be opened yet');
}
