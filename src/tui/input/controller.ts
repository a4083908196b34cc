import { unreachable } from '../../core/unreachable.js';
import type { Action, Session } from '../../debugger/state/session.js';
import type { Host } from '../host.js';
import { type BindingId, bindingFor } from '../keymap.js';
import type { Scene } from '../scene.js';
import { isSearch, type Prompt, typedText } from '../state/prompt.js';
import type { ScreenStore } from '../store.js';
import type { Key, Mouse, Paste } from '../terminal/events.js';
import { keysIn } from '../terminal/tokenizer.js';
import { change, type Effect, refuse, run } from './effects.js';
import { pointAt } from './mouse.js';
import { operations } from './operations.js';
import { acceptSearch, withChoiceInSight } from './search.js';

/** Milliseconds after which an action is said to be slow, and can be stopped. */
const patience = 250;

type Input = Key | Paste | Mouse;

function bindingOf(input: Input): BindingId | undefined {
  return typeof input === 'string' ? bindingFor(input) : undefined;
}

function cancels(id: BindingId | undefined): boolean {
  return id === 'escape' || id === 'interrupt';
}

/**
 * Turns keys into actions. What a key means depends on what the keys before it did, so one that is typed while
 * an action runs waits for it. Only a search or automatic play lets keys through.
 */
export class Controller {
  private readonly session: Session;
  private waiting: Input[] = [];
  private running = 0;
  private hasQuit = false;

  constructor(
    private readonly store: ScreenStore,
    private readonly host: Host,
  ) {
    this.session = store.session;
    this.session.subscribe(() => this.stopIfAsked());
  }

  /** No key waits, no action runs, and the screen has been told of every change. */
  get isIdle(): boolean {
    return this.running === 0 && this.waiting.length === 0 && this.store.isUpToDate;
  }

  readonly press = (input: Input): void => {
    if (bindingOf(input) === 'suspend') this.host.suspend();
    else if (this.letsKeysThrough) this.handle(input);
    else this.enqueue(input);
    this.drain();
  };

  /** At a prompt a paste is text, and elsewhere it is keys. Which it is may depend on keys that still wait. */
  readonly paste = (paste: Paste): void => {
    const inputs = this.letsKeysThrough && !this.store.view.prompt ? keysIn(paste.text) : [paste];
    for (const input of inputs) this.press(input);
  };

  /** A click is like a key. The wheel only scrolls, so it never stops an action, and waits only behind other input. */
  readonly point = (mouse: Mouse): void => {
    if (!this.host.mouse.isOn) return;
    if (mouse.button === 'left' || (this.waiting.length > 0 && !this.session.activity)) this.press(mouse);
    else this.handle(mouse);
  };

  /** The keys that were typed after this were meant for the shell, so none of them acts. */
  private readonly quit = (): void => {
    this.hasQuit = true;
    this.host.quit();
  };

  private get letsKeysThrough(): boolean {
    return this.session.activity !== undefined && this.running === 1 && this.waiting.length === 0;
  }

  private enqueue(input: Input): void {
    if (this.store.view.isSlow && cancels(bindingOf(input))) this.waiting = [];
    this.waiting.push(input);
    // Keys that were typed ahead of a search wait for its result, but not once the user has typed again.
    if (this.session.activity) this.session.stop();
    this.stopIfAsked();
  }

  private drain(): void {
    while (this.running === 0 && this.waiting.length > 0) this.handle(this.waiting.shift() as Input);
    this.store.refresh();
  }

  private handle(input: Input): void {
    if (this.hasQuit) return;
    try {
      if (typeof input === 'string') this.handleKey(input);
      else if (input.kind === 'paste') this.handlePaste(input);
      else this.handleMouse(input);
    } catch (thrown) {
      this.session.onCrash(thrown);
    }
  }

  private handlePaste(paste: Paste): void {
    // A stray paste must neither agree to replace a file nor run on as keys.
    if (this.session.question && paste.text.trim().length !== 1) return;
    if (this.store.view.prompt) this.store.dispatch({ kind: 'editPrompt', edit: paste });
    else this.waiting = [...keysIn(paste.text), ...this.waiting];
  }

  private handleMouse(mouse: Mouse): void {
    const { session, store } = this;
    if (mouse.button !== 'left') this.perform(pointAt(store.scene, mouse));
    else if (session.activity === 'playing') session.stop();
    else if (!store.view.prompt && !session.question) this.answer(pointAt(store.scene, mouse));
  }

  /** Carries out what the user has asked for, in place of the message about the thing before. */
  private answer(effects: Effect[]): void {
    this.session.say(undefined);
    this.perform(withChoiceInSight(this.store.scene, effects));
  }

  private handleKey(key: Key): void {
    const { session, store } = this;
    const id = bindingFor(key);
    if (session.activity === 'playing' && id !== 'quit') session.stop();
    else if (store.view.prompt) this.perform(atPrompt(store.view.prompt, key, store.scene));
    else if (session.question && id !== 'quit') this.run(/^[yY]$/.test(key) ? session.question.yes : keepFile);
    else {
      const host: Host = { ...this.host, quit: this.quit };
      this.answer(id ? operations[id](store.scene, key, host) : unbound(key));
    }
  }

  private perform(effects: Effect[]): void {
    for (const effect of effects) this.performOne(effect);
  }

  private performOne(effect: Effect): void {
    switch (effect.kind) {
      case 'change':
        this.store.dispatch(effect.action);
        break;
      case 'run':
        this.run(effect.action);
        break;
      case 'pick':
        this.session.picked = effect.choice;
        break;
      case 'say':
        this.session.say(effect.text);
        break;
      case 'refuse':
        this.session.message = { kind: 'refusal', text: effect.reason };
        break;
      case 'stop':
        this.session.stop();
        break;
      case 'quit':
        this.quit();
        break;
      case 'suspend':
        this.host.suspend();
        break;
      default:
        unreachable(effect);
    }
  }

  /** Hands the session an action, and holds back the keys that follow until it is done. */
  private run(action: Action): void {
    this.running++;
    const timer = setTimeout(() => {
      this.store.dispatch({ kind: 'setSlow', isSlow: true });
      this.stopIfAsked();
    }, patience).unref();
    void this.session.do(action).then(() => {
      clearTimeout(timer);
      this.store.dispatch({ kind: 'setSlow', isSlow: false });
      this.running--;
      this.drain();
    });
  }

  /** A key that asks to stop must not wait for the very action that it is about. */
  private stopIfAsked(): void {
    const { session, waiting } = this;
    const [next] = waiting;
    const canStop = this.store.view.isSlow || session.activity !== undefined;
    if (next === undefined || !canStop) return;
    const id = bindingOf(next);
    const asksToStop = session.activity === 'playing' || cancels(id) || id === 'quit';
    if (!asksToStop) return;
    if (id !== 'quit') waiting.shift();
    session.stop();
  }
}

const keepFile: Action = (session) => session.say('The file is as it was.');

function unbound(key: Key): Effect[] {
  return refuse(`${key === ' ' ? 'space' : key} is not a key here. Press ? for a list.`);
}

function atPrompt(prompt: Prompt, key: Key, scene: Scene): Effect[] {
  if (cancels(bindingFor(key))) return change({ kind: 'cancelPrompt' });
  if (key === 'enter' && isSearch(prompt))
    return [...change({ kind: 'acceptPrompt' }), ...acceptSearch(scene, typedText(prompt))];
  const request = key === 'enter' ? prompt.request.next?.(typedText(prompt)) : undefined;
  if (request) return change({ kind: 'acceptPrompt' }, { kind: 'openPrompt', request });
  const action = key === 'enter' ? prompt.request.accept?.(typedText(prompt)) : undefined;
  if (action) return [...change({ kind: 'acceptPrompt' }), ...run(action)];
  return change({ kind: 'editPrompt', edit: { kind: 'key', key } });
}
