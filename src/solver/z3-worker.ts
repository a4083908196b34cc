import { createRequire } from 'node:module';
import { type MessagePort, workerData } from 'node:worker_threads';
import { limits } from '../core/limits.js';
import { Signal } from './z3-signal.js';

// Z3's asynchronous calls corrupt their input, and its high-level API is unsafe under garbage collection. So this
// thread makes synchronous calls into the WebAssembly module, and nothing else.

interface Z3Module {
  readonly HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _Z3_mk_config(): number;
  _Z3_mk_context(config: number): number;
  _set_noop_error_handler(context: number): void;
  _Z3_eval_smtlib2_string(context: number, script: number): number;
  ccall(name: string, result: null, types: readonly 'string'[], values: readonly string[]): void;
  UTF8ToString(pointer: number): string;
}

const { port, signal } = workerData as { port: MessagePort; signal: Int32Array };

function raise(state: number): void {
  Atomics.store(signal, 0, state);
  Atomics.notify(signal, 0);
}

function isLoading(): boolean {
  return Atomics.load(signal, 0) === Signal.loading;
}

// The thread that waits for us is blocked, and would not see an `exit` event.
process.on('exit', () => raise(isLoading() ? Signal.unloadable : Signal.dead));
process.on('uncaughtExceptionMonitor', (error) => isLoading() && port.postMessage(String(error)));

const silent = (): void => {};
// The module alone: the package's root also builds the high-level API, which is slow to load.
const load: (settings: object) => Promise<Z3Module> = createRequire(import.meta.url)('z3-solver/build/z3-built.js');
const z3 = await load({ print: silent, printErr: silent });
z3.ccall('Z3_global_param_set', null, ['string', 'string'], ['memory_max_size', String(limits.solverMegabytes)]);
const context = z3._Z3_mk_context(z3._Z3_mk_config());
z3._set_noop_error_handler(context);

function evaluate(script: string): string {
  // On the heap: a large script would overflow the module's stack.
  const bytes = Buffer.from(`${script}\0`);
  const pointer = z3._malloc(bytes.length);
  z3.HEAPU8.set(bytes, pointer >>> 0);
  const reply = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(context, pointer));
  z3._free(pointer);
  return reply;
}

port.on('message', (script: string) => {
  const reply = evaluate(script);
  // Z3 gives up in the middle of the script, and its state is then of no use.
  if (/\(error "[^"]*(out of memory|max\. memory exceeded)/.test(reply)) process.exit();
  port.postMessage(reply);
  raise(Signal.idle);
});
raise(Signal.idle);
