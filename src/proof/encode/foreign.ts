import { tableEntry, truth } from '../../arithmetic/integer.js';
import type { Foreign, Unary } from '../../core/term.js';
import { mentions, type Type } from '../../core/type.js';
import type { ForeignOperation } from '../../machine/foreign.js';
import { integersOf } from '../../machine/maps.js';
import { assume } from '../../machine/step.js';
import { pair, type Value } from '../../machine/value.js';
import { getStuck } from './collections.js';
import { collectionsIn } from './items.js';
import type { PathEncoder } from './path-encoder.js';
import { layoutOfType } from './shape.js';
import { unpackOne } from './unpack.js';

// The clauses do not know what a foreign operation computes. They know only that it gives a value of its type, and
// equal integers for equal operands: each is an entry of a table that no predicate takes.

export function foreignResult(path: PathEncoder, term: Unary, operand: Value): Value {
  const foreign = term.foreign as Foreign;
  if (foreign.unsupported === 'always') return getStuck(path, term);
  if (foreign.unsupported === 'sometimes') noteUnsupported(path, term, operand);
  if (foreign.isIdentity) return operand;
  if (!foreign.remembers || operand.kind !== 'pair' || foreign.result.kind !== 'pair')
    return resultOf(path, foreign, foreign.result, operand);
  // Its record only ever constrains its results, which are left free here.
  return pair(operand.left, resultOf(path, foreign, foreign.result.right, operand.right));
}

function noteUnsupported(path: PathEncoder, term: Unary, operand: Value): void {
  const condition = (term.foreign as ForeignOperation).mayBeUnsupported?.(operand) ?? truth;
  if (path.allows(condition)) path.conclude({ kind: 'stuck', term }, assume(path.at, condition));
}

const numbers = new WeakMap<Foreign, number>();
let numbered = 0;

function resultOf(path: PathEncoder, foreign: Foreign, type: Type, operand: Value): Value {
  const layout = layoutOfType(type);
  const keys = integersOf(operand);
  const isFunction =
    !foreign.isArbitrary && keys.length > 0 && collectionsIn(operand).length === 0 && !mentions(type, 'list');
  if (!isFunction) return unpackOne(path, layout);
  if (!numbers.has(foreign)) numbers.set(foreign, numbered++);
  return unpackOne(
    path,
    layout,
    layout.fields.map((_, at) => tableEntry(`f${numbers.get(foreign)}_${at}_${keys.length}`, keys)),
  );
}
