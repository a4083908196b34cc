import { closest, distance } from 'fastest-levenshtein';

/** Control codes, line separators and the marks that reorder text. */
const unprintable = /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;

/** Makes one line of a user's text safe for a terminal: what would act as a command is shown as an escape instead. */
export function printable(text: string): string {
  return text.replace(unprintable, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length <= 2 ? `\\x${code.padStart(2, '0')}` : `\\u${code}`;
  });
}

/** The candidate that `name` is most likely a misspelling of. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  if (candidates.length === 0 || name.length > 100) return undefined;
  const best = candidates.find((other) => other.toLowerCase() === name.toLowerCase()) ?? closest(name, candidates);
  const allowed = name.length <= 3 ? 1 : Math.max(2, name.length / 3);
  return distance(name.toLowerCase(), best.toLowerCase()) <= allowed ? best : undefined;
}

export function didYouMean(name: string, candidates: readonly string[]): string {
  const guess = nearest(name, candidates);
  return guess === undefined ? '' : ` Did you mean \`${guess}\`?`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
