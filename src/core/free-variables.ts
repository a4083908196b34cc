import { Set as PersistentSet } from 'immutable';
import { type Recursion, recurse } from './recursion.js';
import { type Binder, bindersOf, children, type Term } from './term.js';

// Persistent sets, so that each of 20,000 nested `let`s shares most of its set with the next.
type Variables = PersistentSet<Binder>;

const sets = new WeakMap<Term, Variables>();
const lists = new WeakMap<Term, readonly Binder[]>();

/** The local variables that a term uses without binding them, the outermost first. */
export function freeVariables(term: Term): readonly Binder[] {
  let list = lists.get(term);
  if (!list) {
    list = [...recurse(collect(term))].sort((a, b) => a.level - b.level);
    lists.set(term, list);
  }
  return list;
}

function* collect(term: Term): Recursion<Variables> {
  if (term.kind === 'name' && term.binding.kind === 'local') return PersistentSet([term.binding]);
  let found = sets.get(term);
  if (found) return found;
  found = PersistentSet<Binder>();
  for (const child of children(term)) {
    const more = yield collect(child);
    found = found.size >= more.size ? found.union(more) : more.union(found);
  }
  for (const binder of bindersOf(term)) found = found.delete(binder);
  sets.set(term, found);
  return found;
}
