// What assembly computes with: words of 256 bits, some of which are addresses in memory.

import { scaleOf } from '../../data/bytes.js';
import { OutOfScope } from '../../data/wire.js';
import type { ValueType } from '../../types.js';
import { bitsOf, isSigned, rangeOf, uint256 } from '../../types.js';
import type { Code } from '../code.js';
import { first, int, no, numberIn, op } from '../code.js';
import { mayBePrecompile, wrapped } from '../convert.js';
import { mayBeDirty, noteDirt } from '../dirt.js';
import type { Scope } from '../scope.js';

export const wordSize = 32;
export const mostWord = scaleOf(wordSize) - 1n;

/** Where free memory began when the block did, or where a `bytes` of Solidity's does. No number is known for either. */
export type Base = 'free' | { readonly cell: Code; readonly bytes: Code };

export interface Word {
  /** From 0 up to `most`. With a `base`, it counts from there. */
  readonly code: Code;
  readonly most: bigint;
  readonly base?: Base;
  /** The bytes whose length it is. */
  readonly measures?: Code;
  /** `code` is right only in the bits of this type. See dirt.ts. */
  readonly dirtyAs?: ValueType;
}

export function wordOf(code: Code, most: bigint = mostWord): Word {
  return { code, most: numberIn(code) ?? most };
}

export function literalWord(value: bigint | number): Word {
  return wordOf(int(value));
}

export function lengthWord(bytes: Code): Word {
  return { ...wordOf(first(bytes), (1n << 64n) - 1n), measures: bytes };
}

/** The same word, if all its bits are known. */
export function plain(word: Word): Word {
  if (word.base) throw new OutOfScope('assembly that computes with an address in memory');
  if (word.dirtyAs) throw new OutOfScope("assembly that reads the unused bits of a variable's word");
  return word;
}

export function literalIn(word: Word, what: string): bigint {
  const value = numberIn(plain(word).code);
  if (value === undefined) throw new OutOfScope(`assembly with ${what} that is not constant`);
  return value;
}

/** Not 0 just where the word is not. Whatever else is in the word of a `bool`, that much is right. */
export function truthIn(word: Word): Code {
  return word.dirtyAs?.kind === 'bool' ? word.code : plain(word).code;
}

/** The EVM looks at the low 160 bits alone. */
export function accountIn({ builder }: Scope, word: Word): Code {
  const { code, most } = word.dirtyAs?.kind === 'address' ? word : plain(word);
  return most < scaleOf(20) ? code : builder.bind(op(code, '%', int(scaleOf(20))));
}

export function wordOfValue(scope: Scope, code: Code, type: ValueType): Word {
  if (type.kind === 'function') throw new OutOfScope('assembly that reads a function value');
  const dirtyAs = mayBeDirty(scope, type, code) ? type : undefined;
  if (isSigned(type)) return { ...wordOf(wrapped(scope.builder, code, uint256, rangeOf(type))), dirtyAs };
  const scale = type.kind === 'fixedBytes' ? scaleOf(wordSize - type.size) : 1n;
  return { ...wordOf(op(code, '*', int(scale)), rangeOf(type)[1] * scale), dirtyAs };
}

/** What Solidity makes of a word, which is to ignore the bits that the type does not use. */
export function valueOfWord(scope: Scope, word: Word, type: ValueType): Code {
  const isSame = word.dirtyAs?.kind === type.kind && bitsOf(word.dirtyAs) === bitsOf(type);
  const { code, most } = isSame ? word : plain(word);
  if (type.kind === 'address' && mayBePrecompile(code)) scope.lowering.use('precompiles');
  if (type.kind !== 'fixedBytes' && most <= rangeOf(type)[1] && type.kind !== 'function') return code;
  if (type.kind === 'enum' || type.kind === 'function') throw new OutOfScope(`assembly that makes this ${type.kind}`);
  noteDirt(scope, type);
  if (type.kind === 'bool') return op(code, '!=', no);
  return type.kind === 'fixedBytes'
    ? op(code, '/', int(scaleOf(wordSize - type.size)))
    : wrapped(scope.builder, code, type, [0n, most]);
}
