import type { VerdictMark } from '../analysis/report/verdicts.js';
import {
  type Diagnostic,
  InputError,
  type PlainDiagnostic,
  plainDiagnostic,
  showDiagnostic,
} from '../core/diagnostic.js';
import { printable } from '../core/text.js';
import { FileError } from '../files/file-error.js';
import { colourWish } from '../tui/drawing/colour.js';

export function print(lines: readonly string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.join('\n')}\n`);
}

export function printJson(value: unknown): void {
  // JSON escapes only the first 32 control codes, and a terminal obeys more.
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  print([JSON.stringify(value).replace(/[\u007F-\u009F\u2028\u2029\u202A-\u202E\u2066-\u2069]/g, escaped)]);
}

export function warn(text: string): void {
  process.stderr.write(`${text}\n`);
}

const mostShown = 50;

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const errorsFirst = diagnostics.toSorted((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
  for (const diagnostic of errorsFirst.slice(0, mostShown)) warn(showDiagnostic(diagnostic));
  if (diagnostics.length > mostShown) warn(`... and ${diagnostics.length - mostShown} more.`);
}

/** Prints bad input's message and gives it as JSON would. Anything else is thrown on. */
export function explain(thrown: unknown): PlainDiagnostic[] {
  if (thrown instanceof InputError) {
    printDiagnostics(thrown.diagnostics);
    return thrown.diagnostics.map(plainDiagnostic);
  }
  if (!(thrown instanceof FileError)) throw thrown;
  warn(printable(`${thrown.path}: error: ${thrown.message}`));
  return [{ severity: 'error', code: thrown.code, line: 1, column: 1, message: thrown.message }];
}

/** The terminal's codes for red, green and yellow. */
const colourCodes: Readonly<Record<VerdictMark['tone'], number>> = { bad: 31, good: 32, doubt: 33 };

export function paint(tone: VerdictMark['tone'], text: string): string {
  const wanted = colourWish(process.env) ?? (process.stdout.isTTY && process.env.TERM !== 'dumb');
  return wanted ? `\x1b[${colourCodes[tone]}m${text}\x1b[0m` : text;
}

/** A path as it would be typed in a shell. */
export function shellWord(path: string): string {
  return quoted(/^-./.test(path) ? `./${path}` : path);
}

/** Any text as one word of a shell. */
export function quoted(word: string): string {
  return printable(/^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
}
