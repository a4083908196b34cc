import { diffArrays } from 'diff';
import { distance } from 'fastest-levenshtein';
import type { Source } from '../../core/source.js';

// Where an edit has taken each line of a file.

/** Lines that were removed, and those that took their place, by their numbers. */
interface Hunk {
  readonly removed: number[];
  readonly added: number[];
}

/** Past this many lines removed and added, a comparison takes too long, and the whole file counts as rewritten. */
const mostEdits = 2000;
/** Only the start of a very long line is compared. */
const mostCharacters = 400;
/** The share of a line that may change for it to be the same line still. */
const mostChange = 0.5;

export class Edit {
  private readonly before: string[];
  private readonly after: string[];
  private readonly unchanged = new Map<number, number>();
  private readonly hunks: Hunk[] = [];

  constructor(before: Source, after: Source) {
    this.before = linesOf(before);
    this.after = linesOf(after);
    const changes = diffArrays(this.before, this.after, { maxEditLength: mostEdits }) ?? [
      { removed: true, added: false, value: this.before },
      { removed: false, added: true, value: this.after },
    ];
    let oldLine = 1;
    let newLine = 1;
    let hunk: Hunk = { removed: [], added: [] };
    for (const { removed, added, value } of changes) {
      if (!removed && !added) {
        this.hunks.push(hunk);
        hunk = { removed: [], added: [] };
      }
      for (const _line of value) {
        if (removed) hunk.removed.push(oldLine++);
        else if (added) hunk.added.push(newLine++);
        else this.unchanged.set(oldLine++, newLine++);
      }
    }
    this.hunks.push(hunk);
  }

  /** The new number of a line that was left alone, moved or changed, among those allowed. Undefined if it is gone. */
  follow(line: number, isAllowed: (line: number) => boolean): number | undefined {
    const hunk = this.hunks.find(({ removed }) => removed.includes(line));
    const candidates = hunk
      ? [...this.movesOf(line), ...this.rewritesOf(line, hunk)]
      : [this.unchanged.get(line) as number];
    return candidates.find(isAllowed);
  }

  /** The added lines with the same text. Of several, the one in the same rank as this among the removed comes first. */
  private movesOf(line: number): number[] {
    const text = this.before[line - 1];
    const twins = this.hunks.flatMap(({ removed }) => removed).filter((other) => this.before[other - 1] === text);
    const copies = this.hunks.flatMap(({ added }) => added).filter((other) => this.after[other - 1] === text);
    return copies.slice(twins.indexOf(line));
  }

  /** The lines of its hunk that resemble it, the closest first, and then the one that took its very place. */
  private rewritesOf(line: number, { removed, added }: Hunk): number[] {
    const text = this.before[line - 1] ?? '';
    const similar = added
      .map((other) => ({ other, change: changeBetween(text, this.after[other - 1] ?? '') }))
      .filter(({ change }) => change <= mostChange)
      .sort((a, b) => a.change - b.change)
      .map(({ other }) => other);
    const at = removed.indexOf(line);
    // One line that was broken into several starts at the first of them that holds code.
    if (removed.length === 1) return [...similar, ...added];
    return removed.length === added.length ? [...similar, ...added.slice(at, at + 1)] : similar;
  }
}

/** Indentation and spacing do not make another line. */
function linesOf({ text }: Source): string[] {
  return text.split('\n').map((line) => line.replace(/\s+/g, ''));
}

function changeBetween(first: string, second: string): number {
  const one = first.slice(0, mostCharacters);
  const other = second.slice(0, mostCharacters);
  const change = distance(one, other) / Math.max(1, one.length, other.length);
  // A line that was split, or joined to another, is still there.
  const isPart = one.includes(other) || other.includes(one);
  return isPart ? Math.min(change, mostChange) : change;
}
