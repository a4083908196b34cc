import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { Progress } from '../analysis/report/report.js';
import { InputError } from '../core/diagnostic.js';
import { limits } from '../core/limits.js';
import { Interrupted } from '../solver/solver.js';
import { onAbort } from './abort.js';
import type { JobName, JobReply, JobRequest, Jobs } from './jobs.js';

export interface JobOptions {
  /** No limit if left out or 0. */
  readonly seconds?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Nothing will be asked after the signal aborts, so a thread that has told nothing by then is not worth a long wait. */
  readonly isLast?: boolean;
}

interface QueuedJob {
  readonly request: JobRequest;
  readonly options: JobOptions;
  readonly resolve: (output: never) => void;
  readonly reject: (error: Error) => void;
  hasProgressed?: boolean;
}

const longestTimer = 2 ** 31 - 1;
/** Milliseconds. A thread that is loading a large file does not look up to see that it must stop. */
const shortGrace = 500;

/**
 * Runs jobs one after another in a worker thread, so that the caller never waits for a search or for Z3.
 * The thread starts with the first job and again after a fault, and an idle one does not keep the process alive.
 */
export class Engine {
  private worker: Worker | undefined;
  private current: QueuedJob | undefined;
  private readonly waiting: QueuedJob[] = [];
  private watchdog: NodeJS.Timeout | undefined;

  /** A job has `grace` milliseconds to wind up after it is told to stop. Then its thread is ended. */
  constructor(
    private readonly script: string = createRequire(import.meta.url).resolve('#engine-worker'),
    private readonly grace = 5000,
  ) {}

  /**
   * Rejects with `Interrupted` if there is no answer: the job was stopped, ran out of time, or its thread died.
   * That is "unknown", and the engine goes on. An `InputError` is bad input, and any other error a bug.
   */
  run<Name extends JobName>(
    name: Name,
    input: Jobs[Name]['input'],
    options: JobOptions = {},
  ): Promise<Jobs[Name]['output']> {
    const request = {
      name,
      input,
      seconds: options.seconds || Number.POSITIVE_INFINITY,
      stop: new Int32Array(new SharedArrayBuffer(4)),
    };
    let stopListening: (() => void) | undefined;
    return new Promise<Jobs[Name]['output']>((resolve, reject) => {
      const job: QueuedJob = { request, options, resolve, reject };
      stopListening = options.signal && onAbort(options.signal, () => this.stop(job));
      this.waiting.push(job);
      if (options.signal?.aborted) this.stop(job);
      this.startNext();
    }).finally(() => stopListening?.());
  }

  /** Starts the thread ahead of the first job. */
  warmUp(): void {
    this.worker ??= this.spawn();
  }

  close(): void {
    for (const job of [...this.waiting]) this.stop(job);
    this.abandon('the engine was closed');
  }

  private stop(job: QueuedJob): void {
    if (job === this.current) {
      Atomics.store(job.request.stop, 0, 1);
      const grace = job.options.isLast && !job.hasProgressed ? shortGrace : this.grace;
      this.abandonAfter(grace, 'the search was stopped');
    } else if (this.waiting.includes(job)) {
      this.waiting.splice(this.waiting.indexOf(job), 1);
      job.reject(new Interrupted('the search was stopped'));
    }
  }

  private startNext(): void {
    if (this.current) return;
    this.current = this.waiting.shift();
    if (!this.current) {
      this.worker?.unref();
      return;
    }
    this.worker ??= this.spawn();
    this.worker.ref();
    this.worker.postMessage(this.current.request);
    this.abandonAfter(1000 * this.current.request.seconds + this.grace, 'time ran out');
  }

  private abandonAfter(delay: number, reason: string): void {
    clearTimeout(this.watchdog);
    if (delay < longestTimer) this.watchdog = setTimeout(() => this.abandon(reason), delay).unref();
  }

  private spawn(): Worker {
    const worker = new Worker(this.script, {
      execArgv: [],
      // Node ends only the thread if its heap stays within 16 MB past the limit, and otherwise the whole process. One
      // collection can move a third of the young generation there.
      resourceLimits: { maxOldGenerationSizeMb: limits.searchMegabytes, maxYoungGenerationSizeMb: 48 },
    });
    const died = (reason: string): void => {
      if (worker === this.worker) this.abandon(reason);
    };
    worker.on('message', (reply: JobReply) => {
      if (worker === this.worker) this.receive(reply);
    });
    // An error can overtake the progress that was sent before it. By `exit`, Node has delivered every message.
    let causeOfExit = "the search's thread ended";
    worker.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      causeOfExit = code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'memory ran out' : `the search's thread failed (${message})`;
    });
    worker.on('exit', () => died(causeOfExit));
    worker.on('messageerror', () => died("the search's answer could not be read"));
    worker.unref();
    return worker;
  }

  private abandon(message: string): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.receive({ kind: 'interrupted', message });
  }

  private receive(reply: JobReply): void {
    const job = this.current;
    if (reply.kind === 'progress') {
      if (job) job.hasProgressed = true;
      job?.options.onProgress?.(reply.progress);
      return;
    }
    clearTimeout(this.watchdog);
    this.current = undefined;
    if (reply.kind === 'done') job?.resolve(reply.output as never);
    else job?.reject(errorOf(reply));
    this.startNext();
  }
}

function errorOf(reply: Exclude<JobReply, { kind: 'progress' | 'done' }>): Error {
  switch (reply.kind) {
    case 'refused':
      return new InputError(reply.diagnostics);
    case 'interrupted':
      return new Interrupted(reply.message);
    case 'crashed':
      return new Error(reply.message);
  }
}
