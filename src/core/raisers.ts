import type { Exit } from './primitives.js';
import { type Module, topLevelTerms } from './program.js';
import { isCall, type Lambda, subterms, type Term } from './term.js';
import { componentTypes, type Type, typeKey } from './type.js';

// A client may hand the library one of its own methods. Mostly a fresh method that passes each call on does the same,
// so O need play no other. But a method of O's may not throw or revert as freely as one of the library's does. Say
// `run(f)` takes a lock around `f()`, and `refuse` throws. Then `run(refuse)` leaves the lock taken, and no fresh `f` can.

/** The methods that O may hand back, and that may then end in a way that is not open to a method of its own. */
export type Raisers = ReadonlyMap<Lambda, ReadonlySet<Exit>>;

/** Errs towards more: it takes nothing to be caught, and O to know every method that is ever used as a value. */
export function raisersOf(library: Module): Raisers {
  const terms = subterms(topLevelTerms(library));
  if (!terms.some((term) => exitAt(term, library))) return new Map();
  const supplied = suppliedTypes(library);
  const values = lambdasUsedAsValues(library, terms);
  const publics = library.declarations.flatMap((each) => (each.kind === 'method' && each.isPublic ? each.lambda : []));
  const returnable = [...values, ...publics].filter(({ type }) => supplied.has(typeKey(type)));
  const unnamed = [...values, ...returnable];
  const exits = returnable.map((lambda) => [lambda, exitsOf(lambda, unnamed, library)] as const);
  return new Map(exits.filter(([, ways]) => ways.size > 0));
}

/** A `finally` passes on the revert that its `try` has let O make. */
function exitAt(term: Term, { clientThrows }: Module): Exit | undefined {
  if (term.kind === 'try') return term.isFinally ? 'revert' : undefined;
  if (term.kind !== 'unary') return undefined;
  return term.operator === 'revert' || (term.operator === 'throw' && !clientThrows) ? term.operator : undefined;
}

/** A call that does not name its method may be of any that is `unnamed`. */
function exitsOf(lambda: Lambda, unnamed: readonly Lambda[], library: Module): Set<Exit> {
  const exits = new Set<Exit>();
  const running = new Set([lambda]);
  for (const { body } of running) {
    for (const term of subterms([body])) {
      const exit = exitAt(term, library);
      if (exit) exits.add(exit);
      if (!isCall(term) || (term.left.kind === 'name' && term.left.binding?.kind === 'import')) continue;
      const named = methodNamedBy(term.left);
      for (const callee of named ? [named] : unnamed) running.add(callee);
    }
  }
  return exits;
}

function methodNamedBy(term: Term): Lambda | undefined {
  return term.kind === 'name' && term.binding?.kind === 'method' ? term.binding.lambda : undefined;
}

function lambdasUsedAsValues({ declarations }: Module, terms: readonly Term[]): Lambda[] {
  const declared = new Set(declarations.flatMap((each) => (each.kind === 'method' ? each.lambda : [])));
  const called = new Set(terms.flatMap((term) => (isCall(term) ? term.left : [])));
  return terms.flatMap((term) => {
    if (term.kind === 'fun') return declared.has(term) ? [] : term;
    return called.has(term) ? [] : (methodNamedBy(term) ?? []);
  });
}

/** The keys of the types at which O may supply a value. */
function suppliedTypes({ declarations }: Module): Set<string> {
  const sent = { O: new Set<string>(), P: new Set<string>() };
  const send = (type: Type, by: 'O' | 'P'): void => {
    if (sent[by].has(typeKey(type))) return;
    sent[by].add(typeKey(type));
    const other = by === 'O' ? 'P' : 'O';
    if (type.kind === 'ref') send(type.content, other);
    for (const [at, part] of componentTypes(type).entries())
      send(part, type.kind === 'method' && at === 0 ? other : by);
  };
  for (const each of declarations) {
    if (each.kind === 'method' && each.isPublic) send(each.lambda.type, 'P');
    if (each.kind !== 'import') continue;
    send(each.type.parameter, 'P');
    send(each.type.result, 'O');
  }
  return sent.O;
}
