export const ExitCode = { ok: 0, fails: 1, badInput: 2, undecided: 3, bug: 4 } as const;
export type ExitCode = (typeof ExitCode)[keyof typeof ExitCode];

const gravest: readonly ExitCode[] = [ExitCode.bug, ExitCode.badInput, ExitCode.fails, ExitCode.undecided];

export function worstExit(exits: readonly ExitCode[]): ExitCode {
  return gravest.find((exit) => exits.includes(exit)) ?? ExitCode.ok;
}

export function exitFor(result: 'fails' | 'unknown' | 'error' | 'holds' | 'proved' | 'finished'): ExitCode {
  switch (result) {
    case 'error':
      return ExitCode.badInput;
    case 'unknown':
      return ExitCode.undecided;
    case 'fails':
      return ExitCode.fails;
    case 'holds':
    case 'proved':
    case 'finished':
      return ExitCode.ok;
  }
}

/** A mistake on the command line. */
export class UsageError extends Error {}
