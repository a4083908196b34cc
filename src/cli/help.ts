import { type FlagEntry, flagEntries, usageOf } from './flags.js';

/** A flag of only one or two commands names them. */
function lineOf(entry: FlagEntry): string {
  const users = entry.usedBy.map((command) => (command === 'debug' ? 'debugger' : command));
  const prefix = users.length <= 2 ? `${users.join(', ')}: ` : '';
  return `  ${usageOf(entry).padEnd(18)}  ${prefix}${entry.help}`;
}

const described = Object.values(flagEntries).filter((entry) => entry.help !== undefined);
const selfEvident = Object.values(flagEntries).filter((entry) => entry.help === undefined);
const flagLines = [...described.map(lineOf), `  ${selfEvident.map(usageOf).join(', ')}`];

export const help = `holi: a step-debugger, checker and prover for open, higher-order programs

Usage
  holi                        pick a sample, or a file of this folder or project
  holi [debug] FILE           open the debugger on a library
  holi check FILE...          give each assertion a verdict within the bounds
  holi prove FILE...          the same for every client, with no bounds
  holi replay FILE [TRACE]    step through a trace, or the shortest counterexample
  holi client FILE [TRACE]    print a client that makes the library play it
  holi run LIBRARY CLIENT     link the two and run main

  A FILE is HOLi, or Solidity if it ends in .sol.
  A FILE or TRACE of - is standard input.

Flags
${flagLines.join('\n')}

Exit
  0 nothing fails    1 an assertion fails    2 bad input or usage
  3 undecided        4 a bug in holi
`;
