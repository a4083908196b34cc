import { connected } from '../../arithmetic/components.js';
import type { Formula } from '../../arithmetic/integer.js';
import { symbolsOf } from '../../arithmetic/model.js';
import { across } from '../encode/clause.js';
import { distinctRules } from './rule-text.js';
import type { Application, HornRelation, HornRule, Parameter, System } from './system.js';

// Smaller systems that allow more than the one they come from, so that what is proved of them is true of it.

/** Forgets, at each callback, what the store was before. */
export function forgetful(system: System): System {
  const keeps = ({ predicate }: HornRelation): boolean => predicate !== across;
  if (system.relations.every(keeps)) return system;
  const rules = system.rules
    .filter(({ head }) => !head || keeps(head.relation))
    .map((rule) => ({ ...rule, body: rule.body.filter(({ relation }) => keeps(relation)) }));
  return { ...system, relations: system.relations.filter(keeps), rules };
}

/** Keeps only the integers that the failing condition is computed from or compared with, and not what picks the path. */
export function focused(system: System): System {
  const kept = new Set<Parameter>();
  for (let size = -1; kept.size > size; ) {
    size = kept.size;
    for (const rule of system.rules) keepSources(rule, kept);
  }
  if (system.relations.every(({ parameters }) => parameters.every((each) => kept.has(each)))) return system;
  const relations = new Map(
    system.relations.map((each) => [each, { ...each, parameters: each.parameters.filter((one) => kept.has(one)) }]),
  );
  const narrowed = (application: Application): Application => ({
    relation: relations.get(application.relation) ?? application.relation,
    values: entriesOf(application).flatMap(([parameter, value]) => (kept.has(parameter) ? [value] : [])),
  });
  const rules = system.rules.map((rule): HornRule => {
    const constraints = connected(rule.constraints, [...wanted(rule, kept), ...symbolsIn(rule.body, kept)]);
    return { ...rule, body: rule.body.map(narrowed), constraints, head: rule.head && narrowed(rule.head) };
  });
  return { ...system, relations: [...relations.values()], rules: distinctRules(rules) };
}

function entriesOf({ relation, values }: Application): (readonly [Parameter, Application['values'][number]])[] {
  return relation.parameters.flatMap((parameter, at) => (values[at] ? [[parameter, values[at]] as const] : []));
}

function symbolsIn(applications: readonly Application[], kept: ReadonlySet<Parameter>): string[] {
  return applications.flatMap(entriesOf).flatMap(([parameter, value]) => (kept.has(parameter) ? symbolsOf(value) : []));
}

function wanted({ head, condition }: HornRule, kept: ReadonlySet<Parameter>): readonly string[] {
  return head ? symbolsIn([head], kept) : condition ? symbolsOf(condition) : [];
}

function keepSources(rule: HornRule, kept: Set<Parameter>): void {
  const live = new Set(wanted(rule, kept));
  const liven = (formulas: readonly Formula[]): void => {
    for (const name of formulas.flatMap(symbolsOf)) live.add(name);
  };
  liven(connected([...rule.constraints, ...rule.definitions], live));
  const sources = new Map<string, Application>();
  for (const application of rule.body.toReversed())
    for (const name of application.values.flatMap(symbolsOf)) sources.set(name, application);
  // Later premises first: one that gives a live symbol needs the inputs that it was given.
  for (const application of rule.body.toReversed()) {
    const gives = (name: string): boolean => live.has(name) && sources.get(name) === application;
    const entries = entriesOf(application);
    for (const [parameter, value] of entries) if (symbolsOf(value).some(gives)) keep(parameter, application, kept);
    if (!entries.some(([, value]) => symbolsOf(value).some(gives))) continue;
    for (const name of symbolsIn([application], kept)) live.add(name);
    liven(connected(rule.constraints, live));
  }
  const { head } = rule;
  if (head?.relation.predicate.role.kind !== 'exit') return;
  for (const [parameter, value] of entriesOf(head))
    if (!parameter.isLater && symbolsOf(value).some((name) => live.has(name))) keep(parameter, head, kept);
}

/** A variable is kept at both moments, together with the one that says whether it is in use. */
function keep(parameter: Parameter, { relation }: Application, kept: Set<Parameter>): void {
  const { variable } = parameter;
  kept.add(parameter);
  for (const other of variable ? relation.parameters : [])
    if (other.variable && (other.variable === variable || other.variable === variable?.guard)) kept.add(other);
}
