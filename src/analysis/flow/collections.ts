import type { Binary, Term, Unary } from '../../core/term.js';
import { intType, type Type } from '../../core/type.js';
import { type AbstractCell, type AbstractCollection, type Code, FlowNode, type Propagation } from './graph.js';

// Lists and maps in the flow analysis. A collection is one lump: whatever is taken from it depends on all of it.
// A change adds its item to the shape that it changes, as if the collection had held that item from the start.

interface Use {
  readonly term: Term;
  readonly code: Code;
  readonly collection: FlowNode;
  /** Left out for `sum`. */
  readonly key?: FlowNode;
}

export class CollectionFlow {
  hasMaps = false;
  private readonly uses: Use[] = [];
  private readonly wholes = new Map<FlowNode, FlowNode>();

  constructor(private readonly graph: Propagation) {}

  filled(origin: Unary, first: FlowNode, code?: Code): FlowNode {
    this.hasMaps = true;
    const items = new FlowNode(code);
    this.graph.connect(first, items);
    return this.graph.add(this.madeOf([this.whole(first)], code), { kind: 'map', items, origin });
  }

  noteSum(term: Term, collection: FlowNode, code: Code): void {
    this.uses.push({ term, code, collection });
  }

  binary(term: Binary, left: FlowNode, right: FlowNode, code: Code): FlowNode {
    if (term.operator === '[]') return this.itemsAt({ term, code, collection: left, key: right });
    const result = this.madeOf([left, this.whole(right)], code);
    this.graph.copy(left, result);
    if (term.operator === '++') this.graph.copy(right, result);
    if (term.operator === 'append') this.put(right, left);
    if (term.operator === 'update')
      this.graph.watch(right, (shape) => shape.kind === 'pair' && this.put(shape.right, left));
    return result;
  }

  /** Gives the places that decide how the write goes. `write` is told what each cell may come to hold. */
  writeItem(
    term: Binary,
    cell: FlowNode,
    operand: FlowNode,
    code: Code,
    write: (cell: AbstractCell, value: FlowNode) => void,
  ): FlowNode[] {
    const [keys, item] = keysAndItemOf(operand);
    const held = this.madeOf([cell], code);
    const changed = this.madeOf([held, this.whole(operand)], code);
    this.graph.watch(cell, (shape) => {
      if (shape.kind !== 'cell') return;
      this.graph.connect(shape.content, held);
      write(shape, changed);
    });
    let collection = held;
    for (const [at, key] of keys.entries()) {
      if (at === keys.length - 1) this.put(item, collection);
      collection = this.itemsAt({ term, code, collection, key });
    }
    // One key of a map takes any item, whatever the map holds.
    return term.isTotal && keys.length === 1 ? [] : [changed];
  }

  private madeOf(parts: readonly FlowNode[], code: Code | undefined): FlowNode {
    const place = new FlowNode(code);
    place.sources.push(...parts);
    return place;
  }

  /** A place that depends on every part of a value. That of a pair depends on neither side until one is taken out. */
  whole(place: FlowNode): FlowNode {
    const known = this.wholes.get(place);
    if (known) return known;
    const whole = this.madeOf([place], place.owner);
    this.wholes.set(place, whole);
    this.graph.watch(place, (shape) => {
      if (shape.kind === 'pair') whole.sources.push(this.whole(shape.left), this.whole(shape.right));
    });
    return whole;
  }

  private put(item: FlowNode, collection: FlowNode): void {
    // O's lists of one type share a place for their items, which is what O supplies at the items' type.
    this.graph.watch(collection, (shape) => 'items' in shape && this.graph.copy(item, shape.items));
  }

  private itemsAt(use: Required<Use>): FlowNode {
    this.uses.push(use);
    const result = this.madeOf([use.collection, this.whole(use.key)], use.code);
    this.graph.watch(use.collection, (shape) => 'items' in shape && this.graph.copy(shape.items, result));
    return result;
  }

  /** Call once the shapes have spread. */
  findTermsThatMayGetStuck(): void {
    for (const use of this.uses) {
      const { term, code, collection, key } = use;
      const isSafe = [...collection.shapes].every((shape) => 'items' in shape && fits(shape, use));
      if (!isSafe && !code.mayGetStuck.includes(term)) code.doubt(term, key ? [collection, key] : [collection]);
    }
  }
}

function fits({ kind, items, origin }: AbstractCollection, { term, key }: Use): boolean {
  if (!key)
    return origin?.operand.kind === 'int' && !origin.hasNoSum && origin.operand.value === 0n && hasType(items, intType);
  if (kind === 'list') return !(term.kind === 'binary' && term.isTotal) && hasType(key, intType);
  return origin?.content?.kind === 'map' && hasType(key, origin.content.key);
}

/** For a type of integers and pairs. */
function hasType({ shapes }: FlowNode, type: Type): boolean {
  return [...shapes].every((shape) =>
    shape.kind === 'pair' && type.kind === 'pair'
      ? hasType(shape.left, type.left) && hasType(shape.right, type.right)
      : shape.kind === 'int' && type.kind === 'int',
  );
}

/** The second operand of `[]:=` is always written out, so each of its pairs has just one shape. */
function keysAndItemOf(operand: FlowNode): [FlowNode[], FlowNode] {
  const [whole] = operand.shapes;
  if (whole?.kind !== 'pair') throw new Error('`[]:=` was given no keys');
  const keys: FlowNode[] = [];
  for (let [path] = whole.left.shapes; path?.kind === 'pair'; [path] = path.left.shapes) keys.unshift(path.right);
  return [keys, whole.right];
}
