import stringWidth from 'string-width';
import type { Progress } from '../analysis/report.js';
import { showPosition } from '../language/source.js';
import { plural, printable } from '../language/text.js';
import { warn } from './output.js';

interface Running {
  readonly file: string;
  readonly started: number;
  progress?: Progress;
  /** Failures that have been found and not yet announced. */
  readonly news: string[];
}

/** Milliseconds. A file that is done sooner gets only its report. */
const quietStart = 700;

/** Tells on standard error how long runs are going: failures as they are found, and on a terminal a status line. */
export class ProgressLine {
  private readonly running = new Set<Running>();
  private readonly timer = setInterval(() => this.draw(), 100).unref();
  private isDrawn = false;

  /** Gives a listener for one file's progress, and a function to call when the file is done. */
  track(file: string): [(progress: Progress) => void, () => void] {
    const entry: Running = { file: printable(file), started: performance.now(), news: [] };
    this.running.add(entry);
    const listen = (progress: Progress): void => {
      entry.progress = progress;
      const { latest } = progress;
      if (!latest?.counterexample) return;
      entry.news.push(
        `found: ${entry.file}:${showPosition(latest)} fails in ${plural(latest.counterexample.moves.length, 'move')}`,
      );
    };
    return [listen, () => void this.running.delete(entry)];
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
    const slow = [...this.running].filter(({ started }) => performance.now() - started > quietStart);
    this.clear();
    for (const { news } of slow) for (const line of news.splice(0)) warn(line);
    const [oldest] = slow;
    if (!oldest || !process.stderr.isTTY || process.env.TERM === 'dumb') return;
    const { depth = 0, decided = 0, total = '?' } = oldest.progress ?? {};
    const seconds = Math.floor((performance.now() - oldest.started) / 1000);
    const line = [...`${oldest.file}  depth ${depth}  ${decided}/${total} assertions decided  ${seconds} s`];
    while (stringWidth(line.join('')) >= (process.stderr.columns || 80)) line.shift();
    process.stderr.write(line.join(''));
    this.isDrawn = true;
  }
}
