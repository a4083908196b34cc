import type { Model } from '../arithmetic/model.js';
import { append, type Chain } from '../core/chain.js';
import { sourceViewOf } from '../front-end/load.js';
import type { SourceView } from '../front-end/source-view.js';
import { type Configuration, read, type Saved } from '../machine/configuration.js';
import type { Cell, Value } from '../machine/value.js';
import { constant } from './activation.js';
import type { CellRead, CellWrite, Derivation, ItemRead, Moment, Traced } from './history.js';
import { Items } from './items.js';

const outset: Moment = { step: -1, move: 0, term: undefined, visit: undefined, guard: undefined };

/** From a step on, a cell had the value of a write: by that write, or by a revert that went back to it. */
interface Tenure {
  readonly since: number;
  readonly write: CellWrite;
}

/** Every write of a play, by cell. It also tells each visit of its own reads and writes. */
export class StoreLog {
  readonly items: Items;
  /** Whether a key has had a symbol in it, so that a model may tell more of which write is read. */
  hasSymbolicKeys: boolean;
  private readonly view: SourceView | undefined;
  private readonly tenures: Map<number, Chain<Tenure>>;
  /** The rule that makes a cell shows only its address, so a cell is here once it has been used. */
  private readonly cells: Map<number, Cell>;

  /** Starts with the initial values, or as a copy. */
  constructor(start: Configuration, model: Model | undefined, earlier?: StoreLog) {
    this.view = sourceViewOf(start.build.program);
    this.items = earlier?.items ?? new Items(model);
    this.hasSymbolicKeys = earlier?.hasSymbolicKeys ?? false;
    this.tenures = new Map(earlier?.tenures);
    this.cells = new Map(earlier?.cells);
    if (earlier) return;
    for (const [declaration, cell] of start.build.globals) {
      if (cell.kind !== 'cell') continue;
      const content: Traced = { value: read(start, cell), term: undefined, source: constant };
      this.noteWrite({ how: 'initial', address: this.meet(cell), content, at: outset, declaration });
    }
  }

  /** Gives the cell's address. */
  meet(cell: Cell): number {
    this.cells.set(cell.address, cell);
    return cell.address;
  }

  noteWrite(made: Omit<CellWrite, 'kind' | 'previous' | 'whole'>): void {
    const { how, address, content, reference, at, declaration, part, indices } = made;
    const previous = this.lastWrite(address);
    if (previous && this.isInPassing(previous, content.value)) {
      const { original = previous } = previous;
      this.hold({ ...original, content: { ...original.content, value: content.value }, original }, at.step);
      return;
    }
    const write: CellWrite = {
      kind: 'write',
      how,
      address,
      content,
      reference,
      at,
      declaration,
      part,
      indices,
      previous,
    };
    this.hold(write, at.step);
    this.hasSymbolicKeys ||= part?.keys.some(({ isPlain }) => !isPlain) ?? false;
    at.visit?.accesses.push(this.asWritten(write));
  }

  /** Such as forcing no ether. The write before it stays the one that the value is from. */
  private isInPassing({ address, content }: CellWrite, value: Value): boolean {
    const cell = this.cells.get(address);
    if (!cell || value.kind !== 'int' || !this.view?.isWrittenInPassing(cell)) return false;
    return this.items.keyOf(value).text === this.items.keyOf(content.value).text;
  }

  /** `r[k] := v` as a write to that item, and any other write as it is. */
  asWritten(write: CellWrite): CellWrite {
    const { part, whole = write, original } = write;
    if (original) return original;
    return (part && this.items.writeTo(this.items.inside(whole.address, part.keys), whole)) ?? write;
  }

  /** A revert at the step `now` has left `store`, going back to what was saved at the step `since`. */
  noteRevert(saved: Saved, since: number, store: Configuration['store'], now: number): void {
    for (const [address, tenures] of this.tenures) {
      if (!tenures || tenures.last.since <= since || store.get(address) !== saved.store.get(address)) continue;
      const write = this.lastWrite(address, since + 1);
      if (write) this.hold(write, now);
    }
  }

  private hold(write: CellWrite, since: number): void {
    this.tenures.set(write.address, append(this.tenures.get(write.address), { since, write }));
  }

  /** A read that no visit is told of. */
  peek(address: number, reference: Traced, at: Moment): CellRead {
    const write = this.lastWrite(address);
    if (!write) throw new Error('a cell is read that was not seen to be made');
    return { kind: 'read', address, reference, at, write };
  }

  noteRead(address: number, reference: Traced, at: Moment): CellRead {
    const access = this.peek(address, reference, at);
    at.visit?.accesses.push(access);
    return access;
  }

  /** `collection[index]`, as a read of one item of a cell. Undefined if it is not known to be one. */
  noteIndex(collection: Traced, index: Traced): ItemRead | undefined {
    const outer = readBehind(collection.source);
    if (!outer) return undefined;
    const key = this.items.keyOf(index.value);
    this.hasSymbolicKeys ||= !key.isPlain;
    const address = this.items.inside(outer.read.address, [key]);
    const write = this.items.writeTo(address, outer.last);
    if (!write) return undefined;
    const access: CellRead = { ...outer.read, address, write };
    access.at.visit?.accesses.push(access);
    return { kind: 'item', read: access, last: outer.last, indices: [...outer.indices, index] };
  }

  /** The cell at an address, and the keys if that is the address of an item in it. */
  placeAt(address: number): [Cell, Value[]] {
    const { cell: outer, keys } = this.items.at(address);
    const cell = this.cells.get(outer);
    if (!cell) throw new Error(`the cell at ${outer} was never used`);
    return [cell, keys.map(({ value }) => value)];
  }

  /** The write whose value is there in the end, or was there before a step. One that a revert had undone is not. */
  lastWrite(address: number, before = Number.POSITIVE_INFINITY): CellWrite | undefined {
    if (address < 0) return this.items.writeTo(address, this.lastWrite(this.items.at(address).cell, before));
    let tenures = this.tenures.get(address);
    while (tenures && tenures.last.since >= before) tenures = tenures.before;
    return tenures?.last.write;
  }
}

/** The read that a value is the result of, if only variables lie between. */
function readBehind(derivation: Derivation): ItemRead | undefined {
  let source = derivation;
  while (source.kind === 'bound') source = source.to.source;
  if (source.kind === 'read') return { kind: 'item', read: source, last: source.write, indices: [] };
  return source.kind === 'item' ? source : undefined;
}
