import type { Source, Span } from '../../core/source.js';

/** What must be known of a file before the compiler can have it. */
export interface Directives {
  /** Each span is a path with its quotes. */
  readonly imports: readonly { readonly path: string; readonly span: Span }[];
  /** Each span runs from `pragma` to `;`, and the text is what stands between them, less comments. */
  readonly pragmas: readonly { readonly text: string; readonly span: Span }[];
}

const comment = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const quoted = /"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*'/;
const token = new RegExp(`${comment.source}|${quoted.source}|[\\w$]+|[;{}]`, 'g');

/** A malformed directive is left for the compiler to describe. */
export function directivesOf(source: Source): Directives {
  const imports: Directives['imports'][number][] = [];
  const pragmas: Directives['pragmas'][number][] = [];
  let open: { readonly word: string; readonly start: number } | undefined;
  let depth = 0;
  for (const { 0: text, index: start } of source.text.matchAll(token)) {
    const end = start + text.length;
    if (text === '{') depth++;
    else if (text === '}') depth--;
    else if (depth === 0 && (text === 'import' || text === 'pragma')) open = { word: text, start };
    else if (open?.word === 'import' && /^["']/.test(text)) {
      imports.push({ path: unquote(text), span: { source, start, end } });
      open = undefined;
    } else if (text === ';') {
      if (open?.word === 'pragma') {
        const words = source.text.slice(open.start + open.word.length, start).replace(comment, ' ');
        pragmas.push({ text: words.replace(/\s+/g, ' ').trim(), span: { source, start: open.start, end } });
      }
      open = undefined;
    }
  }
  return { imports, pragmas };
}

function unquote(literal: string): string {
  const escapes = /(?:\\x[\da-f]{2})+|\\u[\da-f]{4}|\\[\s\S]/gi;
  return literal.slice(1, -1).replace(escapes, (found) => {
    if (found[1] === 'x') return Buffer.from(found.replaceAll('\\x', ''), 'hex').toString();
    if (found[1] === 'u') return String.fromCharCode(Number.parseInt(found.slice(2), 16));
    return found[1] === '\n' ? '' : found.slice(1);
  });
}
