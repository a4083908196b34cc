// A contract has many variables, and most of its proofs need only simple facts: that some stay as they are, that one is
// at most another, or that its ether covers what it owes.

import type { Formula } from '../../arithmetic/integer.js';
import { add, symbol, truth } from '../../arithmetic/integer.js';
import { across } from '../encode/clause.js';
import type { HornRelation, Parameter } from '../horn/system.js';
import type { GuardedTemplates } from './candidates.js';
import type { Template } from './hull.js';

const mostForPairs = 9;
const mostDebts = 7;

/** `bounds` are the templates of single values. With `guards`, there is a case for each. */
export function leanCases(
  { parameters, predicate, wording }: HornRelation,
  bounds: readonly Template[],
  hints: readonly Formula[],
  guards: readonly Formula[],
): GuardedTemplates[] {
  // What holds of one moment is known from the relations that have only one.
  const isOfOneMoment = predicate.role.kind === 'idle';
  const amounts = parameters.filter(
    ({ variable, name }) => isOfOneMoment && variable && !variable.cases && !wording?.isInternal(name),
  );
  const reserves = amounts.filter(({ name, keys }) => !keys && wording?.isReserve(name));
  const debts = amounts.filter((amount) => !amount.keys && !reserves.includes(amount));
  const covers = reserves.flatMap((reserve) => groupsOf(debts).map((group) => lessAll(reserve, group)));
  const pairs =
    amounts.length > mostForPairs
      ? []
      : amounts.flatMap((first, at) => amounts.slice(at + 1).map((second) => lessAll(first, [second])));
  const changes = predicate === across ? changesOf(parameters) : [];
  const templates = [...(predicate === across ? changes : bounds), ...pairs, ...covers];
  const common = { hints, hasOnlyTemplates: predicate === across };
  return [
    { ...common, guard: truth, templates },
    ...guards.map((guard) => ({ ...common, guard, templates: [...covers, ...changes] })),
  ];
}

/** Behind a lock most variables stay as they are, but O can still force ether on the contract. */
function changesOf(parameters: readonly Parameter[]): Template[] {
  return parameters.flatMap((later) => {
    const earlier =
      later.isLater && parameters.find(({ variable, isLater }) => !isLater && variable === later.variable);
    return earlier ? [lessAll(later, [earlier])] : [];
  });
}

/** Each one, two and three of them, and all. Among many, only the sums of mappings are put together. */
function groupsOf(all: readonly Parameter[]): Parameter[][] {
  const debts = all.length > mostDebts ? all.filter(({ name }) => name.startsWith('sum(')).slice(0, mostDebts) : all;
  const groups: Parameter[][] = [[]];
  for (const debt of debts) groups.push(...groups.filter(({ length }) => length < 3).map((group) => [...group, debt]));
  return [
    ...all.map((debt) => [debt]),
    ...groups.filter(({ length }) => length > 1),
    ...(debts.length > 3 ? [[...debts]] : []),
  ];
}

function lessAll(whole: Parameter, parts: readonly Parameter[]): Template {
  const sum = parts.reduce((rest, part) => add(rest, symbol(part.symbol), -1n), symbol(whole.symbol));
  return { sum, thresholds: [0n], modulus: 1n };
}
