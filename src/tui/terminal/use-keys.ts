import { useStdin } from 'ink';
import { useLayoutEffect } from 'react';
import { unreachable } from '../../core/unreachable.js';
import type { InputEvent, Key, Mouse, Paste } from './events.js';
import { isGesture } from './events.js';
import { keysIn, Tokenizer } from './tokenizer.js';

interface Listener {
  readonly press: (key: Key) => void;
  /** Without this, a paste comes as keys. */
  readonly paste: ((paste: Paste) => void) | undefined;
  /** Told of clicks and turns of the wheel. */
  readonly point: ((mouse: Mouse) => void) | undefined;
}

/** Reads a stream for whichever screen is listening. It outlives them, since one read may hold keys for two. */
class Reader {
  listener: Listener | undefined;
  private readonly tokenizer = new Tokenizer();
  private timer: NodeJS.Timeout | undefined;

  constructor(stream: NodeJS.ReadStream) {
    stream.on('data', (bytes: Buffer | string) => this.deliver(this.tokenizer.read(bytes)));
  }

  private deliver(events: readonly InputEvent[]): void {
    this.awaitRest();
    for (const event of events) this.deliverOne(event);
  }

  private deliverOne(event: InputEvent): void {
    switch (event.kind) {
      case 'key':
        this.listener?.press(event.key);
        break;
      case 'paste':
        this.paste(event);
        break;
      case 'mouse':
        if (isGesture(event)) this.listener?.point?.(event);
        break;
      default:
        unreachable(event);
    }
  }

  private paste(paste: Paste): void {
    if (this.listener?.paste) this.listener.paste(paste);
    else for (const key of keysIn(paste.text)) this.listener?.press(key);
  }

  private awaitRest(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { wait } = this.tokenizer;
    if (wait === undefined) return;
    // After a busy spell, timers run before reads. The rest may be there already, so it gets one more turn.
    const timer = setTimeout(() => {
      setImmediate(() => this.timer === timer && this.deliver(this.tokenizer.expire()));
    }, wait).unref();
    this.timer = timer;
  }
}

const readers = new WeakMap<NodeJS.ReadStream, Reader>();

/** Ink's `useInput` gives fast keys as one string, and takes the pieces of a sequence for keys. */
export function useKeys(press: Listener['press'], paste?: Listener['paste'], point?: Listener['point']): void {
  const { stdin } = useStdin();
  useLayoutEffect(() => {
    const reader = readers.get(stdin) ?? new Reader(stdin);
    readers.set(stdin, reader);
    reader.listener = { press, paste, point };
    return () => {
      reader.listener = undefined;
    };
  }, [stdin, press, paste, point]);
}
