import { readFileSync } from 'node:fs';
import type { AnalysisServices } from '../../src/analysis/services.js';
import { showDiagnostic } from '../../src/core/diagnostic.js';
import type { Program, ProgramFiles } from '../../src/core/program.js';
import { loadProgram, requireProgram } from '../../src/front-ends.js';
import { Interrupted } from '../../src/solver/solver.js';
import { Z3 } from '../../src/solver/z3.js';
import { Z3Solver } from '../../src/solver/z3-solver.js';

const z3 = new Z3();

/** An analysis context in the test's own thread, with no time limit. Z3 starts at the first query that needs it. */
export const context = { load: requireProgram, solver: new Z3Solver(z3), smt: z3, checkTime() {}, progress() {} };

/** How much work a proof takes depends on what Z3 was asked before, and the files of one worker share it. */
export function forgetQueries(): void {
  z3.close();
  context.solver = new Z3Solver(z3);
}

/** A context that interrupts an analysis at its `looks`-th look at the clock: the same point on every machine. */
export function contextWithin(looks: number): AnalysisServices {
  let left = looks;
  return {
    ...context,
    checkTime() {
      if (--left < 0) throw new Interrupted('the work ran out');
    },
  };
}

function loadFiles(files: ProgramFiles): Program {
  const { program, diagnostics } = loadProgram(files);
  if (!program) throw new Error(diagnostics.map(showDiagnostic).join('\n'));
  return program;
}

/** A library, linked if a client is given. An error throws, and with `strict` a type mismatch is one. */
export function load(library: string, { client, strict }: { client?: string; strict?: boolean } = {}): Program {
  return loadFiles({
    library: { name: 'library.holi', text: library },
    client: client === undefined ? undefined : { name: 'client.holi', text: client },
    strict,
  });
}

/** The text of `samples/NAME.holi`. */
export function sampleText(name: string): string {
  return readFileSync(new URL(`../../samples/${name}.holi`, import.meta.url), 'utf8');
}

export function loadSample(name: string): Program {
  return loadFiles({ library: { name: `samples/${name}.holi`, text: sampleText(name) }, strict: true });
}
