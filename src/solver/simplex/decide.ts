// A small solver for linear arithmetic, for the queries on which Z3 is slow only because their numbers are large.
//
// It finds values within the bounds that it has taken on. If one is a fraction, or an `or` is false of them, it tries
// each case in turn. Every bound knows which case splits it rests on, so a contradiction that does not rest on the
// latest split rules out its other cases too. A model is checked against the formulas before it is believed.

import type { Formula } from '../../arithmetic/integer.js';
import { isHuge, join, negate } from '../../arithmetic/integer.js';
import type { Model } from '../../arithmetic/model.js';
import { holdsIn, symbolsOf } from '../../arithmetic/model.js';
import type { Answer } from '../solver.js';
import { unsat } from '../solver.js';
import type { Claim, Sum } from './claims.js';
import { Translator } from './claims.js';
import { heldAt, operationsIn } from './products.js';
import type { Reasons } from './tableau.js';
import { Tableau } from './tableau.js';

/** About the time of one query of Z3's. */
const mostWork = 150_000;
const mostDepth = 200;
const mostRounds = 5;

class TooHard {}

/** Whether to try it before Z3, which takes ten times as long where a number is as large as the bounds of Solidity's types. */
export function suitsSimplex(formulas: readonly Formula[]): boolean {
  return formulas.some((formula) =>
    formula.kind === 'relation' ? isHuge(formula.difference.constant) : suitsSimplex(formula.parts),
  );
}

/** What a query costs, where one of Z3's is 1. */
export function costOfQuery(formulas: readonly Formula[]): number {
  return suitsSimplex(formulas) ? 1 / 6 : 1;
}

/** Undefined if it gives up. A model keeps the values of `start` where it easily can. */
export function decideLinear(formulas: readonly Formula[], start?: Model): Answer | undefined {
  const lemmas: Formula[] = [];
  let near = start;
  for (let round = 0; round < mostRounds; round++) {
    const found = attempt([...formulas, ...lemmas], near);
    if (found?.status !== 'sat' || isModel(found.model, formulas)) return found;
    // Products of unknowns were left almost free. With one factor of each held where it is, they are exact.
    near = found.model;
    const holds = operationsIn(formulas).flatMap((atom) => heldAt(atom, found.model));
    lemmas.push(...holds.map(({ pin, exact }) => join('or', [negate(pin), exact])));
    const pinned = attempt(
      [...formulas, ...lemmas, ...holds.flatMap(({ pin, isRight }) => (isRight ? [pin] : []))],
      near,
    );
    if (pinned?.status === 'sat' && isModel(pinned.model, formulas)) return pinned;
  }
  return undefined;
}

function isModel(model: Model, formulas: readonly Formula[]): boolean {
  return formulas.every((formula) => holdsIn(model, formula));
}

function attempt(formulas: readonly Formula[], start: Model | undefined): Answer | undefined {
  try {
    return new CaseSearch(formulas, start).answer();
  } catch (thrown) {
    if (thrown instanceof TooHard) return undefined;
    throw thrown;
  }
}

type Comparison = Extract<Claim, { sum: Sum }>;

/** An `or` that has been taken on. */
interface Choice {
  readonly parts: readonly Claim[];
  readonly reasons: Reasons;
  /** If it is what the bounds leave of another. */
  readonly whole?: Choice;
}

class CaseSearch {
  private work = 0;
  private readonly tableau = new Tableau((work) => this.spend(work));
  private readonly translator: Translator;
  private readonly choices: Choice[] = [];
  /** Those of which a case is being tried. */
  private readonly decided = new Set<Choice | undefined>();
  /** The sum of each `≠` that has been taken on, in order. */
  private readonly holed: Sum[] = [];
  /** Of the atoms' variables, once none is a fraction. */
  private readonly values: bigint[] = [];

  constructor(
    private readonly formulas: readonly Formula[],
    start: Model | undefined,
  ) {
    this.translator = new Translator(this.tableau, start);
  }

  answer(): Answer {
    const { translator } = this;
    const parts = [...this.formulas.map((formula) => translator.claim(formula)), ...translator.definitions];
    if ((this.takeOn({ kind: 'and', parts }, 0n) ?? this.search(0)) !== undefined) return unsat;
    const own = this.formulas.flatMap(symbolsOf);
    return {
      status: 'sat',
      model: new Map(own.map((name) => [name, this.values[translator.symbols.get(name) ?? -1] ?? 0n])),
    };
  }

  private spend(work: number): void {
    this.work += work;
    if (this.work > mostWork) throw new TooHard();
  }

  private takeOn(claim: Claim, reasons: Reasons): Reasons | undefined {
    if ('sum' in claim) return this.constrain(claim, reasons);
    if (claim.kind === 'or') this.choices.push({ parts: claim.parts, reasons });
    else
      for (const part of claim.parts) {
        const conflict = this.takeOn(part, reasons);
        if (conflict !== undefined) return conflict;
      }
    return undefined;
  }

  private constrain({ kind, sum, value }: Comparison, reasons: Reasons): Reasons | undefined {
    const bound = { value, reasons };
    if (kind === 'unequal') {
      sum.holes.push(bound);
      this.holed.push(sum);
      return undefined;
    }
    const { tableau } = this;
    sum.variable ??= tableau.newSum(sum.coefficients);
    if (kind !== 'equal') return tableau.narrow(sum.variable, kind, bound);
    return tableau.narrow(sum.variable, 'lower', bound) ?? tableau.narrow(sum.variable, 'upper', bound);
  }

  /** A `≠` is split last, as few contradictions need one. */
  private aroundHole(): Choice | undefined {
    for (const sum of this.holed) {
      const value = this.valueOf(sum);
      const hole = sum.holes.find((each) => each.value === value);
      if (hole)
        return {
          parts: [
            { kind: 'lower', sum, value: value + 1n },
            { kind: 'upper', sum, value: value - 1n },
          ],
          reasons: hole.reasons,
        };
    }
    return undefined;
  }

  /** Undefined once `values` is a model. Otherwise the reasons why there is none. */
  private search(depth: number): Reasons | undefined {
    if (depth > mostDepth) throw new TooHard();
    const conflict = this.tableau.solve();
    if (conflict !== undefined) return conflict;
    const choice = this.fraction() ?? this.narrowestBroken() ?? this.aroundHole();
    if (!choice) return undefined;
    this.decided.add(choice.whole);
    const failure = this.tryCases(choice, depth);
    this.decided.delete(choice.whole);
    return failure;
  }

  private tryCases(choice: Choice, depth: number): Reasons | undefined {
    const here = 1n << BigInt(depth);
    let { reasons } = choice;
    for (const part of choice.parts) {
      const [mark, count, holes] = [this.tableau.mark, this.choices.length, this.holed.length];
      const failure = this.takeOn(part, here) ?? this.search(depth + 1);
      if (failure === undefined) return undefined;
      this.tableau.undoTo(mark);
      this.choices.length = count;
      for (const sum of this.holed.splice(holes)) sum.holes.pop();
      if ((failure & here) === 0n) return failure;
      reasons |= failure ^ here;
    }
    return reasons;
  }

  /** An integer is at most the one below a fraction, or at least the one above. */
  private fraction(): Choice | undefined {
    for (const variable of this.translator.variables.values()) {
      const [value, isFraction] = this.tableau.valueOf(variable);
      this.values[variable] = value;
      if (!isFraction) continue;
      const sum = { coefficients: new Map([[variable, 1n]]), variable, holes: [] };
      return {
        parts: [
          { kind: 'upper', sum, value },
          { kind: 'lower', sum, value: value + 1n },
        ],
        reasons: 0n,
      };
    }
    return undefined;
  }

  /** Of the choices that the values do not satisfy, the one with the fewest cases that the bounds leave open. */
  private narrowestBroken(): Choice | undefined {
    let best: Choice | undefined;
    for (const choice of this.choices) {
      if (this.decided.has(choice) || choice.parts.some((part) => this.holds(part))) continue;
      const open = this.withoutRuledOut(choice);
      if (open.parts.length <= 1) return open;
      if (!best || open.parts.length < best.parts.length) best = open;
    }
    return best;
  }

  private withoutRuledOut(choice: Choice): Choice {
    let { reasons } = choice;
    const parts = choice.parts.filter((part) => {
      const against = this.reasonsAgainst(part);
      reasons |= against ?? 0n;
      return against === undefined;
    });
    return { parts, reasons, whole: choice };
  }

  /** Undefined unless the bounds plainly rule it out. */
  private reasonsAgainst(claim: Claim): Reasons | undefined {
    if ('sum' in claim) return this.boundsAgainst(claim);
    for (const part of claim.kind === 'and' ? claim.parts : []) {
      const against = this.reasonsAgainst(part);
      if (against !== undefined) return against;
    }
    return undefined;
  }

  private boundsAgainst({ kind, sum, value }: Comparison): Reasons | undefined {
    const lower = this.tableau.lower[sum.variable ?? -1];
    const upper = this.tableau.upper[sum.variable ?? -1];
    if (kind === 'unequal')
      return lower?.value === value && upper?.value === value ? lower.reasons | upper.reasons : undefined;
    if (kind !== 'upper' && upper && value > upper.value) return upper.reasons;
    if (kind !== 'lower' && lower && value < lower.value) return lower.reasons;
    return kind === 'equal' ? sum.holes.find((hole) => hole.value === value)?.reasons : undefined;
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
