import { EventEmitter } from 'node:events';
import { constants } from 'node:os';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { endingSignals, ignoreFileSizeSignal } from './signals.js';
import { sizeOf } from './use-size.js';

const csi = '\x1b[';
/** The alternate screen, bracketed paste, no cursor, and no wrapping, in case a character is wider than we think. */
const takeOver = `${csi}?1049h${csi}?2004h${csi}?25l${csi}?7l`;
/** Presses, releases and the wheel, in the form that has no limit on the column. */
const mouseOn = `${csi}?1000h${csi}?1006h`;
const mouseOff = `${csi}?1006l${csi}?1000l`;
const giveBack = `${mouseOff}${csi}0m${csi}?7h${csi}?25h${csi}?2004l${csi}?1049l`;
/** Milliseconds in which a signal that came with SIGCONT is heard. */
const timeForSignals = 30;

/** Milliseconds that a program which was told to end gets to leave the screen. */
const timeToTidy = 1000;

/** Another program has the terminal. */
interface Loan {
  readonly stop: () => void;
  readonly ended: Promise<unknown>;
}

function exitBy(signal: NodeJS.Signals): never {
  process.exit(128 + constants.signals[signal]);
}

async function signalsHeard(): Promise<void> {
  await setTimeout(timeForSignals);
  // After a busy spell, timers run before signals are heard.
  await setImmediate();
}

/**
 * The whole screen, as the stream that Ink writes to. Ink gives it each frame whole, and it repaints the rows that
 * changed. Ink's own repainting cannot use the last row, flickers, and loses its place when the window is resized.
 */
export class Terminal extends EventEmitter {
  private frame: readonly string[] = [];
  private painted: readonly string[] = [];
  private held = false;
  private isOpen = false;
  private reportsMouse = false;
  private loan: Loan | undefined;
  private readonly listening: readonly (readonly [EventEmitter, string, () => void])[];

  constructor(
    private readonly input: NodeJS.ReadStream,
    private readonly output: NodeJS.WriteStream,
    /** Called if the process ends while the terminal is open, once the screen has been given back. */
    private readonly onCutShort: () => void,
  ) {
    super();
    this.listening = [
      [output, 'resize', () => this.resized()],
      [process, 'exit', () => this.exiting()],
      [process, 'SIGTSTP', this.suspend],
      [process, 'SIGCONT', () => void this.resume()],
      [input, 'end', () => this.hungUp()],
      [input, 'error', () => this.hungUp()],
      ...endingSignals().map((name) => [process, name, () => this.endBy(name)] as const),
    ];
  }

  get columns(): number {
    return this.output.columns;
  }

  get rows(): number {
    return this.output.rows;
  }

  open(): void {
    this.isOpen = true;
    ignoreFileSizeSignal();
    this.listen('on');
    this.take();
  }

  close(): void {
    this.isOpen = false;
    this.loan?.stop();
    this.release();
    this.listen('off');
    this.input.pause();
  }

  /** Stops the whole process group, as the terminal would, so that `npm start` stops too. */
  readonly suspend = (): void => {
    if (process.platform === 'win32') return;
    this.release();
    // The other listeners stay: a shell that exits sends SIGHUP to its stopped jobs.
    process.off('SIGTSTP', this.suspend);
    process.kill(0, 'SIGTSTP');
    // Reached after `fg`, or at once where there is no job control and the signal is dropped.
    process.on('SIGTSTP', this.suspend);
    void this.resume();
  };

  get isMouseOn(): boolean {
    return this.reportsMouse;
  }

  turnMouse(isOn: boolean): void {
    this.reportsMouse = isOn;
    if (this.held) this.output.write(isOn ? mouseOn : mouseOff);
  }

  /** Gives the terminal back as it was while another program runs in it, and then takes it again. */
  async lend(run: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.release();
    this.input.pause();
    // Ctrl-Z in that program must stop us with it, or the shell would never get the terminal.
    process.off('SIGTSTP', this.suspend);
    try {
      const stopper = new AbortController();
      const running = run(stopper.signal);
      this.loan = { stop: () => stopper.abort(), ended: running.catch(() => {}) };
      await running;
    } finally {
      // The Ctrl-C that ended it was sent to us too, and may not have been heard yet.
      await signalsHeard();
      this.loan = undefined;
      if (this.isOpen) this.takeBack();
    }
  }

  /** While this work keeps us from reading keys, the terminal makes a SIGINT of Ctrl-C. */
  withSignals<T>(work: () => T): T {
    this.input.setRawMode(false);
    try {
      return work();
    } finally {
      this.take();
    }
  }

  write(frame: string): boolean {
    this.frame = frame.split('\n');
    this.repaint();
    return true;
  }

  private listen(how: 'on' | 'off'): void {
    for (const [emitter, event, listener] of this.listening) emitter[how](event, listener);
  }

  /** Not at once: we may have been woken only to be ended, and to touch the terminal then would stop us again. */
  private async resume(): Promise<void> {
    await signalsHeard();
    if (!this.isOpen || this.loan) return;
    this.take();
    // A stopped process is not told of a resize.
    process.kill(process.pid, 'SIGWINCH');
  }

  private takeBack(): void {
    process.on('SIGTSTP', this.suspend);
    this.input.resume();
    this.take();
  }

  private take(): void {
    const wasHeld = this.held;
    this.held = true;
    this.input.setRawMode(true);
    if (!wasHeld) this.output.write(takeOver + (this.reportsMouse ? mouseOn : ''));
    this.painted = [];
    this.repaint();
  }

  private release(): void {
    if (!this.held) return;
    this.held = false;
    this.output.write(giveBack);
    this.input.setRawMode(false);
  }

  private endBy(signal: NodeJS.Signals): void {
    if (this.held) exitBy(signal);
    if (!this.loan) this.dieOf(signal);
    // These two come from keys, which are meant for the program that has the terminal.
    else if (signal !== 'SIGINT' && signal !== 'SIGQUIT') {
      this.loan.stop();
      // An exit resets the terminal's modes, whatever that program has left.
      void Promise.race([this.loan.ended, setTimeout(timeToTidy)]).then(() => exitBy(signal));
    }
  }

  /** We may be suspended. At an exit Node resets the terminal, and from the background that would stop us again. */
  private dieOf(signal: NodeJS.Signals): void {
    this.onCutShort();
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  }

  private exiting(): void {
    this.release();
    this.onCutShort();
  }

  /** With its terminal gone, nobody could ever quit. Giving such a terminal back fails too, which is no news. */
  private hungUp(): void {
    if (this.held) this.endBy('SIGHUP');
  }

  private resized(): void {
    this.painted = [];
    this.emit('resize');
  }

  private repaint(): void {
    if (!this.held) return;
    const rows = Array.from({ length: sizeOf(this.output).height }, (_, at) => this.frame[at] ?? '');
    const changes = rows.map((row, at) => (row === this.painted[at] ? '' : `${csi}${at + 1}H${csi}2K${row}`)).join('');
    this.painted = rows;
    // Between these two codes a terminal shows nothing, so a frame appears at once.
    if (changes) this.output.write(`${csi}?2026h${changes}${csi}?2026l`);
  }
}
