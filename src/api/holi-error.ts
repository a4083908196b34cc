import type { Diagnostic } from './types.js';

/** Bad input: a library with errors, or a trace or a move that cannot be read or played. */
export class HoliError extends Error {
  override readonly name = 'HoliError';
  readonly diagnostics: readonly Diagnostic[];

  constructor(message: string, diagnostics: readonly Diagnostic[]) {
    super(message);
    this.diagnostics = diagnostics;
  }
}
