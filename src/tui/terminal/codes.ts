import type { Key, Mouse } from './events.js';

// What a terminal's codes stand for. tokenizer.ts finds where each starts and ends.

type Table = Readonly<Record<string, Key>>;

const controls: Table = { 8: 'backspace', 9: 'tab', 10: 'enter', 13: 'enter', 27: 'esc', 127: 'backspace' };
const cursorKeys: Table = { A: 'up', B: 'down', C: 'right', D: 'left', F: 'end', H: 'home', Z: 'shift-tab' };
const rxvtArrows: Table = { a: 'up', b: 'down', c: 'right', d: 'left' };
const numberedKeys: Table = { 1: 'home', 3: 'delete', 4: 'end', 5: 'pageup', 6: 'pagedown', 7: 'home', 8: 'end' };
const keypadKeys: Table = { M: 'enter', X: '=', I: 'tab' };

/** Kitty numbers the keys that have no character in Unicode's private area. Its keypad is one run of those. */
const kittyKeypadStart = 57_399;
const kittyKeypad =
  '0 1 2 3 4 5 6 7 8 9 . / * - + enter = , left right up down pageup pagedown home end insert delete'.split(' ');

const modifier = { shift: 1, alt: 2, ctrl: 4, superHyperOrMeta: 8 | 16 | 32, capsLock: 64 } as const;
const released = 3;

function listed(key: Key | undefined): Key[] {
  return key === undefined ? [] : [key];
}

export function keysOfCharacter(character: string): Key[] {
  const code = character.codePointAt(0) ?? 0;
  if (code in controls) return listed(controls[code]);
  if (code >= 1 && code <= 26) return [`ctrl-${String.fromCharCode(code + 96)}`];
  return /[\p{Cc}\uFFFD]/u.test(character) ? [] : [character];
}

/** `ESC O` and a letter: an arrow or the keypad, in application mode. */
export function keysOfSs3(final: string): Key[] {
  // From `j` to `y` the keypad runs as ASCII does from `*` to `9`.
  if (final >= 'j' && final <= 'y') return [String.fromCharCode(final.charCodeAt(0) - 64)];
  return listed(cursorKeys[final] ?? rxvtArrows[final] ?? keypadKeys[final]);
}

/** `ESC [`, parameters and a final character. A reply, a key's release and a key with no use here give nothing. */
export function keysOfCsi(parameters: string, final: string): Key[] {
  if (!/^[\d:;]*$/.test(parameters)) return [];
  const fields = parameters.split(';').map((field) => field.split(':').map(Number));
  const [[code = 0, shifted] = [], [modifiers, event] = [], text = []] = fields;
  const held = (modifiers || 1) - 1;
  if (event === released) return [];
  if (final === 'u') return keysOfChord(code, held, text[0] || (held & modifier.shift ? shifted : undefined));
  // xterm's `modifyOtherKeys`.
  if (final === '~' && code === 27) return keysOfChord(text[0] ?? 0, held);
  if ('~^$@'.includes(final)) return listed(numberedKeys[code]);
  if (parameters === '') return listed(cursorKeys[final] ?? rxvtArrows[final]);
  return code <= 1 ? listed(cursorKeys[final]) : [];
}

/** A key by its number, with modifiers. `typed` is the character that they make, if the terminal says. */
function keysOfChord(code: number, held: number, typed?: number): Key[] {
  if (held & modifier.superHyperOrMeta) return [];
  // Nothing is bound to Alt, and other terminals send it as `esc` and then the key.
  if (held & modifier.alt) return ['esc', ...keysOfChord(code, held & ~modifier.alt, typed)];
  const onKeypad = kittyKeypad[code - kittyKeypadStart];
  if (onKeypad) return [onKeypad];
  if (code === 9 && held & modifier.shift) return ['shift-tab'];
  if (code in controls) return listed(controls[code]);
  const character = characterOf(typed || code);
  if (character === undefined) return [];
  if (held & modifier.ctrl) return /[a-z[]/i.test(character) ? keysOfCharacter(controlFor(character)) : [];
  const isCapital = !typed && Boolean(held & modifier.shift) !== Boolean(held & modifier.capsLock);
  return keysOfCharacter(isCapital ? character.toUpperCase() : character);
}

function characterOf(code: number): string | undefined {
  const character = code <= 0x10_ffff ? String.fromCodePoint(code) : undefined;
  return character && !/[\p{Co}\p{Cs}]/u.test(character) ? character : undefined;
}

function controlFor(character: string): string {
  return String.fromCharCode(character.charCodeAt(0) & 31);
}

const buttons = ['left', 'middle', 'right'] as const;
const wheel = ['wheel-up', 'wheel-down', 'wheel-left', 'wheel-right'] as const;
const mouseBit = { motion: 32, wheel: 64, extraButton: 128 } as const;

/** `x` and `y` count from 1. The X10 form has no `isRelease`, and reports a release as a press of no button. */
export function mouseOf(code: number, x: number, y: number, isRelease = false): Mouse {
  const isExtra = Boolean(code & mouseBit.extraButton);
  const button = isExtra ? undefined : (code & mouseBit.wheel ? wheel : buttons)[code & 3];
  const isUp = isRelease || (button === undefined && !isExtra);
  const action = code & mouseBit.motion ? 'move' : isUp ? 'release' : 'press';
  return { kind: 'mouse', action, button, column: x - 1, row: y - 1 };
}
