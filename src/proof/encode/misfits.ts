import { positionOf } from '../../core/source.js';
import {
  componentTypes,
  intType,
  type ListType,
  pairType,
  sameType,
  showType,
  type Type,
  unitType,
  withoutBools,
} from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import { pair, typeOfNamed, type Value } from '../../machine/value.js';
import { Uncovered } from './clause.js';
import { collectionsIn, poolOfItems } from './items.js';
import { isFlat } from './pack.js';
import type { PathEncoder } from './path-encoder.js';
import { isTabular, layoutOfType } from './shape.js';
import { unpackOne } from './unpack.js';

// A misfit is a value that an ill-typed library gives to O in the place of one of another type. A well-typed client
// cannot tell, and may pass it on wherever the declared type is wanted.
//
// A misfit of integers and units alone is easy to allow for: from then on, O may supply such a value at that type.
// One with a method or a cell in it is a leak. If `leak` returns a `ref (unit -> unit)` as a `ref int`, the client can
// write 7 over the library's method. The clauses do not follow that, so nothing is proved unless no leak can happen.

function typeOfValue(value: Value): Type {
  switch (value.kind) {
    case 'int':
      return intType;
    case 'unit':
      return unitType;
    case 'pair':
      return pairType(typeOfValue(value.left), typeOfValue(value.right));
    case 'list':
    case 'map':
      return value.type;
    case 'cell':
    case 'closure':
    case 'abstract':
      return typeOfNamed(value);
    default:
      return unreachable(value);
  }
}

/** Takes note of the misfits in a value that O gets as one of type `declared`. */
export function noteMisfits(path: PathEncoder, value: Value, declared: Type): void {
  if (value.kind === 'pair' && declared.kind === 'pair') {
    noteMisfits(path, value.left, declared.left);
    noteMisfits(path, value.right, declared.right);
    return;
  }
  const found = typeOfValue(value);
  if (sameType(withoutBools(found), withoutBools(declared))) return;
  if (isFlat(value) && collectionsIn(value).length === 0) path.inventory.addMisfit(declared, found);
  else noteLeak(path, found, declared);
}

function noteLeak(path: PathEncoder, found: Type, declared: Type): void {
  const { term } = path;
  if (!term) throw new Error('the library build has only values of the declared types');
  const reason =
    `a type mismatch on line ${positionOf(path.at.build.program.origins.span(term)).line} may give the client a value of type \`${showType(found)}\` ` +
    `as one of type \`${showType(declared)}\`, and the prover cannot tell what a client does with that`;
  path.inventory.leaks.set(term, reason);
  path.conclude({ kind: 'leaks', term });
}

/** Any value that O can supply at a type. */
export function supply(path: PathEncoder, type: Type): Value {
  const chosen = path.choose([type, ...path.inventory.misfitsAt(type)]);
  if (chosen === type && type.kind === 'pair') return pair(supply(path, type.left), supply(path, type.right));
  if (chosen.kind === 'list') noteSuppliedList(path, chosen);
  return supplyFitting(path, chosen);
}

function noteSuppliedList({ inventory }: PathEncoder, type: ListType): void {
  const hasMisfits = (part: Type): boolean =>
    inventory.misfitsAt(part).length > 0 || componentTypes(part).some(hasMisfits);
  if (!isTabular(type)) inventory.include(inventory.supplied, [poolOfItems(type)]);
  else if (hasMisfits(type.item))
    throw new Uncovered('a type mismatch may let the client put a value of the wrong kind in a list');
}

/** For a value that the library never looks at, so that a misfit would only repeat the path. */
export function supplyFitting(path: PathEncoder, type: Type): Value {
  return unpackOne(path, layoutOfType(type));
}
