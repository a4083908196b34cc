import { forget } from '../../arithmetic/forget.js';
import { type Formula, formulaSize } from '../../arithmetic/integer.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { Ranges } from '../../arithmetic/ranges.js';
import { movesOf, type SearchState } from '../bounded/state.js';
import type { Fingerprinter } from './fingerprint.js';

// Why a configuration may be dropped. Say an earlier one has the same fingerprint, has used up no more of l at any level
// of the stack, and allows every choice of numbers for the live integers that the later one allows. Then whatever O
// plays from the later one, O can play from the earlier one with the same numbers, and the library does the same.
// The search is breadth first, so that play is no longer either.
//
// Say `withdraw(x)` takes x from a balance of 100 if x ≤ balance. After one call the balance is 100 - x1 with x1 ≤ 100,
// which is any s0 ≥ 0. After two it is 100 - x1 - x2, again any s0 ≥ 0, and with one more of l used. The second is
// dropped. Had the first allowed only s0 ≥ 50, the second would stay, since it can do more.
//
// With reverts, the future also depends on the stores that open frames can go back to. A fingerprint has the one that
// each `try` saved. It needs those that O's calls saved only if the slice discloses something, or has an invariant that
// may read what O wrote to a shared cell in the call. Otherwise a call that reverts as a whole leads back to the
// position before it, and futile.ts ends the play there. That is not so of a call that was open where the search began,
// as the search never saw the position before it. A fingerprint has the stores of such calls too.

/** What is kept of a position, to recognise those that add nothing to it. */
export interface Visit {
  readonly spent: readonly number[];
  readonly ranges: Ranges;
  readonly moves: number;
  /** Set when a position as short as this one turns out to cover it. */
  isCovered: boolean;
}

const unconstrained = new Ranges([]);
/** Each newcomer is compared with so many others of its text, and past that only with its exact equals. */
const mostCompared = 48;

/** The positions that a search has met. They come in the order of their number of moves. */
export class Visited {
  /** A rough count of the memory in use. */
  bytes = 0;
  /** The work that the last position took, where a small one with no constraints is 1. */
  lastCost = 0;
  private readonly visits = new Map<string, Visit[]>();

  constructor(
    private readonly fingerprinter: Fingerprinter,
    private readonly countsCalls: boolean,
    private readonly admitsAll = false,
  ) {}

  /** The position with its dead symbols forgotten, unless an earlier one covers it. */
  admit(state: SearchState): readonly [SearchState, Visit] | undefined {
    if (this.admitsAll) return [state, { spent: [], ranges: unconstrained, moves: movesOf(state), isCovered: false }];
    const { text, spent, renaming } = this.fingerprinter.of(state);
    this.lastCost = 1 + (text.length >> 7) + costToForget(state.constraints);
    const constraints = renaming ? forget(state.constraints, renaming.live) : [];
    const ranges = renaming && constraints.length > 0 ? renaming.constrain(constraints) : unconstrained;
    // A path that may not exist must not stand in for one that does.
    const costs = [Number(state.isDoubtful), ...(this.countsCalls ? spent : [])];
    const visit: Visit = { spent: costs, ranges, moves: movesOf(state), isCovered: false };
    if (!this.insert(text, visit)) return undefined;
    this.bytes += 300 + text.length + 400 * (constraints.length + excessOf(constraints));
    if (state.constraints.length === 0) return [state, visit];
    const model = new Map(constraints.flatMap(symbolsOf).map((name) => [name, state.model.get(name) ?? 0n]));
    return [{ ...state, constraints, model }, visit];
  }

  private insert(text: string, visit: Visit, isExact = false): boolean {
    const earlier = this.visits.get(text) ?? [];
    if (earlier.some((other) => covers(other, visit))) return false;
    const others = earlier.filter((other) => {
      const isCovered = covers(visit, other);
      other.isCovered ||= isCovered && other.moves === visit.moves;
      return !isCovered;
    });
    const overflows = others.length >= mostCompared && !isExact;
    this.visits.set(text, overflows ? others : [...others, visit]);
    return !overflows || this.insert(`${text}&${visit.ranges.text()}`, visit, true);
  }
}

/** In ordinary constraints. One about a map with symbols for keys can be as long as hundreds of those. */
function excessOf(constraints: readonly Formula[]): number {
  return constraints.reduce((excess, formula) => excess + (formulaSize(formula) >> 5), 0);
}

/** The long constraints are written afresh for each symbol that goes, and the symbols grow with the constraints. */
function costToForget(constraints: readonly Formula[]): number {
  return constraints.length + excessOf(constraints) * (1 + (constraints.length >> 3));
}

function covers(better: Visit, worse: Visit): boolean {
  for (let at = 0; at < better.spent.length; at++) if ((better.spent[at] ?? 0) > (worse.spent[at] ?? 0)) return false;
  return worse.ranges.implies(better.ranges);
}
