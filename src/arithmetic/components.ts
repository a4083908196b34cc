import { addTo } from '../core/table.js';
import type { Formula } from './integer.js';
import { symbolsOf } from './model.js';

/**
 * The formulas that are linked to `symbols` through shared symbols, in their own order.
 *
 * Of `x < y`, `y < z` and `u > 0`, the first two are linked to `x`: the second does not name `x`, but it limits `y`,
 * which limits `x`. The formulas that are left out share no symbol with those that are kept, so a model of each part
 * can be put together into a model of the whole. If the kept part has no model, then, neither has the whole. If it has
 * one, so has the whole, but only provided that the rest is satisfiable: `u > 0 and u < 0` would be left out too.
 * A caller must know that by other means.
 */
export function connected(formulas: readonly Formula[], symbols: Iterable<string>): Formula[] {
  const formulasWith = new Map<string, Formula[]>();
  for (const formula of formulas) {
    for (const symbol of symbolsOf(formula)) addTo(formulasWith, symbol, formula);
  }
  const reached = new Set(symbols);
  const found = new Set<Formula>();
  // A loop over a set also visits what is added on the way.
  for (const symbol of reached) {
    for (const formula of formulasWith.get(symbol) ?? []) {
      if (found.has(formula)) continue;
      found.add(formula);
      for (const other of symbolsOf(formula)) reached.add(other);
    }
  }
  return formulas.filter((formula) => found.has(formula));
}
