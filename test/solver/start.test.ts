import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jobs } from '../../src/engine/jobs.js';
import { Z3 } from '../../src/solver/z3.js';
import { Z3Solver } from '../../src/solver/z3-solver.js';
import { folderWith, root } from '../cli/holi.js';
import { context, load } from '../support/context.js';

const { files, bounds } = load(`public f (x:int) :(unit) = { assert(x != 3) };
  public g (x:int) :(unit) = { assert(x * x != 2) };`);

function contextOn(smt) {
  return { ...context, smt, solver: new Z3Solver(smt) };
}

/** The real thread, where WebAssembly is missing. */
function withoutWebAssembly() {
  const real = JSON.stringify(join(root, 'dist/z3-worker.js'));
  const script = `import { pathToFileURL } from 'node:url';
    delete globalThis.WebAssembly; await import(pathToFileURL(${real}));`;
  return join(folderWith({ 'z3.mjs': script }), 'z3.mjs');
}

test.each([
  ['has no WebAssembly', withoutWebAssembly, /^Z3 could not start \(.*WebAssembly/],
  ['has no script', () => join(folderWith(), 'gone.js'), /^Z3 could not start \(.*Cannot find/],
])('a Z3 that %s is reported as that, and what needs no solver is decided', (_, script, reason) => {
  const broken = contextOn(new Z3(script()));
  for (const report of [jobs.check({ files, bounds }, broken), jobs.prove({ files }, broken)]) {
    expect(report.assertions).toMatchObject([{ verdict: 'fails' }, { reason: expect.stringMatching(reason) }]);
    expect(report.diagnostics.map(({ code }) => code)).toEqual(['no-solver']);
  }
});

test('a question that the clock ended is reported as that', () => {
  const z3 = new Z3(join(root, 'test/solver/faulty-z3.js'));
  const slow = Object.assign(z3, { run: () => Z3.prototype.run.call(z3, 'hang', 1) });
  const report = jobs.check({ files, bounds: { k: 1, l: 1 }, search: 'plain' }, contextOn(slow));
  expect(report.diagnostics.map(({ code }) => code)).toEqual(['slow-solver']);
});
