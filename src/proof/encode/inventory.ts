import type { Exit } from '../../core/primitives.js';
import type { Conditional, Lambda, Loop, Term, Unary } from '../../core/term.js';
import { type Type, typeKey, withoutBools } from '../../core/type.js';
import type { Build } from '../../machine/configuration.js';
import type { Cell } from '../../machine/value.js';
import { describeContents, describeObject, poolHeading, procedureHeading } from '../explain/caption.js';
import { describeHolding } from '../explain/holding.js';
import type { Titles } from '../explain/titles.js';
import type { Caption, Effects, Predicate, StoreVariable } from './clause.js';
import { type Bundle, type CellLayout, type Layout, termKey } from './shape.js';
import { Staleness } from './staleness.js';

/** Where the encoder has found that its most exact treatment does not work. Each set only grows. */
export class Policy {
  /** Lambdas whose calls are summarised, not followed. */
  readonly recursive = new Set<Lambda>();
  /** Tasks with too many paths, whose calls and conditionals are all summarised. */
  readonly split = new Set<string>();
  /** `ref`s whose cells go to a region, not to an object, when a closure takes them to O. */
  readonly weak = new Set<Unary>();
  /** `ref`s and global references whose region is the one that O shares. */
  readonly shared = new Set<Unary | Cell>();
  /** Global references whose first value has integers, and which come to hold other shapes too. */
  readonly reshaped = new Set<Cell>();
  /** The pools of items of the lists that O may be given. */
  readonly disclosed = new Set<string>();

  get size(): number {
    const decisions = [this.recursive, this.split, this.weak, this.shared, this.reshaped, this.disclosed];
    return decisions.reduce((sum, { size }) => sum + size, 0);
  }
}

/** Thrown after a change of policy, which makes all that was encoded so far out of date. */
export class PolicyChanged extends Error {}

export function widenAndRestart<Item>(decisions: Set<Item>, item: Item): never {
  decisions.add(item);
  throw new PolicyChanged();
}

export interface Alternative {
  readonly layout: Layout;
  readonly predicate: Predicate;
  /** For an exit that is no return. */
  readonly how?: Exit;
}

export type ProcedureCode = Lambda | Conditional | Loop;

/** A global reference: a set of variables for each shape that it may hold, and a tag that says which is in use. */
export interface GlobalSlot {
  readonly tag: StoreVariable & { readonly cases: Caption[] };
  readonly alternatives: Map<
    string,
    { readonly index: bigint; readonly layout: Layout; readonly fields: StoreVariable[] }
  >;
}

/** A call, a conditional or the rest of a loop that is encoded once, for inputs of one layout. */
export interface Procedure {
  readonly key: string;
  readonly code: ProcedureCode;
  readonly layout: Layout;
  /** The exact cells among its inputs. */
  readonly cells: readonly CellLayout[];
  readonly entry: Predicate;
  readonly exits: Map<string, Alternative>;
  readonly effects: Effects;
  /** What its callers may have written before it starts. */
  readonly before: Set<StoreVariable>;
}

/**
 * Closures of one layout that a move has disclosed, with the private cells that they share. O may hold any number
 * of such objects. The store follows one of them, chosen freely, so what is proved of that one is true of each.
 */
export interface ObjectKind {
  readonly key: string;
  readonly layout: Layout;
  /** 1 once the store follows an object, and 0 before. */
  readonly held: StoreVariable;
  readonly fields: readonly StoreVariable[];
  readonly cells: readonly OwnCell[];
  /** The kind of the object whose cells these closures use, beside any of their own. */
  readonly parent: ObjectKind | undefined;
  readonly children: ObjectKind[];
  readonly tallies: readonly Tally[];
  /** Whether one was taken to be disclosed because it was put in a cell that O may share. */
  isPutInCell: boolean;
}

/** Over all the objects of a kind: the sum of a field where it is positive, or how many have it at 0. */
export interface Tally {
  readonly measure: 'sum' | 'zeros';
  readonly field: StoreVariable;
  readonly variable: StoreVariable;
}

/** A cell of an object: the layout of what it holds, and the fields that keep that. */
export interface OwnCell {
  readonly site: Unary;
  readonly layout: Layout;
  readonly fields: readonly StoreVariable[];
}

/** The shapes that reach each place. The encoder runs the library again and again until nothing here grows. */
export class Inventory {
  readonly variables: StoreVariable[] = [];
  readonly procedures = new Map<string, Procedure>();
  readonly kinds = new Map<string, ObjectKind>();
  readonly slots = new Map<Cell, GlobalSlot>();
  private readonly pools = new Map<string, Map<string, Alternative>>();
  private readonly misfits = new Map<string, Map<string, Type>>();
  /** The terms that may leak a misfit, each with words for it. */
  readonly leaks = new Map<Term, string>();
  /** The lambdas and conditionals that some path runs in place, with no procedure. */
  readonly followed = new Set<ProcedureCode>();
  /** The types with a `bool` at which the library may call a method of its own, handed back: see booleans.ts. */
  readonly handedBack = new Set<string>();
  /** The pools of items of the lists that O may supply. */
  readonly supplied = new Set<string>();
  readonly staleness = new Staleness();
  grew = false;

  constructor(
    readonly policy: Policy,
    readonly build: Build,
    readonly titles: Titles,
  ) {}

  private intern<Item>(table: Map<string, Item>, key: string, make: () => Item): Item {
    let item = table.get(key);
    if (item === undefined) {
      item = make();
      table.set(key, item);
      this.grew = true;
    }
    return item;
  }

  include<Item>(set: Set<Item>, items: Iterable<Item>): void {
    const before = set.size;
    for (const item of items) set.add(item);
    this.grew ||= set.size > before;
  }

  private variable<Details extends Omit<StoreVariable, 'id'>>(details: Details): Details & StoreVariable {
    const variable = { ...details, id: this.variables.length };
    this.variables.push(variable);
    return variable;
  }

  /** The first shape put in a slot is the one that it starts with. */
  slotAlternative(
    cell: Cell,
    layout: Layout,
    initial: readonly bigint[] = [],
  ): { readonly index: bigint; readonly fields: StoreVariable[] } {
    const slot: GlobalSlot = this.slots.get(cell) ?? {
      tag: this.variable({ name: cell.label, initial: 0n, cases: [] }),
      alternatives: new Map(),
    };
    this.slots.set(cell, slot);
    return this.intern(slot.alternatives, layout.key, () => {
      const shapes = () => [...slot.alternatives.values()].flatMap((each) => each.layout.shapes);
      for (const shape of layout.shapes) slot.tag.cases.push(() => describeContents(this, cell.label, shape, shapes()));
      const isShadowed = this.titles.isShadowed(cell.label);
      // Fields that are always in use need no guard. Without one, a field would keep its last value under the same name.
      const isUnguarded = [...slot.alternatives.values()].some(({ fields }) => fields.some(({ guard }) => !guard));
      if (isUnguarded) widenAndRestart(this.policy.reshaped, cell);
      const guard = slot.alternatives.size > 0 || this.policy.reshaped.has(cell) ? slot.tag : undefined;
      const fields = layout.fields.map((field, at) =>
        this.variable({ ...field, initial: initial[at] ?? 0n, guard, isShadowed }),
      );
      return { index: BigInt(slot.alternatives.size), layout, fields };
    });
  }

  pool(key: string): Alternative[] {
    return [...(this.pools.get(key)?.values() ?? [])];
  }

  /** `description` names all that is in the pool. */
  addToPool(key: string, layout: Layout, description: Caption): Alternative {
    const pool = this.intern(this.pools, key, () => new Map<string, Alternative>());
    return this.intern(pool, layout.key, () => {
      const heading = () => poolHeading(alternative, this.pool(key), description());
      const alternative: Alternative = {
        layout,
        predicate: { role: { kind: 'pool' }, heading, locals: layout.fields },
      };
      return alternative;
    });
  }

  /** The types of the values that O has been given in the place of this one. To a client, a `bool` is an `int`. */
  misfitsAt(declared: Type): Type[] {
    return [...(this.misfits.get(typeKey(withoutBools(declared)))?.values() ?? [])];
  }

  addMisfit(declared: Type, found: Type): void {
    const types = this.intern(this.misfits, typeKey(withoutBools(declared)), () => new Map<string, Type>());
    this.intern(types, typeKey(found), () => found);
  }

  procedure(code: ProcedureCode, { layout, cells }: Bundle): Procedure {
    const key = `${code.kind} ${termKey(code)} ${layout.key}`;
    return this.intern(this.procedures, key, () => {
      const effects: Effects = { uses: new Set(), writes: new Set(), writesIn: new Set(), callsBack: false };
      const heading = () => procedureHeading(this, procedure);
      const entry: Predicate = {
        role: { kind: 'entry', effects, isLoop: code.kind === 'loop' },
        heading,
        locals: layout.fields,
      };
      const procedure: Procedure = { key, code, layout, cells, entry, exits: new Map(), effects, before: new Set() };
      return procedure;
    });
  }

  exit(procedure: Procedure, layout: Layout, how?: Exit): Alternative {
    const { code, effects, exits, layout: inputs } = procedure;
    return this.intern(exits, `${how ?? ''}${layout.key}`, () => {
      const heading = () => procedureHeading(this, procedure, exit);
      const locals = [...inputs.fields, ...layout.fields];
      const predicate: Predicate = {
        role: { kind: 'exit', effects, isLoop: code.kind === 'loop' },
        heading,
        locals,
        inputs: inputs.fields.length,
      };
      const exit: Alternative = { layout, predicate, how };
      return exit;
    });
  }

  kind({ layout, cells }: Bundle, parent: ObjectKind | undefined): ObjectKind {
    const key = parent ? `${layout.key} of ${parent.key}` : layout.key;
    return this.intern(this.kinds, key, () => {
      const held = this.heldVariable(() => kind, parent);
      const fields = layout.fields.map((field) => this.variable({ ...field, initial: 0n, guard: held }));
      const own = cells.map(({ site, content, offset }) => {
        return { site, layout: content, fields: fields.slice(offset, offset + content.fields.length) };
      });
      const tallies = own
        .flatMap((cell) => cell.fields)
        .flatMap((field) => (field.arity || field.cases ? [] : this.talliesOf(field)));
      const kind: ObjectKind = {
        key,
        layout,
        held,
        fields,
        cells: own,
        parent,
        children: [],
        tallies,
        isPutInCell: false,
      };
      parent?.children.push(kind);
      return kind;
    });
  }

  private heldVariable(kind: () => ObjectKind, parent: ObjectKind | undefined): StoreVariable {
    const cases = [false, true].map((isHeld) => () => describeHolding(held, isHeld));
    const holds = () => describeObject(this, kind());
    const countsUnseen = () => kind().isPutInCell;
    const held: StoreVariable = this.variable({
      name: 'held',
      initial: 0n,
      cases,
      holds,
      countsUnseen,
      parent: parent?.held,
    });
    return held;
  }

  private talliesOf(field: StoreVariable): Tally[] {
    return (['sum', 'zeros'] as const).map((measure) => {
      return {
        measure,
        field,
        variable: this.variable({ name: measure, initial: 0n, isAuxiliary: true, tally: { measure, field } }),
      };
    });
  }
}
