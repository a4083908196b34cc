import { Map as PersistentMap, Set as PersistentSet } from 'immutable';
import { constant, type Integer, symbol, tableEntry } from '../../arithmetic/integer.js';
import { type Chain, chainOf } from '../../core/chain.js';
import type { Term } from '../../core/term.js';
import type { Constraint } from '../../machine/configuration.js';
import type { PathStep } from './step.js';

// Horn clauses as the encoder makes them. A fact holds whole stores, and which of their variables a predicate takes
// is settled later, for each assertion, by slicing.

/** Words for something in the encoding. They are final only once the encoding is. */
export type Caption = () => string;

/** When a predicate's facts are true, such as `across a callback`. */
export interface Heading {
  readonly words: string;
  /** Words for all that it covers together with some other predicates, and how many they are. */
  readonly whole?: { readonly words: string; readonly parts: number };
}

/** Ties the length of one list in a layout to its items. */
export type ListMark = symbol;

/** One integer of the state that outlives a call. */
export interface StoreVariable {
  readonly id: number;
  readonly name: string;
  readonly initial: bigint;
  /** For the items of a map or a list: how many keys it depends on. See collections.ts. */
  readonly arity?: number;
  /** For each of those keys that is an index: its list. */
  readonly lists?: readonly (ListMark | undefined)[];
  readonly lengthOf?: ListMark;
  /** Set when a contract is sliced: whether it is only ever given constants, as a lock is. */
  isFlag?: boolean;
  /** Most proofs do without it, so a first slice leaves out the constraints that mention it. */
  readonly isAuxiliary?: boolean;
  /** For a variable that tells cases apart: what each of its values means, in words. */
  readonly cases?: readonly Caption[];
  /** For one that says whether O holds an object: which. It goes from 0 to 1 at most once. */
  readonly holds?: Caption;
  /** For that one too: whether it counts objects that were only put in a cell which O may come to share. */
  readonly countsUnseen?: () => boolean;
  /** If that object uses the cells of another: the same variable for the other. */
  readonly parent?: StoreVariable;
  /** If it is no part of the library's state, but a sum over its objects that most proofs do without: of what. */
  readonly tally?: { readonly measure: 'sum' | 'zeros'; readonly field: StoreVariable };
  /** Whether it belongs to a global reference whose name some local variable has too. */
  readonly isShadowed?: boolean;
  /** The variable that says whether this one is in use. While it is not, it has no particular value. */
  readonly guard?: StoreVariable;
}

/** A value for every variable. One that is not listed has a symbol of its own in each epoch. */
export interface Store {
  readonly epoch: number;
  readonly values: PersistentMap<number, Integer>;
}

export function storeAt(epoch: number): Store {
  return { epoch, values: PersistentMap() };
}

export const initialStore: Store = storeAt(-1);

/** In an integer that stands for all the items of a map, these stand for their keys, the outermost first. */
export function keyName(place: number): string {
  return `k${place}`;
}

export function keySymbols(from: number, count: number): Integer[] {
  return Array.from({ length: count }, (_, at) => symbol(keyName(from + at)));
}

/** What the name of such an integer has in the place of a key. */
export function keyMark(place: number): string {
  return `‹${place}›`;
}

/** Any integer, or with an arity any table of them. */
export function unknownOf(name: string, arity = 0): Integer {
  return arity === 0 ? symbol(name) : tableEntry(name, keySymbols(0, arity));
}

export function valueAt(store: Store, variable: StoreVariable): Integer {
  const listed = store.values.get(variable.id);
  const isInitial = store.epoch < 0 && !variable.guard;
  return (
    listed ?? (isInitial ? constant(variable.initial) : unknownOf(`g${variable.id}_${store.epoch}`, variable.arity))
  );
}

/** The id of the variable that a symbol stands for, if it stands for one. */
export function originOf(name: string): number | undefined {
  return name.startsWith('g') ? Number.parseInt(name.slice(1), 10) : undefined;
}

export function updated(
  store: Store,
  variables: readonly StoreVariable[],
  value: (variable: StoreVariable) => Integer,
): Store {
  const values = variables.reduce((all, variable) => all.set(variable.id, value(variable)), store.values);
  return { epoch: store.epoch, values };
}

/** What a piece of code does to the store, counting all that it calls. */
export interface Effects {
  readonly uses: Set<StoreVariable>;
  readonly writes: Set<StoreVariable>;
  /** The keys of the regions in which it may write to a cell. */
  readonly writesIn: Set<string>;
  /** Then O may read and write anything. */
  callsBack: boolean;
}

export type PredicateRole =
  /** O has control with this store: at some depth, or for `settled` with no call open. */
  | { readonly kind: 'idle' }
  /** Whole calls of O's, any number of them, take the first store to the second. */
  | { readonly kind: 'across' }
  /** A procedure starts with these inputs; or it takes them to these outputs. */
  | { readonly kind: 'entry' | 'exit'; readonly effects: Effects; readonly isLoop: boolean }
  /** At some time a value with these integers was put in a pool. */
  | { readonly kind: 'pool' };

/** What is known of one integer of a layout, whatever its value. */
export type Field = Pick<StoreVariable, 'name' | 'arity' | 'lists' | 'lengthOf' | 'isAuxiliary' | 'cases'>;

export interface Predicate {
  readonly role: PredicateRole;
  readonly heading: () => Heading;
  /** The integers that it takes beside its stores. */
  readonly locals: readonly Field[];
  /** For an exit: how many of those are inputs. */
  readonly inputs?: number;
}

export const idle: Predicate = {
  role: { kind: 'idle' },
  heading: () => ({ words: 'whenever the client has control' }),
  locals: [],
};
export const settled: Predicate = {
  role: { kind: 'idle' },
  heading: () => ({ words: 'between calls' }),
  locals: [],
};
export const across: Predicate = {
  role: { kind: 'across' },
  heading: () => ({ words: 'across a callback' }),
  locals: [],
};

export interface Fact {
  readonly predicate: Predicate;
  readonly locals: readonly Integer[];
  readonly stores: readonly Store[];
}

/** What is to be ruled out: that an assertion fails or is reached, or that a term gets stuck or leaks a misfit. */
export interface Goal {
  readonly kind: 'fails' | 'reached' | 'stuck' | 'leaks';
  readonly term: Term;
}

/** An empty table with room for an item for each goal. */
export function byGoal<Item>(): Record<Goal['kind'], Map<Term, Item>> {
  return { fails: new Map(), reached: new Map(), stuck: new Map(), leaks: new Map() };
}

export interface Clause {
  readonly premises: Chain<Fact>;
  readonly constraints: Chain<Constraint>;
  readonly head: Fact | Goal;
  /** What the library may have written since the call of O's that began this path. */
  readonly writes: PersistentSet<StoreVariable>;
  /** What the machine did on the path, if the encoder was asked to keep that. */
  readonly steps?: Chain<PathStep>;
}

/** O may answer a callback without making any call. */
export const noCalls: Clause = {
  premises: chainOf([{ predicate: idle, locals: [], stores: [storeAt(0)] }]),
  constraints: undefined,
  head: { predicate: across, locals: [], stores: [storeAt(0), storeAt(0)] },
  writes: PersistentSet(),
};

/** The library has no finite encoding within the limits. The message is for the user. */
export class TooLarge extends Error {}

/** The library does something that the clauses do not cover. The message says what. */
export class Uncovered extends TooLarge {}
