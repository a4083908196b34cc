import type { Span } from '../core/source.js';
import { unreachable } from '../core/unreachable.js';
import type { MoveKind } from '../machine/configuration.js';
import type { Expression } from './front-end.js';

/** A value as a trace writes it. Its labels are the trace's own: replay matches them to the game's names. */
export type WrittenValue = { readonly span: Span } & (
  | { readonly kind: 'int'; readonly value: bigint }
  | { readonly kind: 'unit' }
  | { readonly kind: 'label'; readonly name: string }
  | { readonly kind: 'pair'; readonly left: WrittenValue; readonly right: WrittenValue }
  | { readonly kind: 'list'; readonly items: readonly WrittenValue[] }
  /** An integer that is worked out from earlier labels, such as `x1 + 1`. */
  | { readonly kind: 'expression'; readonly expression: Expression }
);

export interface WrittenMove {
  readonly kind: MoveKind;
  readonly method: string;
  /** Left out, it stands for any value. */
  readonly value: WrittenValue | undefined;
  readonly store: readonly (readonly [cell: string, content: WrittenValue])[];
  readonly span: Span;
}

/** Reads the parts of a trace that hold values. Each function throws an `InputError`. */
export interface TraceNotation {
  /** `call fill((cell#1, 2)) with cell#1 := x1`. */
  parseMove(span: Span): WrittenMove;
  /** `x1 = 3, x2 = -1`, after `where`. */
  parseValues(span: Span): (readonly [label: string, value: WrittenValue])[];
  /** What follows `assume`. */
  parseCondition(span: Span): Expression;
}

/** The parts of a move's value and of what it writes that hold no other value, from left to right. */
export function writtenLeaves({ value, store }: WrittenMove): WrittenValue[] {
  return [...(value ? [value] : []), ...store.map(([, content]) => content)].flatMap(leavesOf);
}

function leavesOf(value: WrittenValue): WrittenValue[] {
  switch (value.kind) {
    case 'pair':
      return [...leavesOf(value.left), ...leavesOf(value.right)];
    case 'list':
      return value.items.flatMap(leavesOf);
    case 'int':
    case 'unit':
    case 'label':
    case 'expression':
      return [value];
    default:
      return unreachable(value);
  }
}

/** The labels that a move's values mention. */
export function writtenLabels(move: WrittenMove): string[] {
  return writtenLeaves(move).flatMap(labelsIn);
}

function labelsIn(leaf: WrittenValue): readonly string[] {
  switch (leaf.kind) {
    case 'expression':
      return leaf.expression.names;
    case 'label':
      return [leaf.name];
    case 'int':
    case 'unit':
    case 'pair':
    case 'list':
      return [];
    default:
      return unreachable(leaf);
  }
}
