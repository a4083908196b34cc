import { isDeepStrictEqual } from 'node:util';
import { parentPort } from 'node:worker_threads';
import { InputError } from '../core/diagnostic.js';
import type { Program, ProgramFiles, TextFile } from '../core/program.js';
import { frontEndOf } from '../front-end/load.js';
import { loadFrontEnds, requireProgram } from '../languages.js';
import { Interrupted } from '../solver/solver.js';
import { Z3 } from '../solver/z3.js';
import { Z3Solver } from '../solver/z3-solver.js';
import type { JobServices } from './jobs.js';
import { type JobReply, type JobRequest, jobs } from './jobs.js';
import { simplexFirst } from './simplex-first.js';

const z3 = new Z3();
const solver = new Z3Solver(z3);

function send(reply: JobReply): void {
  parentPort?.postMessage(reply);
}

let loaded: Program | undefined;

/** The debugger asks about one program again and again, and what the analyses learn is kept with the program. */
function load(files: ProgramFiles): Program {
  const same = (a: TextFile | undefined, b: TextFile | undefined): boolean =>
    a?.name === b?.name && a?.text === b?.text;
  const isLoaded = ({ library, client, contract, prepared, reentrancy }: ProgramFiles): boolean =>
    reentrancy === files.reentrancy &&
    same(library, files.library) &&
    same(client, files.client) &&
    prepared === files.prepared &&
    isDeepStrictEqual(contract, files.contract);
  if (!loaded || !isLoaded(loaded.files)) loaded = requireProgram(files);
  frontEndOf(loaded).realMachine?.warmUp();
  return loaded;
}

function perform({ name, input, seconds, stop }: JobRequest): JobReply {
  const deadline = performance.now() + 1000 * seconds;
  const checkTime = (): void => {
    if (Atomics.load(stop, 0) !== 0) throw new Interrupted('the search was stopped');
    if (performance.now() > deadline) throw new Interrupted('time ran out');
  };
  z3.checkTime = checkTime;
  z3.startAfresh();
  const services: JobServices = {
    load(files) {
      const program = load(files);
      solver.prefersSimplex = simplexFirst(name, program);
      return program;
    },
    solver,
    smt: z3,
    checkTime,
    progress: (progress) => send({ kind: 'progress', progress }),
  };
  try {
    return { kind: 'done', output: jobs[name](input as never, services) };
  } catch (thrown) {
    if (thrown instanceof InputError) return { kind: 'refused', diagnostics: thrown.diagnostics };
    if (thrown instanceof Interrupted) return { kind: 'interrupted', message: thrown.message };
    return { kind: 'crashed', message: thrown instanceof Error ? (thrown.stack ?? thrown.message) : String(thrown) };
  }
}

parentPort?.on('message', async (request: JobRequest) => {
  const { files } = request.input as { files?: ProgramFiles };
  if (files) await loadFrontEnds([files.library.name]);
  send(perform(request));
});
