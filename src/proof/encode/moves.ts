import { freeVariables } from '../../core/free-variables.js';
import type { Exit } from '../../core/primitives.js';
import type { Lambda, Term } from '../../core/term.js';
import { sameType, unitType } from '../../core/type.js';
import type { Build, Finished, Raised } from '../../machine/configuration.js';
import type { AbstractMethod, Value } from '../../machine/value.js';
import { noteHandedBack, withBoolsNarrowed } from './booleans.js';
import { across, idle } from './clause.js';
import { getStuck } from './collections.js';
import { disclose } from './disclosure.js';
import { noteMisfits, supply, supplyFitting } from './misfits.js';
import { yieldControl } from './objects.js';
import type { PathEncoder } from './path-encoder.js';

// O's side of the game. O may hand back a method of P's, but a fresh method that passes each call on to it does the
// same. So the clauses let O play only fresh methods, and let those throw or revert where the method of P's may.

// Why `across` covers a callback. Plays are well bracketed, so between the library's call and O's answer, O makes
// whole calls, one after another, each of which has returned. `across` starts from "no call", and every path of every
// method adds one more call to it (`question` in encode.ts). So by induction on the nesting it relates the store at the
// call to the store at the answer. Nothing else of the caller's can change: its variables are immutable, and its exact
// cells are those that no other code can reach.
//
// Say `withdraw` does `lock := 1; send(m); balance := !balance - m`, and every method returns at once while `lock` is 1.
// Then `across` has "if lock was 1, then balance is as it was", and the subtraction sees the balance that was checked.

/** What O passes in OQ. */
export function opponentArgument(path: PathEncoder, { parameter, body, type }: Lambda): Value {
  const isUsed = freeVariables(body).includes(parameter);
  return isUsed
    ? withBoolsNarrowed(path, supply(path, type.parameter), type.parameter)
    : supplyFitting(path, type.parameter);
}

/** PQ, any number of whole calls by O, then OA. Gives O's answer. */
export function callBack(path: PathEncoder, method: AbstractMethod, argument: Value): Finished | Raised {
  const { type } = method;
  if (path.isCheck) return getStuck(path, path.term as Term);
  noteHandedBack(path, method);
  disclose(path, argument);
  noteMisfits(path, argument, type.parameter);
  path.conclude({ predicate: idle, locals: [], stores: [path.store] });
  for (const stores of yieldControl(path)) {
    path.given({ predicate: across, locals: [], stores });
    // This follows from the line above, and lets a proof do without it.
    path.given({ predicate: idle, locals: [], stores: [stores[1]] });
  }
  path.opened = [];
  const how = path.choose(answersOf(path.at.build, method));
  if (how !== 'ret') return raisedAt(path, how, supplyFitting(path, method.revertsWith ?? unitType));
  const { frames } = path.at;
  const isIgnored = frames?.kind === 'term' && frames.term.kind === 'let' && !frames.term.binder;
  const value = isIgnored
    ? supplyFitting(path, type.result)
    : withBoolsNarrowed(path, supply(path, type.result), type.result);
  return { kind: 'value', value };
}

/** The `try` that lets O revert may be open in a call further out, which a clause does not see. */
function answersOf({ program, features }: Build, { id, type, revertsWith }: AbstractMethod): ('ret' | Exit)[] {
  const standsFor = id < 0 ? [] : [...features.raisers].filter(([lambda]) => sameType(lambda.type, type));
  const passesOn = (how: Exit): boolean => standsFor.some(([, exits]) => exits.has(how));
  return [
    'ret',
    ...(program.library.clientThrows || passesOn('throw') ? (['throw'] as const) : []),
    ...(features.hasTry || revertsWith || passesOn('revert') ? (['revert'] as const) : []),
  ];
}

/** The redex that the path has come to ends in this way. */
export function raisedAt({ term }: PathEncoder, how: Exit, value: Value): Raised {
  return { kind: 'raised', how, value, site: { term: term as Term, environment: undefined }, isAnswer: false };
}
