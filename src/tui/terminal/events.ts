/** One character, or a name such as `enter`, `shift-tab` or `ctrl-c`. */
export type Key = string;

export interface Paste {
  readonly kind: 'paste';
  readonly text: string;
}

export interface Mouse {
  readonly kind: 'mouse';
  readonly action: 'press' | 'release' | 'move';
  /** Undefined where none is held, or the terminal does not say which. */
  readonly button: 'left' | 'middle' | 'right' | `wheel-${'up' | 'down' | 'left' | 'right'}` | undefined;
  /** From 0, at the top left. */
  readonly column: number;
  readonly row: number;
}

/** What the user did. A terminal's replies are no events. */
export type InputEvent = { readonly kind: 'key'; readonly key: Key } | Paste | Mouse;

export function isCharacter(key: Key): boolean {
  return [...key].length === 1;
}

/** How many rows a turn of the wheel asks to go down, or up if it is negative. Any other event gives 0. */
export function wheelRows({ button }: Mouse): number {
  if (button === 'wheel-up') return -3;
  return button === 'wheel-down' ? 3 : 0;
}

/** Only a press of the left button and the upright wheel mean anything here. */
export function isGesture(mouse: Mouse): boolean {
  return mouse.action === 'press' && (mouse.button === 'left' || wheelRows(mouse) !== 0);
}
