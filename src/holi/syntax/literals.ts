import { limits, showCount } from '../../core/limits.js';

// What the text of a number or of a message stands for.

const numberForm = /^([0-9]+(?:_[0-9]+)*)(?:e([0-9]+))?$/;

/** Why a word that starts with a digit is no number, if it is none. */
export function problemWithNumber(word: string): { readonly code: string; readonly message: string } | undefined {
  const [, digits, zeros = '0'] = numberForm.exec(word) ?? [];
  if (digits === undefined)
    return { code: 'bad-number', message: 'HOLi has only whole numbers, written as `1000`, `1_000` or `1e3`.' };
  if (digits.replaceAll('_', '').length + Number(zeros) <= limits.digits) return undefined;
  return { code: 'limit', message: `This integer is past the limit of ${showCount(limits.digits)} digits.` };
}

export function numberIn(word: string): bigint {
  const [digits = '', zeros = '0'] = word.replaceAll('_', '').split('e');
  return BigInt(digits) * 10n ** BigInt(zeros);
}

/** A backslash keeps a quote or another backslash, and is otherwise itself. */
export function messageIn(quoted: string): string {
  return quoted.slice(1, -1).replace(/\\(["\\])/g, '$1');
}
