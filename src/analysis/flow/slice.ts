import { addTo } from '../../core/table.js';
import type { Binder, Lambda, Term } from '../../core/term.js';
import type { Flow } from './flow.js';
import type { AbstractValue, Code, FlowNode } from './graph.js';
import { mostWriters, writesByCode } from './writers.js';

// Why a search may leave out the methods that are not in the slice. Take any play, and erase O's calls of those
// methods, keeping the calls that O makes inside their callbacks. The slice has every method that can write a value
// on which one of its own branches, assertions or calls depends, and every method that can disclose one of its
// closures or cells. So each call that is left reads the same values wherever they matter, and takes the same path.
// The play is no longer than before, and uses no more of k. Only l may now be passed: see providers.ts.
//
// Say `withdraw` asserts something of `balance`, `deposit` writes `balance`, `setName` writes `name`, and all three
// add to `calls`. The slice of `withdraw` has `deposit`. It lacks `setName`, since nothing in it branches on `name` or
// on `calls`. Put `if !calls < 9` in `withdraw`, and `setName` joins.
//
// A write is not the only way in which one call affects another: a call that reverts undoes the calls inside it.
// Say `flash` calls back and then reverts. To erase it, erase all that it undid too. That leaves the store as it was,
// and the play is still a play, unless O keeps something from those calls. What O keeps is a method or a cell that was
// disclosed: call `open` inside `flash`, and O has its `close` though the count of open files is back at 0. So a slice
// in which anything is disclosed takes in every method that can undo a callback. In any other slice the same erasing
// removes each call that O made revert only because some other method had a `try` open.
//
// A library that compares methods can tell which of its own O hands back, so there every method is in every slice.
// The same goes where O hands back a method because it may throw or revert: see core/raisers.ts.
//
// An invariant is checked after every move of P's, so erasing a call erases its checks. Each saw the same values as the
// check before the call, with one exception. O writes to the shared cells in its move, and the invariant reads them
// after P's reply, whichever method replies. So every method is in the slice of an invariant that may read one.

const noVariables: readonly Binder[] = [];

/** What someone looks at from outside the library, as the debugger's `:reach LINE if TERM` does. It matters too. */
export interface Observation {
  readonly places: readonly FlowNode[];
  /** For each term that has the observed point in it, the variables in scope that will be looked at there. */
  readonly variables: ReadonlyMap<Term, readonly Binder[]>;
  /** Whether it may look at any value at all. */
  readonly seesAll: boolean;
}

/** The part of a library that can affect what some of O's calls do. */
export class Slice {
  /** The methods that O may call. */
  readonly entries = new Set<Code>();
  /** The global references whose contents matter. */
  readonly addresses: number[] = [];
  /** The contents that matter, though their writers were left out. */
  readonly lacking: FlowNode[] = [];
  private readonly running = new Set<Code>();
  private readonly required = new Set<Code>();
  private readonly disclosed = new Set<AbstractValue>();
  private readonly marked = new Set<FlowNode>();
  /** What is to be done if a piece of code turns out to run. */
  private readonly deferred = new Map<Code, (() => void)[]>();
  private readonly tasks: (() => void)[] = [];

  constructor(
    readonly flow: Flow,
    seeds: Iterable<Code>,
    /** Leaves out the writers of a reference that many write, such as a lock. Its plays are real, but not all there are. */
    readonly isPartial: boolean,
    private readonly observation?: Observation,
    /** The contents whose writers the caller answers for in some other way. A partial slice has its own. */
    private readonly lacksWriters: (content: FlowNode) => boolean = (content) => isPartial && isCrowded(content),
  ) {
    for (const place of observation?.places ?? []) this.mark(place);
    this.takeIn(seeds);
    const { comparesMethods, raisers } = flow.features;
    if (comparesMethods || raisers.size > 0 || this.checksSharedCell) this.takeIn(flow.entries);
    if (this.discloses) this.takeIn(flow.undoers);
  }

  /** Whether O may get a method or a cell of the library's that matters. */
  get discloses(): boolean {
    return [...this.disclosed].some((shape) => this.flow.exits.has(shape));
  }

  /** Whether an invariant may see what O has written. */
  get checksSharedCell(): boolean {
    if (![...this.entries].some(({ isInvariant }) => isInvariant)) return false;
    return [...this.disclosed].some(
      (shape) => shape.kind === 'cell' && (shape.isSupplied || this.flow.exits.has(shape)),
    );
  }

  hasEntry(lambda: Lambda): boolean {
    const code = this.flow.codes.get(lambda);
    return code !== undefined && this.entries.has(code);
  }

  private takeIn(entries: Iterable<Code>): void {
    for (const entry of entries) this.enter(entry);
    for (let task = this.tasks.pop(); task; task = this.tasks.pop()) task();
  }

  /** Whether the value of a variable or a left operand can change the course of a play. */
  matters(subject: Binder | Term): boolean {
    if (this.observation?.seesAll) return true;
    return this.flow.places.get(subject)?.some((place) => this.marked.has(place)) ?? true;
  }

  observedIn(term: Term): readonly Binder[] {
    return this.observation?.variables.get(term) ?? noVariables;
  }

  /** Does `task` later, unless `item` has been seen. */
  private once<T>(seen: Set<T>, item: T, task: () => void): void {
    if (seen.has(item)) return;
    seen.add(item);
    this.tasks.push(task);
  }

  private enter(entry: Code): void {
    this.once(this.entries, entry, () => {
      this.run(entry);
      if (!entry.isPublic) this.disclose(entry);
    });
  }

  private run(code: Code): void {
    this.once(this.running, code, () => {
      for (const callee of code.callees) this.run(callee);
      for (const place of code.decisive) this.mark(place);
      for (const content of this.lacking) this.markWrites(content, code);
      for (const task of this.deferred.get(code) ?? []) task();
    });
  }

  /** Keeps every call of O's during which `code` may run. */
  private require(code: Code): void {
    this.once(this.required, code, () => {
      if (code.isEntry) this.enter(code);
      for (const caller of code.callers) this.require(caller);
    });
  }

  /** Keeps every way in which O may get to know a method or a cell. */
  private disclose(shape: AbstractValue): void {
    this.once(this.disclosed, shape, () => {
      for (const { by, places } of this.flow.exits.get(shape) ?? []) {
        if (by?.move === 'call') this.require(by.code);
        if (by?.move === 'ret') this.enter(by.code);
        for (const place of places) {
          this.mark(place);
          for (const write of place.writes ?? []) this.require(write.by);
        }
      }
    });
  }

  private ifRunning(code: Code | undefined, task: () => void): void {
    if (!code || this.running.has(code)) task();
    else addTo(this.deferred, code, task);
  }

  private mark(place: FlowNode): void {
    this.once(this.marked, place, () => this.ifRunning(place.owner, () => this.markSources(place)));
  }

  private markSources(place: FlowNode): void {
    const address = this.flow.addresses.get(place);
    if (address !== undefined) this.addresses.push(address);
    for (const source of place.sources) this.mark(source);
    if (place.writes && !place.aliases && this.lacksWriters(place)) {
      this.lacking.push(place);
      for (const code of this.running) this.markWrites(place, code);
    } else if (place.writes || place.aliases) this.markWriters(place);
    // Once O knows a cell it can write to it, and pass it where the library expects another.
    for (const shape of place.shapes) if (shape.kind === 'cell') this.disclose(shape);
  }

  private markWriters(place: FlowNode): void {
    for (const content of [place, ...(place.aliases ?? [])]) {
      for (const [by, writes] of writesByCode(content)) {
        // O overwrites the cells that it supplies at each of its moves, so no other call's write to one is ever seen.
        if (!place.aliases && writes.some(({ isAmbient }) => !isAmbient)) this.require(by);
        this.ifRunning(by, () => this.markWrites(content, by));
      }
    }
  }

  private markWrites(content: FlowNode, by: Code): void {
    for (const { cell, value } of writesByCode(content).get(by) ?? []) {
      this.mark(cell);
      this.mark(value);
    }
  }
}

function isCrowded(content: FlowNode): boolean {
  return writesByCode(content).size > mostWriters;
}
