export const help = `holi: a step-debugger, checker and prover for open, higher-order programs

Usage
  holi                        pick a sample, or a .holi file of this folder
  holi [debug] FILE           open the debugger on a library
  holi check FILE...          give each assertion a verdict within the bounds
  holi prove FILE...          the same for every client, with no bounds
  holi replay FILE [TRACE]    step through a trace, or the shortest counterexample
  holi client FILE [TRACE]    print a client that makes the library play it
  holi run LIBRARY CLIENT     link the two and run main

  A FILE or TRACE of - is standard input.

Flags
  -k N               at most N library calls that have not returned
  -l N               at most N calls in a row by the client
  --max-moves N      at most N moves in a play
  --timeout SECONDS  for each file; 60 unless given, 0 for none
  --json             print one JSON object for each file
  --strict           make a type mismatch an error
  --all-traces       check: list every failing path
  --plain            check: walk every play, with no reductions
  --no-beyond        check: do not look for failures just past the bounds
  --save DIR         check, prove: write each counterexample as a trace file
  --at LINE[:COL]    replay, client: use this assertion's counterexample
  --print            replay: print the trace, and do not open the debugger
  --debug            run: open the debugger on the linked program
  --no-hints         debugger: do not say which choices lead to a failure
  --help, --version

Exit
  0 nothing fails    1 an assertion fails    2 bad input or usage
  3 undecided        4 a bug in holi
`;
