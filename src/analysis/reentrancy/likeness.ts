import { compare, type Formula, falsity, join, truth } from '../../arithmetic/integer.js';
import { freeVariables } from '../../core/free-variables.js';
import { bindersOf, children, type Term } from '../../core/term.js';
import { type Configuration, type Frame, type Frames, read, type Site } from '../../machine/configuration.js';
import { lookUp } from '../../machine/environment.js';
import { casesAt, mergeCases } from '../../machine/maps.js';
import { type Cell, isNamed, type MapValue, type Named, partsOf, sameValue, type Value } from '../../machine/value.js';
import { anyKey } from './any-state.js';

/**
 * Says when values of two runs are alike. Maps are alike if they hold the same at every key, however they were written.
 * The methods and cells that were made after the runs parted are alike if they pair off one to one, with like contents.
 */
export class Likeness {
  private readonly partners = new Map<number, number>();
  private readonly taken = new Set<number>();

  /** `made` is the number of methods and cells that there were when the runs parted. */
  constructor(
    private readonly left: Configuration,
    private readonly right: Configuration,
    private readonly made: number,
  ) {}

  /** What a shared cell holds is O's business. */
  contents(cells: readonly Cell[]): Formula {
    return all(cells.map((cell) => this.contentsOf(cell, cell)));
  }

  private contentsOf(a: Cell, b: Cell): Formula {
    return this.left.known.names.has(a.id) ? truth : this.values(read(this.left, a), read(this.right, b));
  }

  values(a: Value, b: Value): Formula {
    if (a.kind === 'int' && b.kind === 'int') return a === b ? truth : compare('==', a, b);
    if (a.kind !== b.kind) return falsity;
    if (a.kind === 'map' && b.kind === 'map') return this.maps(a, b);
    if (isNamed(a) && isNamed(b)) return this.names(a, b);
    if ((a.kind === 'pair' || a.kind === 'list') && b.kind === a.kind) return this.each(partsOf(a), partsOf(b));
    return truth;
  }

  private each(these: readonly Value[], those: readonly Value[]): Formula {
    if (these.length !== those.length) return falsity;
    return all(these.map((value, at) => this.values(value, those[at] as Value)));
  }

  private maps(a: MapValue, b: MapValue): Formula {
    if (a === b && a.unwritten) return truth;
    // Two maps differ if they do at some key. Where this is taken to say that they are equal, it says too little.
    const isAnyMap = a.unwritten !== undefined || b.unwritten !== undefined;
    const keys = [...keysThatMayDiffer(a, b, isAnyMap), ...(haveSameBase(a, b) ? [] : [anyKey(a.type.key)])];
    const these = keys.flatMap((key) => mergeCases(casesAt(a, key)) ?? []);
    const those = keys.flatMap((key) => mergeCases(casesAt(b, key)) ?? []);
    if (these.length < keys.length || those.length < keys.length)
      return isAnyMap ? falsity : this.each(partsOf(a), partsOf(b));
    return all([isAnyMap ? truth : this.values(a.otherwise, b.otherwise), this.each(these, those)]);
  }

  private names(a: Named, b: Named): Formula {
    if (a.id !== b.id && (a.kind === 'abstract' || Math.min(a.id, b.id) <= this.made)) return falsity;
    if (this.partners.has(a.id) || this.taken.has(b.id)) return this.partners.get(a.id) === b.id ? truth : falsity;
    this.partners.set(a.id, b.id);
    this.taken.add(b.id);
    if (a.id < 0) return truth;
    if (a.kind === 'cell' && b.kind === 'cell') return this.contentsOf(a, b);
    if (a.kind !== 'closure' || b.kind !== 'closure') return truth;
    return a.lambda === b.lambda ? this.variables([a.lambda], { ...a, term: a.lambda }, b) : falsity;
  }

  /** Whether the two will go on alike, but for the stores that a revert goes back to. */
  stacks(these: Frames, those: Frames): Formula {
    const parts: Formula[] = [];
    let [a, b] = [these, those];
    for (; a && b; a = a.next, b = b.next) parts.push(this.frames(a, b));
    return a || b ? falsity : all(parts);
  }

  private frames(a: Frame, b: Frame): Formula {
    if (a.kind !== b.kind) return falsity;
    if (!('term' in a && 'term' in b)) return truth;
    if (a.term !== b.term) return falsity;
    if (a.kind === 'term' && b.kind === 'term') {
      if (a.left || b.left) return a.left && b.left ? this.values(a.left, b.left) : falsity;
      return this.variables(children(a.term).slice(1), a, b);
    }
    if (a.kind === 'finally' && b.kind === 'finally') {
      const [first, second] = [a, b].map(({ outcome }) => (outcome.kind === 'raised' ? outcome.how : outcome.kind));
      return first === second ? this.values(a.outcome.value, b.outcome.value) : falsity;
    }
    return this.variables(a.kind === 'try' ? [a.term.handler] : [a.term], a, b);
  }

  /** Those that some parts of a term use. */
  private variables(parts: readonly Term[], a: Site, b: Pick<Site, 'environment'>): Formula {
    const used = parts.flatMap(freeVariables).filter((binder) => !bindersOf(a.term).includes(binder));
    return all(used.map((binder) => this.values(lookUp(a.environment, binder), lookUp(b.environment, binder))));
  }
}

/** An entry that both have inherited gives both the same, unless a later one hides it. It may still lead to a cell. */
function keysThatMayDiffer(a: MapValue, b: MapValue, hasNoCells: boolean): Value[] {
  const written = [...a.entries, ...b.entries].filter(
    ([text]) => !hasNoCells || a.entries.get(text) !== b.entries.get(text),
  );
  return [...new Map(written.map(([text, { key }]) => [text, key])).values()];
}

/** Whether two maps hold the same term wherever nothing was written. */
function haveSameBase(a: MapValue, b: MapValue): boolean {
  if (a.unwritten === b.unwritten) return true;
  if (!a.unwritten || !b.unwritten) return false;
  const key = anyKey(a.type.key);
  const isSame = (x: Value, y: Value): boolean => {
    if (x.kind === 'pair' && y.kind === 'pair') return isSame(x.left, y.left) && isSame(x.right, y.right);
    return sameValue(x, y) && (x.kind !== 'map' || haveSameBase(x, y as MapValue));
  };
  return isSame(a.unwritten(key), b.unwritten(key));
}

export function all(formulas: readonly Formula[]): Formula {
  return join('and', formulas);
}

/** Whether a later configuration holds what an earlier one did, in these globals and all that O's methods lead to. */
export function sameState(
  a: Configuration,
  b: Configuration,
  cells: readonly Cell[],
  parted = a,
  twins: readonly (readonly [Named, Named])[] = [],
): Formula {
  const likeness = new Likeness(a, b, parted.made);
  const disclosed = parted.known.disclosed.toArray().map((method) => likeness.values(method, method));
  return all([
    likeness.contents(cells),
    ...disclosed,
    ...twins.map(([first, second]) => likeness.values(first, second)),
  ]);
}
