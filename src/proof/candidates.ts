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
  join,
  negate,
  symbol,
  truth,
  zero,
} from '../machine/integer.js';
import { substituteFormula, symbolsOf } from '../machine/model.js';
import { gcd, reduced, type Template } from './hull.js';
import { type Application, type Parameter, type Relation, type System, storeSymbol } from './system.js';

// Guesses at the form of an invariant, taken from what the library itself compares and assigns.

export interface Candidates {
  readonly templates: readonly Template[];
  /** The cases to describe one by one. The first is `truth`. */
  readonly guards: readonly Formula[];
}

const mostGuards = 14;
/** With more parameters than this, only a variable and its own later value are compared. */
const mostForAllPairs = 10;
const mostForTriples = 5;

/** With `byCases`, the library's own conditions become guards too. */
export function candidatesFor(system: System, byCases: boolean): Map<Relation, Candidates> {
  const mined = mine(system);
  const values = system.rules.flatMap(({ head }) => head?.values ?? []);
  const divisors = values.flatMap(divisorsIn);
  const tested = [...mined.values()].flat().flatMap(({ difference }) => divisorsIn(difference));
  const modulus = commonMultiple([...values.flatMap(stepsIn), ...tested]);
  const cycles = (relation: Relation): Template[] => (byCases && divisors.length > 0 ? triplesOf(relation) : []);
  const aboutStore = system.relations.flatMap((relation) => atEitherMoment(relation, mined.get(relation) ?? []));
  return new Map(
    system.relations.map((relation) => {
      const names = new Set(relation.parameters.map((parameter) => parameter.symbol));
      const inherited = entryOf(relation, system).flatMap((entry) => mined.get(entry) ?? []);
      const comparisons = distinct([...(mined.get(relation) ?? []), ...inherited, ...aboutStore]).filter((each) =>
        symbolsOf(each).every((name) => names.has(name)),
      );
      const guards = guardsFor(relation, byCases ? comparisons : []);
      return [relation, { templates: [...templatesFor(relation, comparisons, modulus), ...cycles(relation)], guards }];
    }),
  );
}

function entryOf({ predicate: { role } }: Relation, { relations }: System): Relation[] {
  if (role.kind !== 'exit') return [];
  return relations.filter(({ predicate: { role: other } }) => other.kind === 'entry' && other.effects === role.effects);
}

function distinct<Item extends Formula>(formulas: readonly Item[]): Item[] {
  return [...new Map(formulas.map((formula) => [formulaKey(formula), formula])).values()];
}

function comparisonsIn(formula: Formula): Comparison[] {
  if (formula.kind !== 'relation') return formula.parts.flatMap(comparisonsIn);
  const tests = testsIn(formula.difference);
  return tests.length > 0 ? tests : [formula];
}

function testsIn({ summands }: Integer): Comparison[] {
  return summands.flatMap(({ atom }) => (atom.kind === 'test' ? comparisonsIn(atom.formula) : []));
}

/** For each relation, the comparisons that rules make between its parameters, and the constants that they give them. */
function mine({ rules }: System): Map<Relation, Comparison[]> {
  const mined = new Map<Relation, Comparison[]>();
  for (const { body, constraints, head } of rules) {
    const applications = head ? [...body, head] : body;
    const stored = applications.flatMap(({ values }) => values.flatMap(testsIn));
    const comparisons = [...constraints.flatMap(comparisonsIn), ...stored];
    for (const application of applications) {
      const found = [...constantsOf(application), ...inTermsOf(application, comparisons)].flatMap(comparisonsIn);
      mined.set(application.relation, distinct([...(mined.get(application.relation) ?? []), ...found]));
    }
  }
  return mined;
}

function constantsOf({ relation, values }: Application): Formula[] {
  return relation.parameters.flatMap((parameter, at) => {
    const [value = zero, name] = [values[at], symbol(parameter.symbol)];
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
function atEitherMoment({ parameters }: Relation, comparisons: readonly Comparison[]): Comparison[] {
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

function templatesFor({ parameters }: Relation, comparisons: readonly Comparison[], modulus: bigint): Template[] {
  const templates = new Map<string, { sum: Integer; thresholds: Set<bigint> }>();
  const propose = (form: Integer, near: boolean): void => {
    const ordered = form.summands.toSorted((a, b) => (a.atom.key < b.atom.key ? -1 : 1));
    const sum = reduced({ kind: 'int', constant: 0n, summands: ordered });
    const key = formulaKey(compare('==', sum, zero));
    const template = templates.get(key) ?? { sum, thresholds: new Set([0n]) };
    templates.set(key, template);
    const size = ordered.reduce((factor, { coefficient }) => gcd(factor, coefficient), 0n);
    const bound = -form.constant / ((ordered[0]?.coefficient ?? 1n) < 0n ? -size : size);
    if (near) for (const step of [-1n, 0n, 1n]) template.thresholds.add(bound + step);
  };
  for (const parameter of parameters) propose(symbol(parameter.symbol), true);
  for (const [first, second] of pairsOf(parameters))
    propose(add(symbol(first.symbol), symbol(second.symbol), -1n), false);
  for (const { difference } of comparisons)
    for (const form of linearParts(difference)) if (!isConcrete(form)) propose(form, true);
  return [...templates.values()].map(({ sum, thresholds }) => ({
    sum,
    modulus,
    thresholds: [...thresholds].sort((a, b) => (a < b ? -1 : 1)),
  }));
}

function divisorsIn({ summands }: Integer): bigint[] {
  return summands.flatMap(({ atom }) =>
    atom.kind === 'operation' && atom.operator === '%' ? [atom.right.constant] : [],
  );
}

/** What a modulus may have to divide, going by how a rule moves a value. */
function stepsIn({ constant: offset, summands }: Integer): bigint[] {
  const scales = summands.map(({ coefficient }) => coefficient);
  // Two values that each move by 1 keep the parity of their difference.
  return summands.length === 0 ? [] : [2n * offset, ...scales];
}

function commonMultiple(numbers: readonly bigint[]): bigint {
  const sizes = new Set(numbers.map((number) => gcd(number, 0n)).filter((size) => size > 1n));
  return [...sizes].reduce((multiple, size) => (multiple * size) / gcd(multiple, size), 1n);
}

/** Where indices wrap around, one is often the sum of two others, or that less one turn. */
function triplesOf({ parameters }: Relation): Template[] {
  const plain = parameters.filter(({ variable }) => !variable?.cases).map((parameter) => symbol(parameter.symbol));
  if (plain.length > mostForTriples) return [];
  return plain.flatMap((a, at) =>
    plain.slice(at + 1).flatMap((b) => {
      const others = plain.filter((c) => c !== a && c !== b);
      return others.map((c) => ({ sum: add(add(a, b), c, -1n), thresholds: [], modulus: 1n, isListed: true }));
    }),
  );
}

/** The integer itself if it is linear, and otherwise what it divides. */
function linearParts(integer: Integer): Integer[] {
  if (integer.summands.every(({ atom }) => atom.kind === 'symbol')) return [integer];
  return integer.summands.flatMap(({ atom }) => (atom.kind === 'operation' ? linearParts(atom.left) : []));
}

function pairsOf(parameters: readonly Parameter[]): (readonly [Parameter, Parameter])[] {
  const isWorthIt = (a: Parameter, b: Parameter): boolean => {
    if (a.variable && a.variable === b.variable) return true;
    if (a.variable?.cases || b.variable?.cases || parameters.length > mostForAllPairs) return false;
    return a.isLater === b.isLater || !a.variable || !b.variable;
  };
  return parameters.flatMap((a, at) =>
    parameters.slice(at + 1).flatMap((b) => (isWorthIt(a, b) ? [[a, b] as const] : [])),
  );
}

function guardsFor({ parameters }: Relation, comparisons: readonly Comparison[]): Formula[] {
  const earlier = parameters.filter(({ isLater }) => !isLater);
  const is = ({ symbol: name }: Parameter, value: number): Formula =>
    compare('==', symbol(name), constant(BigInt(value)));
  const held = earlier.filter(
    ({ variable }) => variable && earlier.some((field) => field.variable?.guard === variable),
  );
  const tags = earlier.filter((parameter) => parameter.variable?.cases && !held.includes(parameter));
  const plain = new Map(earlier.filter(({ variable }) => !variable?.cases).map((each) => [each.symbol, each]));
  const conditions = distinct(
    comparisons
      .filter((comparison) => symbolsOf(comparison).every((name) => plain.has(name)))
      .flatMap((comparison) => [comparison, negate(comparison)]),
  ).slice(0, mostGuards);
  // The fields of an object mean something only while there is one.
  const suits = (condition: Formula, object?: Parameter): boolean =>
    symbolsOf(condition).every((name) => [undefined, object?.variable].includes(plain.get(name)?.variable?.guard));
  return [
    truth,
    ...tags.flatMap((tag) => (tag.variable?.cases ?? []).map((_, at) => is(tag, at))),
    ...conditions.filter((condition) => suits(condition)),
    ...held.flatMap((object) =>
      [truth, ...conditions.filter((each) => suits(each, object))].map((each) => join('and', [is(object, 1), each])),
    ),
  ];
}
