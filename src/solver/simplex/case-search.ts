// Finds values within the bounds that it has taken on. If an `or` is false of them, or one is a fraction, it tries each
// case in turn. Every bound knows which case splits it rests on, so a contradiction that does not rest on the latest
// split rules out its other cases too.

import type { Formula } from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import { symbolsOf } from '../../arithmetic/model.js';
import type { Answer } from '../solver.js';
import { unsat } from '../solver.js';
import type { Claim, Sum } from './claims.js';
import { Translator } from './claims.js';
import type { Reasons } from './tableau.js';
import { Tableau } from './tableau.js';
import type { Choice } from './taken.js';
import { Taken } from './taken.js';

const mostDepth = 200;

class TooHard {}

export interface Meter {
  work: number;
  readonly most: number;
}

/** Undefined if it gives up. Products of unknowns may have wrong values in a model. */
export function searchCases(formulas: readonly Formula[], start: Model | undefined, meter: Meter): Answer | undefined {
  try {
    return new CaseSearch(start, meter).answer(formulas);
  } catch (thrown) {
    if (thrown instanceof TooHard) return undefined;
    throw thrown;
  }
}

class CaseSearch {
  private readonly tableau = new Tableau((work) => this.spend(work));
  private readonly taken = new Taken(this.tableau);
  private readonly translator: Translator;
  /** Of the atoms' variables, rounded down. */
  private readonly values: bigint[] = [];

  constructor(
    start: Model | undefined,
    private readonly meter: Meter,
  ) {
    this.translator = new Translator(this.tableau, start);
  }

  answer(formulas: readonly Formula[]): Answer {
    const { translator } = this;
    const parts = [...formulas.map((formula) => translator.claim(formula)), ...translator.definitions];
    if ((this.taken.add({ kind: 'and', parts }, 0n) ?? this.search(0)) !== undefined) return unsat;
    const valueOfSymbol = (name: string): bigint => this.values[translator.symbols.get(name) ?? -1] ?? 0n;
    return { status: 'sat', model: new Map(formulas.flatMap(symbolsOf).map((name) => [name, valueOfSymbol(name)])) };
  }

  private spend(work: number): void {
    this.meter.work += work;
    if (this.meter.work > this.meter.most) throw new TooHard();
  }

  /** Undefined once `values` is a model. Otherwise the reasons why there is none. */
  private search(depth: number): Reasons | undefined {
    if (depth > mostDepth) throw new TooHard();
    this.spend(this.taken.choices.length);
    const conflict = this.taken.settleForced() ?? this.tableau.solve() ?? this.stepOffHoles();
    if (conflict !== undefined) return conflict;
    // Splitting at fractions need not end, and most go away by themselves as the other cases are decided.
    const fraction = this.readValues();
    const broken = this.narrowestBroken();
    if (broken) this.taken.decide(broken);
    const choice = broken ? this.taken.leftOf(broken) : (this.brokenHoles()[0] ?? fraction);
    return choice && this.tryCases(choice, depth);
  }

  private tryCases(choice: Choice, depth: number): Reasons | undefined {
    const here = 1n << BigInt(depth);
    let { reasons } = choice;
    for (const part of choice.parts) {
      const mark = this.taken.mark();
      const failure = this.taken.add(part, here) ?? this.search(depth + 1);
      if (failure === undefined) return undefined;
      this.taken.undoTo(mark);
      if ((failure & here) === 0n) return failure;
      reasons |= failure ^ here;
    }
    return reasons;
  }

  /**
   * Moves the values off each `≠` that they break, or finds that they cannot go. The side is not kept as a bound:
   * that would try every order of some addresses, where all that matters is which are equal.
   */
  private stepOffHoles(): Reasons | undefined {
    this.readValues();
    for (const hole of this.brokenHoles()) {
      const [above, below] = hole.parts as [Claim, Claim];
      const againstAbove = this.probe(above);
      const againstBelow = againstAbove === undefined ? undefined : this.probe(below);
      if (againstAbove !== undefined && againstBelow !== undefined) return hole.reasons | againstAbove | againstBelow;
    }
    return undefined;
  }

  private probe(claim: Claim): Reasons | undefined {
    const mark = this.taken.mark();
    const failure = this.taken.add(claim, 0n) ?? this.tableau.solve();
    this.taken.undoTo(mark);
    return failure;
  }

  private brokenHoles(): Choice[] {
    return this.taken.holed.flatMap((sum): Choice[] => {
      const value = this.valueOf(sum);
      const hole = sum.holes.find((each) => each.value === value);
      if (!hole || this.taken.crossedBy({ kind: 'equal', sum, value }) !== undefined) return [];
      return [
        {
          parts: [
            { kind: 'lower', sum, value: value + 1n },
            { kind: 'upper', sum, value: value - 1n },
          ],
          reasons: hole.reasons,
        },
      ];
    });
  }

  /** Gives the split at a fraction: an integer is at most the one below it, or at least the one above. */
  private readValues(): Choice | undefined {
    let split: Choice | undefined;
    for (const variable of this.translator.variables.values()) {
      const [value, isFraction] = this.tableau.valueOf(variable);
      this.values[variable] = value;
      if (!isFraction || (split && !this.translator.steps.has(variable))) continue;
      const sum = { coefficients: new Map([[variable, 1n]]), variable, holes: [] };
      split = {
        parts: [
          { kind: 'upper', sum, value },
          { kind: 'lower', sum, value: value + 1n },
        ],
        reasons: 0n,
      };
    }
    return split;
  }

  /** Of the choices that the values do not satisfy, the first with the fewest cases. */
  private narrowestBroken(): Choice | undefined {
    let best: Choice | undefined;
    for (const choice of this.taken.undecided())
      if ((!best || choice.parts.length < best.parts.length) && !choice.parts.some((part) => this.holds(part)))
        best = choice;
    return best;
  }

  private holds(claim: Claim): boolean {
    if (!('sum' in claim)) return claim.parts[claim.kind === 'and' ? 'every' : 'some']((part) => this.holds(part));
    const total = this.valueOf(claim.sum);
    if (claim.kind === 'lower' || claim.kind === 'upper')
      return claim.kind === 'lower' ? total >= claim.value : total <= claim.value;
    return (total === claim.value) === (claim.kind === 'equal');
  }

  private valueOf({ coefficients }: Sum): bigint {
    this.spend(1);
    let total = 0n;
    for (const [variable, coefficient] of coefficients) total += coefficient * (this.values[variable] ?? 0n);
    return total;
  }
}
