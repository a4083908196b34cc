import type { Action, Session } from '../debugger/state/session.js';
import type { Node } from '../debugger/state/tree.js';
import type { Size } from './drawing/pane.js';
import type { Theme } from './drawing/theme.js';
import { type BindingId, bindingFor } from './keymap.js';
import { operations } from './operations.js';
import type { Prompt } from './prompts.js';
import { Look, type Scene, sceneOf } from './scene.js';
import { type Screen, screenOf } from './screen.js';
import type { Key, Paste } from './terminal/events.js';
import { keysIn } from './terminal/tokenizer.js';

/** What the debugger needs from whoever runs it. */
export interface Host {
  readonly theme: Theme;
  readonly quit: () => void;
  readonly suspend: () => void;
  /** Milliseconds between the moves of automatic play. */
  readonly pause: number;
}

/** Milliseconds after which an action is said to be slow, and can be stopped. */
const patience = 250;

type Input = Key | Paste;

function bindingOf(input: Input): BindingId | undefined {
  return typeof input === 'string' ? bindingFor(input) : undefined;
}

/**
 * Turns keys into actions. What a key means depends on what the keys before it did, so one that is typed while
 * an action runs waits for it. Only a search or automatic play lets keys through.
 */
export class Controller {
  readonly look = new Look();
  readonly histories = { commands: [] as string[], values: [] as string[] };
  prompt: Prompt | undefined;
  size: Size = { width: 80, height: 24 };
  /** Grows at each change, for `useSyncExternalStore`. */
  version = 0;

  private waiting: Input[] = [];
  private running = 0;
  private isSlow = false;
  private hasQuit = false;
  private shown: Node;
  private listener: (() => void) | undefined;
  private redraw: NodeJS.Immediate | undefined;

  constructor(
    readonly session: Session,
    readonly host: Host,
  ) {
    this.shown = session.current;
    session.subscribe(() => this.sessionChanged());
  }

  get scene(): Scene {
    return sceneOf(this.session, this.look, this.host.theme);
  }

  get screen(): Screen {
    return screenOf(this.scene, this.prompt, this.isSlow && !this.session.activity, this.size);
  }

  /** No key waits, no action runs, and the screen has been told of every change. */
  get isIdle(): boolean {
    return this.running === 0 && this.waiting.length === 0 && !this.redraw;
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listener = listener;
    return () => {
      this.listener = undefined;
    };
  };

  readonly press = (input: Input): void => {
    const { session, waiting } = this;
    const id = bindingOf(input);
    if (id === 'suspend') this.host.suspend();
    else if (this.letsKeysThrough) this.handle(input);
    else {
      if (this.isSlow && (id === 'escape' || id === 'interrupt')) waiting.length = 0;
      waiting.push(input);
      // Keys that were typed ahead of a search wait for its result, but not once the user has typed again.
      if (session.activity) session.stop();
      this.stopIfAsked();
    }
    this.drain();
  };

  /** At a prompt a paste is text, and elsewhere it is keys. Which it is may depend on keys that still wait. */
  readonly paste = (paste: Paste): void => {
    if (this.letsKeysThrough && !this.prompt) for (const key of keysIn(paste.text)) this.press(key);
    else this.press(paste);
  };

  /** The keys that were typed after this were meant for the shell, so none of them acts. */
  readonly quit = (): undefined => {
    this.hasQuit = true;
    this.host.quit();
  };

  private get letsKeysThrough(): boolean {
    return this.session.activity !== undefined && this.running === 1 && this.waiting.length === 0;
  }

  /** Hands the session an action, and holds back the keys that follow until it is done. */
  private run(action: Action): void {
    this.running++;
    const timer = setTimeout(() => {
      this.isSlow = true;
      this.stopIfAsked();
      this.changed();
    }, patience).unref();
    void this.session.do(action).then(() => {
      clearTimeout(timer);
      this.isSlow = false;
      this.running--;
      this.drain();
    });
  }

  private drain(): void {
    while (this.running === 0 && this.waiting.length > 0) this.handle(this.waiting.shift() as Input);
    this.changed();
  }

  private handle(input: Input): void {
    if (this.hasQuit) return;
    try {
      if (typeof input === 'string') this.dispatch(input);
      else this.dispatchPaste(input);
    } catch (thrown) {
      this.session.onCrash(thrown);
    }
  }

  private dispatchPaste({ text }: Paste): void {
    // A stray paste must neither agree to replace a file nor run on as keys.
    if (this.session.question && text.trim().length !== 1) return;
    if (this.prompt) this.prompt.paste(text);
    else this.waiting = [...keysIn(text), ...this.waiting];
  }

  private dispatch(key: Key): void {
    const { session, prompt } = this;
    const id = bindingFor(key);
    if (session.activity === 'playing' && id !== 'quit') session.stop();
    else if (prompt) {
      const isCancelled = id === 'escape' || id === 'interrupt';
      const action = isCancelled ? undefined : prompt.press(key);
      if (action || isCancelled) this.prompt = undefined;
      if (action) this.run(action);
    } else if (session.question && id !== 'quit') {
      this.run(/^[yY]$/.test(key) ? session.question.yes : () => session.say('The file is as it was.'));
    } else {
      const result = id
        ? operations[id](this, key)
        : `${key === ' ' ? 'space' : key} is not a key here. Press ? for a list.`;
      if (typeof result === 'function') this.run(result);
      else session.message = result === undefined ? undefined : { kind: 'refusal', text: result };
    }
  }

  /** A key that asks to stop must not wait for the very action that it is about. */
  private stopIfAsked(): void {
    const { session, waiting } = this;
    const [next] = waiting;
    if (next === undefined || !(this.isSlow || session.activity)) return;
    const id = bindingOf(next);
    if (session.activity !== 'playing' && id !== 'escape' && id !== 'interrupt' && id !== 'quit') return;
    if (id !== 'quit') waiting.shift();
    session.stop();
  }

  private sessionChanged(): void {
    if (this.session.current !== this.shown) this.look.follow();
    this.shown = this.session.current;
    this.stopIfAsked();
    this.changed();
  }

  /** However many changes one turn of the event loop brings, they make one frame. */
  private changed(): void {
    this.redraw ??= setImmediate(() => {
      this.redraw = undefined;
      this.version++;
      this.listener?.();
    });
  }
}
