import type { Lambda, Term } from '../../core/term.js';
import type { MethodType, Type } from '../../core/type.js';

// The graph that the flow analysis builds. It does not trust declared types, because many libraries get them wrong.

/** A value as the analysis sees it: all the values that one piece of code makes are one. */
export type Shape =
  | { readonly kind: 'int' | 'unit' }
  | { readonly kind: 'abstract'; readonly type: MethodType }
  | { readonly kind: 'pair'; readonly left: Place; readonly right: Place }
  | CellShape
  | Code;

export interface CellShape {
  readonly kind: 'cell';
  readonly type: Type;
  readonly content: Place;
  /** Stands for whatever cell O supplies: one of its own, or one of the library's that is shared. */
  readonly isSupplied?: boolean;
}

/** A lambda, and what its own body does. */
export class Code {
  readonly kind = 'closure';
  readonly parameter: Place = new Place(this);
  readonly result: Place = new Place(this);
  /** The values that decide which way the body goes, or whether it goes on. */
  readonly decisive: Place[] = [];
  readonly callees = new Set<Code>();
  readonly callers = new Set<Code>();
  readonly assertions: Term[] = [];
  /** The terms that may meet a value of the wrong kind. */
  readonly sticky: Term[] = [];
  callsBack = false;
  isPublic = false;
  /** Whether O may be able to call it: it is public, or some move may disclose it. */
  isEntry = false;

  constructor(readonly lambda: Lambda) {}
}

export interface Write {
  readonly by: Code;
  readonly cell: Place;
  readonly value: Place;
}

/** Where values may be: a term, a variable, or the contents of cells. */
export class Place {
  readonly shapes = new Set<Shape>();
  /** The places on whose values this one depends. */
  readonly sources: Place[] = [];
  /** For the contents of cells: the assignments that may change them. */
  writes: Write[] | undefined;
  /** For the contents of the cells that O supplies: those of the library's cells that they may be. */
  aliases: Place[] | undefined;
  watchers: ((shape: Shape) => void)[] | undefined;

  constructor(readonly owner?: Code) {}
}

/** Spreads shapes along the graph from a list, since a chain of places may be longer than the stack is deep. */
export class Propagation {
  private readonly waiting: (readonly [watcher: (shape: Shape) => void, shape: Shape])[] = [];

  add(place: Place, shape: Shape): Place {
    if (place.shapes.has(shape)) return place;
    place.shapes.add(shape);
    for (const watcher of place.watchers ?? []) this.waiting.push([watcher, shape]);
    return place;
  }

  /** Calls `watcher` once for each shape that is or will be in `place`. */
  watch(place: Place, watcher: (shape: Shape) => void): void {
    place.watchers ??= [];
    place.watchers.push(watcher);
    for (const shape of place.shapes) this.waiting.push([watcher, shape]);
  }

  /** All that is in `from` is in `to` as well, which therefore depends on it. */
  connect(from: Place, to: Place): void {
    to.sources.push(from);
    this.copy(from, to);
  }

  copy(from: Place, to: Place): void {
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
