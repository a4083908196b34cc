import type { Summand } from '../../arithmetic/integer.js';
import {
  type Relation as Comparison,
  compare,
  constant,
  type Formula,
  formulaKey,
  gcd,
  type Integer,
  isHuge,
  join,
  negate,
  symbol,
  truth,
} from '../../arithmetic/integer.js';
import { isLinear } from '../../arithmetic/linearity.js';
import { substituteFormula, symbolsOf } from '../../arithmetic/model.js';
import { type HornRelation, isOfContract, type Parameter, type System, storeSymbol } from '../horn/system.js';
import type { Template } from './hull.js';
import { leanCases } from './lean.js';
import { comparisonsFor, comparisonsIn, distinct, divisorsIn } from './mine.js';
import { slopesOf, templatesFor, triplesOf } from './templates.js';

/** A guess at the form of part of an invariant: what to look at where the guard holds. */
export interface GuardedTemplates {
  readonly guard: Formula;
  readonly templates: readonly Template[];
  /** Whole formulas, each of which is kept until a point breaks it. */
  readonly hints: readonly Formula[];
  /** Whether to do without the search for all linear equations, which among many parameters is slow. */
  readonly hasOnlyTemplates?: boolean;
}

const mostGuards = 14;
const mostFactors = 4;

/**
 * The first case of each relation has no guard. With `byCases`, the library's own conditions become guards too.
 * For the lean ones, see lean.ts.
 */
export function candidatesFor(system: System, byCases: boolean, isLean = false): Map<HornRelation, GuardedTemplates[]> {
  const mined = comparisonsFor(system);
  const values = system.rules.flatMap(({ head }) => head?.values ?? []);
  const tested = [...mined.values()].flat().flatMap(({ difference }) => divisorsIn(difference));
  // A contract's proof seldom rests on a congruence that it does not test, and such guesses make every query hard.
  const modulus = commonMultiple([...(isOfContract(system) ? [] : values.flatMap(stepsIn)), ...tested]);
  const wraps = values.some((value) => divisorsIn(value).length > 0);
  const factors = factorsIn(system, values);
  return new Map(
    [...mined].map(([relation, comparisons]) => {
      const { parameters } = relation;
      const templates = templatesFor(
        parameters.filter(({ name, variable }) => !variable || !relation.wording?.isInternal(name)),
        comparisons,
        modulus,
      );
      if (isLean) {
        const isKey = ({ atom }: Summand): boolean =>
          parameters.some((each) => each.symbol === atom.key && each.keys?.[0] === each.name);
        const bounds = templates.filter(({ sum: { summands } }) => summands.length === 1 && !summands.some(isKey));
        return [
          relation,
          leanCases(
            relation,
            bounds,
            hintsFor(relation, system),
            byCases
              ? guardsFor(
                  parameters,
                  comparisons.filter((each) => testsFlag(each, relation)),
                )
              : [],
          ),
        ];
      }
      const costly = byCases ? [...slopesOf(parameters, factors), ...(wraps ? triplesOf(parameters) : [])] : [];
      const hints = hintsFor(relation, system);
      const guarded = guardsFor(parameters, byCases ? comparisons : []).map((guard) => ({ guard, templates, hints }));
      return [relation, [{ guard: truth, templates: [...templates, ...costly], hints }, ...guarded]];
    }),
  );
}

function testsFlag({ operator, difference: { summands } }: Comparison, { parameters }: HornRelation): boolean {
  const tested =
    summands.length === 1 ? parameters.find(({ symbol: name }) => name === summands[0]?.atom.key) : undefined;
  return (operator === '==' || operator === '!=') && tested?.variable?.isFlag === true;
}

/**
 * An invariant speaks of one moment: the only one of a relation, or its second. One that is broken while a call is
 * open may still be kept by whatever starts with it true.
 */
function hintsFor({ parameters }: HornRelation, { hints }: System): Formula[] {
  const at = (moment: readonly Parameter[], hint: Formula): Formula | undefined => {
    const symbols = new Map(
      moment.map(({ symbol: name, variable }) => [variable ? storeSymbol(variable, false) : name, symbol(name)]),
    );
    const isInScope = symbolsOf(hint).every((name) => symbols.has(name));
    return isInScope ? substituteFormula(hint, (name) => symbols.get(name)) : undefined;
  };
  const earlier = parameters.filter(({ isLater }) => !isLater);
  return distinct(hints.filter(isLinear)).flatMap((hint) => {
    const before = at(earlier, hint);
    const after = at(parameters, hint);
    if (!after) return [];
    return before && formulaKey(before) !== formulaKey(after) ? [after, join('or', [negate(before), after])] : [after];
  });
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

/** The smallest numbers by which values move, or by which a rule limits such a move. */
function factorsIn({ rules }: System, values: readonly Integer[]): bigint[] {
  const limits = rules.flatMap(({ head, constraints }) => (head ? constraints.flatMap(comparisonsIn) : []));
  const numbers = [...values.map((value) => value.constant), ...limits.map(({ difference }) => difference.constant)];
  const sizes = new Set(numbers.map((number) => gcd(number, 0n)).filter((size) => size > 1n));
  return [...sizes].sort((a, b) => (a < b ? -1 : 1)).slice(0, mostFactors);
}

function guardsFor(parameters: readonly Parameter[], comparisons: readonly Comparison[]): Formula[] {
  const earlier = parameters.filter(({ isLater }) => !isLater);
  const is = ({ symbol: name }: Parameter, value: number): Formula =>
    compare('==', symbol(name), constant(BigInt(value)));
  const held = earlier.filter(
    ({ variable }) => variable?.holds && earlier.some((field) => field.variable?.guard === variable),
  );
  const tags = earlier.filter((parameter) => parameter.variable?.cases && !held.includes(parameter));
  const plain = new Map(earlier.filter(({ variable }) => !variable?.cases).map((each) => [each.symbol, each]));
  const conditions = distinct(
    comparisons
      .filter((comparison) => !isHuge(comparison.difference.constant))
      .filter((comparison) => symbolsOf(comparison).every((name) => plain.has(name)))
      .flatMap((comparison) => [comparison, negate(comparison)]),
  ).slice(0, mostGuards);
  // The fields of an object mean something only while there is one.
  const suits = (condition: Formula, object?: Parameter): boolean =>
    symbolsOf(condition).every((name) => {
      const guard = plain.get(name)?.variable?.guard;
      return !guard?.holds || guard === object?.variable;
    });
  return [
    ...tags.flatMap((tag) => (tag.variable?.cases ?? []).map((_, at) => is(tag, at))),
    ...conditions.filter((condition) => suits(condition)),
    ...held.flatMap((object) =>
      [truth, ...conditions.filter((each) => suits(each, object))].map((each) => join('and', [is(object, 1), each])),
    ),
  ];
}
