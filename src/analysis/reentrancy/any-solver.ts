import {
  add,
  calculate,
  choice,
  compare,
  type Formula,
  type Integer,
  isConcrete,
  join,
  negate,
  symbol,
  tableEntry,
  zero,
} from '../../arithmetic/integer.js';
import { substituteFormula, symbolsOf, valueIn } from '../../arithmetic/model.js';
import { addTo } from '../../core/table.js';
import { sameKeys } from '../../machine/maps.js';
import { suitsSimplex } from '../../solver/simplex/decide.js';
import type { Solver } from '../../solver/solver.js';
import { rangeOf, sumOfTable, withinRange } from './any-state.js';

/**
 * A solver for runs from any state, which rely only on its `unsat`. It knows the globals' ranges, and tables: each entry is
 * a symbol, and entries at equal keys are equal (Ackermann's reduction). Among large numbers, where Z3 takes seconds over
 * one, a product or a quotient of unknowns is such an entry too. So a model may be wrong about those.
 */
export function anyStateSolver(solver: Solver): Solver {
  return {
    check(formulas) {
      const tables = new Tables();
      const operate = suitsSimplex(formulas) ? tables.operation : calculate;
      const plain = formulas.map((formula) =>
        hasOnlySymbols(formula) ? formula : substituteFormula(formula, () => undefined, tables.entry, operate),
      );
      const facts = [...plain, ...tables.facts];
      const names = new Set(facts.flatMap(symbolsOf));
      const ranges = [...names].flatMap((name) => withinRange(name, symbol(name)));
      const summed = [...tables.entries].filter(
        ([table]) => names.has(sumOfTable(table)) && rangeOf(table)?.[0] === 0n,
      );
      const answer = solver.check([
        ...ranges,
        ...facts,
        ...summed.flatMap(([table, entries]) => withinSum(table, entries)),
      ]);
      if (answer.status !== 'sat') return answer;
      const model = new Map(answer.model);
      for (const [table, entries] of tables.entries)
        for (const { keys, value } of entries)
          model.set(`${table}[${keys.map((key) => valueIn(answer.model, key))}]`, valueIn(answer.model, value));
      return { status: 'sat', model };
    },
  };
}

function hasOnlySymbols(formula: Formula): boolean {
  if (formula.kind !== 'relation') return formula.parts.every(hasOnlySymbols);
  return formula.difference.summands.every(({ atom }) => atom.kind === 'symbol');
}

interface Entry {
  readonly keys: readonly Integer[];
  readonly value: Integer;
}

/** Where no item is negative, those at different keys add up to at most the sum of all. */
function withinSum(table: string, entries: readonly Entry[]): Formula[] {
  const sum = symbol(sumOfTable(table));
  const counted = entries.map(({ keys, value }, at) =>
    choice(
      join(
        'or',
        entries.slice(0, at).map((other) => sameKeys(keys, other.keys)),
      ),
      zero,
      value,
    ),
  );
  const all = counted.reduce((left, right) => add(left, right));
  return [all, ...entries.map(({ value }) => value)].map((part) => compare('<=', part, sum));
}

class Tables {
  readonly entries = new Map<string, Entry[]>();
  readonly facts: Formula[] = [];
  private readonly named = new Map<string, Integer>();

  readonly entry = (table: string, keys: readonly Integer[]): Integer =>
    this.name(table, keys, (value) => withinRange(table, value));

  readonly operation: typeof calculate = (operator, left, right) => {
    if (isConcrete(right) || (operator === '*' && isConcrete(left))) return calculate(operator, left, right);
    return this.name(operator, [left, right], (value) => {
      const isPlain = join('and', [compare('>=', left, zero), compare(operator === '*' ? '>=' : '>', right, zero)]);
      const bounds = [compare('>=', value, zero), ...(operator === '*' ? [] : [compare('<=', value, left)])];
      return [join('or', [negate(isPlain), join('and', bounds)])];
    });
  };

  private name(table: string, keys: readonly Integer[], factsOf: (value: Integer) => Formula[]): Integer {
    const name = tableEntry(table, keys).summands[0]?.atom.key as string;
    const known = this.named.get(name);
    if (known) return known;
    const value = symbol(`@${this.named.size}`);
    const earlier = this.entries.get(table) ?? [];
    this.facts.push(...factsOf(value), ...earlier.map((other) => congruence(keys, value, other.keys, other.value)));
    addTo(this.entries, table, { keys, value });
    this.named.set(name, value);
    return value;
  }
}

/** That equal inputs give equal results. */
export function congruence(
  these: readonly Integer[],
  first: Integer,
  those: readonly Integer[],
  second: Integer,
): Formula {
  if (these.length !== those.length) return join('and', []);
  return join('or', [negate(sameKeys(these, those)), compare('==', first, second)]);
}
