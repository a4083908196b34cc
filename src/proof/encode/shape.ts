import type { Binder, Lambda, Term, Unary } from '../../core/term.js';
import {
  type ListType,
  type MapType,
  type MethodType,
  mentions,
  type Type,
  typeKey,
  withoutBools,
} from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import type { Named } from '../../machine/value.js';
import { type Field, Uncovered } from './clause.js';

// Predicates take only integers. So a value is split into its integers and its shape, and each shape gets predicates
// of its own. Shapes come from running the code and never from its types, which may be wrong.

/** Cells that the clauses do not tell apart: those of one type that O shares, or those that one `ref` makes. */
export interface Region {
  readonly key: string;
  readonly content: Type;
  /** Left out for shared cells. */
  readonly site?: Unary;
}

export type Shape =
  | { readonly kind: 'int' | 'unit' }
  | { readonly kind: 'pair'; readonly left: Shape; readonly right: Shape }
  | CollectionShape
  | { readonly kind: 'declared'; readonly value: Named }
  /** With `hasIdentity`, a method's first integer is its identity. */
  | { readonly kind: 'abstract'; readonly type: MethodType; readonly hasIdentity?: boolean }
  | {
      readonly kind: 'closure';
      readonly lambda: Lambda;
      readonly captured: readonly Shape[];
      readonly hasIdentity: boolean;
    }
  /**
   * Some closure from the lambda's pool, of which only a few integers are kept. It ends the chain where closures
   * capture others of their own lambda.
   */
  | { readonly kind: 'folded'; readonly lambda: Lambda; readonly integers: readonly KeptInteger[] }
  /** A cell that nothing else can reach. `given` numbers those that a procedure got from its caller. */
  | { readonly kind: 'cell'; readonly site: Unary; readonly content: Shape; readonly given?: number }
  /** Some cell of a region. Its one integer is its identity. */
  | { readonly kind: 'loose'; readonly region: Region }
  /** One of the cells of an object that O already holds. */
  | { readonly kind: 'member'; readonly index: number }
  /** The same as an earlier integer, or an earlier cell. */
  | { readonly kind: 'same int' | 'same cell'; readonly index: number };

/** Where one of the integers of a folded closure comes from. See links.ts. */
export interface KeptInteger {
  readonly key: string;
  readonly binder: Binder;
  /** The way to it, if the variable is a pair. */
  readonly sides: readonly ('fst' | 'snd')[];
  readonly isOfBase: boolean;
}

/** Its integers are a list's length, or a map's sum and its flag, and then those of `item`, as tables. */
export interface CollectionShape {
  readonly kind: 'collection';
  readonly type: ListType | MapType;
  readonly hasSum: boolean;
  /** Left out if the items are in a pool. */
  readonly item: Shape | undefined;
}

/** The shapes of a few values, and a field for each of their integers. */
export interface Layout {
  readonly key: string;
  readonly shapes: readonly Shape[];
  readonly fields: readonly Field[];
}

/** An exact cell among some values: what it holds, and where among their integers its own begin. */
export interface CellLayout {
  readonly name: string;
  readonly site: Unary;
  readonly content: Layout;
  readonly offset: number;
}

export interface Bundle {
  readonly layout: Layout;
  readonly cells: readonly CellLayout[];
}

export function layoutOf(shapes: readonly Shape[], fields: readonly Field[]): Layout {
  return { key: shapes.map(shapeKey).join(' '), shapes, fields };
}

export function termKey({ id }: Term): string {
  return `@${id}`;
}

export function shapeKey(shape: Shape): string {
  switch (shape.kind) {
    case 'pair':
      return `(${shapeKey(shape.left)},${shapeKey(shape.right)})`;
    case 'collection':
      return `${typeKey(shape.type)}${shape.hasSum ? '+' : ''}<${shape.item ? shapeKey(shape.item) : ''}>`;
    case 'declared':
      return String(shape.value.id);
    case 'abstract':
      return `<${typeKey(shape.type)}>`;
    case 'closure':
      return `${termKey(shape.lambda)}[${shape.captured.map(shapeKey)}]`;
    case 'folded':
      return `${termKey(shape.lambda)}*[${shape.integers.map(({ key }) => key)}]`;
    case 'cell':
      return `${termKey(shape.site)}#${shape.given ?? ''}{${shapeKey(shape.content)}}`;
    case 'loose':
      return `{${shape.region.key}}`;
    case 'member':
    case 'same int':
    case 'same cell':
      return `${shape.kind} ${shape.index}`;
    case 'int':
    case 'unit':
      return shape.kind;
    default:
      return unreachable(shape);
  }
}

/** Whether a type has only integers in it, so that tables of integers can stand for a collection of it. */
export function isTabular(type: Type): boolean {
  return !mentions(type, 'method') && !mentions(type, 'ref');
}

/** To the library a `bool` is an `int`. */
export function plainType(type: ListType | MapType): ListType | MapType {
  return withoutBools(type) as ListType | MapType;
}

export function sharedRegion(content: Type): Region {
  return { key: typeKey(content), content };
}

/** What O supplies at a type. */
export function layoutOfType(type: Type): Layout {
  const fields: Field[] = [];
  const shapeOf = (part: Type, arity: number): Shape => {
    switch (part.kind) {
      case 'unit':
        return { kind: 'unit' };
      case 'int':
        fields.push({ name: 'value', arity });
        return { kind: 'int' };
      case 'ref':
        fields.push({ name: 'value' });
        return { kind: 'loose', region: sharedRegion(part.content) };
      case 'pair':
        return { kind: 'pair', left: shapeOf(part.left, arity), right: shapeOf(part.right, arity) };
      case 'list':
        fields.push({ name: 'length', arity });
        return {
          kind: 'collection',
          type: plainType(part),
          hasSum: false,
          item: isTabular(part) ? shapeOf(part.item, arity + 1) : undefined,
        };
      case 'map':
        throw new Uncovered('a map may cross between the library and the client');
      case 'method':
        return { kind: 'abstract', type: part };
      default:
        return unreachable(part);
    }
  };
  return layoutOf([shapeOf(type, 0)], fields);
}
