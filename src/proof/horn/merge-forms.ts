import { connected } from '../../arithmetic/components.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { addTo } from '../../core/table.js';
import type { Heading } from '../encode/clause.js';
import { distinctRules } from './rule-text.js';
import type { Application, HornRelation, HornRule, Parameter, System } from './system.js';

// A method has a relation for each shape of its inputs and outputs, and a list made of closures has dozens of shapes.
// Yet most of what is asked of such a list is about its length, which is in the same place in all of them.
//
// So this makes one relation of all the forms of a call, over the integers that each has under the same name. Every
// derivation of the system is then one of the merged system, rule for rule, and what is proved of that is true of it.

/** With fewer, the forms cost little and may well differ in what matters. */
const leastToSave = 12;

/** Where the facts of one relation go: into which, and which of their values. */
interface Merger {
  readonly relation: HornRelation;
  readonly places: readonly number[];
}

/** A system that allows more than this one. Undefined unless it has far fewer relations. */
export function withFormsMerged(system: System): System | undefined {
  if (system.relations.length <= leastToSave) return undefined;
  const groups = formsIn(system);
  if (system.relations.length - groups.length < leastToSave) return undefined;
  const mergers = new Map(groups.flatMap(mergersOf));
  const merged = ({ relation, values }: Application): Application => {
    const merger = mergers.get(relation) as Merger;
    return { relation: merger.relation, values: merger.places.flatMap((at) => values[at] ?? []) };
  };
  const rules = system.rules.map((rule) =>
    withoutStrayConstraints({ ...rule, body: rule.body.map(merged), head: rule.head && merged(rule.head) }),
  );
  const relations = [...new Set([...mergers.values()].map(({ relation }) => relation))];
  return { ...system, relations, rules: distinctRules(rules) };
}

/** The relations, grouped by the event that they are forms of. */
function formsIn({ relations }: System): HornRelation[][] {
  const groups = new Map<string | HornRelation, HornRelation[]>();
  for (const relation of relations) addTo(groups, relation.predicate.heading().whole?.words ?? relation, relation);
  return [...groups.values()];
}

function mergersOf(forms: readonly HornRelation[]): (readonly [HornRelation, Merger])[] {
  const [first] = forms;
  if (!first) return [];
  if (forms.length === 1) return [[first, { relation: first, places: [...first.parameters.keys()] }]];
  const parameters = first.parameters.filter((each) => !each.keys && forms.every((form) => placeOf(each, form) >= 0));
  const heading = (): Heading => headingOf(first.predicate.heading(), forms.length);
  const relation = { id: first.id, predicate: { ...first.predicate, heading }, parameters };
  return forms.map((form) => [form, { relation, places: parameters.map((each) => placeOf(each, form)) }]);
}

/** -1 unless the form has just one parameter that goes by this one's name. */
function placeOf({ name, isLater, variable }: Parameter, { parameters }: HornRelation): number {
  const isSame = (other: Parameter): boolean =>
    other.name === name && other.isLater === isLater && other.variable === variable;
  const place = parameters.findIndex(isSame);
  return place === parameters.findLastIndex(isSame) ? place : -1;
}

/** Nothing is known of the forms that the system does not have. */
function headingOf({ words, whole = { words, parts: 1 } }: Heading, count: number): Heading {
  return { words: count === whole.parts ? whole.words : `${whole.words} (${count} of its ${whole.parts} forms)` };
}

/** Constraints on only the integers that are gone would keep like rules apart. */
function withoutStrayConstraints(rule: HornRule): HornRule {
  const { body, head, constraints } = rule;
  if (!head) return rule;
  const symbols = [...body, head].flatMap(({ values }) => values.flatMap(symbolsOf));
  return { ...rule, constraints: connected(constraints, symbols) };
}
