import { coroutine, many, type Parser, possibly, recursiveParser, sequenceOf } from 'arcsecond';
import { refuse } from '../../core/diagnostic.js';
import type { BinaryOperator, UnaryOperator } from '../../core/primitives.js';
import { precedence } from '../../core/primitives.js';
import { joinSpans, type Span } from '../../core/source.js';
import { warnOfDanglingStatement, warnOfGrouping } from './layout.js';
import type { Token } from './lexer.js';
import { messageIn, numberIn } from './literals.js';
import { lambda, letForm, pattern, signature, unpacking } from './parse-binders.js';
import { productType, type } from './parse-type.js';
import { isMethodHead } from './soft-keywords.js';
import {
  type Cursor,
  closing,
  cursor,
  describe,
  expect,
  identifier,
  keyword,
  nested,
  refuseSingleEquals,
  required,
  satisfy,
  spanBetween,
  spanOf,
  token,
  tokenAt,
  tokenOfKind,
  unexpected,
} from './tokens.js';
import type { BinderSyntax, Syntax } from './tree.js';

type RunParser = <T>(parser: Parser<T>) => T;

/** A whole term, sequences included. */
export const term: Parser<Syntax> = nested(coroutine((run) => chain(run, true)));

/** A term that stops at a `;`, unless a binder carries it further. */
export const statement: Parser<Syntax> = nested(coroutine((run) => chain(run, false)));

/** A body with no braces ends here. */
export function startsDeclaration(at: Cursor): boolean {
  const first = tokenAt(at);
  const second = tokenAt(at, 1);
  if (first.kind === 'name')
    return isMethodHead((offset) => tokenAt(at, offset).text) || (first.text === 'main' && second.text === '=');
  return first.text === 'fun' ? second.kind === 'name' : declarers.has(first.text);
}

const declarers: ReadonlySet<string> = new Set(['int', 'import', 'public', 'private', 'const', 'var', 'invariant']);

// Atoms, applications and operators. They call each other directly, since a combinator costs several frames of the
// stack at each level of nesting.

const bracketed: Parser<Syntax> = coroutine((run) => {
  const open = run(token('('));
  const close = run(possibly(token(')')));
  if (close) return { kind: 'unit', span: joinSpans(open, close) };
  const inside = run(term);
  run(closing(open));
  return inside;
});

export const block: Parser<Syntax> = coroutine((run) => {
  const open = run(token('{'));
  const close = run(possibly(token('}')));
  if (close) return { kind: 'unit', span: joinSpans(open, close) };
  const inside = run(term);
  run(closing(open));
  return inside;
});

/** `[a, b]` adds its items to the empty list, one after another. */
const listLiteral: Parser<Syntax> = coroutine((run) => {
  const open = run(token('['));
  const items: Syntax[] = [];
  while (tokenAt(run(cursor)).text !== ']' && (items.length === 0 || run(possibly(token(',')))))
    items.push(run(innerComponent));
  const after = tokenAt(run(cursor));
  if (after.text === ';') refuse('syntax', after, 'Commas go between the items of a list, as in `[1, 2]`.');
  const span = joinSpans(open, run(closing(open)));
  return items.reduce<Syntax>(
    (left, right) => ({ kind: 'binary', operator: 'append', operatorSpan: span, left, right, span }),
    { kind: 'nil', span },
  );
});

const notTerms: ReadonlyMap<string, string> = new Map([
  ['const', 'A constant is declared outside methods. Inside one, write `let x = M in`.'],
  ['var', 'A global is declared outside methods. Inside one, write `let r = ref M in`.'],
  ['}', 'Write `()` to do nothing.'],
  ['else', 'Write `()` to do nothing.'],
  ['int', 'A global reference is declared outside methods, and a local one with `let r = ref 0 in`.'],
  ['not', 'Put the `not` and its operand in parentheses.'],
  ['-', 'Put the `-` and its operand in parentheses.'],
]);

const anyToken: Parser<Token> = satisfy(() => true);
const variable = tokenOfKind('name').map((name): Syntax => ({ kind: 'name', name: name.text, span: spanOf(name) }));
const literal = tokenOfKind('number').map(
  (digits): Syntax => ({ kind: 'int', value: numberIn(digits.text), span: spanOf(digits) }),
);
const noAtom = cursor.map((at) => unexpected(at, 'a term', ({ text }) => notTerms.get(text)));
const brackets: ReadonlyMap<string, Parser<Syntax>> = new Map([
  ['(', bracketed],
  ['{', block],
  ['[', listLiteral],
]);

function simpleFor({ kind, text }: Token): Parser<Syntax> {
  if (kind === 'name') return variable;
  return kind === 'number' ? literal : text === 'assert' ? assertion : (brackets.get(text) ?? noAtom);
}

/** A soft keyword that the file has made a name is no operator. */
function isPrefix({ kind, text }: Token, operators: readonly string[]): boolean {
  return kind !== 'name' && operators.includes(text);
}

function readPrefixes(run: RunParser, operators: readonly UnaryOperator[]): Token[] {
  const prefixes: Token[] = [];
  while (isPrefix(tokenAt(run(cursor)), operators)) prefixes.push(run(anyToken));
  return prefixes;
}

function underPrefixes(prefixes: readonly Token[], inside: Syntax, end: Cursor): Syntax {
  return prefixes.reduceRight((result, prefix) => unary(prefix, result, joinSpans(prefix, tokenAt(end, -1))), inside);
}

function unary(prefix: Token, operand: Syntax, span: Span): Syntax {
  if (prefix.text === '-' && operand.kind === 'int') return { kind: 'int', value: -operand.value, span };
  return { kind: 'unary', operator: prefix.text as UnaryOperator, operand, span };
}

/** `assert(C)` and `assert(C, "text")`. */
const assertion: Parser<Syntax> = coroutine((run) => {
  const start = run(token('assert'));
  if (tokenAt(run(cursor)).text !== '(' || tokenAt(run(cursor), 1).text === ')')
    return unary(start, run(innerAtom), joinSpans(start, tokenAt(run(cursor), -1)));
  const open = run(token('('));
  const condition = run(term);
  const quoted = run(possibly(token(','))) && run(tokenOfKind('message'));
  const span = joinSpans(start, run(closing(open)));
  return {
    kind: 'unary',
    operator: 'assert',
    operand: condition,
    span,
    message: quoted ? messageIn(quoted.text) : undefined,
  };
});

const atomPrefixes: readonly UnaryOperator[] = ['!', 'assume', 'fst', 'snd', 'ref'];
const atomStarts: ReadonlySet<string> = new Set(['(', 'assert', ...atomPrefixes]);
const innerAtom: Parser<Syntax> = nested(coroutine(atom));

function atom(run: RunParser): Syntax {
  const prefixes = readPrefixes(run, atomPrefixes);
  return underPrefixes(prefixes, run(simpleFor(tokenAt(run(cursor)))), run(cursor));
}

function startsAtom(at: Cursor): boolean {
  const { kind, text } = tokenAt(at);
  return kind === 'name' ? !startsDeclaration(at) : kind === 'number' || atomStarts.has(text);
}

function application(run: RunParser): Syntax {
  const start = run(cursor);
  if (openerOf(tokenAt(start))) return run(statement);
  let left = atom(run);
  for (let at = run(cursor); startsAtom(at) || tokenAt(at).text === '['; at = run(cursor)) {
    const isIndexed = tokenAt(at).text === '[';
    const right = isIndexed ? run(index) : atom(run);
    const span = spanBetween(start, run(cursor));
    const operatorSpan = isIndexed ? spanOf(tokenAt(at)) : span;
    left = { kind: 'binary', operator: isIndexed ? '[]' : 'apply', operatorSpan, left, right, span };
  }
  return left;
}

const index: Parser<Syntax> = coroutine((run) => {
  const open = run(token('['));
  if (tokenAt(run(cursor)).text === ']')
    refuse('syntax', open, 'After a term, `[` starts an index. To pass a list, put it in parentheses: `f([])`.');
  const inside = run(term);
  run(closing(open));
  return inside;
});

const operandPrefixes: readonly UnaryOperator[] = ['not', '-'];

/** An infix operator whose right operand is not whole yet. */
interface Pending {
  readonly start: Cursor;
  readonly left: Syntax;
  readonly sign: Token;
  readonly level: number;
}

/** The operators that bind at least as tightly as `least`. The looser ones wait on a list, not on the stack. */
function operators(run: RunParser, least: number): Syntax {
  const pending: Pending[] = [];
  for (;;) {
    let start = run(cursor);
    const prefixes = readPrefixes(run, operandPrefixes);
    let right = underPrefixes(prefixes, application(run), run(cursor));
    const at = run(cursor);
    const level = levelAt(at);
    let previous: Token | undefined;
    for (let top = pending.at(-1); top && top.level >= level; top = pending.at(-1)) {
      const operator = top.sign.text as BinaryOperator;
      const span = spanBetween(top.start, at);
      right = { kind: 'binary', operator, operatorSpan: spanOf(top.sign), left: top.left, right, span };
      ({ start, sign: previous } = top);
      pending.pop();
    }
    if (level < least) return right;
    warnOfGrouping(tokenAt(start), previous, at);
    pending.push({ start, left: right, sign: run(anyToken), level });
  }
}

/** 0 where no infix operator comes. The comma before a message is none. */
function levelAt(at: Cursor): number {
  const { text } = tokenAt(at);
  return text === ',' && tokenAt(at, 1).kind === 'message' ? 0 : (precedence.get(text) ?? 0);
}

/** Operators only: no assignment and no sequence. */
export const expression: Parser<Syntax> = coroutine((run) => operators(run, 1));

/** An expression that stops at a comma. */
export const component: Parser<Syntax> = coroutine((run) => operators(run, 2));

const innerComponent: Parser<Syntax> = nested(component);

// Forms that are open to the right. They wait on a list, not on the stack, so a chain of any length is no nesting.

interface Open {
  /** An `else` branch and the right of `:=` stop at a `;`. Binders and sequences reach over it. */
  readonly reachesOverSemicolon: boolean;
  readonly start: Token;
  readonly elseToken?: Token;
  readonly close: (rest: Syntax, span: Span) => Syntax;
}

const anyTerm: Parser<Syntax> = recursiveParser(() => term);

const letHead = sequenceOf([token('let'), pattern, expect('=', letForm)]);
const expectIn = expect('in', 'A `let` or `letrec` is followed by `in` and the term that uses it, not by `;`.');

const openLet: Parser<Open> = sequenceOf([letHead, anyTerm, expectIn]).map(([[start, names], bound]) => ({
  reachesOverSemicolon: true,
  start,
  close: (body, span) => ({ kind: 'let', binder: names.binder, bound, body: unpacking(names, body), span }),
}));

const openLetrec: Parser<Open> = coroutine((run) => {
  const [start, name, head] = run(sequenceOf([token('letrec'), identifier, signature(type), expect('=')]));
  const binder: BinderSyntax = { kind: 'local', name: name.text, span: spanOf(name) };
  const method = lambda(head, run(term), joinSpans(name, tokenAt(run(cursor), -1)), binder);
  run(expectIn);
  return {
    reachesOverSemicolon: true,
    start,
    close: (body, span) => ({ kind: 'letrec', binder, lambda: method, body, span }),
  };
});

const openFun: Parser<Open> = coroutine((run) => {
  const [start, head] = run(sequenceOf([token('fun'), signature(productType), expect('->')]));
  const more = run(possibly(token('int', 'unit')));
  if (more)
    refuse('syntax', more, "A `fun`'s result type needs parentheses if it has an arrow, as in `:(int -> int)`.");
  return { reachesOverSemicolon: true, start, close: (body, span) => lambda(head, body, span) };
});

const expectThen = expect('then', 'Write `if C then M else N`.');

/** A branch that is a block ends at its brace. So the `if` may be whole already, with nothing left open. */
const openIf: Parser<Open | Statement> = coroutine((run) => {
  const [start, condition] = run(sequenceOf([token('if'), term, expectThen]));
  const yesBlock = run(possibly(block));
  const yes = yesBlock ?? run(term);
  const close = (no: Syntax, span: Span): Syntax => ({ kind: 'if', condition, yes, no, span });
  const elseToken = run(possibly(token('else')));
  if (!elseToken && !yesBlock) missingElse(start, run(cursor));
  const no = elseToken ? run(possibly(block)) : { kind: 'unit' as const, span: spanOf(tokenAt(run(cursor), -1)) };
  if (!no) return { reachesOverSemicolon: false, start, elseToken: elseToken ?? undefined, close };
  const end = run(cursor);
  refuseStatementAfterBlock(end);
  return { start, term: close(no, joinSpans(start, tokenAt(end, -1))) };
});

function refuseStatementAfterBlock(at: Cursor): void {
  const next = tokenAt(at);
  if (startsDeclaration(at) || !(startsAtom(at) || openerOf(next))) return;
  refuse('syntax', next, 'A `;` goes between two statements, also after a `}`.');
}

function missingElse(start: Token, at: Cursor): never {
  const found = tokenAt(at);
  const message = `Expected \`else\`, but found ${describe(found)}. Write \`else ()\` to do nothing, or put the \`then\` branch in braces.`;
  refuse('missing-else', found, message, { message: 'this `if` has no `else`', span: start });
}

const blockOf = (form: string): Parser<Syntax> => required(block, 'a block in braces', `Write \`${form}\`.`);
const whileForm = 'while C do { M }';

const whileLoop: Parser<Statement> = coroutine((run) => {
  const [start, condition] = run(sequenceOf([token('while'), term]));
  run(required(keyword('do'), '`do` and a block', `Write \`${whileForm}\`.`));
  const body = run(blockOf(whileForm));
  const end = run(cursor);
  refuseStatementAfterBlock(end);
  return { start, term: { kind: 'while', condition, body, span: joinSpans(start, tokenAt(end, -1)) } };
});

const tryForm =
  'Write `try { M } catch { N }` or `try { M } finally { N }`. Nothing is thrown, so `catch` has no variable.';

const tryBlock: Parser<Statement> = coroutine((run) => {
  const start = run(token('try'));
  let whole = run(block);
  const handlers = ['catch', 'finally'].filter((word) => {
    if (!run(possibly(keyword(word)))) return false;
    const handler = run(block);
    const span = joinSpans(start, tokenAt(run(cursor), -1));
    whole = { kind: 'try', body: whole, handler, isFinally: word === 'finally', span };
    return true;
  });
  if (handlers.length === 0) unexpected(run(cursor), '`catch` or `finally`, and a block', tryForm);
  refuseStatementAfterBlock(run(cursor));
  return { start, term: whole };
});

/** A soft keyword that the file has made a name opens nothing. */
function openerOf({ kind, text }: Token): Parser<Open | Statement> | undefined {
  return kind === 'keyword' ? openers.get(text) : undefined;
}

const openers: ReadonlyMap<string, Parser<Open | Statement>> = new Map<string, Parser<Open | Statement>>([
  ['let', openLet],
  ['letrec', openLetrec],
  ['fun', openFun],
  ['if', openIf],
  ['while', whileLoop],
  ['try', tryBlock],
]);

const assignSign: Parser<Token> = token(':=');
const semicolons: Parser<Token[]> = many(token(';'));
const termEnds: ReadonlySet<string> = new Set(['', ')', '}', ']', 'else', 'in']);

function chain(run: RunParser, overSemicolons: boolean): Syntax {
  const opened: Open[] = [];
  for (;;) {
    const last = openAll(run, opened);
    const end = tokenAt(run(cursor), -1);
    const { term: bound, start, elseToken } = closeStatement(last, opened, end);
    const goesOn = (overSemicolons || opened.length > 0) && run(semicolons).length > 0;
    const next = run(cursor);
    if (!goesOn || termEnds.has(tokenAt(next).text) || startsDeclaration(next)) {
      return opened.reduceRight((rest, open) => open.close(rest, joinSpans(open.start, end)), bound);
    }
    if (elseToken) warnOfDanglingStatement(start, elseToken, next);
    opened.push({ reachesOverSemicolon: true, start, close: (body, span) => ({ kind: 'let', bound, body, span }) });
  }
}

interface Statement {
  readonly term: Syntax;
  readonly start: Token;
  /** The innermost `else` whose branch ends with this statement. */
  readonly elseToken?: Token;
}

/** Closes the forms that stop at a `;`. */
function closeStatement(last: Statement, opened: Open[], end: Token): Statement {
  let closed = last;
  for (let top = opened.at(-1); top && !top.reachesOverSemicolon; top = opened.at(-1)) {
    const term = top.close(closed.term, joinSpans(top.start, end));
    closed = { term, start: top.start, elseToken: closed.elseToken ?? top.elseToken };
    opened.pop();
  }
  return closed;
}

/** Reads open forms onto the list until an expression comes, and gives that. */
function openAll(run: RunParser, opened: Open[]): Statement {
  for (;;) {
    const start = tokenAt(run(cursor));
    const opener = openerOf(start);
    if (opener) {
      const form = run(opener);
      if ('term' in form) return form;
      opened.push(form);
      continue;
    }
    const left = operators(run, 1);
    const after = run(cursor);
    refuseSingleEquals(after);
    if (tokenAt(after).text !== ':=') return { term: left, start };
    const sign = run(assignSign);
    opened.push({
      reachesOverSemicolon: false,
      start,
      close: (right, span) => ({ kind: 'binary', operator: ':=', operatorSpan: spanOf(sign), left, right, span }),
    });
  }
}
