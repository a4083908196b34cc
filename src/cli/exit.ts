export const Exit = { ok: 0, fails: 1, badInput: 2, undecided: 3, bug: 4 } as const;
export type Exit = (typeof Exit)[keyof typeof Exit];

const gravest: readonly Exit[] = [Exit.bug, Exit.badInput, Exit.fails, Exit.undecided];

export function worstExit(exits: readonly Exit[]): Exit {
  return gravest.find((exit) => exits.includes(exit)) ?? Exit.ok;
}

export function exitFor(result: 'fails' | 'unknown' | 'error' | 'holds' | 'proved' | 'finished'): Exit {
  if (result === 'error') return Exit.badInput;
  if (result === 'unknown') return Exit.undecided;
  return result === 'fails' ? Exit.fails : Exit.ok;
}

/** A mistake on the command line. */
export class UsageError extends Error {}
