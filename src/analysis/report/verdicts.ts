import { isHollow } from './caveats.js';
import type { AssertionReport, Report } from './report.js';

// How verdicts are marked, spelled and counted, for reports and the debugger alike.

export interface VerdictMark {
  readonly tone: 'good' | 'bad' | 'doubt';
  readonly sign: string;
}

export const verdictMarks: Readonly<Record<AssertionReport['verdict'], VerdictMark>> = {
  fails: { tone: 'bad', sign: '✗' },
  holds: { tone: 'good', sign: '✓' },
  proved: { tone: 'good', sign: '✓' },
  unknown: { tone: 'doubt', sign: '?' },
};

/** A verdict that is true but says little gets no tick. */
export function markOf(assertion: AssertionReport): VerdictMark {
  if (assertion.verdict !== 'unknown' && isHollow(assertion)) return { tone: 'doubt', sign: '!' };
  return verdictMarks[assertion.verdict];
}

/** An assertion's verdict, or `error` for a file that is bad input. */
export type FileVerdict = Report['verdict'];

const spellings: Readonly<Record<FileVerdict, { readonly one: string; readonly many: string }>> = {
  fails: { one: 'fails', many: 'fail' },
  holds: { one: 'holds', many: 'hold' },
  proved: { one: 'proved', many: 'proved' },
  unknown: { one: 'unknown', many: 'unknown' },
  error: { one: 'has errors', many: 'have errors' },
};

/** Such as `1 fails` or `2 fail`. */
export function showCount(count: number, verdict: FileVerdict): string {
  const { one, many } = spellings[verdict];
  return `${count} ${count > 1 ? many : one}`;
}

/** A phrase for each verdict of `order` that occurs, such as `2 fail` and `1 holds`. */
export function countVerdicts(
  verdicts: readonly FileVerdict[],
  order = Object.keys(spellings) as readonly FileVerdict[],
): string[] {
  return order.flatMap((wanted) => {
    const count = verdicts.filter((verdict) => verdict === wanted).length;
    return count === 0 ? [] : [showCount(count, wanted)];
  });
}
