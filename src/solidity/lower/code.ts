import { calculate, constant } from '../../arithmetic/integer.js';
import type { Origin } from '../../core/origins.js';
import type { BinaryOperator, IntegerOperator, UnaryOperator } from '../../core/primitives.js';
import type { Span } from '../../core/source.js';
import type { Binder, Foreign, MethodDeclaration, Unary } from '../../core/term.js';
import { type ListType, type MethodType, methodType, type Type, unitType } from '../../core/type.js';
import type { SolidityType } from '../types.js';

// The core's terms as the lowering builds them: with no ids and no levels, so that one piece can stand in several places.
// emit.ts makes real terms of them.

/** How a variable holds a value of its Solidity type. See layout.ts. */
export interface Holding {
  readonly type: SolidityType;
  readonly form: 'natural' | 'stored' | 'wire';
  readonly isInCell: boolean;
}

export interface Local {
  readonly kind: 'local';
  readonly name: string;
  /** Only for a variable of the user's. */
  readonly holding?: Holding;
  readonly span?: Span;
  readonly parts?: readonly string[];
  readonly range?: Binder['range'];
}

export type Global = { readonly name: string; readonly span: Span } & (
  | { readonly kind: 'cell'; readonly content: Type; readonly initial: Code }
  | { readonly kind: 'import'; readonly type: MethodType; readonly revertsWith: Type }
  | Method
);

export interface Method extends Pick<MethodDeclaration, 'invariant' | 'isView' | 'altersNestedCalls' | 'isFirst'> {
  readonly kind: 'method';
  readonly name: string;
  readonly span: Span;
  readonly isPublic?: boolean;
  readonly enabledBy?: Global;
  /** Set once its body has been lowered, which may mention the method itself. */
  lambda?: Code;
}

/** What the debugger says of a branch: the condition in the source, if there is one, and words for the two sides. */
export interface ForkNote {
  readonly test?: Span;
  readonly sides?: readonly [yes: string, no: string];
  /** The side that the debugger takes without asking, since so few users want the other. */
  readonly usual?: 'yes' | 'no';
}

type UnaryDetails = Pick<Unary, 'content' | 'label' | 'hasNoSum' | 'isGiven' | 'foreign'>;

export type Code =
  | { readonly kind: 'int'; readonly value: bigint }
  | { readonly kind: 'unit' }
  | Local
  | { readonly kind: 'global'; readonly global: Global }
  | { readonly kind: 'nil'; readonly type: ListType }
  | {
      readonly kind: 'unary';
      readonly operator: UnaryOperator;
      readonly operand: Code;
      readonly details?: UnaryDetails;
    }
  | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly left: Code; readonly right: Code }
  | { readonly kind: 'if'; readonly condition: Code; readonly yes: Code; readonly no: Code; readonly fork?: ForkNote }
  | { readonly kind: 'let'; readonly local?: Local; readonly bound: Code; readonly body: Code }
  | {
      readonly kind: 'fun';
      readonly parameter: Local;
      readonly type: MethodType;
      readonly body: Code;
      readonly label: string;
      readonly isFree: boolean;
    }
  /** `body` ends in the literal 1 to go on, and in 0 to leave. */
  | { readonly kind: 'loop'; readonly condition: Code; readonly body: Code; readonly fork?: ForkNote }
  | { readonly kind: 'try'; readonly body: Code; readonly local: Local; readonly handler: Code }
  /** Says where `code` came from. The terms inside it that say nothing have its span, and are no statements. */
  | { readonly kind: 'at'; readonly origin: Origin; readonly code: Code; readonly isAmbient?: boolean };

export function int(value: bigint | number): Code {
  return { kind: 'int', value: BigInt(value) };
}

export const noValue: Code = { kind: 'unit' };
export const no = int(0);
export const yes = int(1);

export function numberIn(code: Code): bigint | undefined {
  return code.kind === 'int' ? code.value : undefined;
}

export function named(global: Global): Code {
  return { kind: 'global', global };
}

export function unary(operator: UnaryOperator, operand: Code, details?: UnaryDetails): Code {
  return { kind: 'unary', operator, operand, details };
}

export function binary(left: Code, operator: BinaryOperator, right: Code): Code {
  return { kind: 'binary', operator, left, right };
}

/** Of operands that have no effects. What the text settles is worked out now. */
export function op(left: Code, operator: IntegerOperator, right: Code): Code {
  const a = numberIn(left);
  const b = numberIn(right);
  if (a !== undefined && b !== undefined) return int(calculate(operator, constant(a), constant(b)).constant);
  const isNeutral =
    operator === '+' || operator === '-' ? b === 0n : (operator === '*' || operator === '/') && b === 1n;
  return isNeutral ? left : binary(left, operator, right);
}

export function all(conditions: readonly Code[]): Code {
  const open = conditions.filter((condition) => numberIn(condition) !== 1n);
  return open.some((condition) => numberIn(condition) === 0n)
    ? no
    : open.slice(1).reduce((left, right) => op(left, '&&', right), open[0] ?? yes);
}

export function some(conditions: readonly Code[]): Code {
  const open = conditions.filter((condition) => numberIn(condition) !== 0n);
  return open.some((condition) => numberIn(condition) === 1n)
    ? yes
    : open.slice(1).reduce((left, right) => op(left, '||', right), open[0] ?? no);
}

export function not(condition: Code): Code {
  return op(condition, '==', no);
}

export function within(value: Code, [least, most]: readonly [bigint, bigint]): Code {
  return all([op(value, '>=', int(least)), op(value, '<=', int(most))]);
}

export function branch(condition: Code, then: Code, otherwise: Code, fork?: ForkNote): Code {
  const known = numberIn(condition);
  if (known !== undefined) return known === 0n ? otherwise : then;
  return { kind: 'if', condition, yes: then, no: otherwise, fork };
}

/** Pairs that group to the left. */
export function tuple(parts: readonly Code[]): Code {
  return parts.length === 0 ? noValue : parts.reduce((left, right) => binary(left, ',', right));
}

/** Of a tuple that has no effects. */
export function part(whole: Code, index: number, count: number): Code {
  if (count === 1) return whole;
  return index === count - 1 ? second(whole) : part(first(whole), index, count - 1);
}

export function first(whole: Code): Code {
  return whole.kind === 'binary' && whole.operator === ',' ? whole.left : unary('fst', whole);
}

export function second(whole: Code): Code {
  return whole.kind === 'binary' && whole.operator === ',' ? whole.right : unary('snd', whole);
}

export function read(cell: Code): Code {
  return unary('!', cell);
}

export function write(cell: Code, value: Code): Code {
  return binary(cell, ':=', value);
}

export function call(method: Code, argument: Code): Code {
  return binary(method, 'apply', argument);
}

export function foreign(operation: Foreign, ...operands: readonly Code[]): Code {
  return unary('foreign', tuple(operands), { foreign: operation });
}

export function given(condition: Code): Code {
  return numberIn(condition) === 1n ? noValue : unary('assume', condition, { isGiven: true });
}

export function local(name: string, details: Omit<Local, 'kind' | 'name'> = {}): Local {
  return { kind: 'local', name, ...details };
}

/** A method that O never gets, so that its type says nothing that matters. */
export function helper(label: string, parameter: Local, body: Code): Code {
  return { kind: 'fun', parameter, type: methodType(unitType, unitType), body, label, isFree: true };
}

/** The term whose value a piece of code has. */
export function tailOf(code: Code): Code {
  let tail = code;
  while (tail.kind === 'let' || tail.kind === 'at') tail = tail.kind === 'let' ? tail.body : tail.code;
  return tail;
}
