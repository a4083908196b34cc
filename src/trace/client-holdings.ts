import type { Build, Move } from '../machine/configuration.js';
import type { Cell, Named, Value } from '../machine/value.js';
import type { ClientNames } from './client-names.js';
import { atom, getter } from './client-terms.js';

// A client has a method or a cell of the library's only if it kept it when a move brought it. It keeps just those that
// it uses: in a variable while the same call lasts, and otherwise in a global reference.

/** The variables of one call into the client, or of `main`. */
export type Scope = Map<Named, Arrival>;

/** One place where a method or a cell comes within the client's reach. */
export interface Arrival {
  readonly named: Named;
  readonly scope: Scope;
  /** Counts the arrivals, so that none is used before it happens. */
  readonly order: number;
  /** The variable or the shared cell that holds it. */
  readonly holder: string | Cell;
  /** The projections that lead to it from its holder. */
  readonly path: string;
  /** Set once the client needs it: the variable, and the term to bind that to, unless it is bound already. */
  variable?: string;
  term?: string;
  isSaved?: boolean;
}

export class Holdings {
  /** The library's public methods that the client mentions. */
  readonly imported = new Set<Named>();
  /** What the client keeps in global references. */
  readonly saved: Named[] = [];
  private readonly first = new Map<Named, Arrival>();
  private readonly own = new Set<Named>();
  private arrivals = 0;

  constructor(
    private readonly build: Build,
    private readonly names: ClientNames,
  ) {}

  /** Whether the client can name it at all. What it cannot name in one of its own moves, it has to make. */
  has(named: Named): boolean {
    return this.isDeclared(named) || this.first.has(named);
  }

  /** A method that the client declares. */
  declare(method: Named): void {
    this.own.add(method);
  }

  /** A cell that the client has just bound to its own name. */
  bind(cell: Cell, scope: Scope): Arrival {
    return this.arrive(cell, scope, this.names.of(cell), '');
  }

  /** All that one of P's moves brings. `holder` is the variable that has the move's value. */
  receive({ value, store }: Move, scope: Scope, holder: string): Arrival[] {
    const carried = namesIn(value).filter(([named]) => !this.isDeclared(named));
    const arrivals = carried.flatMap(([named, path]) =>
      scope.has(named) ? [] : [this.arrive(named, scope, holder, path)],
    );
    // The store lists a cell after the one that it was first found in.
    for (const [cell, content] of store) {
      for (const [named, path] of namesIn(content)) {
        if (!this.has(named)) arrivals.push(this.arrive(named, scope, cell, path));
      }
    }
    return arrivals;
  }

  /** A term for a method or a cell that the client has. */
  termFor(named: Named, scope: Scope, before = this.arrivals): string {
    if (this.isDeclared(named)) {
      if (!this.own.has(named)) this.imported.add(named);
      return this.names.of(named);
    }
    const near = scope.get(named);
    if (near && near.order < before) return this.need(near);
    const first = this.first.get(named);
    if (!first) throw new Error(`no move brought ${named.label}`);
    this.need(first);
    if (!first.isSaved) this.saved.push(named);
    first.isSaved = true;
    const read = `(!${this.savedAs(named)})`;
    return named.kind === 'cell' ? `${read}()` : read;
  }

  savedAs(named: Named): string {
    return this.names.of(named, 'saved_');
  }

  /** The statements that keep what is needed of these arrivals. Ask only when the whole trace has been read. */
  keep(arrivals: readonly Arrival[]): string[] {
    return arrivals.flatMap(({ named, variable, term, isSaved }) => [
      ...(term === undefined ? [] : [`let ${variable} = ${term} in`]),
      ...(isSaved && variable ? [`${this.savedAs(named)} := ${this.storable(named, variable)};`] : []),
    ]);
  }

  private storable(named: Named, variable: string): string {
    return named.kind === 'cell' ? `(${getter(named, variable)})` : variable;
  }

  /** Whether it has a name of its own in the client: an import, or one of the client's methods. */
  isDeclared(named: Named): boolean {
    return this.own.has(named) || this.build.interface.get(named.label) === named;
  }

  private arrive(named: Named, scope: Scope, holder: Arrival['holder'], path: string): Arrival {
    const arrival: Arrival = { named, scope, order: this.arrivals++, holder, path };
    scope.set(named, arrival);
    if (!this.first.has(named)) this.first.set(named, arrival);
    return arrival;
  }

  private need(arrival: Arrival): string {
    const { named, scope, order, holder, path } = arrival;
    if (arrival.variable !== undefined) return arrival.variable;
    const isWhole = typeof holder === 'string' && path === '';
    arrival.variable = isWhole ? holder : this.names.of(named);
    if (typeof holder === 'object') arrival.term = `${path}!${atom(this.termFor(holder, scope, order))}`;
    else if (!isWhole) arrival.term = path + holder;
    return arrival.variable;
  }
}

function namesIn(value: Value, path = ''): [Named, string][] {
  if (value.kind === 'pair') return [...namesIn(value.left, `fst ${path}`), ...namesIn(value.right, `snd ${path}`)];
  return value.kind === 'int' || value.kind === 'unit' ? [] : [[value, path]];
}
