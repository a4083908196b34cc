import { emitKeypressEvents, type Interface, type Key as Keypress } from 'node:readline';
import { useStdin } from 'ink';
import { useLayoutEffect } from 'react';

/** One character, or a name such as `enter`, `shift-tab` or `ctrl-c`. */
export type Key = string;

const renamed: Readonly<Record<string, Key>> = { return: 'enter', escape: 'esc' };

/** `esc` and then a key, typed fast, arrive as that key with Alt. Nothing is bound to Alt, so they are two keys. */
export function keysOf({ sequence = '', name, ctrl, shift }: Keypress): Key[] {
  const typed = sequence.replaceAll('\x1b', '');
  const escapes = sequence.length - typed.length;
  const isSequence = escapes > 0 && /^[[O]./.test(typed);
  const before = Array.from({ length: escapes - (isSequence ? 1 : 0) }, () => 'esc');
  if (typed === '' || name === 'undefined') return before;
  if (!isSequence && !/\p{Cc}/u.test(typed)) return [...before, typed];
  if (name === undefined) return before;
  const modifier = ctrl && !isSequence ? 'ctrl-' : shift && name === 'tab' ? 'shift-' : '';
  return [...before, modifier + (renamed[name] ?? name)];
}

export function isCharacter(key: Key): boolean {
  return [...key].length === 1;
}

/** Milliseconds to wait for the rest of an escape sequence. */
const escapeCodeTimeout = 20;

/** Ink's `useInput` gives fast or pasted keys as one string. Node's own decoder gives them one by one. */
export function useKeys(press: (key: Key) => void): void {
  const { stdin } = useStdin();
  useLayoutEffect(() => {
    let previous: string | undefined;
    const listener = (_: unknown, keypress: Keypress): void => {
      const endsPastedLine = previous === '\r' && keypress.sequence === '\n';
      previous = keypress.sequence;
      if (!endsPastedLine) for (const key of keysOf(keypress)) press(key);
    };
    emitKeypressEvents(stdin, { escapeCodeTimeout } as unknown as Interface);
    stdin.on('keypress', listener);
    return () => void stdin.off('keypress', listener);
  }, [stdin, press]);
}
