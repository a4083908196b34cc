// The instructions that only compute. A word's `most` spares the wrapping where none can happen.

import { OutOfScope } from '../../data/wire.js';
import { bitsOf, uint256 } from '../../types.js';
import { arithmetic } from '../arithmetic.js';
import type { Code } from '../code.js';
import { all, branch, int, no, not, numberIn, op, some } from '../code.js';
import { wrapped } from '../convert.js';
import type { Scope } from '../scope.js';
import type { Word } from './words.js';
import { literalWord, mostWord, plain, truthIn, wordOf } from './words.js';

type Operation = (scope: Scope, ...operands: Word[]) => Word;

function unchecked(scope: Scope, left: Word, operator: string, right: Word, most?: bigint): Word {
  const code = arithmetic({ ...scope, isUnchecked: true }, operator, uint256, plain(left).code, plain(right).code);
  return wordOf(code, most);
}

function lesser(left: bigint, right: bigint): bigint {
  return left - right < 0n ? left : right;
}

function add(scope: Scope, left: Word, right: Word): Word {
  if (right.base && !left.base) return add(scope, right, left);
  const most = left.most + plain(right).most;
  if (most > mostWord || left.dirtyAs) return unchecked(scope, left, '+', right);
  return { ...wordOf(op(left.code, '+', right.code), most), base: left.base };
}

function multiply(scope: Scope, left: Word, right: Word): Word {
  const most = plain(left).most * plain(right).most;
  if (most === 0n) return literalWord(0);
  const product = op(left.code, '*', right.code);
  return most > mostWord ? wordOf(reduced(scope, product, int(mostWord + 1n))) : wordOf(product, most);
}

/** A product that fits, as most do, is a case of its own, in which the solver meets no remainder. */
function reduced({ builder }: Scope, product: Code, modulus: Code): Code {
  const exact = builder.bind(product);
  return builder.bind(branch(op(exact, '<', modulus), exact, op(exact, '%', modulus)));
}

function mulmod(scope: Scope, left: Word, right: Word, by: Word): Word {
  const product = op(plain(left).code, '*', plain(right).code);
  return numberIn(plain(by).code)
    ? wordOf(reduced(scope, product, by.code), by.most)
    : divide(scope, product, '%', by, mostWord);
}

/** With a divisor of 0 the result is 0. */
function divide({ builder }: Scope, dividend: Code, operator: '/' | '%', divisor: Word, most: bigint): Word {
  const { code } = plain(divisor);
  const result = builder.choose(
    code,
    () => op(dividend, operator, code),
    () => no,
  );
  return wordOf(builder.bind(result), operator === '%' ? lesser(divisor.most, most) : most);
}

function comparison(operator: '<' | '>' | '==', isSigned = false): Operation {
  return ({ builder }, left, right) => {
    const [a, b] = [left, right].map((word) =>
      isSigned ? wrapped(builder, plain(word).code, { ...uint256, isSigned }, [0n, word.most]) : plain(word).code,
    ) as [Code, Code];
    return wordOf(op(a, operator, b), 1n);
  };
}

/** A mask that keeps none of the junk makes a word clean. */
function cleanedBy(word: Word, mask: bigint | undefined): Word {
  const { dirtyAs: type } = word;
  if (!type || type.kind === 'bool' || mask === undefined) return word;
  const used = ((1n << BigInt(bitsOf(type))) - 1n) << BigInt(type.kind === 'fixedBytes' ? 256 - bitsOf(type) : 0);
  return (mask & ~used) === 0n ? wordOf(word.code, word.most) : word;
}

function and(scope: Scope, left: Word, right: Word): Word {
  const isMask = (word: Word): boolean => !word.dirtyAs && numberIn(word.code) !== undefined;
  if (isMask(left) && !isMask(right)) return and(scope, right, left);
  const mask = numberIn(plain(right).code);
  const value = plain(cleanedBy(left, mask));
  if (mask !== undefined && (mask & (mask + 1n)) === 0n && value.most <= mask) return value;
  if (value.most <= 1n && right.most <= 1n) return wordOf(all([value.code, right.code]), 1n);
  return unchecked(scope, value, '&', right, lesser(value.most, right.most));
}

function or(scope: Scope, left: Word, right: Word): Word {
  return plain(left).most <= 1n && plain(right).most <= 1n
    ? wordOf(some([left.code, right.code]), 1n)
    : unchecked(scope, left, '|', right);
}

const operations: Readonly<Record<string, Operation>> = {
  add,
  sub: (scope, left, right) => unchecked(scope, left, '-', right),
  mul: multiply,
  div: (scope, left, right) => divide(scope, plain(left).code, '/', right, left.most),
  mod: (scope, left, right) => divide(scope, plain(left).code, '%', right, left.most),
  addmod: (scope, left, right, by) => divide(scope, op(plain(left).code, '+', plain(right).code), '%', by, mostWord),
  mulmod,
  exp: (scope, left, right) => unchecked(scope, left, '**', right),
  lt: comparison('<'),
  gt: comparison('>'),
  eq: comparison('=='),
  slt: comparison('<', true),
  sgt: comparison('>', true),
  iszero: (_, word) => wordOf(not(truthIn(word)), 1n),
  not: (_, word) => wordOf(op(literalWord(mostWord).code, '-', plain(word).code)),
  and,
  or,
  xor: (scope, left, right) => unchecked(scope, left, '^', right),
  shl: (scope, places, word) => unchecked(scope, word, '<<', places),
  shr: (scope, places, word) => unchecked(scope, word, '>>', places, word.most >> (numberIn(places.code) ?? 0n)),
};

export function onlyComputes(name: string): boolean {
  return Object.hasOwn(operations, name);
}

export function compute(scope: Scope, name: string, operands: readonly Word[]): Word {
  const operation = onlyComputes(name) ? operations[name] : undefined;
  if (!operation) throw new OutOfScope(`\`${name}\` in assembly`);
  return operation(scope, ...operands);
}
