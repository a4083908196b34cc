import { createRequire } from 'node:module';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { ContractPlay } from '../play/contract-play.js';
import type { Compilation } from '../project/compilation.js';
import { binariesOf } from './binaries.js';
import { type Line, type Reply, type Request, Signal } from './protocol.js';

interface EvmThread extends Line {
  readonly worker: Worker;
}

/** Milliseconds, loading included. On an idle machine that and a play take about a fifth of a second. */
const usualPatience = 20_000;

let running: EvmThread | undefined;

/**
 * Runs a play on the compiler's own bytecode, and says how the EVM differs from it, or why it could not tell.
 * Undefined means that they agree.
 */
export function disagreement(
  play: ContractPlay,
  compilation: Compilation,
  patience = usualPatience,
): string | undefined {
  return runOnEvm(play, compilation, patience).disagreement;
}

export function runOnEvm(play: ContractPlay, compilation: Compilation, patience = usualPatience): Reply {
  const { worker, port, signal } = thread();
  const deadline = performance.now() + patience;
  Atomics.compareExchange(signal, 0, Signal.idle, Signal.busy);
  port.postMessage({ play, binaries: binariesOf(compilation) } satisfies Request);
  // A wake-up may be a late one for the play before, so only the word itself is believed.
  while (Atomics.load(signal, 0) === Signal.busy && performance.now() < deadline) {
    Atomics.wait(signal, 0, Signal.busy, deadline - performance.now());
  }
  const state = Atomics.load(signal, 0);
  const reply: Reply | undefined = state === Signal.idle ? receiveMessageOnPort(port)?.message : undefined;
  if (reply) return reply;
  void worker.terminate();
  port.close();
  running = undefined;
  const isLate = state === Signal.busy;
  return {
    disagreement: isLate ? `the EVM did not finish the play in ${patience / 1000} s` : "the EVM's thread ended",
  };
}

/** Starts to load the EVM, and does not wait for it. */
export function warmUp(): void {
  thread();
}

function thread(): EvmThread {
  if (running && Atomics.load(running.signal, 0) !== Signal.dead) return running;
  const { port1: port, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(createRequire(import.meta.url).resolve('#evm-worker'), {
    workerData: { port: port2, signal } satisfies Line,
    transferList: [port2],
    execArgv: [],
  });
  // Its death reaches `disagreement` through the signal.
  worker.on('error', () => {}).unref();
  port.unref();
  running = { worker, port, signal };
  return running;
}
