import type { Source } from '../../core/source.js';
import type { Player } from '../../core/term.js';
import type { Cell } from '../../machine/value.js';
import type { SourceLine } from './snapshot.js';

interface Switchable {
  /** The user has switched it off. */
  readonly isOff?: boolean;
  /** An edit has taken its code away. Each reload looks for that again. */
  readonly isSetAside?: boolean;
}

interface Conditioned {
  /** A term. The breakpoint stops the play where this may be non-zero. */
  readonly condition?: string;
}

export interface LineBreakpoint extends SourceLine, Conditioned, Switchable {
  readonly kind: 'line';
}

/** Stops on entry to each method of this name. */
export interface MethodBreakpoint extends Conditioned, Switchable {
  readonly kind: 'method';
  readonly name: string;
}

/** What tells a cell from the others in any version of the program. */
export interface CellOrigin {
  readonly maker: 'declaration' | 'code' | 'move';
  readonly label: string;
  /** How many cells of this maker and label came before it on its path. */
  readonly rank: number;
}

/** Stops at each write, whether or not it changes the value. */
export interface CellWatch extends Switchable {
  readonly kind: 'cell';
  readonly id: number;
  readonly name: string;
  /** While it is set aside its id means nothing, and this stands for the cell. */
  readonly origin?: CellOrigin;
}

/** Stops where the term's value changes. */
export interface TermWatch extends Switchable {
  readonly kind: 'term';
  readonly text: string;
  /** The term's names that mean a variable, and those that mean one of the program's declarations. */
  readonly variables: readonly string[];
  readonly globals: readonly string[];
  /** Whose declarations the term sees. */
  readonly player: Player;
}

/** Anything that stops a run: a breakpoint or a watch. */
export type Trigger = LineBreakpoint | MethodBreakpoint | CellWatch | TermWatch;

type TriggerOf<Kind extends Trigger['kind']> = Extract<Trigger, { kind: Kind }>;

export function isArmed({ isOff, isSetAside }: Trigger): boolean {
  return !isOff && !isSetAside;
}

/** The breakpoints and watches of one session. */
export class Breakpoints {
  /** In the order in which they were set. */
  all: readonly Trigger[] = [];

  /** Those of one kind that are not set aside. */
  ofKind<Kind extends Trigger['kind']>(kind: Kind): TriggerOf<Kind>[] {
    return this.all.filter((trigger): trigger is TriggerOf<Kind> => trigger.kind === kind && !trigger.isSetAside);
  }

  at(source: Source, line: number): LineBreakpoint | undefined {
    return this.ofKind('line').find((other) => other.source === source && other.line === line);
  }

  watchOn({ id }: Cell): CellWatch | undefined {
    return this.ofKind('cell').find((watch) => watch.id === id);
  }

  isWatched(cell: Cell): boolean {
    const watch = this.watchOn(cell);
    return watch !== undefined && isArmed(watch);
  }

  /** Adds a trigger, or puts it in the place of `old`. */
  set(trigger: Trigger, old?: Trigger): void {
    this.all = old ? this.all.map((other) => (other === old ? trigger : other)) : [...this.all, trigger];
  }

  remove(trigger: Trigger): void {
    this.all = this.all.filter((other) => other !== trigger);
  }
}
