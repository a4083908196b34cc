import type { Integer } from '../../arithmetic/integer.js';
import { freeVariables } from '../../core/free-variables.js';
import { lookUp } from '../../machine/environment.js';
import { type Closure, leaves, type Value } from '../../machine/value.js';
import { type KeptInteger, termKey } from './shape.js';

// What is kept of a folded closure. The rest of it is in its lambda's pool, and is found again by these integers alone.
//
// They are those that it captured, also inside pairs, and those that the base of its chain captured: the first closure
// of another lambda on the way down. Any choice is sound if it depends only on what the closure captured, since that
// never changes. The real closure is then among those in the pool that agree with it.
//
// Say an array is `fun i -> assert(i < size); 0`, and a write wraps it in `fun j -> if j == i then x else a(j)`. Every
// link then keeps `size`, and the pool says that the next link has the same. Without that, a read could end at the
// base of any other array. In the same way, a link of a list that captured `(length, rest)` keeps its length.

export interface Kept extends KeptInteger {
  readonly value: Integer;
}

const folded = new WeakMap<Closure, readonly Kept[]>();

export function markFolded(closure: Closure, kept: readonly Kept[]): void {
  folded.set(closure, kept);
}

/** A folded closure has no environment, and must be unfolded before it is called or disclosed. */
export function isFolded(closure: Closure): boolean {
  return folded.has(closure);
}

/** The same for a closure whether it is folded or not, and whichever of its links are. */
export function keptOf(closure: Closure): readonly Kept[] {
  return folded.get(closure) ?? [...ownIntegers(closure), ...baseIntegers(closure)];
}

function ownIntegers(closure: Closure): Kept[] {
  return (
    folded.get(closure)?.filter(({ isOfBase }) => !isOfBase) ??
    freeVariables(closure.lambda).flatMap((binder) =>
      integersIn(lookUp(closure.environment, binder), []).map(([value, sides]) => ({
        key: [termKey(closure.lambda), binder.level, ...sides].join('.'),
        binder,
        sides,
        isOfBase: false,
        value,
      })),
    )
  );
}

function integersIn(value: Value, sides: Kept['sides']): (readonly [Integer, Kept['sides']])[] {
  if (value.kind !== 'pair') return value.kind === 'int' ? [[value, sides]] : [];
  return [...integersIn(value.left, [...sides, 'fst']), ...integersIn(value.right, [...sides, 'snd'])];
}

function baseIntegers(closure: Closure): Kept[] {
  for (let link = nextLink(closure); link; link = nextLink(link)) {
    if (link.lambda !== closure.lambda) return ownIntegers(link).map((kept) => ({ ...kept, isOfBase: true }));
    const known = folded.get(link);
    if (known) return known.filter(({ isOfBase }) => isOfBase);
  }
  return [];
}

/** A captured closure of the same lambda, or else the first that was made at run time. */
function nextLink({ lambda, environment }: Closure): Closure | undefined {
  const closures = freeVariables(lambda)
    .flatMap((binder) => leaves(lookUp(environment, binder)))
    .filter((value): value is Closure => value.kind === 'closure' && value.id > 0);
  return closures.find((each) => each.lambda === lambda) ?? closures[0];
}
