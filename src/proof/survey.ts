import type { Conditional, Lambda, Unary } from '../language/syntax.js';
import type { Cell } from '../machine/value.js';
import { type Caption, Captions, describeEvent, describeShape } from './caption.js';
import type { Effects, Predicate, Variable } from './clause.js';
import { type Bundle, type Layout, termKey } from './shape.js';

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

  get size(): number {
    return this.recursive.size + this.split.size + this.weak.size + this.shared.size;
  }
}

/** Thrown after a change of policy, which makes all that was encoded so far out of date. */
export class PolicyChanged extends Error {}

export function adopt<Item>(decisions: Set<Item>, item: Item): never {
  decisions.add(item);
  throw new PolicyChanged();
}

export interface Alternative {
  readonly layout: Layout;
  readonly predicate: Predicate;
}

/** A global reference: a set of variables for each shape that it may hold, and a tag that says which is in use. */
export interface Slot {
  readonly tag: Variable & { readonly cases: Caption[] };
  readonly alternatives: Map<string, { readonly index: bigint; readonly layout: Layout; readonly fields: Variable[] }>;
}

/** A call or a conditional that is encoded once, for inputs of one layout. */
export interface Procedure {
  readonly key: string;
  readonly code: Lambda | Conditional;
  readonly layout: Layout;
  readonly entry: Predicate;
  readonly exits: Map<string, Alternative>;
  readonly effects: Effects;
  /** What its callers may have written before it starts. */
  readonly before: Set<Variable>;
}

/**
 * Closures of one layout that a move has disclosed, with the private cells that they share. O may hold any number
 * of such objects. The store follows one of them, chosen freely, so what is proved of that one is true of each.
 */
export interface ObjectKind {
  readonly key: string;
  readonly layout: Layout;
  /** 1 once the store follows an object, and 0 before. */
  readonly held: Variable;
  readonly fields: readonly Variable[];
  readonly cells: readonly OwnCell[];
  /** The kind of the object whose cells these closures use, if they have none of their own. */
  readonly parent: ObjectKind | undefined;
  readonly children: ObjectKind[];
  readonly tallies: readonly Tally[];
}

/** Over all the objects of a kind: the sum of a field where it is positive, or how many have it at 0. */
export interface Tally {
  readonly measure: 'sum' | 'zeros';
  readonly field: Variable;
  readonly variable: Variable;
}

/** A cell of an object: the layout of what it holds, and the fields that keep that. */
export interface OwnCell {
  readonly site: Unary;
  readonly layout: Layout;
  readonly fields: readonly Variable[];
}

/** The shapes that reach each place. The encoder runs the library again and again until nothing here grows. */
export class Survey {
  readonly variables: Variable[] = [];
  readonly procedures = new Map<string, Procedure>();
  readonly kinds = new Map<string, ObjectKind>();
  readonly slots = new Map<Cell, Slot>();
  private readonly pools = new Map<string, Map<string, Alternative>>();
  private readonly captions = new Captions();
  grew = false;

  constructor(readonly policy: Policy) {}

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

  private variable<Details extends Omit<Variable, 'id'>>(details: Details): Details & Variable {
    const variable = { ...details, id: this.variables.length };
    this.variables.push(variable);
    return variable;
  }

  /** The first shape put in a slot is the one that it starts with. */
  slotAlternative(cell: Cell, layout: Layout, initial = 0n): { readonly index: bigint; readonly fields: Variable[] } {
    const slot: Slot = this.slots.get(cell) ?? {
      tag: this.variable({ name: cell.label, initial: 0n, cases: [] }),
      alternatives: new Map(),
    };
    this.slots.set(cell, slot);
    return this.intern(slot.alternatives, layout.key, () => {
      slot.tag.cases.push(this.captions.of(`${cell.label} holds ${describeShape(layout.shapes[0], cell.label)}`));
      const guard = slot.alternatives.size > 0 ? slot.tag : undefined;
      const fields = layout.names.map((name) => this.variable({ name, initial, guard }));
      return { index: BigInt(slot.alternatives.size), layout, fields };
    });
  }

  pool(key: string): Alternative[] {
    return [...(this.pools.get(key)?.values() ?? [])];
  }

  addToPool(key: string, layout: Layout, description: string): Alternative {
    const pool = this.intern(this.pools, key, () => new Map<string, Alternative>());
    return this.intern(pool, layout.key, () => {
      return {
        layout,
        predicate: { role: { kind: 'pool' }, heading: this.captions.of(description), locals: layout.names },
      };
    });
  }

  procedure(code: Lambda | Conditional, layout: Layout): Procedure {
    const key = `${code.kind} ${termKey(code)} ${layout.key}`;
    return this.intern(this.procedures, key, () => {
      const effects: Effects = { uses: new Set(), writes: new Set(), callsBack: false };
      const heading = this.headingOf(code, layout, 'entry');
      const entry: Predicate = { role: { kind: 'entry', effects }, heading, locals: layout.names };
      return { key, code, layout, entry, exits: new Map(), effects, before: new Set() };
    });
  }

  exit({ code, effects, exits, layout: inputs }: Procedure, layout: Layout): Alternative {
    return this.intern(exits, layout.key, () => {
      const heading = this.headingOf(code, inputs, 'exit');
      const locals = [...inputs.names, ...layout.names];
      return { layout, predicate: { role: { kind: 'exit', effects }, heading, locals, inputs: inputs.names.length } };
    });
  }

  /** Code that does not recur is a procedure only in the tasks that were split, so its facts say nothing of other calls. */
  private headingOf(code: Lambda | Conditional, layout: Layout, event: 'entry' | 'exit'): Caption {
    const isAlways = code.kind === 'fun' && this.policy.recursive.has(code);
    return this.captions.of(`${describeEvent(code, layout, event)}${isAlways ? '' : ' within a method of many paths'}`);
  }

  kind({ layout, cells }: Bundle, label: string, parent: ObjectKind | undefined): ObjectKind {
    const key = parent ? `${layout.key} of ${parent.key}` : layout.key;
    return this.intern(this.kinds, key, () => {
      const holds = this.captions.of(label);
      const cases = [() => `the client does not hold ${holds()}`, () => `the client holds ${holds()}`];
      const held = this.variable({ name: label, initial: 0n, cases, holds, parent: parent?.held });
      const fields = layout.names.map((name) => this.variable({ name, initial: 0n, guard: held }));
      const own = cells.map(({ site, content, offset }) => {
        return { site, layout: content, fields: fields.slice(offset, offset + content.names.length) };
      });
      const tallies = own.flatMap((cell) => cell.fields).flatMap((field) => this.talliesOf(field));
      const kind: ObjectKind = { key, layout, held, fields, cells: own, parent, children: [], tallies };
      parent?.children.push(kind);
      return kind;
    });
  }

  private talliesOf(field: Variable): Tally[] {
    const names = { sum: `(the sum of every positive ${field.name})`, zeros: `(how many have ${field.name} at 0)` };
    return (['sum', 'zeros'] as const).map((measure) => {
      return { measure, field, variable: this.variable({ name: names[measure], initial: 0n, isTally: true }) };
    });
  }
}
