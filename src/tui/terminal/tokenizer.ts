import { keysOfCharacter, keysOfCsi, keysOfSs3, mouseOf } from './codes.js';
import type { InputEvent, Key } from './events.js';

// Bytes are held as Latin-1 text, one to a character, because an X10 mouse report is not UTF-8.

const esc = '\x1b';
const ctrlC = '\x03';
const pasteStart = `${esc}[200~`;
const pasteEnd = `${esc}[201~`;

/** One kind of sequence. Both patterns start after its ESC. */
interface Form {
  readonly whole: RegExp;
  /** Matches input that ends partway through one. */
  readonly begun?: RegExp;
  readonly events?: (groups: readonly string[]) => InputEvent[];
}

const stringText = '[ -~\\x80-\\xff]*';
/** OSC, then DCS, SOS, PM and APC. `]` is a key too, so it counts only with what follows it in a reply. */
const stringStart = '(?:\\](?:\\d+;|[lL])|[PX^_])';

const forms: readonly Form[] = [
  { whole: /\[M(.)(.)(.)/sy, begun: /\[M.{0,2}$/sy, events: x10Mouse },
  { whole: /\[<(\d+);(\d+);(\d+)([Mm])/y, events: sgrMouse },
  // The function keys of the Linux console.
  { whole: /\[\[[A-E]/y, begun: /\[\[$/y },
  // rxvt ends a shifted key with `$`, which elsewhere is no end.
  { whole: /\[(\d{1,2})(\$)/y, events: csi },
  { whole: /\[([0-?]*[ -/]*)([@-~])/y, begun: /\[[0-?]*[ -/]*$/y, events: csi },
  { whole: /O[\d;]*([@-~])/y, begun: /O[\d;]*$/y, events: ([final = '']) => keyEvents(keysOfSs3(final)) },
  {
    whole: new RegExp(`(?:${stringStart}${stringText}|\\]\\d+)(?:\x07|${esc}\\\\)`, 'y'),
    begun: new RegExp(`(?:${stringStart}${stringText}|\\]\\d*)${esc}?$`, 'y'),
  },
  // A sequence that a control code cut short.
  { whole: new RegExp(`\\[[0-?]+[ -/]*|${stringStart}(?=[ -~])${stringText}`, 'y') },
];

const character = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|./sy;
const begunCharacter = /(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})$/y;

/** After an ESC, these may be keys that were typed fast, and not the start of a sequence. */
const perhapsTyped = /^(?:[[OPX^_]|\[\[|\]\d*)?$/;

/** Milliseconds to wait for the rest of something. */
const patience = { escape: 50, perhapsTyped: 500, sequence: 2000, paste: 5000 } as const;

/** Turns the bytes from a terminal into events, however they are split among reads. It has no clock: see `wait`. */
export class Tokenizer {
  private pending = '';
  /** The ESC that `pending` starts with was given as a key already, and is kept in case the rest is only late. */
  private isEscapeGiven = false;
  private followsReturn = false;

  /** Milliseconds of silence after which to call `expire`. Undefined if nothing is unfinished. */
  get wait(): number | undefined {
    const { pending } = this;
    if (pending === '') return undefined;
    if (pending === esc && !this.isEscapeGiven) return patience.escape;
    if (pending.startsWith(pasteStart)) return patience.paste;
    return this.isPerhapsTyped ? patience.perhapsTyped : patience.sequence;
  }

  read(bytes: Buffer | string): InputEvent[] {
    const chunk = Buffer.from(bytes).toString('latin1');
    // Ctrl-C must work even inside a paste that never ends.
    const events = chunk === ctrlC ? this.finish() : [];
    const text = this.pending + chunk;
    let at = 0;
    while (at < text.length) {
      const length = text[at] === esc ? this.takeEscape(text, at, events) : this.takeCharacter(text, at, events);
      if (length === undefined) break;
      this.followsReturn = text[at] === '\r';
      this.isEscapeGiven = false;
      at += length;
    }
    this.pending = text.slice(at);
    return events;
  }

  /** Nothing has come for as long as `wait` said. */
  expire(): InputEvent[] {
    if (this.pending !== esc || this.isEscapeGiven) return this.finish();
    this.isEscapeGiven = true;
    return keyEvents(['esc']);
  }

  /** Stops waiting. Keys and pasted text are given, and part of a sequence is dropped. */
  finish(): InputEvent[] {
    const { pending, isEscapeGiven, isPerhapsTyped } = this;
    this.pending = '';
    this.isEscapeGiven = false;
    if (pending.startsWith(pasteStart)) return [{ kind: 'paste', text: decoded(pending.slice(pasteStart.length)) }];
    return isPerhapsTyped ? keyEvents([...pending.slice(isEscapeGiven ? 1 : 0)].flatMap(keysOfCharacter)) : [];
  }

  private get isPerhapsTyped(): boolean {
    return this.pending.startsWith(esc) && perhapsTyped.test(this.pending.slice(1));
  }

  // Each `take` adds the events of the token at `at`, and gives its length, or undefined if it is unfinished.

  private takeCharacter(text: string, at: number, events: InputEvent[]): number | undefined {
    if (matchAt(begunCharacter, text, at)) return undefined;
    const bytes = matchAt(character, text, at)?.[0] ?? '';
    if (bytes !== '\n' || !this.followsReturn) events.push(...keyEvents(keysOfCharacter(decoded(bytes))));
    return bytes.length;
  }

  private takeEscape(text: string, at: number, events: InputEvent[]): number | undefined {
    if (at + 1 === text.length) return undefined;
    if (text.startsWith(pasteStart, at)) return takePaste(text, at, events);
    // After a pause, this is a person who typed `esc`, `[` and another key.
    const isTyped = this.isEscapeGiven && matchAt(/\[(?:[\]a-z]|\[[^A-E])/y, text, at + 1);
    for (const form of isTyped ? [] : forms) {
      const match = matchAt(form.whole, text, at + 1);
      if (match) {
        events.push(...(form.events?.(match.slice(1)) ?? []));
        return 1 + match[0].length;
      }
      if (form.begun && matchAt(form.begun, text, at + 1)) return undefined;
    }
    // Alt and a key come like this too. Nothing is bound to Alt, so they are two keys.
    if (!this.isEscapeGiven) events.push(...keyEvents(['esc']));
    return 1;
  }
}

/** The keys that would have typed this text. */
export function keysIn(text: string): Key[] {
  const tokenizer = new Tokenizer();
  return [...tokenizer.read(text), ...tokenizer.finish()].flatMap((event) => (event.kind === 'key' ? [event.key] : []));
}

function takePaste(text: string, at: number, events: InputEvent[]): number | undefined {
  const end = text.indexOf(pasteEnd, at);
  if (end < 0) return undefined;
  events.push({ kind: 'paste', text: decoded(text.slice(at + pasteStart.length, end)) });
  return end + pasteEnd.length - at;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function decoded(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString('utf8');
}

function keyEvents(keys: readonly Key[]): InputEvent[] {
  return keys.map((key) => ({ kind: 'key', key }));
}

function csi([parameters = '', final = '']: readonly string[]): InputEvent[] {
  return keyEvents(keysOfCsi(parameters, final));
}

function x10Mouse(bytes: readonly string[]): InputEvent[] {
  const [code = 0, x = 0, y = 0] = bytes.map((byte) => byte.charCodeAt(0) - 32);
  return [mouseOf(code, x, y)];
}

function sgrMouse([code, x, y, final]: readonly string[]): InputEvent[] {
  return [mouseOf(Number(code), Number(x), Number(y), final === 'm')];
}
