import { type Configuration, read } from '../machine/configuration.js';
import type { Cell } from '../machine/value.js';
import { constant } from './activation.js';
import type { CellRead, CellWrite, Moment, Traced } from './history.js';

const outset: Moment = { step: -1, move: 0, term: undefined, visit: undefined, guard: undefined };

/** Every write of a play, by cell. It also tells each visit of its own reads and writes. */
export class StoreLog {
  /** The last write to each cell, which leads to the earlier ones. */
  private readonly writes: Map<number, CellWrite>;
  /** The rule that makes a cell shows only its address, so a cell is here once it has been used. */
  private readonly cells: Map<number, Cell>;

  /** Starts with the initial values, or as a copy. */
  constructor(start: Configuration, earlier?: StoreLog) {
    this.writes = new Map(earlier?.writes);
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

  noteWrite({ how, address, content, reference, at, declaration }: Omit<CellWrite, 'kind' | 'previous'>): void {
    const previous = this.writes.get(address);
    const write: CellWrite = { kind: 'write', how, address, content, reference, at, declaration, previous };
    this.writes.set(address, write);
    at.visit?.accesses.push(write);
  }

  noteRead(address: number, reference: Traced, at: Moment): CellRead {
    const write = this.lastWrite(address);
    if (!write) throw new Error('a cell is read that was not seen to be made');
    const access: CellRead = { kind: 'read', address, reference, at, write };
    at.visit?.accesses.push(access);
    return access;
  }

  cellAt(address: number): Cell {
    const cell = this.cells.get(address);
    if (!cell) throw new Error(`the cell at ${address} was never used`);
    return cell;
  }

  /** The last of all, or the last before a step. */
  lastWrite(address: number, before = Number.POSITIVE_INFINITY): CellWrite | undefined {
    let write = this.writes.get(address);
    while (write && write.at.step >= before) write = write.previous;
    return write;
  }
}
