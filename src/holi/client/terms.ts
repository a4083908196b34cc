import { isBool, type MethodType, methodType, refType, showType, type Type, unitType } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import type { Cell } from '../../machine/value.js';

// Small pieces of a client's text.

export function signature(parameter: string, type: MethodType): string {
  return `(${parameter}:${showType(type.parameter)}) :(${showType(type.result)})`;
}

/** A global reference cannot hold a cell, so it holds a method that gives the cell. */
export function getter(cell: Cell, term: string): string {
  return `fun ${signature('_', methodType(unitType, refType(cell.content)))} -> ${term}`;
}

/** The same value with no type. Branches that disagree get one warning, and nothing that follows from them gets more. */
export function untyped(term: string): string {
  return `fst (if 0 then 0 else (${term}, 0))`;
}

/** The term in brackets, unless it is one word or number or has them already. */
export function atom(term: string): string {
  return /^[\w']+$/.test(term) || isBracketed(term) ? term : `(${term})`;
}

/** `f()`, `f(1)` and `f(1, 2)`. */
export function application(method: string, argument: string): string {
  return method + (isBracketed(argument) ? argument : `(${argument})`);
}

/** A call that the library may answer with `throw` or `revert`. Its result, of this type, is dropped. */
export function caught(call: string, result: Type): string {
  return `try { ${call}${result.kind === 'unit' ? '' : '; ()'} } catch { () }`;
}

function isBracketed(term: string): boolean {
  let depth = 0;
  for (let at = 0; at < term.length; at++) {
    depth += Number(term[at] === '(') - Number(term[at] === ')');
    if (depth === 0) return at > 0 && at === term.length - 1;
  }
  return false;
}

/** Pairs group to the left, so `(1, 2, 3)` needs no inner brackets, and a long one is no deep nesting. */
export function pairOf(left: string, right: string, leftIsPair: boolean): string {
  return `(${leftIsPair ? left.slice(1, -1) : left}, ${right})`;
}

/**
 * The paper's defval: any value of a type, for a place that the trace never gets to. Only in a new cell, which takes
 * its type from its contents, does a `bool` have to be written as one.
 */
export function anyValue(type: Type, isInCell = false): string {
  const part = (inner: Type): string =>
    inner.kind === 'method' ? `(${anyValue(inner)})` : anyValue(inner, isInCell || type.kind === 'ref');
  switch (type.kind) {
    case 'unit':
      return '()';
    case 'int':
      return isInCell && isBool(type) ? 'false' : '0';
    case 'pair':
      return pairOf(part(type.left), part(type.right), type.left.kind === 'pair');
    case 'ref':
      return `ref ${part(type.content)}`;
    case 'method':
      return `fun ${signature('_', type)} -> ${anyValue(type.result)}`;
    case 'list':
      return '[]';
    case 'map':
      return `map(${anyValue(type.item)})`;
    default:
      return unreachable(type);
  }
}
