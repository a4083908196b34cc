import {
  add,
  asSymbol,
  type Relation as Comparison,
  compare,
  constant,
  type Formula,
  formulaKey,
  type Integer,
  isConcrete,
  isHuge,
  symbol,
  zero,
} from '../../arithmetic/integer.js';
import { substituteFormula, symbolsOf } from '../../arithmetic/model.js';
import { type Application, type HornRelation, type System, storeSymbol } from '../horn/system.js';

/** For each relation, what the library itself compares its parameters with or assigns to them. */
export function comparisonsFor(system: System): Map<HornRelation, Comparison[]> {
  const mined = mine(system);
  const aboutStore = distinct(
    system.relations.flatMap((relation) => atEitherMoment(relation, mined.get(relation) ?? [])),
  );
  return new Map(
    system.relations.map((relation) => {
      const names = new Set(relation.parameters.map((parameter) => parameter.symbol));
      const own = [relation, ...entryOf(relation, system)].flatMap((each) => mined.get(each) ?? []);
      const isInScope = (comparison: Comparison): boolean => symbolsOf(comparison).every((name) => names.has(name));
      return [relation, distinct([...own, ...aboutStore]).filter(isInScope)];
    }),
  );
}

function entryOf({ predicate: { role } }: HornRelation, { relations }: System): HornRelation[] {
  if (role.kind !== 'exit') return [];
  return relations.filter(({ predicate: { role: other } }) => other.kind === 'entry' && other.effects === role.effects);
}

export function distinct<Item extends Formula>(formulas: readonly Item[]): Item[] {
  return [...new Map(formulas.map((formula) => [formulaKey(formula), formula])).values()];
}

export function comparisonsIn(formula: Formula): Comparison[] {
  if (formula.kind !== 'relation') return formula.parts.flatMap(comparisonsIn);
  const tests = testsIn(formula.difference);
  return tests.length > 0 ? tests : [formula];
}

function testsIn({ summands }: Integer): Comparison[] {
  return summands.flatMap(({ atom }) =>
    atom.kind === 'test' || atom.kind === 'choice' ? comparisonsIn(atom.formula) : [],
  );
}

function mine({ rules }: System): Map<HornRelation, Comparison[]> {
  const mined = new Map<HornRelation, Comparison[]>();
  for (const { body, constraints, head } of rules) {
    const applications = head ? [...body, head] : body;
    const stored = applications.flatMap(({ values }) => values.flatMap(testsIn));
    const comparisons = [...constraints.flatMap(comparisonsIn), ...stored].filter(
      (each) => !guardsAgainstOverflow(each),
    );
    for (const application of applications) {
      const found = [...constantsOf(application), ...inTermsOf(application, comparisons)].flatMap(comparisonsIn);
      mined.set(application.relation, distinct([...(mined.get(application.relation) ?? []), ...found]));
    }
  }
  return mined;
}

function guardsAgainstOverflow({ difference }: Comparison): boolean {
  return isHuge(difference.constant) && difference.summands.length > 1;
}

function constantsOf({ relation, values }: Application): Formula[] {
  return relation.parameters.flatMap((parameter, at) => {
    const value = values[at] ?? zero;
    const name = symbol(parameter.symbol);
    const limits = divisorsIn(value).map((divisor) => compare('<', name, constant(divisor)));
    return isConcrete(value) ? [compare('==', name, value)] : limits;
  });
}

/** The comparisons that can be said of an application's parameters, where its values are symbols plus constants. */
function inTermsOf({ relation, values }: Application, comparisons: readonly Comparison[]): Formula[] {
  const inverse = new Map<string, Integer>();
  for (const [at, parameter] of relation.parameters.entries()) {
    const value = values[at] ?? zero;
    const name = asSymbol({ ...value, constant: 0n });
    if (name && !inverse.has(name)) inverse.set(name, add(symbol(parameter.symbol), constant(-value.constant)));
  }
  return comparisons
    .filter((comparison) => symbolsOf(comparison).every((name) => inverse.has(name)))
    .map((comparison) => substituteFormula(comparison, (name) => inverse.get(name)));
}

/** A comparison among variables of the store is a candidate wherever those variables are. */
function atEitherMoment({ parameters }: HornRelation, comparisons: readonly Comparison[]): Comparison[] {
  const variables = new Map(parameters.map((parameter) => [parameter.symbol, parameter.variable]));
  const moved = (comparison: Comparison, isLater: boolean): Formula =>
    substituteFormula(comparison, (name) => {
      const variable = variables.get(name);
      return variable && symbol(storeSymbol(variable, isLater));
    });
  return comparisons
    .filter((comparison) => symbolsOf(comparison).every((name) => variables.get(name)))
    .flatMap((comparison) => [moved(comparison, false), moved(comparison, true)].flatMap(comparisonsIn));
}

export function divisorsIn({ summands }: Integer): bigint[] {
  return summands.flatMap(({ atom }) =>
    atom.kind === 'operation' && atom.operator === '%' ? [atom.right.constant] : [],
  );
}
