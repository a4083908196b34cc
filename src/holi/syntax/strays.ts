// What people write that is not HOLi: signs pasted from the paper, and the habits of other languages.

export interface Stray {
  readonly spelling: string;
  readonly message: string;
  /** What was plainly meant, so that parsing can go on. Empty for a comment. */
  readonly meant?: string;
}

function table(entries: string): ReadonlyMap<string, string> {
  return new Map(entries.split(/,\s/).map((entry) => entry.split(' ') as [string, string]));
}

/** Characters from the paper, a word processor or the debugger's own screen, and what HOLi writes for each. */
export const typographic: ReadonlyMap<string, string> = table(
  '− -, – -, — -, ‐ -, ‑ -, → ->, ⟶ ->, ⇒ ->, ≤ <=, ⩽ <=, ≥ >=, ⩾ >=, ≠ !=, × *, ∗ *, · *, ÷ /, ∧ &&, ∨ ||, ¬ not, ' +
    "≔ :=, λ fun, ⟨ (, ⟩ ), （ (, ） ), ； ;, ， ,, ： :, ’ ', ′ '",
);

const foreign = table('=== ==, !== !=, <> !=, =< <=, & &&, | ||');

/** No HOLi program has one of these, although each begins like one of its symbols. */
export const foreignStart = /===|!==|<>|=<|=>|::|[-+*/%]=|\(\*/y;

const comments = 'A comment is written `// ...` or `/* ... */`';

/** Each is read as a whole, so that it gives one error. */
const habits: readonly (readonly [pattern: RegExp, message: string, meant?: string])[] = [
  [/\(\*[\s\S]*?(?:\*\)|$)/y, `\`(*\` does not start a comment in HOLi. ${comments}.`, ''],
  [/#.*/y, `\`#\` starts only a setting, as in \`# set-bounds 2 1 #\`. ${comments}.`, ''],
  [/\p{Cc}\[[0-9;]*m/uy, "This is a terminal's colour code. Save the text without colours.", ''],
  [/```.*/y, 'This is a Markdown fence. Remove the line.', ''],
  [/["“][^"”\n]*["”]?/y, 'Text is written only in `assert(C, "text")`: on one line, between straight quotes.'],
  [/=>/y, '`=>` is not part of HOLi. Write `>=` to compare, or `->` for an arrow.'],
  ...[...'+-*/%'].map(
    (sign) => [new RegExp(`\\${sign}=`, 'y'), `HOLi has no \`${sign}=\`. Write \`r := !r ${sign} (M)\`.`] as const,
  ),
];

/** Reads text that is no token. */
export function strayAt(text: string, at: number): Stray {
  for (const [pattern, message, meant] of habits) {
    const spelling = match(pattern, text, at);
    if (spelling) return { spelling, message, meant };
  }
  const spelling = match(foreignStart, text, at) ?? String.fromCodePoint(text.codePointAt(at) ?? 0);
  const meant = typographic.get(spelling) ?? foreign.get(spelling);
  const subject = `\`${spelling}\`${/^[!-~]+$/.test(spelling) ? '' : ` (${codeOf(spelling)})`} is not part of HOLi.`;
  if (meant === '&&' || meant === '||')
    return {
      spelling,
      meant,
      message: `${subject} Write \`${meant}\` between conditions. There are no operators on bits.`,
    };
  if (meant) return { spelling, meant, message: `${subject} Write \`${meant}\` instead.` };
  const word = match(/\p{L}[\p{L}\p{M}0-9_]*/uy, text, at);
  if (word) return { spelling: word, message: `${subject} A name has only ASCII letters, digits, \`_\` and \`'\`.` };
  return { spelling, message: `${subject} Remove it, or put it in a comment.` };
}

function codeOf(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}

/** What a sticky pattern reads at `at`. */
export function match(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? text.slice(at, pattern.lastIndex) : undefined;
}
