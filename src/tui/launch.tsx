import chalk from 'chalk';
import { type Instance, render } from 'ink';
import type { ReactElement } from 'react';
import type { Session } from '../debugger/state/session.js';
import { samplesFolder } from '../files/package.js';
import { App } from './app.js';
import { themeFor } from './drawing/theme.js';
import type { Host } from './host.js';
import { Controller } from './input/controller.js';
import { contractOffers, offersIn } from './picker/offers.js';
import { Picker } from './picker/picker.js';
import { ScreenStore } from './store.js';
import { editorCommand, runEditor } from './terminal/editor.js';
import { Terminal } from './terminal/terminal.js';
import { sizeOf } from './terminal/use-size.js';

/** Runs work during which no key is read, so that Ctrl-C is a signal meanwhile. */
type WithSignals = <T>(work: () => T) => T;

/** A file with several contracts, of which the user is to pick one. */
export interface ContractQuestion {
  readonly path: string;
  readonly contracts: readonly string[];
}

export interface Picking {
  /** Without it, the user picks a file first. */
  readonly question?: ContractQuestion;
  /** Opens what the user picks, or asks further, or gives the reason why it cannot. */
  open(path: string, contract: string | undefined, withSignals: WithSignals): Session | ContractQuestion | string;
}

/** Milliseconds between the moves of automatic play. */
const pause = 700;

function draw(element: ReactElement, terminal: Terminal): Instance {
  // Ink styles text through chalk, which would guess from the environment. The theme has decided that already.
  chalk.level = 1;
  return render(element, {
    stdout: terminal as unknown as NodeJS.WriteStream,
    // In this mode Ink writes each frame whole and at once, which is what `Terminal` wants, and does so under CI too.
    debug: true,
    patchConsole: false,
    exitOnCtrlC: false,
    isScreenReaderEnabled: false,
  });
}

function hostOn(terminal: Terminal, quit: () => void): Host {
  const mouse: Host['mouse'] = {
    get isOn() {
      return terminal.isMouseOn;
    },
    turn: (isOn) => terminal.turnMouse(isOn),
  };
  const edit: Host['edit'] = (path, line) => {
    const command = editorCommand(process.env, path, line);
    return terminal.lend((signal) => runEditor(command, signal));
  };
  return { theme: themeFor(process.env), quit, suspend: terminal.suspend, edit, mouse, pause };
}

/**
 * Runs the debugger on the process's terminal until the user quits. A bug of ours rejects, wherever it was thrown.
 * However it ends, the terminal is given back. `onCutShort` is the last thing to run if a signal or a lost terminal ends the process.
 */
export async function runDebugger(start: Session | Picking, usesMouse: boolean, onCutShort: () => void): Promise<void> {
  const terminal = new Terminal(process.stdin, process.stdout, onCutShort);
  let quit = (): void => {};
  let crash = (_thrown: unknown): void => {};
  const ended = new Promise<void>((resolve, reject) => {
    quit = resolve;
    crash = reject;
  });
  terminal.turnMouse(usesMouse);
  const host = hostOn(terminal, quit);
  let ink: Instance | undefined;
  const begin = (session: Session): ReactElement => {
    session.onCrash = crash;
    setImmediate(() => session.refreshHints());
    const store = new ScreenStore(session, host.theme, sizeOf(process.stdout));
    return <App store={store} controller={new Controller(store, host)} />;
  };
  const pick = ({ open, question }: Picking): ReactElement => {
    const choose = (path: string, contract?: string): string | undefined => {
      const opened = open(path, contract, (work) => terminal.withSignals(work));
      if (typeof opened === 'string') return opened;
      ink?.rerender('contracts' in opened ? pick({ open, question: opened }) : begin(opened));
      return undefined;
    };
    const offers = question ? contractOffers(question.path, question.contracts) : offersIn('.', samplesFolder());
    return <Picker key={question?.path} offers={offers} host={host} open={choose} />;
  };
  process.on('uncaughtException', crash);
  try {
    terminal.open();
    ink = draw('open' in start ? pick(start) : begin(start), terminal);
    await Promise.race([ended, ink.waitUntilExit()]);
  } finally {
    terminal.close();
    process.off('uncaughtException', crash);
    ink?.unmount();
  }
}
