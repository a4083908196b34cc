import type { Binder, Lambda, Term, Unary } from '../../core/term.js';
import { type MethodType, type Type, typeKey } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import type { Named } from '../../machine/value.js';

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
  | { readonly kind: 'declared'; readonly value: Named }
  | { readonly kind: 'abstract'; readonly type: MethodType }
  | { readonly kind: 'closure'; readonly lambda: Lambda; readonly captured: readonly Shape[] }
  /**
   * Some closure from the lambda's pool, of which only the integers that it captured are kept. It ends the chain where
   * closures capture others of their own lambda.
   */
  | { readonly kind: 'folded'; readonly lambda: Lambda; readonly integers: readonly Binder[] }
  /** A cell that nothing else can reach. `given` numbers those that a procedure got from its caller. */
  | { readonly kind: 'cell'; readonly site: Unary; readonly content: Shape; readonly given?: number }
  /** Some cell of a region. Its one integer is its identity. */
  | { readonly kind: 'loose'; readonly region: Region }
  /** One of the cells of an object that O already holds. */
  | { readonly kind: 'member'; readonly index: number }
  /** The same as an earlier integer, or an earlier cell. */
  | { readonly kind: 'same int' | 'same cell'; readonly index: number };

/** The shapes of a few values, and a name for each of their integers. */
export interface Layout {
  readonly key: string;
  readonly shapes: readonly Shape[];
  readonly names: readonly string[];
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

export function layoutOf(shapes: readonly Shape[], names: readonly string[]): Layout {
  return { key: shapes.map(shapeKey).join(' '), shapes, names };
}

export function termKey({ id }: Term): string {
  return `@${id}`;
}

export function shapeKey(shape: Shape): string {
  switch (shape.kind) {
    case 'pair':
      return `(${shapeKey(shape.left)},${shapeKey(shape.right)})`;
    case 'declared':
      return String(shape.value.id);
    case 'abstract':
      return `<${typeKey(shape.type)}>`;
    case 'closure':
      return `${termKey(shape.lambda)}[${shape.captured.map(shapeKey)}]`;
    case 'folded':
      return `${termKey(shape.lambda)}*[${shape.integers.map(({ level }) => level)}]`;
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

export function sharedRegion(content: Type): Region {
  return { key: typeKey(content), content };
}

/** What O supplies at a type. */
export function layoutOfType(type: Type): Layout {
  const names: string[] = [];
  const shapeOf = (part: Type): Shape => {
    switch (part.kind) {
      case 'unit':
        return { kind: 'unit' };
      case 'int':
        names.push('value');
        return { kind: 'int' };
      case 'ref':
        names.push('value');
        return { kind: 'loose', region: sharedRegion(part.content) };
      case 'pair':
        return { kind: 'pair', left: shapeOf(part.left), right: shapeOf(part.right) };
      case 'method':
        return { kind: 'abstract', type: part };
      default:
        return unreachable(part);
    }
  };
  return layoutOf([shapeOf(type)], names);
}
