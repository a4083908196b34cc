// Sums and products are exact here, so that a condition such as `a - b < 0` can be asked, and never reverts.

import { refuse } from '../../../core/diagnostic.js';
import type { Comparison, IntegerOperator } from '../../../core/primitives.js';
import { excerpt } from '../../../core/source.js';
import { arithmetic, complement } from '../../lower/arithmetic.js';
import { all, type Code, first, int, no, not, numberIn, op, second } from '../../lower/code.js';
import { bytesIn, mobileType, numberAs } from '../../lower/convert.js';
import type { Operand } from '../../lower/operand.js';
import { ensure, panic } from '../../lower/reverts.js';
import { bitsOf, boolean, isValueType, type SolidityType, typeName, uint256, type ValueType } from '../../types.js';
import type { Phrase, PhraseOf } from './parse.js';
import type { Site } from './site.js';

export function literal(value: bigint): Operand {
  return { type: { kind: 'rational', numerator: value, denominator: 1n }, code: int(value) };
}

export function describeType(type: SolidityType): string {
  if (type.kind === 'rational') return 'a number';
  return type.kind === 'typeName' || type.kind === 'other' ? 'no value' : `of type ${typeName(mobileType(type))}`;
}

export function misfit({ span }: Phrase, { type }: Operand, wanted: string): never {
  return refuse('evaluation', span, `\`${excerpt(span, 30)}\` is ${describeType(type)}, but ${wanted} is needed.`);
}

export function truthOf(site: Site, phrase: Phrase, operand: Operand): Code {
  const fits = operand.type.kind === 'bool' || (site.isLoose && isNumber(site, operand.type));
  return fits ? operand.code : misfit(phrase, operand, 'a bool');
}

function isNumber({ isLoose }: Site, type: SolidityType): boolean {
  return type.kind === 'integer' || type.kind === 'rational' || (isLoose && isValueType(type));
}

export function numberOf(site: Site, phrase: Phrase, operand: Operand): Code {
  return isNumber(site, operand.type) ? operand.code : misfit(phrase, operand, 'a number');
}

/** Whether a value may stand for one of this type. Any number may stand for an address, as the panes show some so. */
export function fits(site: Site, from: SolidityType, to: SolidityType): boolean {
  if (isNumber(site, from) && isNumber(site, to)) return true;
  if (from.kind === 'rational') return isValueType(to) && to.kind !== 'bool';
  if (from.kind === 'text') return to.kind === 'bytes' || to.kind === 'fixedBytes' || to.kind === 'text';
  return (
    from.kind === to.kind && (from.kind === 'address' || from.kind === 'fixedBytes' || typeName(from) === typeName(to))
  );
}

/** The type in which two values are compared, or of which either is chosen. */
export function commonType(site: Site, { span }: Phrase, { type: a }: Operand, { type: b }: Operand): SolidityType {
  const isWider = isValueType(a) && isValueType(b) && bitsOf(a) > bitsOf(b);
  if (fits(site, a, b) && !isWider && b.kind !== 'rational') return b;
  if (fits(site, b, a)) return a;
  return refuse(
    'evaluation',
    span,
    `In \`${excerpt(span, 30)}\`, one side is ${describeType(a)} and the other is ${describeType(b)}.`,
  );
}

export function unaryOperation(site: Site, { operator, base }: PhraseOf<'unary'>, operand: Operand): Operand {
  const { type } = operand;
  if (operator === '!') return { type: boolean, code: not(truthOf(site, base, operand)) };
  const code = operator === '~' && type.kind === 'fixedBytes' ? operand.code : numberOf(site, base, operand);
  if (type.kind === 'rational') return literal(operator === '-' ? -type.numerator : ~type.numerator);
  return { type, code: operator === '-' ? op(no, '-', code) : complement(code, type as ValueType) };
}

export function binaryOperation(site: Site, phrase: PhraseOf<'binary'>, left: Operand, right: Operand): Operand {
  const { operator } = phrase;
  if (/^([<>]=?|[=!]=)$/.test(operator)) return { type: boolean, code: comparison(site, phrase, left, right) };
  const isExact = /^[-+*/%]$/.test(operator);
  const isBits = !isExact && operator !== '**' && left.type.kind === 'fixedBytes';
  const isBitwise = /^[&|^]$/.test(operator);
  const a = isBits ? left.code : numberOf(site, phrase.left, left);
  const b = isBits && isBitwise ? right.code : numberOf(site, phrase.right, right);
  if (operator === '/' || operator === '%') {
    if (numberIn(b) === 0n) refuse('evaluation', phrase.span, 'This divides by zero.');
    site.scope.builder.run(ensure(op(b, '!=', no), panic('divisionByZero')));
  }
  const exact = isExact ? op(a, operator as IntegerOperator, b) : undefined;
  if (left.type.kind === 'rational' && right.type.kind === 'rational')
    return literal((exact && numberIn(exact)) ?? onLiterals(phrase, left.type.numerator, right.type.numerator));
  const type = mobileType(isExact || isBitwise ? commonType(site, phrase, left, right) : left.type) as ValueType;
  if (exact) return { type: type.kind === 'integer' ? type : uint256, code: site.scope.builder.bind(exact) };
  return {
    type,
    code: arithmetic(site.scope, operator, operator === '**' ? ({ ...type, bits: 256 } as ValueType) : type, a, b),
  };
}

const mostBits = 4096n;

function onLiterals({ operator, span }: PhraseOf<'binary'>, a: bigint, b: bigint): bigint {
  if (/^[&|^]$/.test(operator)) return operator === '&' ? a & b : operator === '|' ? a | b : a ^ b;
  if (b < 0n) refuse('evaluation', span, `The right side of \`${operator}\` cannot be negative.`);
  if (operator === '>>') return a >> b;
  const bits = operator === '<<' ? b : BigInt(a.toString(2).length - 1) * b;
  if (bits > mostBits) refuse('evaluation', span, 'This is too large to evaluate.');
  return operator === '<<' ? a << b : a ** b;
}

/** Strings and bytes can be compared too, which saves hashing both. */
function comparison(site: Site, phrase: PhraseOf<'binary'>, left: Operand, right: Operand): Code {
  const { scope } = site;
  const operator = phrase.operator as Comparison;
  const type = mobileType(commonType(site, phrase, left, right));
  if (type.kind === 'fixedBytes' && !site.isLoose)
    return op(numberAs(scope, left, type), operator, numberAs(scope, right, type));
  if (isValueType(type)) return op(left.code, operator, right.code);
  if (type.kind !== 'bytes' || (operator !== '==' && operator !== '!='))
    refuse('evaluation', phrase.span, `\`${operator}\` cannot compare what is ${describeType(type)}.`);
  const [a, b] = [bytesIn(scope, left), bytesIn(scope, right)];
  const isSame = all([op(first(a), '==', first(b)), op(second(a), '==', second(b))]);
  return operator === '==' ? isSame : not(isSame);
}
