import { coroutine, many, type Parser, possibly, recursiveParser, sequenceOf } from 'arcsecond';
import { refuse } from '../../core/diagnostic.js';
import { limits, showCount } from '../../core/limits.js';
import { joinSpans, type Span } from '../../core/source.js';
import { intType, type MethodType, methodType, pairType, type Type, unitType } from '../../core/type.js';
import type { Token } from './lexer.js';
import { type } from './parse-type.js';
import { byNextToken, closing, nested, required, spanOf, token, tokenOfKind } from './tokens.js';
import type { BinderSyntax, LambdaSyntax, Syntax } from './tree.js';

// Parameters, and what a `let` binds. A tuple of names is one variable, which `fst` and `snd` then take apart.

export interface Pattern {
  readonly binder: BinderSyntax;
  /** Empty for a single name. Like pairs, they group to the left. */
  readonly parts: readonly Pattern[];
}

function single(name: string, span: Span): Pattern {
  return { binder: { kind: 'local', name, span: spanOf(span) }, parts: [] };
}

const mostInTuple = 100;

/** Its variable is named `(a, b)`, which no name in the text can hide. */
function tuple(first: Pattern, others: readonly Pattern[], span: Span): Pattern {
  if (others.length === 0) return first;
  const parts = [first, ...others];
  if (parts.length > mostInTuple) refuse('limit', span, `This is past the limit of ${mostInTuple} names.`);
  refuseRepeats(parts.flatMap(namesOf));
  const names = parts.map(({ binder }) => binder.name);
  return { binder: { kind: 'local', name: `(${names.join(', ')})`, span, parts: names }, parts };
}

function namesOf({ binder, parts }: Pattern): BinderSyntax[] {
  return parts.length === 0 ? [binder] : parts.flatMap(namesOf);
}

function refuseRepeats(binders: readonly BinderSyntax[]): void {
  const seen = new Set<string>();
  for (const { name, span } of binders) {
    if (seen.has(name) && name !== '_') refuse('duplicate-name', span, `\`${name}\` is named twice here. Rename one.`);
    seen.add(name);
  }
}

/** `body`, under a `let` for each part of a pattern whose own variable is bound already. */
export function unpacking({ binder: whole, parts }: Pattern, body: Syntax): Syntax {
  return parts.reduceRight<Syntax>((rest, part, at) => {
    const { span } = part.binder;
    let bound: Syntax = { kind: 'name', name: whole.name, span };
    for (let later = at + 1; later < parts.length; later++)
      bound = { kind: 'unary', operator: 'fst', operand: bound, span, isImplied: true };
    if (at > 0) bound = { kind: 'unary', operator: 'snd', operand: bound, span, isImplied: true };
    const inside = unpacking(part, rest);
    return { kind: 'let', binder: part.binder, bound, body: inside, span: joinSpans(span, body.span), isImplied: true };
  }, body);
}

export const letForm =
  'Write `let x = M in N` or `let (a, b) = M in N`, with no type, or `letrec f (x:int) :(int) = M in N`.';

const named: Parser<Pattern> = required(tokenOfKind('name'), 'a name', letForm).map((name) => single(name.text, name));

const bracketedPattern: Parser<Pattern> = coroutine((run) => {
  const open = run(token('('));
  const first = run(innerPattern);
  const others = run(many(token(',').chain(() => innerPattern)));
  return tuple(first, others, joinSpans(open, run(closing(open))));
});

export const pattern: Parser<Pattern> = byNextToken(({ text }) => (text === '(' ? bracketedPattern : named));
const innerPattern: Parser<Pattern> = nested(recursiveParser(() => pattern));

export interface Signature {
  readonly parameter: Pattern;
  readonly type: MethodType;
}

const typedName: Parser<readonly [Pattern, Type]> = sequenceOf([
  required(tokenOfKind('name'), 'a parameter, as in `(x:int)`'),
  required(token(':'), "`:` and the parameter's type, as in `(x:int)`"),
  type,
]).map(([name, , declared]) => [single(name.text, name), declared]);

const parameters: Parser<readonly [Pattern, Type]> = coroutine((run) => {
  const open = run(required(token('('), 'parameters, as in `(x:int)` or `()`'));
  const close = run(possibly(token(')')));
  if (close) return [single('_', joinSpans(open, close)), unitType];
  const [first, firstType] = run(typedName);
  const others = run(many(token(',').chain(() => typedName)));
  const span = joinSpans(open, run(closing(open)));
  const whole = others.reduce((left, [, right]) => pairType(left, right), firstType);
  if (whole.size > limits.parts) refuse('limit', span, `This is past the limit of ${showCount(limits.parts)} parts.`);
  return [
    tuple(
      first,
      others.map(([part]) => part),
      span,
    ),
    whole,
  ];
});

/** With no `:` and `result` after the parameters, the result is unit. */
export function signature(result: Parser<Type>): Parser<Signature> {
  return coroutine((run) => {
    const [parameter, parameterType] = run(parameters);
    const second = run(possibly(token('(')));
    if (second) refuse('syntax', second, 'Parameters go in one pair of parentheses, as in `(a:int, b:int)`.');
    const resultType = run(possibly(token(':'))) ? run(result) : unitType;
    return { parameter, type: methodType(parameterType, resultType) };
  });
}

/** The variables of a `forall`, as the parameters of a method. With none, it takes `()`. */
export function quantified(names: readonly Token[], span: Span): Signature {
  const [first, ...others] = names.map((name) => single(name.text, name));
  if (!first) return { parameter: single('()', span), type: methodType(unitType, unitType) };
  const integers = others.reduce((left) => pairType(left, intType), intType);
  return { parameter: tuple(first, others, span), type: methodType(integers, unitType) };
}

export function lambda(head: Signature, body: Syntax, span: Span, self?: BinderSyntax): LambdaSyntax {
  const { parameter, type: declared } = head;
  return {
    kind: 'fun',
    parameter: parameter.binder,
    type: declared,
    body: unpacking(parameter, body),
    span,
    self,
    label: '',
  };
}
