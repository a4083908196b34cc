/** Every stated limit. Each is far above what a real library needs; docs/commands.md lists them for users. */
export const limits = {
  /** Bytes in a library, a client or a trace. */
  fileBytes: 8 * 1024 * 1024,
  /** Bytes in a Solidity file and all that it imports. */
  solidityBytes: 2 * 1024 * 1024,
  /** Words and symbols in a library or a client. Memory grows with these, not with bytes. */
  tokens: 2_000_000,
  /** Brackets, conditions and `then` branches inside one another. Chains of `;`, `let` and `else if` do not count. */
  nesting: 256,
  /** Parts of one type or one value. */
  parts: 2000,
  /** Decimal digits in one integer. */
  digits: 20_000,
  /** Rules in one run of the machine. */
  steps: 10_000_000,
  /** Calls that have not returned. */
  calls: 500_000,
  /** Moves in one play. */
  moves: 250_000,
  /** Ways for O to choose the cells of one move. */
  aliasings: 20_000,
  /** Megabytes of heap for a search, and of memory for Z3. */
  searchMegabytes: 768,
  solverMegabytes: 512,
  /** The largest k, l or number of moves that a bound may name. */
  bound: 1_000_000,
} as const;

/** The time for one file, unless the user gives another. */
export const defaultSeconds = 60;

export function showCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
