import { render } from 'ink';
import type { ReactElement } from 'react';
import { rescuePath } from '../debugger/saving.js';
import type { Session } from '../debugger/session.js';
import { samplesFolder } from '../files/package.js';
import { App } from './app.js';
import { Controller, type Host } from './controller.js';
import { themeFor } from './drawing/theme.js';
import { offersIn } from './offers.js';
import { Picker } from './picker.js';
import { Terminal } from './terminal/terminal.js';

/** A game to open, or how to open the file that the user picks. That gives a reason if it cannot. */
export type Start = Session | ((path: string) => Session | string);

/** A bug of ours ended the debugger. `saved` is the trace of the path that the user was on, if it could be written. */
export class Crash extends Error {
  constructor(
    cause: unknown,
    readonly saved: string | undefined,
    readonly library = '',
  ) {
    super('the debugger crashed', { cause });
  }
}

const pause = 700;

/** Runs the debugger on the process's terminal until the user quits. However it ends, the terminal is given back. */
export async function runDebugger(start: Start): Promise<void> {
  const terminal = new Terminal(process.stdin, process.stdout);
  let [quit, crash] = [(): void => {}, (_thrown: unknown): void => {}];
  const ended = new Promise<void>((resolve, reject) => {
    [quit, crash] = [resolve, reject];
  });
  const host: Host = { theme: themeFor(process.env), quit, suspend: () => terminal.suspend(), pause };
  let controller: Controller | undefined;
  const begin = (session: Session): ReactElement => {
    session.onCrash = crash;
    controller = new Controller(session, host);
    setImmediate(() => session.refreshHints());
    return <App controller={controller} />;
  };
  const pick = (open: Exclude<Start, Session>): ReactElement => {
    const choose = (path: string): string | undefined => {
      const opened = open(path);
      if (typeof opened === 'string') return opened;
      ink?.rerender(begin(opened));
      return undefined;
    };
    return <Picker offers={offersIn('.', samplesFolder())} host={host} open={choose} />;
  };
  let ink: ReturnType<typeof render> | undefined;
  process.on('uncaughtException', crash);
  try {
    terminal.open();
    // In `debug` mode Ink writes each frame whole and at once, which is what `Terminal` wants, and does so under CI too.
    const options = {
      stdout: terminal as unknown as NodeJS.WriteStream,
      debug: true,
      patchConsole: false,
      exitOnCtrlC: false,
    };
    ink = render(typeof start === 'function' ? pick(start) : begin(start), {
      ...options,
      isScreenReaderEnabled: false,
    });
    await Promise.race([ended, ink.waitUntilExit()]);
  } catch (thrown) {
    throw new Crash(
      thrown,
      controller && rescuePath(controller.session),
      controller?.session.program.files.library.name,
    );
  } finally {
    terminal.close();
    process.off('uncaughtException', crash);
    ink?.unmount();
    controller?.session.close();
  }
}
