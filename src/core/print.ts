import { isComparison, precedence, unaryPrimitives } from './primitives.js';
import { type Recursion, recurse } from './recursion.js';
import type { Binary, Lambda, Term, Unary } from './term.js';
import { showType } from './type.js';
import { unreachable } from './unreachable.js';

// The core's terms in the paper's notation.

// Levels of binding, the loosest first. The infix operators lie between `assignment` and `prefix`.
const sequence = -2;
const conditional = -1;
const assignment = 0;
const prefix = 7;
const application = 8;
const atom = 9;

/** Text to print in a term's place: how a configuration shows values and holes inside a term. */
export type Substitution = (term: Term) => string | undefined;

/** One line that parses back to the same term. */
export function printTerm(term: Term, substitute: Substitution = () => undefined): string {
  return recurse(print(term, sequence, true, substitute));
}

export function printSignature({ parameter, type }: Lambda): string {
  const [first, ...others] = parameter.parts ?? [parameter.name];
  const typed: string[] = [];
  let rest = type.parameter;
  for (const name of others.reverse()) {
    if (rest.kind !== 'pair') throw new Error('a tuple of parameters has too short a type');
    typed.unshift(`${name}:${showType(rest.right)}`);
    rest = rest.left;
  }
  return `(${[`${first}:${showType(rest)}`, ...typed].join(', ')}) :(${showType(type.result)})`;
}

/** The body under a binder, past the `let`s that take its tuple apart. A printed tuple of names implies those. */
export function writtenBody({ body }: { readonly body: Term }): Term {
  let rest = body;
  while (rest.kind === 'let' && isPartOfTuple(rest.bound)) rest = rest.body;
  return rest;
}

/** The variable of a tuple is named `(a, b)`. */
function isPartOfTuple(term: Term): boolean {
  let whole = term;
  while (whole.kind === 'unary') whole = whole.operand;
  return whole.kind === 'name' && whole.name.startsWith('(');
}

function levelOf(term: Term): number {
  switch (term.kind) {
    case 'int':
      return term.value < 0n ? prefix : atom;
    case 'unary':
      if (unaryPrimitives[term.operator].role === 'collect') return application;
      return term.operator === 'not' || term.operator === '-' ? prefix : atom;
    case 'binary':
      if (term.operator === 'append') return atom;
      if (term.operator === 'take' || term.operator === 'drop' || term.operator === 'update' || term.operator === '[]')
        return application;
      return term.operator === 'apply' ? application : (precedence.get(term.operator) ?? assignment);
    case 'let':
      return term.binder ? conditional : sequence;
    case 'if':
    case 'fun':
    case 'letrec':
    case 'loop':
    case 'try':
      return conditional;
    case 'nil':
    case 'unit':
    case 'name':
      return atom;
    default:
      return unreachable(term);
  }
}

/** `last` says that no `;` follows, which a binder would reach over. */
function* print(term: Term, least: number, last: boolean, substitute: Substitution): Recursion<string> {
  const given = substitute(term);
  if (given !== undefined) return given;
  const isBinder = term.kind === 'fun' || term.kind === 'letrec' || (term.kind === 'let' && term.binder);
  if (levelOf(term) < least || (isBinder && !last)) return `(${yield bare(term, true, substitute)})`;
  return yield bare(term, last, substitute);
}

function* bare(term: Term, last: boolean, substitute: Substitution): Recursion<string> {
  const whole = (inner: Term): Recursion<string> => print(inner, sequence, true, substitute);
  switch (term.kind) {
    case 'int':
      return String(term.value);
    case 'unit':
      return '()';
    case 'name':
      return term.name;
    case 'nil':
      return '[]';
    case 'loop': {
      const { condition, yes } = term.round;
      return `while ${yield whole(condition)} do { ${yield whole(yes.kind === 'let' && !yes.binder ? yes.bound : yes)} }`;
    }
    case 'try':
      return `try { ${yield whole(term.body)} } ${term.isFinally ? 'finally' : 'catch'} { ${yield whole(term.handler)} }`;
    case 'unary':
      return yield printUnary(term, substitute);
    case 'binary':
      return yield printBinary(term, last, substitute);
    case 'fun':
      return `fun ${printSignature(term)} -> ${yield whole(writtenBody(term))}`;
    case 'if': {
      const head = `if ${yield whole(term.condition)} then ${yield whole(term.yes)}`;
      return `${head} else ${yield print(term.no, conditional, last, substitute)}`;
    }
    case 'let':
      if (term.binder) {
        const body = term.binder.parts ? writtenBody(term) : term.body;
        return `let ${term.binder.name} = ${yield whole(term.bound)} in ${yield whole(body)}`;
      }
      return `${yield print(term.bound, conditional, false, substitute)}; ${yield whole(term.body)}`;
    case 'letrec': {
      const head = `letrec ${term.binder.name} ${printSignature(term.lambda)}`;
      return `${head} = ${yield whole(writtenBody(term.lambda))} in ${yield whole(term.body)}`;
    }
    default:
      return unreachable(term);
  }
}

function* argument(term: Term, substitute: Substitution): Recursion<string> {
  const text = yield print(term, sequence, true, substitute);
  return text === '()' ? text : `(${text})`;
}

function* printUnary({ operator, operand, foreign }: Unary, substitute: Substitution): Recursion<string> {
  if (foreign) return foreign.name + (yield argument(operand, substitute));
  const { role } = unaryPrimitives[operator];
  if (role === 'raise' && operand.kind === 'unit') return operator;
  if (role === 'assert' || role === 'assume' || role === 'collect' || role === 'raise')
    return `${operator}${yield argument(operand, substitute)}`;
  const inside = yield print(operand, operator === 'not' || operator === '-' ? prefix : atom, true, substitute);
  return operator === '!' || operator === '-' ? operator + inside : `${operator} ${inside}`;
}

function* printBinary(term: Binary, last: boolean, substitute: Substitution): Recursion<string> {
  const { operator, left, right } = term;
  if (operator === 'apply') {
    // `!f(x)` means `(!f)(x)`, but few readers would guess so.
    const callee = yield print(left, left.kind === 'unary' ? atom + 1 : application, true, substitute);
    return callee + (yield argument(right, substitute));
  }
  if (precedence.get(operator) === undefined && operator !== ':=') return yield printCollection(term, last, substitute);
  const level = levelOf(term);
  const leftLevel = operator === ':=' ? level + 1 : level;
  const rightLevel = operator === ':=' ? conditional : level + 1;
  // `a < b < c` and `not a < b` would parse back, but with a warning.
  const misleads =
    isComparison(operator) && 'operator' in left && (left.operator === 'not' || isComparison(left.operator));
  const before = yield print(left, misleads ? atom : leftLevel, true, substitute);
  return `${before}${operator === ',' ? '' : ' '}${operator} ${yield print(right, rightLevel, last, substitute)}`;
}

function* printCollection(
  { operator, left, right }: Binary,
  last: boolean,
  substitute: Substitution,
): Recursion<string> {
  const component = (inner: Term): Recursion<string> => print(inner, assignment + 2, true, substitute);
  if (operator === 'take' || operator === 'drop' || operator === 'update')
    return `${operator}(${yield component(left)}, ${yield component(right)})`;
  const before = yield print(left, application, true, substitute);
  if (operator === '[]') return `${before}[${yield print(right, sequence, true, substitute)}]`;
  if (operator === 'append') return `${before.slice(0, -1)}${before === '[]' ? '' : ', '}${yield component(right)}]`;
  const given = substitute(right);
  if (given !== undefined || right.kind !== 'binary') return `${before}[…] := ${given}`;
  let keys = '';
  for (let path = right.left; path.kind === 'binary'; path = path.left)
    keys = `[${yield print(path.right, sequence, true, substitute)}]${keys}`;
  return `${before}${keys} := ${yield print(right.right, conditional, last, substitute)}`;
}
