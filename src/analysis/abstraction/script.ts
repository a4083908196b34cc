import { toArray } from '../../core/chain.js';
import type { Lambda } from '../../core/term.js';
import type { MoveKind } from '../../machine/configuration.js';
import type { SearchState } from '../bounded/state.js';

/** O's moves from the first, with no values: which method it calls, or how it answers. */
export type Script = readonly { readonly kind: MoveKind; readonly called?: Lambda }[];

/** The call of a stand-in becomes one of a method that could have given all its replies. */
export function scriptOf({ configuration, standInMoves }: SearchState): Script {
  const script = toArray(configuration.trace)
    .filter(({ player }) => player === 'O')
    .map(({ kind, method }) => ({
      kind,
      called: kind === 'call' && method.kind === 'closure' ? method.lambda : undefined,
    }));
  for (const { index, call, kind, method } of toArray(standInMoves)) {
    script.splice(index, 0, { kind, called: undefined });
    script[call] = { kind: 'call', called: method.lambda };
  }
  return script;
}
