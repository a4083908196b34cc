import { coroutine, many, type Parser, possibly, recursiveParser, sequenceOf } from 'arcsecond';
import { refuse } from '../../core/diagnostic.js';
import type { BinaryOperator, UnaryOperator } from '../../core/primitives.js';
import { precedence } from '../../core/primitives.js';
import { joinSpans, type Span } from '../../core/source.js';
import { type MethodType, methodType, type Type } from '../../core/type.js';
import { warnOfDanglingStatement, warnOfGrouping } from './layout.js';
import type { Token } from './lexer.js';
import { productType, type } from './parse-type.js';
import {
  byNextToken,
  type Cursor,
  closing,
  cursor,
  describe,
  expect,
  identifier,
  nested,
  refuseSingleEquals,
  required,
  satisfy,
  spanBetween,
  token,
  tokenAt,
  tokenOfKind,
} from './tokens.js';
import type { BinderSyntax, LambdaSyntax, Syntax } from './tree.js';

type RunParser = <T>(parser: Parser<T>) => T;

/** A whole term, sequences included. */
export const term: Parser<Syntax> = nested(coroutine((run) => chain(run, true)));

/** A term that stops at a `;`, unless a binder carries it further. */
const statement: Parser<Syntax> = nested(coroutine((run) => chain(run, false)));

export function spanOf({ source, start, end }: Span): Span {
  return { source, start, end };
}

function binderOf(name: Token): BinderSyntax {
  return { kind: 'local', name: name.text, span: spanOf(name) };
}

/** A body with no braces ends here. */
export function startsDeclaration(at: Cursor): boolean {
  const first = tokenAt(at);
  const second = tokenAt(at, 1);
  if (first.kind === 'name') {
    return second.text === '(' ? tokenAt(at, 3).text === ':' : first.text === 'main' && second.text === '=';
  }
  if (first.text === 'fun') return second.kind === 'name';
  return first.text === 'int' || first.text === 'import' || first.text === 'public' || first.text === 'private';
}

// Atoms, applications and operators

const bracketed: Parser<Syntax> = coroutine((run) => {
  const open = run(token('('));
  const close = run(possibly(token(')')));
  if (close) return { kind: 'unit', span: joinSpans(open, close) };
  const inside = run(term);
  run(closing(open));
  return inside;
});

const notTerms: ReadonlyMap<string, string> = new Map([
  ['{', "Braces enclose only a method's body. Group with `(` and `)`."],
  ['}', 'Write `()` to do nothing.'],
  ['else', 'Write `()` to do nothing.'],
  ['int', 'A global reference is declared outside methods, and a local one with `let r = ref 0 in`.'],
  ['not', 'Put the `not` and its operand in parentheses.'],
  ['-', 'Put the `-` and its operand in parentheses.'],
]);

const variable = tokenOfKind('name').map((name): Syntax => ({ kind: 'name', name: name.text, span: spanOf(name) }));
const literal = tokenOfKind('number').map(
  (digits): Syntax => ({ kind: 'int', value: BigInt(digits.text), span: spanOf(digits) }),
);
const otherAtom = required(bracketed, 'a term', ({ text }) => notTerms.get(text));
const simple = byNextToken(({ kind }) => (kind === 'name' ? variable : kind === 'number' ? literal : otherAtom));

function prefixed(operators: readonly UnaryOperator[], operand: Parser<Syntax>): Parser<Syntax> {
  const withPrefixes = sequenceOf([many(token(...operators)), operand, cursor]).map(([prefixes, inside, end]) =>
    prefixes.reduceRight((result, prefix) => unary(prefix, result, joinSpans(prefix, tokenAt(end, -1))), inside),
  );
  return byNextToken(({ text }) => (operators.includes(text as UnaryOperator) ? withPrefixes : operand));
}

function unary(prefix: Token, operand: Syntax, span: Span): Syntax {
  if (prefix.text === '-' && operand.kind === 'int') return { kind: 'int', value: -operand.value, span };
  return { kind: 'unary', operator: prefix.text as UnaryOperator, operand, span };
}

const atomPrefixes: readonly UnaryOperator[] = ['!', 'assert', 'fst', 'snd', 'ref'];
const atomStarts: ReadonlySet<string> = new Set(['(', ...atomPrefixes]);
const atom: Parser<Syntax> = prefixed(atomPrefixes, simple);

function startsAtom(at: Cursor): boolean {
  const { kind, text } = tokenAt(at);
  return kind === 'name' ? !startsDeclaration(at) : kind === 'number' || atomStarts.has(text);
}

const application: Parser<Syntax> = coroutine((run) => {
  const start = run(cursor);
  if (openers.has(tokenAt(start).text)) return run(statement);
  let left = run(atom);
  while (startsAtom(run(cursor))) {
    const right = run(atom);
    const span = spanBetween(start, run(cursor));
    left = { kind: 'binary', operator: 'apply', operatorSpan: span, left, right, span };
  }
  return left;
});

const operand: Parser<Syntax> = prefixed(['not', '-'], application);
const infix: Parser<Token> = satisfy(({ text }) => precedence.has(text));

/** Precedence climbing: the operators that bind at least as tightly as `least`. */
function operators(run: RunParser, least: number): Syntax {
  const start = run(cursor);
  let left = run(operand);
  for (let previous: Token | undefined; ; ) {
    const at = run(cursor);
    const level = precedence.get(tokenAt(at).text) ?? 0;
    if (level < least) return left;
    const sign = run(infix);
    warnOfGrouping(tokenAt(start), previous, at);
    previous = sign;
    const right = operators(run, level + 1);
    const span = spanBetween(start, run(cursor));
    left = { kind: 'binary', operator: sign.text as BinaryOperator, operatorSpan: spanOf(sign), left, right, span };
  }
}

/** Operators only: no assignment and no sequence. */
export const expression: Parser<Syntax> = coroutine((run) => operators(run, 1));

/** An expression that stops at a comma. */
export const component: Parser<Syntax> = coroutine((run) => operators(run, 2));

// Forms that are open to the right. They wait on a list, not on the stack, so a chain of any length is no nesting.

interface Open {
  /** An `else` branch and the right of `:=` stop at a `;`. Binders and sequences reach over it. */
  readonly reachesOverSemicolon: boolean;
  readonly start: Token;
  readonly elseToken?: Token;
  readonly close: (rest: Syntax, span: Span) => Syntax;
}

export interface Signature {
  readonly parameter: BinderSyntax;
  readonly type: MethodType;
}

function noSecondParameter(sign: string): Parser<null> {
  const message = 'A method has one parameter. Take a pair, as in `(p:int * int)`, and then give `:(RESULT)`.';
  return possibly(token(sign)).map((found) => found && refuse('syntax', found, message));
}

export function signature(result: Parser<Type>): Parser<Signature> {
  return coroutine((run) => {
    const open = run(required(token('('), 'a parameter, as in `(x:int)`'));
    const parameter = binderOf(run(required(tokenOfKind('name'), 'a parameter, as in `(x:int)` or `(u:unit)`')));
    run(required(token(':'), "`:` and the parameter's type, as in `(x:int)`"));
    const parameterType = run(type);
    run(noSecondParameter(','));
    run(closing(open));
    run(noSecondParameter('('));
    run(required(token(':'), "`:` and the result's type, as in `:(unit)`"));
    return { parameter, type: methodType(parameterType, run(result)) };
  });
}

export function lambda(head: Signature, body: Syntax, span: Span, self?: BinderSyntax): LambdaSyntax {
  return { kind: 'fun', parameter: head.parameter, type: head.type, body, span, self, label: '' };
}

const anyTerm: Parser<Syntax> = recursiveParser(() => term);

const letForm = 'Write `let x = M in N`, with one name and no type, or `letrec f (x:int) :(int) = M in N`.';
const letHead = sequenceOf([token('let'), required(tokenOfKind('name'), 'a name', letForm), expect('=', letForm)]);
const expectIn = expect('in', 'A `let` or `letrec` is followed by `in` and the term that uses it, not by `;`.');

const openLet: Parser<Open> = sequenceOf([letHead, anyTerm, expectIn]).map(([[start, name], bound]) => ({
  reachesOverSemicolon: true,
  start,
  close: (body, span) => ({ kind: 'let', binder: binderOf(name), bound, body, span }),
}));

const openLetrec: Parser<Open> = coroutine((run) => {
  const [start, name, head] = run(sequenceOf([token('letrec'), identifier, signature(type), expect('=')]));
  const binder = binderOf(name);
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

const openIf: Parser<Open> = coroutine((run) => {
  const [start, condition, , yes] = run(sequenceOf([token('if'), term, expectThen, term]));
  const elseToken = run(possibly(token('else'))) ?? missingElse(start, run(cursor));
  return {
    reachesOverSemicolon: false,
    start,
    elseToken,
    close: (no, span) => ({ kind: 'if', condition, yes, no, span }),
  };
});

function missingElse(start: Token, at: Cursor): never {
  const found = tokenAt(at);
  const message = `Expected \`else\`, but found ${describe(found)}. Every \`if\` needs one: write \`else ()\` to do nothing.`;
  refuse('missing-else', found, message, { message: 'this `if` has no `else`', span: start });
}

const openers: ReadonlyMap<string, Parser<Open>> = new Map([
  ['let', openLet],
  ['letrec', openLetrec],
  ['fun', openFun],
  ['if', openIf],
]);

const assignSign: Parser<Token> = token(':=');
const semicolons: Parser<Token[]> = many(token(';'));
const termEnds: ReadonlySet<string> = new Set(['', ')', '}', 'else', 'in']);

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
    const opener = openers.get(start.text);
    if (opener) {
      opened.push(run(opener));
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
