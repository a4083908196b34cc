import stringWidth from 'string-width';
import type { Progress } from '../analysis/report/report.js';
import { showPosition } from '../core/source.js';
import { plural, printable } from '../core/text.js';
import { warn } from './output.js';

interface Running {
  readonly file: string;
  readonly started: number;
  progress?: Progress;
  /** Failures that have been found and not yet announced, the oldest first. */
  readonly news: { readonly found: number; readonly line: string }[];
  /** The places of the failures beyond the bounds so far. Each comes again with its verdict. */
  readonly beyond: Set<string>;
}

/** Milliseconds. A file that is done this soon after its start, or after a failure, gets only its report. */
const quiet = 700;

function isOld(time: number): boolean {
  return performance.now() - time > quiet;
}

/** Tells on standard error how long runs are going: failures as they are found, and on a terminal a status line. */
export class ProgressLine {
  private readonly running = new Set<Running>();
  private readonly timer = setInterval(() => this.draw(), 100).unref();
  private isDrawn = false;

  /** Gives a listener for one file's progress, and a function to call when the file is done. */
  track(file: string): [(progress: Progress) => void, () => void] {
    const entry: Running = { file: printable(file), started: performance.now(), news: [], beyond: new Set() };
    this.running.add(entry);
    return [(progress) => note(entry, progress), () => void this.running.delete(entry)];
  }

  /** Call before printing anything else. */
  clear(): void {
    if (this.isDrawn) process.stderr.write('\r\x1b[K');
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
    if (!oldest || !isOld(oldest.started) || !process.stderr.isTTY || process.env.TERM === 'dumb') return;
    process.stderr.write(statusOf(oldest, process.stderr.columns || 80));
    this.isDrawn = true;
  }
}

function note(entry: Running, progress: Progress): void {
  entry.progress = progress;
  const { latest } = progress;
  const found = latest?.counterexample ?? latest?.beyond;
  if (!latest || !found || (found === latest.beyond && entry.beyond.has(showPosition(latest)))) return;
  if (found === latest.beyond) entry.beyond.add(showPosition(latest));
  const where = found === latest.beyond ? ` beyond the bounds, with -k ${found.bounds.k} -l ${found.bounds.l},` : '';
  const moves = plural(found.moves.length, 'move');
  entry.news.push({
    found: performance.now(),
    line: `found: ${entry.file}:${showPosition(latest)} fails${where} in ${moves}`,
  });
}

/** It loses its start if it is too wide, because a line that wraps cannot be rubbed out. */
function statusOf({ file, started, progress }: Running, columns: number): string {
  const { depth = 0, decided = 0, total = '?' } = progress ?? {};
  const seconds = Math.floor((performance.now() - started) / 1000);
  const line = [...`${file}  depth ${depth}  ${decided}/${total} assertions decided  ${seconds} s`];
  while (stringWidth(line.join('')) >= columns) line.shift();
  return line.join('');
}
