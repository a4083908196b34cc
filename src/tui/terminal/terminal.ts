import { EventEmitter } from 'node:events';
import { constants } from 'node:os';

const csi = '\x1b[';
/** The alternate screen, no cursor, and no wrapping, in case the terminal thinks a character wider than we do. */
const takeOver = `${csi}?1049h${csi}?25l${csi}?7l`;
const giveBack = `${csi}0m${csi}?7h${csi}?25h${csi}?1049l`;
const endingSignals = ['SIGTERM', 'SIGHUP', 'SIGINT', 'SIGQUIT'] as const;

/**
 * The whole screen, as the stream that Ink writes to. Ink gives it each frame whole, and it repaints the rows that
 * changed. Ink's own repainting cannot use the last row, flickers, and loses its place when the window is resized.
 */
export class Terminal extends EventEmitter {
  private frame: readonly string[] = [];
  private painted: readonly string[] = [];
  private held = false;
  private readonly listening: readonly (readonly [EventEmitter, string, () => void])[];

  constructor(
    private readonly input: NodeJS.ReadStream,
    private readonly output: NodeJS.WriteStream,
  ) {
    super();
    this.listening = [
      [output, 'resize', () => this.resized()],
      [process, 'exit', () => this.release()],
      [process, 'SIGTSTP', () => this.suspend()],
      [process, 'SIGCONT', () => this.take()],
      // With its terminal gone, nobody could ever quit.
      [input, 'end', () => process.exit()],
      [input, 'error', () => process.exit()],
      ...endingSignals.map((name) => [process, name, () => process.exit(128 + constants.signals[name])] as const),
    ];
  }

  get columns(): number {
    return this.output.columns || 80;
  }

  get rows(): number {
    return this.output.rows || 24;
  }

  open(): void {
    this.listen('on');
    this.take();
  }

  close(): void {
    this.release();
    this.listen('off');
    this.input.pause();
  }

  /** Stops the whole process group, as the terminal would, so that `npm start` stops too. */
  suspend(): void {
    if (process.platform === 'win32') return;
    this.release();
    this.listen('off');
    process.kill(0, 'SIGTSTP');
    // Reached after `fg`, or at once where there is no job control and the signal is dropped.
    this.open();
    // A stopped process is not told of a resize.
    process.kill(process.pid, 'SIGWINCH');
  }

  write(frame: string): boolean {
    this.frame = frame.split('\n');
    this.repaint();
    return true;
  }

  private listen(how: 'on' | 'off'): void {
    for (const [emitter, event, listener] of this.listening) emitter[how](event, listener);
  }

  private take(): void {
    this.input.setRawMode(true);
    if (!this.held) this.output.write(takeOver);
    this.held = true;
    this.painted = [];
    this.repaint();
  }

  private release(): void {
    if (!this.held) return;
    this.held = false;
    this.output.write(giveBack);
    this.input.setRawMode(false);
  }

  private resized(): void {
    this.painted = [];
    this.emit('resize');
  }

  private repaint(): void {
    if (!this.held) return;
    const rows = Array.from({ length: this.rows }, (_, at) => this.frame[at] ?? '');
    const changes = rows.map((row, at) => (row === this.painted[at] ? '' : `${csi}${at + 1}H${csi}2K${row}`)).join('');
    this.painted = rows;
    // Between these two codes a terminal shows nothing, so a frame appears at once.
    if (changes) this.output.write(`${csi}?2026h${changes}${csi}?2026l`);
  }
}
