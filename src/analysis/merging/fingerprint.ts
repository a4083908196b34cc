import { formulaKey, isConcrete } from '../../arithmetic/integer.js';
import { freeVariables } from '../../core/free-variables.js';
import { type Binder, bindersOf, type Term } from '../../core/term.js';
import { typeKey } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import {
  type Configuration,
  type FinallyFrame,
  type Frame,
  type Frames,
  type LoopFrame,
  type Question,
  type Redex,
  read,
  type Saved,
  type TermFrame,
  type TryFrame,
} from '../../machine/configuration.js';
import { lookUp } from '../../machine/environment.js';
import { isCounted } from '../../machine/loops.js';
import {
  type Cell,
  type Closure,
  type MapValue,
  type Named,
  partsOf,
  sameValue,
  typeOfMethod,
  type Value,
} from '../../machine/value.js';
import type { SearchState } from '../bounded/state.js';
import type { Slice } from '../flow/slice.js';
import { Renaming } from './renaming.js';
import { holdsUnknown, isUnknownMap, unknownInteger, unknownName } from './unknowns.js';

/** All of a position that can affect its future, up to the names of symbols, methods and cells. */
export interface Fingerprint {
  readonly text: string;
  /** What O has used up at each level of the stack. With the same text, less is better. */
  readonly spent: readonly number[];
  /** Undefined if no integer that matters is symbolic. */
  readonly renaming: Renaming | undefined;
}

/** Takes the fingerprints of one search, and knows which methods and variables count in it. */
export class Fingerprinter {
  private readonly numbers = new Map<Term | string, number>();
  private readonly variables = new Map<Term, readonly Binder[]>();
  /** The calls that were open where the search began, each known by the frames under it and its count of l. */
  private readonly inherited = new Map<Frames, number>();

  /** Whether a call of O's that reverts can leave O with something new, or show an invariant what O wrote. */
  private readonly revertsMatter: boolean;

  constructor(
    readonly slice: Slice,
    /** Whether loops have a bound. */
    readonly countsRounds: boolean,
  ) {
    this.revertsMatter = slice.flow.features.mayRevert && (slice.discloses || slice.checksSharedCell);
  }

  startAt({ frames }: Configuration): void {
    if (this.slice.flow.features.mayRevert)
      for (let frame = frames; frame; frame = frame.next)
        if (frame.kind === 'question') this.inherited.set(frame.next, frame.l);
  }

  /** Whether a revert of this call of O's could lead to a position that the search has not seen. */
  needsSavedStore({ next, l }: Question): boolean {
    return this.revertsMatter || this.inherited.get(next) === l;
  }

  of(state: SearchState): Fingerprint {
    return new Walk(this, state).fingerprint();
  }

  /** A short name for a term or a type. */
  numberOf(subject: Term | string): number {
    let number = this.numbers.get(subject);
    if (number === undefined) {
      number = this.numbers.size;
      this.numbers.set(subject, number);
    }
    return number;
  }

  /** The variables that matter to a term that is still to run. */
  variablesOf(term: Term): readonly Binder[] {
    let binders = this.variables.get(term);
    if (!binders) {
      binders = [...freeVariables(term).filter((binder) => this.slice.matters(binder)), ...this.slice.observedIn(term)];
      this.variables.set(term, binders);
    }
    return binders;
  }

  /** The disclosed methods of the slice. Unless the library compares methods, of two with the same code and values one is enough. */
  disclosed({ known }: Configuration): Closure[] {
    if (known.disclosed.size === 0) return [];
    const distinct = new Map<string, readonly [order: string, method: Closure]>();
    for (const method of known.disclosed) {
      const code = method.kind === 'closure' && this.slice.flow.codes.get(method.lambda);
      if (!code || !this.slice.entries.has(code)) continue;
      const captured = this.variablesOf(method.lambda).map((binder) => lookUp(method.environment, binder));
      const spell = (isExact: boolean): string =>
        `${this.numberOf(method.lambda)}:${captured.map((value) => outline(value, isExact))}`;
      const key = this.slice.flow.features.comparesMethods ? String(method.id) : spell(true);
      if (!distinct.has(key)) distinct.set(key, [spell(false), method]);
    }
    return [...distinct.values()].sort(([a], [b]) => (a < b ? -1 : Number(a > b))).map(([, method]) => method);
  }
}

/** A value without looking inside methods and cells. Unless `isExact`, without the names that only history decides. */
function outline(value: Value, isExact: boolean): string {
  switch (value.kind) {
    case 'unit':
      return value.kind;
    case 'pair':
      return `(${outline(value.left, isExact)} ${outline(value.right, isExact)})`;
    case 'list':
    case 'map':
      return `${value.kind}(${partsOf(value).map((part) => outline(part, isExact))})`;
    case 'int':
      if (isConcrete(value)) return String(value.constant);
      return isExact ? formulaKey({ kind: 'relation', operator: '==', difference: value }) : value.kind;
    case 'abstract':
      return isExact ? `<${typeKey(value.type)}>` : value.kind;
    case 'closure':
    case 'cell':
      return isExact ? `#${value.id}` : value.kind;
    default:
      return unreachable(value);
  }
}

class Walk {
  private readonly words: (string | number | bigint)[] = [];
  private readonly spent: number[];
  private renaming: Renaming | undefined;
  /** The methods and cells met so far. Each is spelled out once, after the roots, so that no chain of them is too long. */
  private readonly met = new Map<Named, number>();
  /** The stores that a revert may go back to. */
  private readonly saved: Saved[] = [];
  private readonly unknownMaps: MapValue[] = [];
  private readonly at: Configuration;

  constructor(
    private readonly fingerprinter: Fingerprinter,
    private readonly state: SearchState,
  ) {
    this.at = state.configuration;
    this.spent = [this.at.l];
  }

  fingerprint(): Fingerprint {
    this.control();
    this.stack();
    this.store();
    for (const method of this.fingerprinter.disclosed(this.at)) this.value(method);
    this.words.push('|');
    for (const named of this.met.keys()) this.spellOut(named);
    return { text: this.words.join(' '), spent: this.spent, renaming: this.renaming };
  }

  /** The search takes fingerprints at O's turn and before a branch. */
  private control(): void {
    const { control } = this.at;
    if (control.kind !== 'redex') return;
    this.words.push('r');
    this.site(control, true);
    this.value(control.first);
    this.value(control.second);
    if (control.sides) this.words.push(control.sides.join());
  }

  private stack(): void {
    let { phantoms } = this.state;
    for (let frames = this.at.frames; ; frames = frames.next) {
      for (; phantoms && phantoms.last.frames === frames; phantoms = phantoms.before) {
        const { profile, callbacks, l, standIn } = phantoms.last;
        this.words.push(standIn ? `stand-in${standIn.stage.id}` : `phantom${profile.depth}`);
        this.spent.push(l, Number.isFinite(profile.count) ? callbacks : 0);
      }
      if (!frames) break;
      this.frame(frames);
    }
    this.words.push('|');
  }

  private frame(frame: Frame): void {
    switch (frame.kind) {
      case 'box':
        this.words.push('b');
        break;
      case 'term':
        this.words.push(frame.left ? 'w' : 't');
        this.site(frame, frame.left !== undefined);
        if (frame.left && frame.term.kind === 'binary' && this.fingerprinter.slice.matters(frame.term.left))
          this.value(frame.left);
        break;
      case 'question':
        this.question(frame);
        break;
      case 'loop':
        this.site(frame, false);
        if (this.fingerprinter.countsRounds) this.words.push(frame.rounds, Number(isCounted(frame, this.at)));
        break;
      case 'try':
        this.site(frame, false);
        if (this.at.build.features.mayRevert) this.saved.push(frame.saved);
        break;
      case 'finally':
        this.site(frame, true);
        this.words.push(frame.outcome.kind === 'raised' ? frame.outcome.how : 'value');
        this.value(frame.outcome.value);
        break;
      case 'check':
        this.words.push('check', frame.choice.invariant);
        break;
      default:
        unreachable(frame);
    }
  }

  private question(frame: Question): void {
    const { player, method, l, saved } = frame;
    if (player === 'P') {
      this.words.push('q', this.fingerprinter.numberOf(typeKey(typeOfMethod(method).result)));
      return;
    }
    // Whether the answer's value matters depends on the method that gives it.
    this.words.push('o', method.kind === 'closure' ? this.fingerprinter.numberOf(method.lambda) : '');
    this.spent.push(l);
    if (!this.fingerprinter.needsSavedStore(frame)) return;
    this.words.push('saved');
    this.saved.push(saved);
  }

  /** A term that waits, with the variables that its remaining parts use. */
  private site(
    { term, environment }: Redex | TermFrame | LoopFrame | TryFrame | FinallyFrame,
    hasOperands: boolean,
  ): void {
    this.words.push(this.fingerprinter.numberOf(term));
    for (const binder of this.fingerprinter.slice.observedIn(term)) this.value(lookUp(environment, binder));
    for (const part of remainingParts(term, hasOperands)) {
      for (const binder of this.fingerprinter.variablesOf(part)) {
        if (!bindersOf(term).includes(binder)) this.value(lookUp(environment, binder));
      }
    }
  }

  private store(): void {
    const { build, known, control } = this.at;
    for (const address of this.fingerprinter.slice.addresses) this.content(build.references[address] as Cell);
    // A shared cell that the library has lost is as good as a fresh one, once all that it holds has been disclosed.
    for (const cell of known.shared) {
      if (cell.id < 0 || control.kind !== 'opponent' || this.saved.length > 0) this.value(cell);
      if (cell.id < 0) this.content(cell);
    }
    this.words.push('|');
  }

  private content(cell: Cell): void {
    const isShared = this.at.known.shared.size > 0 && this.at.known.names.has(cell.id);
    if (isShared) this.words.push('shared');
    // O's next move overwrites a shared cell.
    if (!isShared || this.at.control.kind !== 'opponent') this.value(read(this.at, cell));
    for (const { store } of this.saved) {
      const old = store.get(cell.address);
      // A cell made since keeps its contents.
      if (!old) this.words.push('new');
      else if (!isShared && isSame(old, read(this.at, cell))) this.words.push('same');
      else this.value(old);
    }
  }

  private value(value: Value): void {
    this.words.push(this.wordFor(value));
    if (isUnknownMap(value)) this.unknownMap(value);
    if (value.kind === 'pair' || value.kind === 'list' || value.kind === 'map')
      for (const part of partsOf(value)) this.value(part);
  }

  /** Two of them may look alike and hold different items, and the sum of one does not follow from its entries. */
  private unknownMap(map: MapValue): void {
    if (!this.unknownMaps.includes(map)) this.unknownMaps.push(map);
    this.words.push(this.unknownMaps.indexOf(map));
    if (map.sum) this.value(map.sum);
  }

  private wordFor(value: Value): string | bigint {
    switch (value.kind) {
      case 'int':
        if (isConcrete(value)) return value.constant;
        return value === unknownInteger ? unknownName : this.renamed(value);
      case 'unit':
        return 'u';
      case 'pair':
        return 'p';
      case 'list':
        return `[${value.items.length}`;
      case 'map':
        return `{${value.entries.size}${value.sum ? '+' : ''}`;
      case 'abstract':
        if (this.fingerprinter.slice.flow.features.comparesMethods) return this.numbered(value);
        return `a${this.fingerprinter.numberOf(typeKey(value.type.result))}`;
      case 'closure':
      case 'cell':
        return this.numbered(value);
      default:
        return unreachable(value);
    }
  }

  private numbered(named: Named): string {
    if (named.id < 0) return `g${named.id}`;
    if (!this.met.has(named)) this.met.set(named, this.met.size);
    return `#${this.met.get(named)}`;
  }

  private renamed(integer: Extract<Value, { kind: 'int' }>): string {
    this.renaming ??= new Renaming();
    return this.renaming.rename(integer);
  }

  private spellOut(named: Named): void {
    if (named.kind === 'abstract') {
      this.words.push('a', this.fingerprinter.numberOf(typeKey(named.type)));
      return;
    }
    if (named.kind === 'cell') {
      this.words.push('c', this.fingerprinter.numberOf(typeKey(named.content)));
      this.content(named);
      return;
    }
    this.words.push('m', this.fingerprinter.numberOf(named.lambda));
    for (const binder of this.fingerprinter.variablesOf(named.lambda)) this.value(lookUp(named.environment, binder));
  }
}

function isSame(old: Value, now: Value): boolean {
  return old === now || (sameValue(old, now) && !holdsUnknown(old));
}

function remainingParts(term: Redex['term'], hasOperands: boolean): readonly Term[] {
  switch (term.kind) {
    case 'if':
      return [term.yes, term.no];
    case 'let':
      return [term.body];
    case 'binary':
      return hasOperands ? [] : [term.right];
    case 'unary':
      return [];
    case 'fun':
    case 'letrec':
    case 'loop':
      return [term];
    case 'try':
      return hasOperands ? [] : [term.handler];
    default:
      return unreachable(term);
  }
}
