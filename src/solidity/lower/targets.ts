import type { Expression, FunctionCall, VariableDeclaration } from 'solidity-ast';
import { byteAt } from '../data/bytes.js';
import { withinDepth, withinGas } from '../data/effects.js';
import { OutOfScope } from '../data/wire.js';
import { withoutParentheses } from '../syntax.js';
import type { SolidityType } from '../types.js';
import { holdsOwnKind, isInStorage, isRecursive, isReference, isValueType, rangeOf } from '../types.js';
import type { Code } from './code.js';
import { first, foreign, int, no, op, part, read, second, tuple, yes } from './code.js';
import { convert, inForm } from './convert.js';
import { storedZero } from './layout.js';
import { computed } from './literals.js';
import type { Operand } from './operand.js';
import { placeOf, storageOperand } from './operand.js';
import type { Place } from './places.js';
import { bytePlace, cellPlace, itemPlace, lengthPlace, partPlace, storedItemPlace } from './places.js';
import { ensure, panic } from './reverts.js';
import type { Scope } from './scope.js';
import { declarationOf, evaluate, typeOf } from './scope.js';
import { ensureWritable, variablePlace } from './state.js';

/** What an expression such as `a[i].x` stands for, once its parts have been evaluated. */
export interface Target {
  readonly type: SolidityType;
  get(): Operand;
  set(value: Operand): void;
  /** `delete`. */
  clear(): void;
}

/** A place that holds the natural form: a variable, or a part of something in memory or calldata. */
function naturalTarget(scope: Scope, type: SolidityType, place: Place): Target {
  const { builder, layouts } = scope;
  return {
    type,
    get: () => ({ type, code: builder.bind(place.read, isValueType(type) ? rangeOf(type) : undefined) }),
    set: (value) => builder.run(place.write(convert(scope, value, type).code)),
    clear: () => builder.run(place.write(layouts.zero(type))),
  };
}

export function storedTarget(scope: Scope, type: SolidityType, place: Place): Target {
  const { builder } = scope;
  return {
    type,
    get: () =>
      isReference(type)
        ? storageOperand(type, place)
        : { type, code: builder.bind(place.read, isValueType(type) ? rangeOf(type) : undefined) },
    set(value) {
      const stored = inForm(scope, value, type, 'stored');
      ensureWritable(scope, place);
      builder.run(place.write(stored));
    },
    clear() {
      ensureWritable(scope, place);
      clearStored(scope, type, place);
    },
  };
}

function holdsMapping(type: SolidityType, around: readonly object[] = []): boolean {
  if (type.kind === 'array') return holdsMapping(type.item, around);
  if (type.kind !== 'struct' || around.includes(type.definition)) return type.kind === 'mapping';
  return type.members().some((member) => holdsMapping(member, [...around, type.definition]));
}

/** The EVM cannot list the keys of a mapping, so it keeps its items. */
function clearStored(scope: Scope, type: SolidityType, place: Place): void {
  const { builder } = scope;
  if (holdsMapping(type) && isRecursive(type)) throw new OutOfScope('`delete` of a struct that holds its own kind');
  if (!holdsMapping(type)) builder.run(place.write(storedZero(type)));
  else if (type.kind === 'struct')
    for (const [at, member] of type.members().entries())
      clearStored(scope, member, partPlace(place, at, type.definition.members.length));
  else if (type.kind === 'array') {
    builder.repeat(builder.bind(lengthPlace(place).read), (at) =>
      clearStored(scope, type.item, storedItemPlace(place, at)),
    );
    if (type.length === undefined) builder.run(lengthPlace(place).write(no));
  }
}

function valueTarget(operand: Operand): Target {
  const refuse = (): never => {
    throw new OutOfScope('an assignment to this');
  };
  return { type: operand.type, get: () => operand, set: refuse, clear: refuse };
}

export function variableTarget(scope: Scope, declaration: VariableDeclaration): Target {
  const { lowering, unit, context } = scope;
  const type = typeOf(scope, declaration);
  const variable = scope.variables.get(declaration.id);
  if (variable)
    return 'cell' in variable
      ? naturalTarget(scope, variable.type, cellPlace(variable.cell))
      : valueTarget(variable.operand);
  if (declaration.constant && declaration.value) {
    // The compiler evaluates it where it is used, so inside `unchecked` it wraps.
    const value = evaluate(scope, declaration.value);
    return valueTarget(value.type.kind === 'text' && isReference(type) ? value : convert(scope, value, type));
  }
  if (!declaration.stateVariable) throw new OutOfScope(`the variable \`${declaration.name}\``);
  return storedTarget(scope, type, variablePlace(lowering, unit.kind, declaration, context.self));
}

export function memberTarget(scope: Scope, struct: Operand, index: number): Target {
  const { type, code } = struct;
  const members = type.kind === 'struct' ? type.members() : [];
  const member = members[index] as SolidityType;
  const whole = isInStorage(type) ? placeOf(struct) : undefined;
  const checked = (value: Code): Code => (holdsOwnKind(type) ? foreign(withinDepth, value) : value);
  if (!whole) return naturalTarget(scope, member, cellPlace(part(checked(code), index, members.length)));
  if (holdsOwnKind(type)) scope.builder.run(checked(whole.read));
  return storedTarget(scope, member, partPlace(whole, index, members.length));
}

const lengths = [0n, 1n << 64n] as const;

/** Of an array, or of bytes. */
export function lengthOf({ builder }: Scope, operand: Operand): Code {
  const { type, code } = operand;
  if (type.kind === 'fixedBytes') return int(type.size);
  if (type.kind === 'array' && type.length !== undefined) return int(type.length);
  if (isInStorage(type)) return builder.bind(lengthPlace(placeOf(operand)).read, lengths);
  return builder.bind(first(type.kind === 'bytes' ? read(code) : code), lengths);
}

const oneByte = { kind: 'fixedBytes', size: 1 } as const;

export function indexTarget(scope: Scope, base: Operand, key: Operand, failure: Code = panic('badIndex')): Target {
  const { builder } = scope;
  const { type, code } = base;
  if (type.kind === 'mapping')
    return storedTarget(scope, type.item, itemPlace(placeOf(base), inForm(scope, key, type.key, 'stored')));
  const index = key.code;
  builder.run(ensure(op(index, '<', lengthOf(scope, base)), failure));
  if (type.kind === 'fixedBytes')
    return valueTarget({ type: oneByte, code: computed(builder, byteAt, tuple([int(type.size), code]), index) });
  // Nothing else leads to bytes that are in no cell, so a write to them has no effect.
  if (type.kind === 'text')
    return { ...valueTarget({ type: oneByte, code: computed(builder, byteAt, code, index) }), set() {}, clear() {} };
  if (type.kind === 'bytes')
    return storedTarget(scope, oneByte, bytePlace(isInStorage(type) ? placeOf(base) : cellPlace(code), index));
  if (type.kind !== 'array') throw new OutOfScope('this index');
  if (isInStorage(type)) return storedTarget(scope, type.item, storedItemPlace(placeOf(base), index));
  return naturalTarget(scope, type.item, itemPlace(cellPlace(second(code)), index));
}

/** Makes an array or bytes in storage one longer, and gives the new item. */
export function pushTarget(scope: Scope, array: Operand): Target {
  const { builder } = scope;
  const place = placeOf(array);
  const length = lengthOf(scope, array);
  ensureWritable(scope, place);
  builder.run(lengthPlace(place).write(op(foreign(withinGas, length), '+', yes)));
  if (array.type.kind === 'array') return storedTarget(scope, array.type.item, storedItemPlace(place, length));
  const content = partPlace(place, 1, 2);
  builder.run(content.write(op(content.read, '*', int(256))));
  return storedTarget(scope, oneByte, bytePlace(place, length));
}

export function pop(scope: Scope, array: Operand): void {
  const { builder } = scope;
  const place = placeOf(array);
  const length = lengthOf(scope, array);
  builder.run(ensure(op(length, '>', no), panic('emptyPop')));
  ensureWritable(scope, place);
  const last = builder.bind(op(length, '-', yes));
  const content = partPlace(place, 1, 2);
  if (array.type.kind === 'array') clearStored(scope, array.type.item, storedItemPlace(place, last));
  else builder.run(content.write(op(content.read, '/', int(256))));
  builder.run(lengthPlace(place).write(last));
}

export function locate(scope: Scope, written: Expression): Target {
  const node = withoutParentheses(written);
  if (node.nodeType === 'IndexAccess' && node.indexExpression) {
    const base = evaluate(scope, node.baseExpression);
    return indexTarget(scope, base, evaluate(scope, node.indexExpression));
  }
  if (node.nodeType === 'FunctionCall' && isPush(scope, node)) {
    const callee = withoutParentheses(node.expression);
    if (callee.nodeType === 'MemberAccess') return pushTarget(scope, evaluate(scope, callee.expression));
  }
  const declaration = declarationOf(scope, node);
  if (declaration?.nodeType !== 'VariableDeclaration') throw new OutOfScope('an assignment to this');
  const owner = node.nodeType === 'MemberAccess' ? typeOf(scope, node.expression) : undefined;
  if (node.nodeType !== 'MemberAccess' || owner?.kind !== 'struct') return variableTarget(scope, declaration);
  return memberTarget(scope, evaluate(scope, node.expression), owner.definition.members.indexOf(declaration));
}

function isPush(scope: Scope, { expression }: FunctionCall): boolean {
  const type = typeOf(scope, expression);
  return type.kind === 'function' && type.form === 'arraypush';
}
