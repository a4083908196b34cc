import type { Token } from './lexer.js';

// Some words are keywords only in a file that has no variable or declaration of that name.

export const softKeywords: ReadonlySet<string> = new Set([
  'assume',
  'const',
  'var',
  'while',
  'invariant',
  'always',
  'forall',
]);
const namers: ReadonlySet<string> = new Set(['import', 'public', 'private', 'let', 'letrec']);

/** The same tokens, with each soft keyword that the file does not bind marked as a keyword. */
export function withSoftKeywords(tokens: readonly Token[]): readonly Token[] {
  if (!tokens.some(({ text }) => softKeywords.has(text))) return tokens;
  const bound = boundWords(tokens);
  const isKeyword = ({ text }: Token): boolean => softKeywords.has(text) && !bound.has(text);
  return tokens.map((token) => (isKeyword(token) ? { ...token, kind: 'keyword' } : token));
}

const blockWords: ReadonlySet<string> = new Set(['do', 'try', 'catch', 'finally']);

/** No name is ever followed by a brace, so there these words are keywords whatever the file binds. */
export function withBlockWords(tokens: readonly Token[]): readonly Token[] {
  const isBeforeBrace = (at: number): boolean => {
    let next = at + 1;
    while (tokens[next]?.kind === 'comment') next++;
    return tokens[next]?.text === '{';
  };
  return tokens.map((token, at) =>
    blockWords.has(token.text) && isBeforeBrace(at) ? { ...token, kind: 'keyword' } : token,
  );
}

/** The names that a file declares or binds anywhere, among other words. It need not parse. */
export function boundWords(tokens: readonly Token[]): ReadonlySet<string> {
  const words = tokens.filter(({ kind }) => kind !== 'comment').map(({ text }) => text);
  const bound = new Set<string>();
  let patternEnd: string | undefined;
  for (const [at, word] of words.entries()) {
    if (word === patternEnd) patternEnd = undefined;
    if (patternEnd || isDeclared(words, at)) bound.add(word);
    patternEnd ??= word === 'let' ? '=' : startsForall(words, at) ? '->' : undefined;
  }
  return bound;
}

/** Unlike a call of a method with that name, a quantifier has only names and commas up to an arrow. */
function startsForall(words: readonly string[], at: number): boolean {
  if (words[at] !== 'forall') return false;
  let after = at + 2;
  while (words[after] === ',' && words[after + 1] !== 'forall') after += 2;
  return words[after] === '->';
}

function isDeclared(words: readonly string[], at: number): boolean {
  const before = words[at - 1] ?? '';
  const after = words[at + 1];
  if (namers.has(before) || after === ':' || isMethodHead((offset) => words[at + offset])) return true;
  return before === 'const' ? after === '=' : (before === 'int' || before === 'fun') && after === ':=';
}

/** Whether the words after a name are `(x :`, `() :` or `() =`. No call goes on like that. */
export function isMethodHead(wordAt: (offset: number) => string | undefined): boolean {
  return wordAt(1) === '(' && (wordAt(3) === ':' || (wordAt(2) === ')' && wordAt(3) === '='));
}
