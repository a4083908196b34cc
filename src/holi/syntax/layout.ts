import { warning } from '../../core/diagnostic.js';
import { isComparison } from '../../core/primitives.js';
import { lineOf, lineStart } from '../../core/source.js';
import type { Token } from './lexer.js';
import { type Cursor, tokenAt } from './tokens.js';

// Warnings for text that parses, but not in the way that it looks.

/** An `else` branch stops at the first `;`. Warns when the statement after it is indented as if it did not. */
export function warnOfDanglingStatement(statementStart: Token, elseToken: Token, at: Cursor): void {
  const next = tokenAt(at);
  const { source } = next;
  const line = lineOf(source, next.start);
  if (line === lineOf(source, tokenAt(at, -1).start)) return;
  const elseLine = lineOf(source, elseToken.start);
  const elseIndent = source.text.slice(lineStart(source, elseLine), elseToken.start).match(/^\s*/)?.[0] ?? '';
  if (indentOf(next) <= Math.max(widthOf(elseIndent), indentOf(statementStart))) return;
  const message =
    `This is indented as part of the \`else\` on line ${elseLine}, but an \`else\` branch stops at the first \`;\`, ` +
    'so it runs after either branch. Put the branch in parentheses to include it.';
  at.input.warnings.push(warning('dangling-else', next, message));
}

/** Warns of `a < b < c` and of `not a < b`. `at` is an infix operator, and `previous` the one before it, if any. */
export function warnOfGrouping(first: Token, previous: Token | undefined, at: Cursor): void {
  const sign = tokenAt(at);
  if (!isComparison(sign.text)) return;
  if (previous && isComparison(previous.text)) {
    const message =
      `Comparisons do not chain: this \`${sign.text}\` compares the 0 or 1 that the one before it gives. ` +
      'Join two comparisons with `&&`, or add parentheses.';
    at.input.warnings.push(warning('grouping', sign, message));
  } else if (!previous && first.text === 'not') {
    const message = `\`not\` binds tighter than \`${sign.text}\`, so it negates only the left side. Write \`not (a ${sign.text} b)\`.`;
    at.input.warnings.push(warning('grouping', first, message));
  }
}

function indentOf({ source, start }: Token): number {
  return widthOf(source.text.slice(lineStart(source, lineOf(source, start)), start));
}

function widthOf(text: string): number {
  return text.replaceAll('\t', '    ').length;
}
