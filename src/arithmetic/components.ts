import { addTo } from '../core/table.js';
import type { Formula } from './integer.js';
import { symbolsOf } from './model.js';

/** The formulas that are linked to `symbols` through shared symbols, in their own order. The others cannot affect them. */
export function connected(formulas: readonly Formula[], symbols: Iterable<string>): Formula[] {
  const users = new Map<string, Formula[]>();
  for (const formula of formulas) {
    for (const symbol of symbolsOf(formula)) addTo(users, symbol, formula);
  }
  const reached = new Set(symbols);
  const found = new Set<Formula>();
  for (const symbol of reached) {
    for (const formula of users.get(symbol) ?? []) {
      if (found.has(formula)) continue;
      found.add(formula);
      for (const other of symbolsOf(formula)) reached.add(other);
    }
  }
  return formulas.filter((formula) => found.has(formula));
}
