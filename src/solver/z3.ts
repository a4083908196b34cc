import { createRequire } from 'node:module';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Smt } from './solver.js';
import { Signal } from './z3-signal.js';

interface Z3Thread {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly signal: Int32Array;
}

/** Milliseconds. Loading takes a quarter of a second on an idle machine. */
const timeToLoad = 20_000;
const timeBetweenLooks = 20;

/**
 * Z3 in a worker thread, behind a blocking call, so that searches are plain synchronous code.
 * The thread starts at the first query, and again after one that killed it or had to be abandoned.
 */
export class Z3 implements Smt {
  private thread: Z3Thread | undefined;
  /** Called while waiting. If it throws, the query is abandoned. */
  checkTime: () => void = () => {};
  fault: string | undefined;
  wasImpatient = false;

  constructor(private readonly script?: string) {}

  run(script: string, patience: number): string | undefined {
    this.checkTime();
    const thread = this.fault === undefined ? this.loaded() : undefined;
    if (!thread) return undefined;
    const { port, signal } = thread;
    let reply: string | undefined;
    try {
      if (Atomics.compareExchange(signal, 0, Signal.idle, Signal.busy) !== Signal.idle) return undefined;
      port.postMessage(script);
      if (this.waitWhile(signal, Signal.busy, patience)) reply = receiveMessageOnPort(port)?.message;
      else this.wasImpatient = true;
      return reply;
    } finally {
      if (reply === undefined) this.close();
    }
  }

  /** Forgets the troubles so far. Until then, a Z3 that could not start is not tried again. */
  startAfresh(): void {
    this.fault = undefined;
    this.wasImpatient = false;
  }

  private loaded(): Z3Thread | undefined {
    if (this.thread && Atomics.load(this.thread.signal, 0) === Signal.dead) this.close();
    const thread = this.thread ?? this.tryToStart();
    if (!thread) return undefined;
    // An interruption here keeps the thread: otherwise quick keys in the debugger would never let Z3 finish loading.
    if (!this.waitWhile(thread.signal, Signal.loading, timeToLoad))
      return this.giveUp(`it did not load in ${timeToLoad / 1000} s`);
    if (Atomics.load(thread.signal, 0) !== Signal.unloadable) return thread;
    return this.giveUp(receiveMessageOnPort(thread.port)?.message ?? 'its thread ended');
  }

  private tryToStart(): Z3Thread | undefined {
    try {
      // A thread whose script is missing could not say so, and `resolve` does.
      return this.start(createRequire(import.meta.url).resolve(this.script ?? '#z3-worker'));
    } catch (thrown) {
      return this.giveUp(String(thrown));
    }
  }

  private giveUp(why: string): undefined {
    this.fault = `Z3 could not start (${why.split('\n')[0]})`;
    this.close();
  }

  close(): void {
    void this.thread?.worker.terminate();
    this.thread?.port.close();
    this.thread = undefined;
  }

  /** False if the state has not changed in time. */
  private waitWhile(signal: Int32Array, state: number, milliseconds: number): boolean {
    const deadline = performance.now() + milliseconds;
    // A wake-up may be a late one for the previous state, so only the word itself is believed.
    while (Atomics.load(signal, 0) === state) {
      if (performance.now() > deadline) return false;
      if (Atomics.wait(signal, 0, state, timeBetweenLooks) === 'timed-out') this.checkTime();
    }
    return true;
  }

  private start(script: string): Z3Thread {
    const { port1: port, port2 } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(4));
    const worker = new Worker(script, {
      workerData: { port: port2, signal },
      transferList: [port2],
      execArgv: [],
    });
    // Its death reaches `run` through the signal, as an answer of unknown.
    worker.on('error', () => {}).unref();
    port.unref();
    this.thread = { worker, port, signal };
    return this.thread;
  }
}
