import stringWidth from 'string-width';
import type { Progress } from '../analysis/report/report.js';
import { showPosition } from '../core/source.js';
import { plural, printable } from '../core/text.js';
import { warn } from './output.js';

interface RunningFile {
  readonly file: string;
  readonly started: number;
  progress?: Progress;
  /** Failures that have been found and not yet announced, the oldest first. */
  readonly news: { readonly found: number; readonly line: string }[];
  /** The places of the failures beyond the bounds so far. Each comes again with its verdict. */
  readonly beyond: Set<string>;
}

/** Milliseconds. A file that is done this soon after its start, or after a failure, gets only its report. */
const quietTime = 700;

function isOld(time: number): boolean {
  return performance.now() - time > quietTime;
}

const rubOut = '\r\x1b[K';

function canRubOut(): boolean {
  return process.stderr.isTTY && process.env.TERM !== 'dumb';
}

/** A sign of life on a terminal, for work that blocks the thread. */
export function whileCompiling<T>(file: string, work: () => T): T {
  if (!canRubOut()) return work();
  process.stderr.write(rubOut + fitted(`Compiling ${printable(file)} ...`, process.stderr.columns || 80));
  try {
    return work();
  } finally {
    process.stderr.write(rubOut);
  }
}

/** Tells on standard error how long runs are going: failures as they are found, and on a terminal a status line. */
export class ProgressLine {
  private readonly running = new Set<RunningFile>();
  private readonly timer = setInterval(() => this.draw(), 100).unref();
  private isDrawn = false;

  /** Gives a listener for one file's progress, and a function to call when the file is done. */
  track(file: string): { onProgress: (progress: Progress) => void; done: () => void } {
    const entry: RunningFile = { file: printable(file), started: performance.now(), news: [], beyond: new Set() };
    this.running.add(entry);
    return { onProgress: (progress) => note(entry, progress), done: () => void this.running.delete(entry) };
  }

  /** Call before printing anything else. */
  clear(): void {
    if (this.isDrawn) process.stderr.write(rubOut);
    this.isDrawn = false;
  }

  close(): void {
    this.clear();
    clearInterval(this.timer);
  }

  private draw(): void {
    this.clear();
    for (const { news } of this.running) {
      const due = news.splice(0, news.findLastIndex(({ found }) => isOld(found)) + 1);
      for (const { line } of due) warn(line);
    }
    const [oldest] = this.running;
    if (!oldest || !isOld(oldest.started) || !canRubOut()) return;
    process.stderr.write(statusOf(oldest, process.stderr.columns || 80));
    this.isDrawn = true;
  }
}

function note(entry: RunningFile, progress: Progress): void {
  entry.progress = progress;
  const { latest } = progress;
  const found = latest?.counterexample ?? latest?.beyond;
  if (!latest || !found) return;
  const isBeyond = found === latest.beyond;
  if (isBeyond) {
    if (entry.beyond.has(showPosition(latest))) return;
    entry.beyond.add(showPosition(latest));
  }
  const where = isBeyond ? ` beyond the bounds, with -k ${found.bounds.k} -l ${found.bounds.l},` : '';
  const moves = plural(found.moves.length, 'move');
  entry.news.push({
    found: performance.now(),
    line: `found: ${printable(showPosition(latest, entry.file))} fails${where} in ${moves}`,
  });
}

function statusOf({ file, started, progress }: RunningFile, columns: number): string {
  const { depth = 0, decided = 0, total = '?' } = progress ?? {};
  const seconds = Math.floor((performance.now() - started) / 1000);
  return fitted(`${file}  depth ${depth}  ${decided}/${total} assertions decided  ${seconds} s`, columns);
}

/** It loses its start if it is too wide, because a line that wraps cannot be rubbed out. */
function fitted(text: string, columns: number): string {
  const line = [...text];
  while (stringWidth(line.join('')) >= columns) line.shift();
  return line.join('');
}
