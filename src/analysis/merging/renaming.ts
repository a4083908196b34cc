import { forget, solveFor } from '../../arithmetic/forget.js';
import { add, type Formula, formulaKey, type Integer, symbol } from '../../arithmetic/integer.js';
import { substitute, substituteFormula, symbolsOf } from '../../arithmetic/model.js';
import { Ranges } from '../../arithmetic/ranges.js';
import { unknownName } from './unknowns.js';

/**
 * A change of variables that gives symbolic integers the same form in configurations that differ only in how they
 * came about. A balance of `100 - x1 - x2` becomes `s0`, and `x1 ≤ 100 ∧ x1 + x2 ≤ 100` then says just `s0 ≥ 0`.
 * Each step is a bijection on the integers, so nothing is lost or gained.
 */
export class Renaming {
  /** The symbols of all the integers that were renamed. */
  readonly live = new Set<string>();
  private readonly values = new Map<string, Integer>();
  private readonly made = new Set<string>();
  private readonly lookUp = (name: string): Integer | undefined => this.values.get(name);

  /** The integer's text in the new variables. */
  rename(integer: Integer): string {
    for (const name of symbolsOf(integer)) this.live.add(name);
    const current = substitute(integer, this.lookUp);
    const old = symbolsOf(current).filter((name) => !this.made.has(name) && name !== unknownName);
    for (const name of old.toReversed()) {
      const variable = `s${this.made.size}`;
      const value = solveFor(name, add(current, symbol(variable), -1n));
      if (!value) continue;
      this.replace(name, value, variable);
      return variable;
    }
    for (const name of old) this.replace(name, symbol(`s${this.made.size}`), `s${this.made.size}`);
    return formulaKey({ kind: 'relation', operator: '==', difference: substitute(integer, this.lookUp) });
  }

  /** What the constraints say about the new variables. The old symbols that cannot be forgotten are numbered too. */
  constrain(constraints: readonly Formula[]): Ranges {
    const renamed = constraints.map((formula) => substituteFormula(formula, this.lookUp));
    const kept = forget(renamed, this.made);
    const hidden = [...new Set(kept.flatMap(symbolsOf))].filter((name) => !this.made.has(name));
    if (hidden.length === 0) return new Ranges(kept);
    const numbered = new Map(hidden.map((name, at) => [name, symbol(`h${at}`)]));
    return new Ranges(kept.map((formula) => substituteFormula(formula, (name) => numbered.get(name))));
  }

  private replace(name: string, value: Integer, variable: string): void {
    for (const [other, earlier] of this.values) {
      if (!symbolsOf(earlier).includes(name)) continue;
      this.values.set(
        other,
        substitute(earlier, (found) => (found === name ? value : undefined)),
      );
    }
    this.values.set(name, value);
    this.made.add(variable);
  }
}
