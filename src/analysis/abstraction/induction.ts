import type { Bounds } from '../../core/bounds.js';
import type { Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import { invariantsDue, startCheck } from '../../machine/invariants.js';
import type { Meter } from '../bounded/breadth-first.js';
import { advance, type SearchState } from '../bounded/state.js';
import { costs } from '../schedule/budgets.js';
import type { PlainGlobal } from './globals.js';
import { stepBlurred, withAnything } from './spell-out.js';

// Why a game may forget its history whenever no call is open. It goes on from a position in which the globals hold
// anything at all, which includes the real one. If the target is an invariant, it goes on only where that holds. The
// shortest play that breaks an invariant has kept it until then, so that play is not lost. (What a check takes as
// given only keeps its variables to their types, and some values always fit.)
//
// Say ten methods keep `assets >= supply + fees`. Three calls in a row give a thousand relations between those three,
// and few imply another. Here every call leads back to "any three numbers with `assets >= supply + fees`", so each
// method is played once. An invariant that holds only because of some other fact is broken here, and is left to the
// game that remembers.

/** Puts the most general position in the place of one at which no call is open. */
export class Induction {
  constructor(
    private readonly forgotten: readonly PlainGlobal[],
    private readonly target: Term,
    private readonly bounds: Bounds,
  ) {}

  /** Undefined where the target is an invariant that is not yet due, and so says nothing. */
  restartsFrom(state: SearchState, meter: Meter): SearchState[] | undefined {
    const { configuration } = state;
    const invariant = configuration.build.invariants.findIndex(({ assertion }) => assertion === this.target);
    if (invariant >= 0 && !invariantsDue(configuration).includes(invariant)) return undefined;
    const general = this.forgotten.reduce(withAnything, { ...configuration, l: 0 });
    const passing = invariant < 0 ? [general] : this.passing(general, invariant, meter);
    return passing.flatMap((at) => advance(state, at, meter.solver) ?? []);
  }

  /** One for each path of the check that does not fail, with that path's condition. What a check writes is no part of the play. */
  private passing(from: Configuration, invariant: number, meter: Meter): Configuration[] {
    const found: Configuration[] = [];
    const waiting = [startCheck(from, invariant).configuration];
    for (let at = waiting.pop(), steps = 0; at; at = waiting.pop(), steps++) {
      if (steps % costs.stepsPerUnit === 0) meter.spend(1);
      const outcome = stepBlurred(at, this.bounds);
      const { pc, symbols, definitions } = at;
      if (outcome.kind === 'next') waiting.push(outcome.configuration);
      else if (outcome.kind === 'branch') waiting.push(outcome.no.configuration, outcome.yes.configuration);
      else if (outcome.kind !== 'fails' || outcome.term !== this.target)
        found.push({ ...from, pc, symbols, definitions });
    }
    return found;
  }
}
