import { expect } from 'vitest';
import { unbounded } from '../../src/core/bounds.js';
import { showDiagnostic } from '../../src/core/diagnostic.js';
import { assertionsOf } from '../../src/core/program.js';
import { isIndexing } from '../../src/core/term.js';
import { loadProgram } from '../../src/front-ends.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { turnOf } from '../../src/machine/configuration.js';
import { run } from '../../src/machine/step.js';
import { writeClient } from '../../src/trace/client.js';
import { reportPlay } from '../../src/trace/replay/outcome.js';

function concreteMoves({ moves }) {
  return moves.map(({ player, kind, method, value, store }) => ({ player, kind, method, value, store }));
}

/** Writes the client for a play, links it and runs it, and checks all that is promised of it. Gives its text. */
export function expectRealised(end, model) {
  const text = writeClient(end, model);
  const { files } = end.build.program;
  const { program, diagnostics } = loadProgram({ ...files, client: { name: 'client.holi', text } });
  const faults = diagnostics.filter(({ severity, span }) =>
    files.strict ? span.source.name === 'client.holi' : severity === 'error',
  );
  expect(faults.map(showDiagnostic), text).toEqual([]);
  // It takes the library's methods and cells out of a list by index, and has no other way to fail.
  expect(assertionsOf({ ...program, library: program.client }).filter((term) => !isIndexing(term))).toEqual([]);

  // A client that must make no further move never ends, so the run is given only the steps that it could need.
  const [last] = run(initialConfiguration(program), unbounded, 2000 + 200 * end.steps);
  const [wanted, played] = [reportPlay(end, model), reportPlay(last, new Map())];
  const moves = concreteMoves(played);
  expect(moves.slice(0, wanted.moves.length), text).toEqual(concreteMoves(wanted));
  const isMidTurn = turnOf(end) === 'P' && !wanted.failure;
  expect(moves.length - wanted.moves.length, text).toBeLessThanOrEqual(isMidTurn ? 1 : 0);
  if (!isMidTurn) expect(played.failure, text).toEqual(wanted.failure);
  return text;
}
