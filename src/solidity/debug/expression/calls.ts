// Conversions, a few built-in functions, getters and views.

import type { FunctionDefinition, VariableDeclaration } from 'solidity-ast';
import { constant, isConcrete } from '../../../arithmetic/integer.js';
import { refuse } from '../../../core/diagnostic.js';
import { excerpt } from '../../../core/source.js';
import { plural } from '../../../core/text.js';
import { intType } from '../../../core/type.js';
import type { ForeignOperation } from '../../../machine/foreign.js';
import { hexOf, lengthAndContent } from '../../data/bytes.js';
import { keccakOfHex } from '../../data/hashes.js';
import { foreign, no, op, unary } from '../../lower/code.js';
import { bytesIn, convert } from '../../lower/convert.js';
import { runFunction, typesOf } from '../../lower/functions.js';
import { type Operand, placeOf, resultsOperand } from '../../lower/operand.js';
import { ensure, panic } from '../../lower/reverts.js';
import type { Scope } from '../../lower/scope.js';
import { indexTarget, variableTarget } from '../../lower/targets.js';
import type { SyntaxNode } from '../../syntax.js';
import { isValueType, type SolidityType, typeName, uint256 } from '../../types.js';
import { typeOperand } from './members.js';
import { fits, misfit, numberOf } from './operators.js';
import type { Phrase, PhraseOf } from './parse.js';
import type { Site } from './site.js';

export type Argument = readonly [Phrase, Operand];

export function itemAt(site: Site, base: Argument, [phrase, key]: Argument): Operand {
  const [, whole] = base;
  const { type } = whole;
  if (!['mapping', 'array', 'bytes', 'fixedBytes', 'text'].includes(type.kind))
    misfit(...base, 'a mapping or an array');
  const wanted = type.kind === 'mapping' ? type.key : uint256;
  if (!fits(site, key.type, wanted)) misfit(phrase, key, `a key of type ${typeName(wanted)}`);
  if (type.kind !== 'mapping') site.scope.builder.run(ensure(op(key.code, '>=', no), panic('badIndex')));
  return indexTarget(site.scope, whole, key).get();
}

function requireCount({ base, span, values }: PhraseOf<'call'>, count: number): void {
  if (values.length !== count)
    refuse('evaluation', span, `\`${excerpt(base.span, 30)}\` takes ${plural(count, 'argument')}.`);
}

export function conversion(
  site: Site,
  call: PhraseOf<'call'>,
  type: SolidityType,
  values: readonly Argument[],
): Operand {
  requireCount(call, 1);
  const [phrase, operand] = values[0] as Argument;
  const from = operand.type;
  const isBytes = from.kind === 'bytes' || from.kind === 'text';
  if (type.kind === 'bytes' && isBytes)
    return convert(site.scope, operand, from.kind === 'bytes' ? { ...type, location: from.location } : type);
  const isNumber = (isValueType(from) || from.kind === 'rational') && (from.kind === 'bool') === (type.kind === 'bool');
  if (!isValueType(type) || !(isNumber || (isBytes && type.kind === 'fixedBytes')))
    misfit(phrase, operand, `one that converts to ${typeName(type)}`);
  // Exact arithmetic may have left the range of the operand's own type.
  const wide: Operand =
    from.kind === 'integer' || from.kind === 'rational' ? { ...operand, type: anyInteger } : operand;
  return convert(site.scope, wide, type);
}

const anyInteger: SolidityType = { kind: 'integer', bits: 4096, isSigned: true };

/** The contract's own hash keeps a record in a global, which this one may not have. */
const hash: ForeignOperation = {
  name: 'keccak256',
  result: intType,
  apply(bytes, context) {
    const [length, content] = lengthAndContent(bytes);
    if (!isConcrete(length) || !isConcrete(content)) context.getStuck('the hash of symbols is not known');
    return constant(keccakOfHex(hexOf(length.constant, content.constant)));
  },
};

/** Undefined for a name that is not built in. */
export function builtInCall(
  site: Site,
  call: PhraseOf<'call'>,
  name: string,
  values: readonly Argument[],
): Operand | undefined {
  const { scope } = site;
  if (name === 'addmod' || name === 'mulmod') {
    requireCount(call, 3);
    const [a = no, b = no, modulus = no] = values.map((value) => numberOf(site, ...value));
    scope.builder.run(ensure(op(modulus, '!=', no), panic('divisionByZero')));
    return { type: uint256, code: op(op(a, name === 'addmod' ? '+' : '*', b), '%', modulus) };
  }
  if (!['type', 'sum', 'keccak256'].includes(name)) return undefined;
  requireCount(call, 1);
  const [phrase, operand] = values[0] as Argument;
  const { type } = operand;
  if (name === 'type')
    return type.kind === 'typeName' ? typeOperand(type.named, true) : misfit(phrase, operand, 'a type');
  if (name === 'sum') {
    if (type.kind !== 'mapping' || type.item.kind !== 'integer') misfit(phrase, operand, 'a mapping of integers');
    return { type: uint256, code: scope.builder.bind(unary('sum', placeOf(operand).read)) };
  }
  if (type.kind !== 'bytes' && type.kind !== 'text') misfit(phrase, operand, 'a string or bytes');
  return { type: { kind: 'fixedBytes', size: 32 }, code: foreign(hash, bytesIn(scope, operand)) };
}

/** Calls the first of these functions that takes the values, or a variable's getter. */
export function callAmong(
  site: Site,
  call: PhraseOf<'call'>,
  nodes: readonly SyntaxNode[],
  scope: Scope,
  values: readonly Argument[],
): Operand {
  const [first] = nodes;
  if (first?.nodeType === 'VariableDeclaration') return getter(site, call, first, scope, values);
  const functions = nodes.filter((node) => node.nodeType === 'FunctionDefinition');
  const takes = ({ parameters }: FunctionDefinition): boolean => {
    const types = typesOf(scope, parameters);
    return (
      types.length === values.length && values.every(([, { type }], at) => fits(site, type, types[at] as SolidityType))
    );
  };
  const found = functions.find(takes);
  const name = excerpt(call.base.span, 30);
  if (!found) {
    const wanted = functions.map(({ parameters }) => `(${typesOf(scope, parameters).map(typeName).join(', ')})`);
    refuse('evaluation', call.span, `\`${name}\` takes ${[...new Set(wanted)].join(' or ')}.`);
  }
  if (found.stateMutability !== 'view' && found.stateMutability !== 'pure')
    refuse('evaluation', call.span, `\`${name}\` is no view, so it cannot be called here.`);
  const { syntax } = site.model;
  const run =
    found.virtual && call.base.kind === 'name'
      ? syntax.overrideOf(found, syntax.hierarchyOf(scope.unit.contract))
      : found;
  if (!run.body) refuse('evaluation', call.span, `The code of \`${name}\` is O's, and is not known.`);
  return resultsOperand(
    runFunction(
      scope,
      run,
      values.map(([, operand]) => operand),
    ),
  );
}

function getter(
  site: Site,
  call: PhraseOf<'call'>,
  variable: VariableDeclaration,
  scope: Scope,
  keys: readonly Argument[],
): Operand {
  return keys.reduce((whole, key) => itemAt(site, [call.base, whole], key), variableTarget(scope, variable).get());
}
