import { type Diagnostic, error, hasErrors } from '../core/diagnostic.js';
import { type Source, wholeOf } from '../core/source.js';
import { lex, mostErrors } from './syntax/lexer.js';
import { boundWords } from './syntax/soft-keywords.js';

// Habits from OCaml, JavaScript and Solidity. They are looked for only around an error, so no file that loads is
// affected. The grammar often stumbles some way past the habit, where its own advice would mislead.

const inCell = 'For a list in a cell, `xs` is `!r`.';
const noValue = 'Put the reason in a comment.';

/** The first that covers an error explains it. One that ends in `.*` also covers what comes after it. */
const habits: readonly (readonly [pattern: RegExp, message: string])[] = [
  [/\bmapping\b.*/gs, 'A mapping is written `var m : map int int := map(0)`.'],
  [/\bfor\b.*/gs, 'HOLi has no `for`. Write `let i = ref 0 in while !i < n do { M; i := !i + 1 }`.'],
  [
    /\b(?:match|switch)\b.*/gs,
    'HOLi chooses only with `if C then M else N`. A list is taken apart with `len(xs) == 0`, `xs[0]` and `drop(xs, 1)`.',
  ],
  [
    /\bfunction\b.*/gs,
    'A method is declared as `public f (x:int) :(int) = { M }`, and as a value it is `(fun (x:int) :(int) -> M)`.',
  ],
  [
    /\btry\b(?!\s*\{).*|(?<=\}\s*)with\b.*/gs,
    'Write `try { M } catch { N }`, which catches every `throw` and `revert`.',
  ],
  [
    /\bcatch\s*(?:\w+\s*)?\(.*/gs,
    'An exception carries no value, so `catch` has no variable. Write `try { M } catch { N }`.',
  ],
  [/(?<=\bwhile\b.*)do\b(?!\s*\{).*/gs, 'The body of a loop is in braces, with no `done`: `while C do { M }`.'],
  [/(?<=\blet\s+)rec\s+\w+/g, 'Write `letrec f (x:int) :(int) = M in N`.'],
  [/\brequire\s*\([^;"]*"x*"/g, `\`require\` takes no text. Write \`require(C)\`. ${noValue}`],
  [
    /\brevert(?:\s*\(\s*"x*"| +(?!else\b|in\b)[\w"][^;}]*)/g,
    `A revert carries no value. Write \`revert\` alone. ${noValue}`,
  ],
  [
    /\b(?:throw(?:\s*\(\s*"x*"| +(?!else\b|in\b)[\w"][^;}]*)|(?:raise|failwith|invalid_arg)\b[^;}]*)/g,
    `An exception carries no value. Write \`throw\` alone. ${noValue}`,
  ],
  [
    /\bmsg\s*\.\s*\w+/g,
    'HOLi has no `msg`. Take the sender or the value as a parameter, as in `public f (sender:int)`.',
  ],
  [/\b(?:List|Array)\.length\b|\.length\b/g, `A list's length is \`len(xs)\`. ${inCell}`],
  [/\.push\b/g, 'A list changes only in a cell. To add an item at its end, write `r := !r ++ [x]`.'],
  [/\.pop\b/g, 'A list changes only in a cell. To remove its last item, write `r := take(!r, len(!r) - 1)`.'],
  [/\bList\.hd\b/g, 'The first item of a list is `xs[0]`.'],
  [/\bList\.tl\b/g, 'A list without its first item is `drop(xs, 1)`.'],
  [/\.\([^;]*?\)\s*<-/g, 'An item is written with `r[i] := v`, where the cell `r` holds the list.'],
  [/\.\(|\bList\.nth\b/g, `An item is read with \`xs[i]\`. ${inCell}`],
  [
    /\.(?=[A-Za-z_])/g,
    'HOLi has no fields or modules. Use a global for each field, or a pair and `let (a, b) = p in`.',
  ],
  [/::/g, 'To put an item before a list, write `[x] ++ xs`.'],
  [/@/g, 'Two lists are joined with `xs ++ ys`.'],
  [/\?[^;]*:/g, 'Write `c ? a : b` as `(if c then a else b)`.'],
  [/\+\+\s*[;)}]|(?<=(?:[;{(]|\bin)\s*)\+\+/g, '`++` joins two lists. To count up, write `r := !r + 1`.'],
  [/--\s*[;)}]|(?<=(?:[;{]|\bin)\s*)--\w+(?=\s*[;}])/g, 'HOLi has no `--`. To count down, write `r := !r - 1`.'],
  [/\w+(?:\[[^;]*\])?\s+<-\s/g, 'HOLi assigns with `:=`, as in `r := v`. It reads `<-` as `<` and a minus.'],
  [
    /(?<=\(\s*\)\s*|\(\s*\w+\s*(?::[^()]*|(?:,\s*\w+\s*)+)?\)\s*)=>/g,
    'A method as a value is `(fun (x:int) :(int) -> M)`. To compare, write `>=`.',
  ],
  [/\bdelete\b/g, 'To clear a key, write its first value back, as in `m[k] := 0`.'],
  [/\^|\*\*|<<|>>|~/g, 'HOLi has no powers and no operators on bits. It has `+`, `-`, `*`, `/` and `%`.'],
  [/(?<=\b(?:int|bool)\s*)\[\s*\]/g, 'The type of a list is written `list int`.'],
  [
    /(?<=\b(?:ref|fst|snd|assert|assume)\s+)(?:map|len|sum|take|drop)(?=\s*\()/g,
    'The word before this binds tighter than a call. Add parentheses, as in `ref (map(0))`.',
  ],
];

/** How many characters from an error a habit may start or end. */
const reach = 200;

/** The same diagnostics, but an error that a habit explains points at the habit and gives HOLi's spelling. */
export function withHabitsNamed(diagnostics: readonly Diagnostic[], source: Source): Diagnostic[] {
  if (!hasErrors(diagnostics) || diagnostics.some(({ code }) => code === 'limit')) return [...diagnostics];
  const text = maskedText(source);
  const explained = new Set<number>();
  return diagnostics.flatMap((diagnostic, at) => {
    const habit = at < mostErrors && diagnostic.severity === 'error' ? habitAt(diagnostic, text) : undefined;
    if (!habit) return diagnostic;
    if (explained.has(habit.span.start)) return [];
    explained.add(habit.span.start);
    return habit;
  });
}

function habitAt({ code, span }: Diagnostic, text: string): Diagnostic | undefined {
  const earliest = Math.max(0, span.start - reach);
  const head = [...text.slice(earliest, span.start).matchAll(/\b(?:public|private|import|invariant)\b/g)].at(-1);
  const from = head ? earliest + head.index : wordStart(text, earliest);
  const nearby = text.slice(from, span.start + reach);
  for (const [pattern, message] of habits) {
    for (const { 0: found, index } of nearby.matchAll(pattern)) {
      const start = from + index;
      if (span.start < start || span.start >= start + found.length) continue;
      const end = start + (/^(?:\.?\w+|[^\w\s]{1,2})/.exec(found)?.[0].length ?? 1);
      return error(code, { source: span.source, start, end }, message);
    }
  }
  return undefined;
}

/** The first place from `at` on that is not inside a word. */
function wordStart(text: string, at: number): number {
  return at === 0 ? 0 : at + Math.max(0, text.slice(at, at + reach).search(/\W/));
}

/** The text with blanks for its comments, and `x`s for its messages and for the names that it binds. */
function maskedText(source: Source): string {
  const { tokens } = lex(wholeOf(source));
  const bound = boundWords(tokens);
  let masked = '';
  for (const [at, { kind, text, start, end }] of tokens.entries()) {
    if (kind === 'comment' || kind === 'end') continue;
    const isOwnName = kind === 'name' && bound.has(text) && text !== 'rec' && tokens[at - 1]?.text !== '.';
    const written = kind === 'message' ? `"${'x'.repeat(end - start - 2)}"` : source.text.slice(start, end);
    masked = masked.padEnd(start) + (isOwnName ? 'x'.repeat(end - start) : written);
  }
  return masked;
}
