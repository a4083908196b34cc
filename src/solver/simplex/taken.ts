import type { Claim, Sum } from './claims.js';
import type { Reasons, Tableau } from './tableau.js';

type Comparison = Extract<Claim, { sum: Sum }>;

/** An `or`, with the case splits that it rests on. */
export interface Choice {
  readonly parts: readonly Claim[];
  readonly reasons: Reasons;
}

type Mark = readonly [bounds: number, choices: number, decided: number, holes: number];

/** The claims that the search has taken on. A method that gives reasons has met a contradiction. */
export class Taken {
  readonly choices: Choice[] = [];
  /** The sum of each `≠`, in order. */
  readonly holed: Sum[] = [];
  /** The choices of which one case has been taken on, in order. */
  private readonly decided: Choice[] = [];
  private readonly isDecided = new Set<Choice>();

  constructor(private readonly tableau: Tableau) {}

  mark(): Mark {
    return [this.tableau.mark, this.choices.length, this.decided.length, this.holed.length];
  }

  undoTo([bounds, choices, decided, holes]: Mark): void {
    this.tableau.undoTo(bounds);
    this.choices.length = choices;
    for (const choice of this.decided.splice(decided)) this.isDecided.delete(choice);
    for (const sum of this.holed.splice(holes)) sum.holes.pop();
  }

  add(claim: Claim, reasons: Reasons): Reasons | undefined {
    if ('sum' in claim) return this.constrain(claim, reasons);
    if (claim.kind === 'or') this.choices.push({ parts: claim.parts, reasons });
    for (const part of claim.kind === 'and' ? claim.parts : []) {
      const conflict = this.add(part, reasons);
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

  undecided(): Choice[] {
    return this.choices.filter((choice) => !this.isDecided.has(choice));
  }

  decide(choice: Choice): void {
    this.decided.push(choice);
    this.isDecided.add(choice);
  }

  /** Takes on the case of each choice that has only one left. */
  settleForced(): Reasons | undefined {
    for (let before = -1; this.decided.length > before; ) {
      before = this.decided.length;
      for (const choice of this.undecided()) {
        const {
          parts: [only, second],
          reasons,
        } = this.leftOf(choice);
        if (second) continue;
        this.decide(choice);
        const conflict = only ? this.add(only, reasons) : reasons;
        if (conflict !== undefined) return conflict;
      }
    }
    return undefined;
  }

  /** Without the cases that the bounds plainly rule out. */
  leftOf(choice: Choice): Choice {
    let { reasons } = choice;
    const parts = choice.parts.filter((part) => {
      const against = this.reasonsAgainst(part);
      if (against) reasons |= against;
      return against === undefined;
    });
    return { parts, reasons };
  }

  private reasonsAgainst(claim: Claim): Reasons | undefined {
    if ('sum' in claim) {
      const hole = claim.kind === 'equal' ? claim.sum.holes.find(({ value }) => value === claim.value) : undefined;
      return hole?.reasons ?? this.crossedBy(claim);
    }
    for (const part of claim.kind === 'and' ? claim.parts : []) {
      const against = this.reasonsAgainst(part);
      if (against !== undefined) return against;
    }
    return undefined;
  }

  /** The reasons for the bounds on its own sum that rule out a comparison, if they do. */
  crossedBy({ kind, sum: { variable }, value }: Comparison): Reasons | undefined {
    if (variable === undefined) return undefined;
    const lower = this.tableau.lower[variable];
    const upper = this.tableau.upper[variable];
    if (kind === 'unequal')
      return lower?.value === value && upper?.value === value ? lower.reasons | upper.reasons : undefined;
    if (kind !== 'upper' && upper && value > upper.value) return upper.reasons;
    return kind !== 'lower' && lower && value < lower.value ? lower.reasons : undefined;
  }
}
