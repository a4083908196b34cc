import { decided } from '../../arithmetic/integer.js';
import { freeVariables } from '../../core/free-variables.js';
import type { Difference } from '../../front-end/reentrancy-rules.js';
import { showValue } from '../../front-end/show.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { lookUp } from '../../machine/environment.js';
import { nameOf } from '../../machine/knowledge.js';
import { casesAt, mergeCases } from '../../machine/maps.js';
import { type Cell, isNamed, type Named, namesIn, type Value } from '../../machine/value.js';
import { Likeness } from './likeness.js';
import type { Rules } from './rules.js';
import type { Transaction } from './transaction.js';

/** What an order left otherwise than the transaction did. Both have numbers alone. */
export function differencesBetween(transaction: Transaction, ordered: Configuration, rules: Rules): Difference[] {
  const { start, end } = transaction;
  if (rules.differences) return rules.differences(end, ordered);
  const isAlike = (a: Value, b: Value): boolean =>
    decided(new Likeness(end, ordered, start.made).values(a, b)) === true;
  const differences = (variable: string, a: Value, b: Value): Difference[] => {
    // What it leads to is listed by itself.
    if (isNamed(a) && a === b) return [];
    if (isAlike(a, b)) return [];
    if (a.kind !== 'map' || b.kind !== 'map' || !isAlike(a.otherwise, b.otherwise))
      return [{ variable, played: showValue(a, end), ordered: showValue(b, ordered) }];
    return [...a.entries.merge(b.entries).values()].flatMap(({ key }) => {
      const [first, second] = [a, b].map((map) => mergeCases(casesAt(map, key)) as Value) as [Value, Value];
      return differences(`${variable}[${showValue(key, end)}]`, first, second);
    });
  };
  return differingCells(transaction, ordered, rules).flatMap((cell) =>
    differences(nameOf(cell, end), read(end, cell), read(ordered, cell)),
  );
}

export function differingCells({ start, end }: Transaction, ordered: Configuration, rules: Rules): Cell[] {
  return [...rules.outcome, ...localCells(start, end, rules)].filter(
    (cell) => decided(new Likeness(end, ordered, start.made).contents([cell])) !== true,
  );
}

/** The cells from before the transaction that a global or a method of O's leads to after it. */
function localCells(start: Configuration, end: Configuration, { outcome }: Rules): Cell[] {
  const met = new Set<Named>([...outcome, ...start.known.disclosed]);
  for (const named of met) {
    if (named.kind === 'abstract') continue;
    const held =
      named.kind === 'cell'
        ? [read(end, named)]
        : freeVariables(named.lambda).map((binder) => lookUp(named.environment, binder));
    for (const next of held.flatMap(namesIn)) met.add(next);
  }
  return [...met].filter((named): named is Cell => named.kind === 'cell' && named.id > 0 && named.id <= start.made);
}
