// The errors and functions of a compilation, by which raw bytes are read as `Late(3)` or `transfer(bob, 5)`.

import { constant, integerKey, isConcrete } from '../../arithmetic/integer.js';
import type { Style } from '../../arithmetic/show.js';
import { inNumbers } from '../../machine/map-integers.js';
import { integersOf } from '../../machine/maps.js';
import { leaves, type Value } from '../../machine/value.js';
import { decoder, encoder, selectorType } from '../data/abi.js';
import { leadingBytes } from '../data/bytes.js';
import { selectorOf } from '../data/hashes.js';
import { onNumbers } from '../data/on-numbers.js';
import { OutOfScope, withTypes } from '../data/wire.js';
import { getterOf, parametersIn } from '../interface.js';
import { errorSelector, panicSelector } from '../lower/reverts.js';
import type { ContractModel } from '../model.js';
import { selectorIn } from '../syntax.js';
import { abiName, type Parameter, type SolidityType, stringInMemory, uint256 } from '../types.js';

export interface Signature {
  readonly name: string;
  readonly selector: bigint;
  readonly parameters: readonly Parameter[];
}

export interface Decoded extends Signature {
  readonly parts: readonly (readonly [Value, SolidityType])[];
}

const builtInErrors: readonly Signature[] = [
  { name: 'Error', selector: errorSelector, parameters: [{ name: 'reason', type: stringInMemory }] },
  { name: 'Panic', selector: panicSelector, parameters: [{ name: 'code', type: uint256 }] },
];

const errors = new WeakMap<ContractModel, readonly Signature[]>();

export function errorsOf(model: ContractModel): readonly Signature[] {
  const declared = (): Signature[] =>
    model.syntax.all('ErrorDefinition').map(({ name, parameters: list }) => {
      const parameters = parametersIn(model, list);
      return { name, parameters, selector: selectorOf(`${name}(${parameters.map(({ type }) => abiName(type))})`) };
    });
  const all = errors.get(model) ?? [...builtInErrors, ...declared()];
  errors.set(model, all);
  return all;
}

const functions = new WeakMap<ContractModel, readonly Signature[]>();

/** Those of interfaces too. A library's may take what the ABI cannot encode, and no call to O goes to one. */
export function functionsOf(model: ContractModel): readonly Signature[] {
  const { syntax } = model;
  const declared = (): Signature[] =>
    [...syntax.all('FunctionDefinition'), ...syntax.all('VariableDeclaration')].flatMap((node) => {
      const selector = selectorIn(node);
      if (selector === undefined || syntax.ownerOf(node)?.contractKind === 'library') return [];
      const isGetter = node.nodeType === 'VariableDeclaration';
      const parameters = isGetter ? getterOf(model, node).parameters : parametersIn(model, node.parameters);
      return [{ name: node.name, selector, parameters }];
    });
  const all = functions.get(model) ?? declared();
  functions.set(model, all);
  return all;
}

/** Undefined unless the bytes are just what encoding the result gives, so that nothing is hidden by showing it. */
export function decodeBySelector(data: Value, signatures: readonly Signature[], { model }: Style): Decoded | undefined {
  const bytes = model ? inNumbers(data, model) : data;
  const leading = onNumbers(leadingBytes, bytes, constant(BigInt(selectorType.size)));
  if (leading?.kind !== 'int' || leading.summands.length > 0) return undefined;
  const signature = signatures.find(({ selector }) => selector === leading.constant);
  try {
    return signature && decodeAs(bytes, signature);
  } catch (thrown) {
    if (thrown instanceof OutOfScope) return undefined;
    throw thrown;
  }
}

function decodeAs(bytes: Value, signature: Signature): Decoded | undefined {
  const types = signature.parameters.map(({ type }) => type);
  const result = onNumbers(decoder(types, selectorType.size), bytes);
  if (result?.kind !== 'pair') return undefined;
  const parts = withTypes(result.right, types);
  const values = parts.map(([value]) => value);
  const again = encodeWithSelector(signature, values);
  const keyOf = (value: Value): string => integersOf(value).map(integerKey).join();
  return again && keyOf(again) === keyOf(bytes) ? { ...signature, parts } : undefined;
}

/** Undefined if the length of some bytes is a symbol. */
function encodeWithSelector({ selector, parameters }: Signature, values: readonly Value[]): Value | undefined {
  const types = parameters.map(({ type }) => type);
  return onNumbers(encoder(types, 'selector'), constant(selector), ...values);
}

export function isNumbers(value: Value): boolean {
  return leaves(value).every((leaf) => leaf.kind === 'int' && isConcrete(leaf));
}

/** Undefined unless the values have numbers alone. */
export function encodeNumbers(signature: Signature, values: readonly Value[]): Value | undefined {
  return values.every(isNumbers) ? encodeWithSelector(signature, values) : undefined;
}
