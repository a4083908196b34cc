import { type Instance, render } from 'ink';
import type { ReactElement } from 'react';
import type { Session } from '../debugger/state/session.js';
import { samplesFolder } from '../files/package.js';
import { App } from './app.js';
import { Controller, type Host } from './controller.js';
import { themeFor } from './drawing/theme.js';
import { offersIn } from './offers.js';
import { Picker } from './picker.js';
import { Terminal } from './terminal/terminal.js';

/** Runs work during which no key is read, so that Ctrl-C is a signal meanwhile. */
export type WithSignals = <T>(work: () => T) => T;

/** A game to open, or how to open the file that the user picks. That gives a reason if it cannot. */
export type Start = Session | ((path: string, withSignals: WithSignals) => Session | string);

/** Milliseconds between the moves of automatic play. */
const pause = 700;

function draw(element: ReactElement, terminal: Terminal): Instance {
  return render(element, {
    stdout: terminal as unknown as NodeJS.WriteStream,
    // In this mode Ink writes each frame whole and at once, which is what `Terminal` wants, and does so under CI too.
    debug: true,
    patchConsole: false,
    exitOnCtrlC: false,
    isScreenReaderEnabled: false,
  });
}

/**
 * Runs the debugger on the process's terminal until the user quits. A bug of ours rejects, wherever it was thrown.
 * However it ends, the terminal is given back. `onCutShort` is the last thing to run if a signal or a lost terminal ends the process.
 */
export async function runDebugger(start: Start, onCutShort: () => void): Promise<void> {
  const terminal = new Terminal(process.stdin, process.stdout, onCutShort);
  let [quit, crash] = [(): void => {}, (_thrown: unknown): void => {}];
  const ended = new Promise<void>((resolve, reject) => {
    [quit, crash] = [resolve, reject];
  });
  const host: Host = { theme: themeFor(process.env), quit, suspend: () => terminal.suspend(), pause };
  let ink: Instance | undefined;
  const begin = (session: Session): ReactElement => {
    session.onCrash = crash;
    setImmediate(() => session.refreshHints());
    return <App controller={new Controller(session, host)} />;
  };
  const pick = (open: Exclude<Start, Session>): ReactElement => {
    const choose = (path: string): string | undefined => {
      const opened = open(path, (work) => terminal.withSignals(work));
      return typeof opened === 'string' ? opened : void ink?.rerender(begin(opened));
    };
    return <Picker offers={offersIn('.', samplesFolder())} host={host} open={choose} />;
  };
  process.on('uncaughtException', crash);
  try {
    terminal.open();
    ink = draw(typeof start === 'function' ? pick(start) : begin(start), terminal);
    await Promise.race([ended, ink.waitUntilExit()]);
  } finally {
    terminal.close();
    process.off('uncaughtException', crash);
    ink?.unmount();
  }
}
