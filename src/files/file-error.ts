import { getSystemErrorMap } from 'node:util';

/** A file that cannot be read or written. The message names the cause, and leaves out the path. */
export class FileError extends Error {
  constructor(
    readonly path: string,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export function systemReason(thrown: unknown): string {
  const { errno, message } = thrown as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}
