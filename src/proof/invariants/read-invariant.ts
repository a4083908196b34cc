import {
  add,
  calculate,
  compare,
  constant,
  type Formula,
  falsity,
  type Integer,
  isConcrete,
  join,
  negate,
  scale,
  symbol,
  test,
  truth,
} from '../../arithmetic/integer.js';
import type { Comparison } from '../../core/primitives.js';
import { numberOf, type SExpression } from '../../solver/s-expression.js';
import { relationName } from '../horn/rule-text.js';
import type { HornRelation, Invariant } from '../horn/system.js';

// Nothing here is trusted: what is read is checked again, as formulas, before it counts.

type Meaning = Formula | Integer;
type SmtScope = ReadonlyMap<string, Meaning>;

class Unreadable extends Error {}

/** Spacer's model as lemmas. Undefined if it uses something that formulas cannot say, such as a quantifier. */
export function readInvariant(model: SExpression, relations: readonly HornRelation[]): Invariant | undefined {
  const invariant = new Map<HornRelation, readonly Formula[]>();
  try {
    for (const [, name, parameters, , body] of listOf(model).map(listOf)) {
      const relation = relations.find((each) => relationName(each) === name);
      if (!relation) continue;
      const names = listOf(parameters).map((parameter) => String(parameter[0]));
      const scope = new Map(relation.parameters.map((each, at) => [names[at] ?? '', symbol(each.symbol)]));
      const formula = formulaOf(read(body, scope));
      invariant.set(relation, formula.kind === 'and' ? formula.parts : [formula]);
    }
  } catch (thrown) {
    if (thrown instanceof Unreadable) return undefined;
    throw thrown;
  }
  return invariant;
}

function listOf(expression: SExpression | undefined): readonly SExpression[] {
  if (typeof expression !== 'object') throw new Unreadable();
  return expression;
}

function formulaOf(meaning: Meaning | undefined): Formula {
  if (!meaning || meaning.kind === 'int') throw new Unreadable();
  return meaning;
}

function integerOf(meaning: Meaning | undefined): Integer {
  if (meaning?.kind !== 'int') throw new Unreadable();
  return meaning;
}

function read(expression: SExpression | undefined, scope: SmtScope): Meaning {
  const number = numberOf(expression);
  if (number !== undefined) return constant(number);
  if (expression === 'true' || expression === 'false') return expression === 'true' ? truth : falsity;
  const bound = typeof expression === 'string' && scope.get(expression);
  if (bound) return bound;
  const [operator, ...operands] = listOf(expression);
  if (operator !== 'let')
    return apply(
      String(operator),
      operands.map((operand) => read(operand, scope)),
    );
  const bindings = listOf(operands[0]).map((binding) => [String(binding[0]), read(binding[1], scope)] as const);
  return read(operands[1], new Map([...scope, ...bindings]));
}

function apply(operator: string, operands: readonly Meaning[]): Meaning {
  const [first, second, third] = operands;
  switch (operator) {
    case 'and':
    case 'or':
      return join(operator, operands.map(formulaOf));
    case 'not':
      return negate(formulaOf(first));
    case '=>':
      return join('or', [negate(formulaOf(first)), formulaOf(second)]);
    case 'ite':
      return choice(formulaOf(first), second, third);
    case '=':
      if (first?.kind !== 'int') return choice(formulaOf(first), second, negate(formulaOf(second)));
      return compare('==', first, integerOf(second));
    case '<':
    case '<=':
    case '>':
    case '>=':
      return compare(operator satisfies Comparison, integerOf(first), integerOf(second));
    case '+':
    case '-':
    case '*':
      if (operator === '-' && !second) return scale(integerOf(first), -1n);
      return operands.map(integerOf).reduce((a, b) => calculate(operator, a, b));
    case 'mod':
      return euclideanRemainder(integerOf(first), integerOf(second));
    case 'div': {
      const a = integerOf(first);
      const b = integerOf(second);
      return calculate('/', add(a, euclideanRemainder(a, b), -1n), b);
    }
    default:
      throw new Unreadable();
  }
}

function choice(condition: Formula, yes: Meaning | undefined, no: Meaning | undefined): Meaning {
  if (yes?.kind === 'int') return add(integerOf(no), calculate('*', test(condition), add(yes, integerOf(no), -1n)));
  return join('and', [join('or', [negate(condition), formulaOf(yes)]), join('or', [condition, formulaOf(no)])]);
}

/** SMT-LIB's `mod` is never negative. HOLi's `%` has the sign of the dividend. */
function euclideanRemainder(a: Integer, b: Integer): Integer {
  if (!isConcrete(b) || b.constant <= 0n) throw new Unreadable();
  return calculate('%', add(calculate('%', a, b), b), b);
}
