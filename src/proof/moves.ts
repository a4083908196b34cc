import { type MethodType, showType, type Type } from '../language/type.js';
import type { AbstractMethod, Value } from '../machine/value.js';
import { across, idle } from './clause.js';
import { disclose, packLoosely } from './disclosure.js';
import { yieldControl } from './objects.js';
import type { Run } from './run.js';
import { fits, layoutOfType } from './shape.js';
import { unpackOne } from './unpack.js';

// O's side of the game.
//
// O may hand back a method of P's. A fresh method that passes each call on to it does the same, as long as the
// arguments and results have their declared types. So fresh names are enough, if O may also pass on the misfits:
// the ill-typed arguments and results that it has seen at a method of the same type.

type Place = 'parameter' | 'result';

function misfitPool(type: MethodType, place: Place): string {
  return `${place} of ${showType(type)}`;
}

export function noteMisfit(run: Run, type: MethodType, place: Place, value: Value): void {
  if (fits(value, type[place])) return;
  run.survey.addToPool(misfitPool(type, place), packLoosely(run, [[place, value]]).layout, '');
}

function supply(run: Run, type: Type, misfits?: string): Value {
  const others = misfits === undefined ? [] : run.survey.pool(misfits).map(({ layout }) => layout);
  return unpackOne(run, run.choose([layoutOfType(type), ...others]));
}

/** What O passes in OQ. */
export function opponentArgument(run: Run, type: MethodType): Value {
  return supply(run, type.parameter, misfitPool(type, 'parameter'));
}

/** PQ, any number of whole calls by O, then OA. Gives O's answer. */
export function callBack(run: Run, { id, type }: AbstractMethod, argument: Value): Value {
  const mayBeHandedBack = id > 0;
  disclose(run, argument);
  if (mayBeHandedBack) noteMisfit(run, type, 'parameter', argument);
  run.conclude({ predicate: idle, locals: [], stores: [run.store] });
  for (const stores of yieldControl(run)) {
    run.given({ predicate: across, locals: [], stores });
    // This follows from the line above, and lets a proof do without it.
    run.given({ predicate: idle, locals: [], stores: [stores[1]] });
  }
  run.opened.length = 0;
  const { frames } = run.at;
  const isIgnored = frames?.kind === 'term' && frames.term.kind === 'let' && !frames.term.binder;
  return supply(run, type.result, mayBeHandedBack && !isIgnored ? misfitPool(type, 'result') : undefined);
}
