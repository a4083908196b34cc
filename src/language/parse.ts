import { choice, coroutine, many, type Parser, possibly, sequenceOf } from 'arcsecond';
import { type Diagnostic, error, InputError, refuse } from './diagnostic.js';
import type { Token } from './lexer.js';
import { limits, showCount } from './limits.js';
import { lambda, signature, spanOf, startsDeclaration, term } from './parse-term.js';
import { type } from './parse-type.js';
import { joinSpans, makeSource, type Source, type Span } from './source.js';
import type { Bounds, Declaration, Module, Term } from './syntax.js';
import { didYouMean } from './text.js';
import {
  type Cursor,
  closing,
  cursor,
  describe,
  expect,
  identifier,
  inputOf,
  parseFragment,
  runParser,
  token,
  tokenAt,
  tokenOfKind,
  unexpected,
} from './tokens.js';

interface Main {
  readonly kind: 'main';
  readonly span: Span;
  readonly body: Term;
}

function named(name: Token): { name: string; span: Span } {
  return { name: name.text, span: spanOf(name) };
}

const body: Parser<Term> = coroutine((run) => {
  const open = run(possibly(token('{')));
  const inside = run(term);
  if (open) run(closing(open));
  return inside;
});

const importDeclaration: Parser<Declaration> = sequenceOf([token('import'), identifier, expect(':'), type]).map(
  ([, name, , imported]) =>
    imported.kind === 'method'
      ? { kind: 'import', ...named(name), type: imported }
      : refuse('syntax', name, 'An import is a method, so its type needs an arrow, as in `(unit -> int)`.'),
);

const referenceDeclaration: Parser<Declaration> = sequenceOf([token('int', 'fun'), identifier, expect(':='), term]).map(
  ([keyword, name, , initial]) => {
    if (keyword.text === 'int' ? initial.kind === 'int' : initial.kind === 'name' || initial.kind === 'fun') {
      return { kind: 'reference', ...named(name), initial } as Declaration;
    }
    const wanted = keyword.text === 'int' ? 'a whole number' : "a method's name or a `fun`";
    return refuse('syntax', initial.span, `The reference \`${name.text}\` must start as ${wanted}.`);
  },
);

const mainDeclaration: Parser<Main> = sequenceOf([token('main'), token('='), body]).map(([name, , inside]) => ({
  kind: 'main',
  span: spanOf(name),
  body: inside,
}));

const methodDeclaration: Parser<Declaration> = coroutine((run) => {
  const start = run(cursor);
  const visibility = run(possibly(token('public', 'private')));
  if (!visibility && (tokenAt(start).kind !== 'name' || tokenAt(start, 1).text !== '(')) notADeclaration(start);
  const [name, head, , inside, end] = run(sequenceOf([identifier, signature(type), expect('='), body, cursor]));
  const method = lambda(head, inside, joinSpans(name, tokenAt(end, -1)));
  return { kind: 'method', ...named(name), isPublic: visibility?.text === 'public', lambda: method };
});

function notADeclaration(at: Cursor): never {
  const found = tokenAt(at);
  if (found.text === '=' || found.kind === 'bounds') unexpected(at, 'a declaration');
  const starts = ['import', 'int', 'fun', 'public', 'private'];
  const advice = /^[)}]$/.test(found.text) ? ' It closes nothing: remove it.' : didYouMean(found.text, starts);
  const expected = 'a declaration (`import`, `int`, `fun`, `public` or `private`)';
  refuse('syntax', found, `Expected ${expected}, but found ${describe(found)}.${advice}`);
}

/** The number in `text` if it can be a bound. */
export function parseBound(text: string): number | undefined {
  return /^[0-9]+$/.test(text) && Number(text) <= limits.bound ? Number(text) : undefined;
}

export const boundRule = `a whole number from 0 to ${showCount(limits.bound)}`;

const header: Parser<Bounds> = tokenOfKind('bounds').map((line) => {
  const [, first = '', second = ''] = line.text.match(/set-bounds\s+([^\s#]+)\s+([^\s#]+)\s*#$/) ?? [];
  const [k, l] = [parseBound(first), parseBound(second)];
  if (k !== undefined && l !== undefined) return { k, l };
  return refuse('bad-bound', line, `Write the bounds as \`# set-bounds K L #\`, each ${boundRule}.`);
});

const item: Parser<Declaration | Main> = sequenceOf([
  choice([importDeclaration, referenceDeclaration, mainDeclaration, methodDeclaration]),
  many(token(';')),
]).map(([parsed]) => parsed);

const mostErrors = 20;

/** Throws an `InputError` with the first syntax error of each declaration. */
export function parseModule(source: Source): { module: Module; warnings: readonly Diagnostic[] } {
  const input = inputOf({ source, start: 0, end: source.text.length }, false);
  const errors: Diagnostic[] = [];
  const items: (Declaration | Main)[] = [];
  let [bounds, at] = runParser(possibly(header), { input, index: 0 });
  while (tokenAt(at).kind !== 'end' && errors.length < mostErrors) {
    try {
      const [parsed, end] = runParser(item, at);
      items.push(parsed);
      at = end;
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      errors.push(...thrown.diagnostics);
      at = nextDeclaration(at, thrown.diagnostics[0]?.span.start ?? 0);
    }
  }
  const [main, second] = items.filter((parsed) => parsed.kind === 'main');
  if (second) errors.push(error('duplicate-name', second.span, 'A client has only one `main`.'));
  if (errors.length > 0) throw new InputError(errors);
  const declarations = items.filter((parsed) => parsed.kind !== 'main');
  return { module: { source, bounds: bounds ?? undefined, declarations, main }, warnings: input.warnings };
}

/** Where parsing can safely go on after an error: only at a head that cannot be part of a term. */
function nextDeclaration({ input, index }: Cursor, errorOffset: number): Cursor {
  for (let at = { input, index: index + 1 }; ; at = { input, index: at.index + 1 }) {
    const { kind, text, start } = tokenAt(at);
    if (kind === 'end') return at;
    const named =
      tokenAt(at, 1).kind === 'name' && (text === 'int' || text === 'fun' ? tokenAt(at, 2).text === ':=' : true);
    if (start >= errorOffset && kind === 'keyword' && named && startsDeclaration(at)) return at;
  }
}

/** A term typed during a play. Its names are not yet resolved. Throws an `InputError`. */
export function parseTerm(text: string): Term {
  const source = makeSource('input', text);
  return parseFragment(term, { source, start: 0, end: source.text.length });
}
