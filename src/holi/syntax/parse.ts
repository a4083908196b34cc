import { choice, coroutine, many, type Parser, possibly, sequenceOf } from 'arcsecond';
import type { Bounds } from '../../core/bounds.js';
import { boundRule, parseBound } from '../../core/bounds.js';
import { type Diagnostic, error, InputError, refuse } from '../../core/diagnostic.js';
import { joinSpans, type Source, type Span } from '../../core/source.js';
import { didYouMean } from '../../core/text.js';
import { intType } from '../../core/type.js';
import { lex, mostErrors, type Token } from './lexer.js';
import { lambda, quantified, signature } from './parse-binders.js';
import { block, startsDeclaration, statement, term } from './parse-term.js';
import { type } from './parse-type.js';
import {
  type Cursor,
  cursor,
  expect,
  identifier,
  inputOf,
  keyword,
  runParser,
  satisfy,
  spanOf,
  token,
  tokenAt,
  unexpected,
} from './tokens.js';
import type { ConstantSyntax, DeclarationSyntax, ModuleSyntax, Syntax } from './tree.js';

interface Main {
  readonly kind: 'main';
  readonly span: Span;
  readonly body: Syntax;
}

function named(name: Token): { name: string; span: Span } {
  return { name: name.text, span: spanOf(name) };
}

const body: Parser<Syntax> = choice([block, term]);

const importDeclaration: Parser<DeclarationSyntax> = sequenceOf([
  token('import'),
  identifier,
  expect(':', 'Write `import f :(int -> unit)`.'),
  type,
]).map(([, name, , imported]) =>
  imported.kind === 'method'
    ? { kind: 'import', ...named(name), type: imported }
    : refuse('syntax', name, 'An import is a method, so its type needs an arrow, as in `(unit -> int)`.'),
);

const methodForm = 'A method is written `public f (x:int) :(unit) = { ... }`.';
const initialSign = expect(':=', ({ text }) =>
  text === '(' ? methodForm : 'A reference is written with `:=` and its first value, as in `int r := 0`.',
);

const referenceDeclaration: Parser<DeclarationSyntax> = sequenceOf([
  token('int', 'fun'),
  identifier,
  initialSign,
  term,
]).map(([word, name, , initial]) => {
  if (word.text === 'int') return { kind: 'reference', ...named(name), initial, content: intType };
  if (initial.kind === 'name' || initial.kind === 'fun') return { kind: 'reference', ...named(name), initial };
  return refuse('syntax', initial.span, `The reference \`${name.text}\` must start as a method's name or a \`fun\`.`);
});

const varForm = 'A global is written with its type and its first value, as in `var open : bool := true`.';

const varDeclaration: Parser<DeclarationSyntax> = sequenceOf([
  keyword('var'),
  identifier,
  expect(':', varForm),
  type,
  expect(':=', varForm),
  statement,
]).map(([, name, , content, , initial]) => ({ kind: 'reference', ...named(name), initial, content }));

const constantDeclaration: Parser<ConstantSyntax> = sequenceOf([
  keyword('const'),
  identifier,
  expect('=', 'A constant is written `const MAX = 3`.'),
  statement,
]).map(([, name, , initial]) => ({ kind: 'constant', ...named(name), initial, type: intType }));

const forallNames: Parser<Token[]> = sequenceOf([
  keyword('forall'),
  identifier,
  many(token(',').chain(() => identifier)),
  expect('->', 'Write `invariant forall a, b -> C`, with no types.'),
]).map(([, first, others]) => [first, ...others]);

const invariantDeclaration: Parser<DeclarationSyntax> = coroutine((run) => {
  const start = run(keyword('invariant'));
  const invariant = run(possibly(keyword('always'))) ? 'always' : 'between';
  const names = run(possibly(forallNames)) ?? [];
  const late = run(possibly(keyword('always')));
  if (late) refuse('syntax', late, '`always` comes before `forall`.');
  const operand = run(statement);
  const span = joinSpans(start, tokenAt(run(cursor), -1));
  const method = lambda(quantified(names, spanOf(start)), { kind: 'unary', operator: 'assert', operand, span }, span);
  return { kind: 'method', ...named(start), isPublic: false, lambda: method, invariant };
});

const mainDeclaration: Parser<Main> = sequenceOf([token('main'), token('='), body]).map(([name, , inside]) => ({
  kind: 'main',
  span: spanOf(name),
  body: inside,
}));

const methodParts = sequenceOf([identifier, signature(type), expect('=', methodForm), body, cursor]);

const methodDeclaration: Parser<DeclarationSyntax> = coroutine((run) => {
  const start = run(cursor);
  const visibility = run(possibly(token('public', 'private')));
  if (!visibility && (tokenAt(start).kind !== 'name' || tokenAt(start, 1).text !== '(')) notADeclaration(start);
  if (visibility && startsDeclaration(run(cursor)) && tokenAt(start, 1).kind === 'keyword') {
    refuse('syntax', visibility, `Only a method is public or private. ${methodForm}`);
  }
  const [name, head, , inside, end] = run(methodParts);
  const method = lambda(head, inside, joinSpans(name, tokenAt(end, -1)));
  return { kind: 'method', ...named(name), isPublic: visibility?.text === 'public', lambda: method };
});

function notADeclaration(at: Cursor): never {
  unexpected(
    at,
    'a declaration (`import`, `const`, `var`, `int`, `fun`, `public` or `private`)',
    ({ text, source, start }) => {
      if (text === ')' || text === '}') return 'It closes nothing: remove it.';
      if (text === 'var' || text === 'const' || text === 'invariant')
        return `This file uses \`${text}\` as a name, so it is no keyword here.`;
      if (source.text.startsWith('--', start)) return 'A comment starts with `//`.';
      if (/^(holi-trace|call )/.test(source.text.slice(start, start + 10))) {
        return 'This looks like a trace. Use `holi replay FILE TRACE`.';
      }
      return (
        didYouMean(text, ['import', 'const', 'var', 'int', 'fun', 'public', 'private', 'invariant']).trim() ||
        methodForm
      );
    },
  );
}

function setting(name: string): Parser<Token> {
  return satisfy(({ kind, text }) => kind === 'setting' && text.includes(name));
}

const boundsLine: Parser<Bounds> = setting('set-bounds').map((line) => {
  const [, first = '', second = ''] = line.text.match(/set-bounds\s+([^\s#]+)\s+([^\s#]+)\s*#$/) ?? [];
  const k = parseBound(first);
  const l = parseBound(second);
  if (k !== undefined && l !== undefined) return { k, l };
  return refuse('bad-bound', line, `Write the bounds as \`# set-bounds K L #\`, each ${boundRule}.`);
});

const throwsLine: Parser<Token> = setting('client-throws').map((line) =>
  /client-throws\s*#$/.test(line.text) ? line : refuse('syntax', line, 'Write `# client-throws #`.'),
);

const header = sequenceOf([possibly(throwsLine), possibly(boundsLine), possibly(throwsLine)]).map(
  ([before, bounds, after]) => ({
    bounds: bounds ?? undefined,
    clientThrows: Boolean(before ?? after),
  }),
);

type TopLevel = DeclarationSyntax | ConstantSyntax | Main;

const item: Parser<TopLevel> = sequenceOf([
  choice([
    importDeclaration,
    referenceDeclaration,
    varDeclaration,
    constantDeclaration,
    invariantDeclaration,
    mainDeclaration,
    methodDeclaration,
  ]),
  many(token(';')),
]).map(([parsed]) => parsed);

/** Throws an `InputError` with all that is not HOLi's, and the first syntax error of each declaration. */
export function parseModule(source: Source): { module: ModuleSyntax; warnings: readonly Diagnostic[] } {
  const lexed = lex({ source, start: 0, end: source.text.length });
  if (!lexed.isWhole) throw new InputError(lexed.diagnostics);
  const input = inputOf(lexed);
  const errors: Diagnostic[] = [];
  const [settings = { clientThrows: false }, start] = recovering(header, { input, index: 0 }, errors);
  const items: TopLevel[] = [];
  for (let at = start; tokenAt(at).kind !== 'end' && errors.length < mostErrors; ) {
    const [parsed, end] = recovering(item, at, errors);
    if (parsed) items.push(parsed);
    at = end;
  }
  const [main, second] = items.filter((parsed) => parsed.kind === 'main');
  if (second) errors.push(error('duplicate-name', second.span, 'A client has only one `main`.'));
  if (errors.length + lexed.diagnostics.length > 0) throw new InputError(merge(lexed.diagnostics, errors));
  const declarations = items.filter((parsed) => parsed.kind !== 'main' && parsed.kind !== 'constant');
  const constants = items.filter((parsed) => parsed.kind === 'constant');
  return {
    module: { source, ...settings, comparedTypes: [], declarations, constants, main },
    warnings: input.warnings,
  };
}

/** The grammar stumbles on whatever the lexer has already explained, and that is no second mistake. */
function merge(lexical: readonly Diagnostic[], syntactic: readonly Diagnostic[]): Diagnostic[] {
  const explained = new Set(lexical.map(({ span }) => span.start));
  const others = syntactic.filter(({ span }) => !explained.has(span.start));
  return [...lexical, ...others].sort((a, b) => a.span.start - b.span.start);
}

function recovering<T>(parser: Parser<T>, at: Cursor, errors: Diagnostic[]): [T | undefined, Cursor] {
  try {
    return runParser(parser, at);
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    errors.push(...thrown.diagnostics);
    return [undefined, nextDeclaration(at, thrown.diagnostics[0]?.span.start ?? 0)];
  }
}

/** Where parsing can safely go on after an error: only at a head that cannot be part of the broken declaration. */
function nextDeclaration({ input, index }: Cursor, errorOffset: number): Cursor {
  for (let at = { input, index: index + 1 }, braces = 0; ; at = { input, index: at.index + 1 }) {
    const { kind, text, start } = tokenAt(at);
    if (kind === 'end') return at;
    braces += Number(text === '{') - Number(text === '}');
    if (start < errorOffset || !startsDeclaration(at)) continue;
    if (text === 'import' || text === 'public' || text === 'private' || text === 'invariant') return at;
    const isHead = kind === 'name' ? /^[;}#]/.test(tokenAt(at, -1).text) : tokenAt(at, 2).text === ':=';
    if (isHead && braces <= 0) return at;
  }
}
