import { componentTypes, sameType, type Type } from '../../core/type.js';
import { unreachable } from '../../core/unreachable.js';
import type { Build, Move } from '../../machine/configuration.js';
import { type Cell, type Named, typeOfMethod, typeOfNamed, type Value } from '../../machine/value.js';
import type { ClientNames } from './names.js';
import { atom, getter, untyped } from './terms.js';

// A client has a method or a cell of the library's only if it kept it when a move brought it. It keeps just those that
// it uses: in a variable while the same call lasts, and otherwise in a global reference.

/** The variables of one call into the client, or of `main`. */
export type ClientScope = Map<Named, Acquisition>;

type Selector = (whole: string) => string;

const itself: Selector = (whole) => whole;

/** Where a method or a cell lies in a value. */
interface PartOfValue {
  readonly named: Named;
  /** Given a term for the value, the term with the projections and indices that lead to it. */
  readonly path: Selector;
  /** The value's declared type would make the type checker refuse a right use of it. */
  readonly isMistyped: boolean;
}

/** One place where a method or a cell comes within the client's reach. */
export interface Acquisition extends PartOfValue {
  readonly scope: ClientScope;
  /** Counts the arrivals, so that none is used before it happens. */
  readonly order: number;
  /** The variable or the shared cell that holds the value. */
  readonly holder: string | Cell;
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
  private readonly first = new Map<Named, Acquisition>();
  private readonly own = new Set<Named>();
  private acquisitions = 0;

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
  bind(cell: Cell, scope: ClientScope): Acquisition {
    return this.acquire({ named: cell, path: itself, isMistyped: false }, scope, this.names.of(cell));
  }

  /** All that one of P's moves brings. `holder` is the variable that has the move's value. */
  receive({ kind, method, value, store }: Move, scope: ClientScope, holder: string): Acquisition[] {
    const { parameter, result } = typeOfMethod(method);
    const acquisitions = placesIn(value, kind === 'call' ? parameter : result).flatMap((place) =>
      this.isDeclared(place.named) || scope.has(place.named) ? [] : [this.acquire(place, scope, holder)],
    );
    // The store lists a cell after the one that it was first found in.
    for (const [cell, content] of store) {
      for (const place of placesIn(content, cell.content)) {
        if (!this.has(place.named)) acquisitions.push(this.acquire(place, scope, cell));
      }
    }
    return acquisitions;
  }

  /** A term for a method or a cell that the client has. */
  termFor(named: Named, scope: ClientScope, before = this.acquisitions): string {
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
  keep(acquisitions: readonly Acquisition[]): string[] {
    return acquisitions.flatMap(({ named, variable, term, isSaved }) => [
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

  private acquire(place: PartOfValue, scope: ClientScope, holder: Acquisition['holder']): Acquisition {
    const acquisition: Acquisition = { ...place, scope, order: this.acquisitions++, holder };
    scope.set(place.named, acquisition);
    if (!this.first.has(place.named)) this.first.set(place.named, acquisition);
    return acquisition;
  }

  private need(acquisition: Acquisition): string {
    const { named, scope, order, holder, path, isMistyped } = acquisition;
    if (acquisition.variable !== undefined) return acquisition.variable;
    const whole = typeof holder === 'string' ? holder : `!${atom(this.termFor(holder, scope, order))}`;
    const term = path(isMistyped ? untyped(whole) : whole);
    if (term !== holder) acquisition.term = term;
    acquisition.variable = term === holder ? holder : this.names.of(named);
    return acquisition.variable;
  }
}

/** A wrong type is only a warning unless it has a `ref`: then a right use may look like a missing `!`, which is an error. */
function placesIn(value: Value, whole: Type): PartOfValue[] {
  const walk = (part: Value, type: Type | undefined, path: Selector): PartOfValue[] => {
    switch (part.kind) {
      case 'int':
      case 'unit':
      case 'map':
        return [];
      case 'pair': {
        const halves = type?.kind === 'pair' ? type : undefined;
        return [
          ...walk(part.left, halves?.left, (term) => `fst ${path(term)}`),
          ...walk(part.right, halves?.right, (term) => `snd ${path(term)}`),
        ];
      }
      case 'list':
        return part.items.flatMap((item, at) =>
          walk(item, type?.kind === 'list' ? type.item : undefined, (term) => `(${atom(path(term))}[${at}])`),
        );
      case 'cell':
      case 'closure':
      case 'abstract': {
        const real = typeOfNamed(part);
        const isMistyped = !(type && sameType(type, real)) && (mentionsRef(whole) || mentionsRef(real));
        return [{ named: part, path, isMistyped }];
      }
      default:
        return unreachable(part);
    }
  };
  return walk(value, whole, itself);
}

function mentionsRef(type: Type): boolean {
  return type.kind === 'ref' || componentTypes(type).some(mentionsRef);
}
