import { type Diagnostic, error } from '../core/diagnostic.js';
import type { UnaryCollectionOperator } from '../core/primitives.js';
import { excerpt } from '../core/source.js';
import { intType, isKeyType, mapType } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import type { BinarySyntax, Syntax, UnarySyntax } from './syntax/tree.js';
import { expectKind, expectType, type Inferred, known, mismatch, type TypeContext } from './type-context.js';

// The typing rules for lists and maps.

export function inferUnaryOnCollection(
  term: UnarySyntax,
  operator: UnaryCollectionOperator,
  operand: Inferred,
  context: TypeContext,
): Inferred {
  switch (operator) {
    case 'map':
      term.content = mapType(context.holes.make(), operand ?? context.holes.make());
      return term.content;
    case 'len':
      expectKind(term.operand, operand, 'list', '`len` takes a list', context);
      return intType;
    case 'sum': {
      const map = expectKind(term.operand, operand, 'map', '`sum` takes a map of integers', context);
      if (map) expectType(term.operand, map, mapType(map.key, intType), 'The operand of `sum`', context);
      return intType;
    }
    default:
      return unreachable(operator);
  }
}

export function inferBinaryOnCollection(
  term: BinarySyntax,
  left: Inferred,
  right: Inferred,
  context: TypeContext,
): Inferred {
  const { operator } = term;
  if (operator === '[]') return inferIndex(term, left, right, context);
  const list = expectKind(term.left, left, 'list', `\`${operator}\` takes a list`, context);
  if (operator === 'take' || operator === 'drop')
    expectType(term.right, right, intType, `The count of \`${operator}\``, context);
  else if (list && operator === 'append')
    expectType(term.right, right, list.item, 'Like the first item, this one', context);
  else if (list) expectType(term.right, right, list, 'Like the list before `++`, this', context);
  return list;
}

export function inferIndex(term: BinarySyntax, left: Inferred, index: Inferred, context: TypeContext): Inferred {
  const whole = known(left, context);
  const isMap = (whole?.kind === 'ref' ? whole.content : whole)?.kind === 'map';
  term.isTotal = isMap;
  const collection = expectKind(term.left, whole, isMap ? 'map' : 'list', 'Only a list or a map has an index', context);
  if (collection?.kind === 'list') expectType(term.right, index, intType, 'An index', context);
  else if (
    collection &&
    expectType(term.right, index, collection.key, 'The key', context) &&
    !isKeyType(context.holes.filled(collection.key))
  )
    mismatch(term.right, "A map's key is an `int` or a tuple of them.", context);
  return collection?.item;
}

export function writeToValue(base: Syntax): Diagnostic {
  const isRead = base.kind === 'unary' && base.operator === '!';
  const advice = isRead
    ? `Leave out the \`!\`, as in \`${excerpt(base.operand.span, 30)}[i] := v\`.`
    : 'Put it in a cell with `ref`.';
  return error('not-a-cell', base.span, `A list or a map is a value, and changes only in a cell. ${advice}`);
}
