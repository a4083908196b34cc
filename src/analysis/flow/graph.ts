import type { Lambda, Term, Unary } from '../../core/term.js';
import type { MethodType, Type } from '../../core/type.js';

// The graph that the flow analysis builds. It does not trust declared types, because many libraries get them wrong.

/** A value as the analysis sees it: all the values that one piece of code makes are one. */
export type AbstractValue =
  | { readonly kind: 'int' | 'unit' }
  | { readonly kind: 'abstract'; readonly type: MethodType; readonly revertsWith?: Type }
  | { readonly kind: 'pair'; readonly left: FlowNode; readonly right: FlowNode }
  | AbstractCollection
  | AbstractCell
  | Code;

/** A place that has this shape depends on all that is in the collection. `items` is only there for their shapes. */
export interface AbstractCollection {
  readonly kind: 'list' | 'map';
  readonly items: FlowNode;
  /** For a map: the term that made it. */
  readonly origin?: Unary;
}

export interface AbstractCell {
  readonly kind: 'cell';
  readonly type: Type;
  readonly content: FlowNode;
  /** Stands for whatever cell O supplies: one of its own, or one of the library's that is shared. */
  readonly isSupplied?: boolean;
}

/** A lambda, and what its own body does. */
export class Code {
  readonly kind = 'closure';
  readonly parameter: FlowNode = new FlowNode(this);
  readonly result: FlowNode = new FlowNode(this);
  /** The values that decide which way the body goes, or whether it goes on. */
  readonly decisive: FlowNode[] = [];
  readonly callees = new Set<Code>();
  readonly callers = new Set<Code>();
  readonly assertions: Term[] = [];
  /** The terms that may meet a value of the wrong kind. */
  readonly mayGetStuck: Term[] = [];
  callsBack = false;
  /** Whether its own body has a `revert`. */
  reverts = false;
  isPublic = false;
  isInvariant = false;
  /** Whether a call of it makes no difference to any other, even to one inside it. */
  isView = false;
  /** Whether every play starts with a call of it. */
  isFirst = false;
  /** Whether O may be able to call it: it is public, or some move may disclose it. */
  isEntry = false;

  constructor(readonly lambda: Lambda) {}

  /** Notes that a term may get stuck, depending on these values. */
  doubt(term: Term, places: readonly FlowNode[]): void {
    this.mayGetStuck.push(term);
    this.decisive.push(...places);
  }
}

export interface Write {
  readonly by: Code;
  readonly cell: FlowNode;
  readonly value: FlowNode;
  readonly isAmbient?: boolean;
}

/** Where values may be: a term, a variable, or the contents of cells. */
export class FlowNode {
  readonly shapes = new Set<AbstractValue>();
  /** The places on whose values this one depends. */
  readonly sources: FlowNode[] = [];
  /** For the contents of cells: the assignments that may change them. */
  writes: Write[] | undefined;
  /** For the contents of the cells that O supplies: those of the library's cells that they may be. */
  aliases: FlowNode[] | undefined;
  watchers: ((shape: AbstractValue) => void)[] | undefined;

  constructor(readonly owner?: Code) {}
}

/** Spreads shapes along the graph from a list, since a chain of places may be longer than the stack is deep. */
export class Propagation {
  private readonly waiting: (readonly [watcher: (shape: AbstractValue) => void, shape: AbstractValue])[] = [];

  add(place: FlowNode, shape: AbstractValue): FlowNode {
    if (place.shapes.has(shape)) return place;
    place.shapes.add(shape);
    for (const watcher of place.watchers ?? []) this.waiting.push([watcher, shape]);
    return place;
  }

  /** Calls `watcher` once for each shape that is or will be in `place`. */
  watch(place: FlowNode, watcher: (shape: AbstractValue) => void): void {
    place.watchers ??= [];
    place.watchers.push(watcher);
    for (const shape of place.shapes) this.waiting.push([watcher, shape]);
  }

  /** All that is in `from` is in `to` as well, which therefore depends on it. */
  connect(from: FlowNode, to: FlowNode): void {
    to.sources.push(from);
    this.copy(from, to);
  }

  copy(from: FlowNode, to: FlowNode): void {
    this.watch(from, (shape) => this.add(to, shape));
  }

  finish(): void {
    for (let next = this.waiting.pop(); next; next = this.waiting.pop()) next[0](next[1]);
  }
}

/** All that can be reached from the roots, the roots included. */
export function closureOf<T>(roots: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const found = new Set(roots);
  for (const item of found) for (const other of next(item)) found.add(other);
  return found;
}
