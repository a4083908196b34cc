import { toArray } from '../../core/chain.js';
import type { Lambda } from '../../core/term.js';
import type { Configuration, MoveKind } from '../../machine/configuration.js';
import { kindOf, type Opening } from '../../machine/opponent.js';
import { movesOf, type SearchState } from '../bounded/state.js';

/** One of O's moves with no values: which method it calls, or how it answers. */
interface ScriptMove {
  readonly kind: MoveKind;
  readonly called?: Lambda;
}

export type Script = readonly ScriptMove[];

/** Which moves O may make in a position. */
export type Policy = (opening: Opening, from: SearchState) => boolean;

/** The call of a stand-in becomes one of a method that could have given all its replies. */
export function scriptOf({ configuration, standInMoves }: SearchState): Script {
  const script: ScriptMove[] = toArray(configuration.trace)
    .filter(({ player }) => player === 'O')
    .map(({ kind, method }) =>
      kind === 'call' && method.kind === 'closure' ? { kind, called: method.lambda } : { kind },
    );
  for (const { index, call, kind, method } of toArray(standInMoves)) {
    script.splice(index, 0, { kind });
    script[call] = { kind: 'call', called: method.lambda };
  }
  return script;
}

/** The end of the script, from O's last outermost call on. */
export function lastCallOf(play: SearchState): Script {
  const standIns = toArray(play.standInMoves);
  const script = scriptOf(play);
  const replies = toArray(play.configuration.trace).flatMap(({ player, kind }) =>
    player === 'P' ? kind === 'call' : [],
  );
  for (const { index, callsBack } of standIns) replies.splice(index, 0, callsBack);
  let [open, last] = [0, 0];
  for (const [index, { kind }] of script.entries()) {
    if (open === 0) last = index;
    open += Number(kind === 'call') - Number(!replies[index]);
  }
  return script.slice(last);
}

export function following(script: Script): Policy {
  return (opening, from) => fits(opening, script[movesOf(from) / 2]);
}

/** O first makes so many calls of any methods, with no call inside them, and then follows the script. */
export function afterSetUp(calls: number, script: Script): Policy {
  return (opening, { configuration }) => {
    const outermost = outermostCall(configuration);
    if ((outermost?.l ?? configuration.l + 1) <= calls) return kindOf(opening) === (outermost ? 'ret' : 'call');
    return fits(opening, script[(outermost?.moves ?? 0) / 2]);
  };
}

function fits(opening: Opening, move: ScriptMove | undefined): boolean {
  return opening.kind === 'closure' ? opening.lambda === move?.called : kindOf(opening) === move?.kind;
}

/** Of the outermost call that is open: its count of l, and the moves since just before it. */
function outermostCall({ frames, trace }: Configuration): { l: number; moves: number } | undefined {
  let [open, l, moves] = [0, 0, 0];
  for (let frame = frames; frame; frame = frame.next) if (frame.kind === 'question') [open, l] = [open + 1, frame.l];
  for (let link = trace; link && open > 0; link = link.before, moves++) open -= link.last.kind === 'call' ? 1 : -1;
  return moves > 0 ? { l, moves } : undefined;
}
