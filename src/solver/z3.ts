import { createRequire } from 'node:module';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Smt } from './solver.js';
import { Signal } from './z3-signal.js';

interface Thread {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly signal: Int32Array;
  loaded: boolean;
}

/** Milliseconds. Loading takes a quarter of a second on an idle machine. */
const timeToLoad = 20_000;
const timeBetweenLooks = 20;

/**
 * Z3 in a worker thread, behind a blocking call, so that searches are plain synchronous code.
 * The thread starts at the first query, and again after one that killed it or had to be abandoned.
 */
export class Z3 implements Smt {
  private thread: Thread | undefined;
  /** Called while waiting. If it throws, the query is abandoned. */
  checkTime: () => void = () => {};

  constructor(private readonly script: string = createRequire(import.meta.url).resolve('#z3-worker')) {}

  run(script: string, patience: number): string | undefined {
    this.checkTime();
    const thread = this.thread ?? this.start();
    Atomics.compareExchange(thread.signal, 0, Signal.answered, Signal.waiting);
    thread.port.postMessage(script);
    const deadline = performance.now() + patience + (thread.loaded ? 0 : timeToLoad);
    let reply: string | undefined;
    try {
      while (Atomics.wait(thread.signal, 0, Signal.waiting, timeBetweenLooks) === 'timed-out') {
        this.checkTime();
        if (performance.now() > deadline) return undefined;
      }
      thread.loaded = true;
      reply = receiveMessageOnPort(thread.port)?.message;
      return reply;
    } finally {
      if (reply === undefined) this.close();
    }
  }

  close(): void {
    void this.thread?.worker.terminate();
    this.thread?.port.close();
    this.thread = undefined;
  }

  private start(): Thread {
    const { port1: port, port2 } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(4));
    const worker = new Worker(this.script, {
      workerData: { port: port2, signal },
      transferList: [port2],
      execArgv: [],
    });
    // Its death reaches `run` through the signal, as an answer of unknown.
    worker.on('error', () => {}).unref();
    port.unref();
    this.thread = { worker, port, signal, loaded: false };
    return this.thread;
  }
}
