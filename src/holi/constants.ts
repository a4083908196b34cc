import { calculate, calculateUnary, constant } from '../arithmetic/integer.js';
import { type Diagnostic, InputError, refuse } from '../core/diagnostic.js';
import { limits, showCount } from '../core/limits.js';
import { binaryPrimitives, type IntegerOperator } from '../core/primitives.js';
import { type Recursion, recurse } from '../core/recursion.js';
import { unreachable } from '../core/unreachable.js';
import { withinLimit } from '../machine/result.js';
import type { BinarySyntax, ConstantSyntax, NameSyntax, ReferenceSyntax, Syntax, UnarySyntax } from './syntax/tree.js';

/** Works out the numbers that are known before anything runs: constants, and the first values of references. */
export class Constants {
  private readonly values = new Map<ConstantSyntax | ReferenceSyntax, bigint>();
  private readonly started = new Set<ConstantSyntax | ReferenceSyntax>();

  /** Gives each its `value`, or says why it has none. */
  settle(constants: readonly ConstantSyntax[]): Diagnostic[] {
    return firstMistake(() => {
      for (const declared of constants) declared.value = recurse(this.named(declared));
    });
  }

  /** Throws an `InputError`. */
  numberOf(term: Syntax): bigint {
    return recurse(this.evaluate(term));
  }

  private *named(declared: ConstantSyntax | ReferenceSyntax): Recursion<bigint> {
    const known = this.values.get(declared);
    if (known !== undefined) return known;
    if (this.started.has(declared)) refuse('syntax', declared.span, `\`${declared.name}\` depends on itself.`);
    this.started.add(declared);
    const value = yield this.evaluate(declared.initial);
    this.values.set(declared, value);
    return value;
  }

  private *evaluate(term: Syntax): Recursion<bigint> {
    switch (term.kind) {
      case 'int':
        return term.value;
      case 'name':
        return yield this.name(term);
      case 'unary':
        return yield this.unary(term);
      case 'binary':
        return yield this.binary(term);
      case 'if':
        return yield this.evaluate((yield this.evaluate(term.condition)) === 0n ? term.no : term.yes);
      case 'unit':
      case 'fun':
      case 'let':
      case 'letrec':
      case 'nil':
      case 'while':
      case 'try':
        return notConstant(term);
      default:
        return unreachable(term);
    }
  }

  private *name(term: NameSyntax): Recursion<bigint> {
    return term.binding?.kind === 'constant' ? yield this.named(term.binding) : notConstant(term);
  }

  private *unary(term: UnarySyntax): Recursion<bigint> {
    const { operator, operand } = term;
    if (operator === '!' && operand.kind === 'name' && operand.binding?.kind === 'reference')
      return yield this.named(operand.binding);
    if (operator !== '-' && operator !== 'not') return notConstant(term);
    return calculateUnary(operator, constant(yield this.evaluate(operand))).constant;
  }

  private *binary(term: BinarySyntax): Recursion<bigint> {
    const { role, takes } = binaryPrimitives[term.operator];
    if (takes[0] !== 'int') return notConstant(term);
    const left = yield this.evaluate(term.left);
    const right = yield this.evaluate(term.right);
    if (role === 'divide' && right === 0n) refuse('syntax', term.operatorSpan, 'This divides by zero.');
    const value = calculate(term.operator as IntegerOperator, constant(left), constant(right)).constant;
    if (withinLimit(value)) return value;
    return refuse('limit', term.span, `This integer is past the limit of ${showCount(limits.digits)} digits.`);
  }
}

function notConstant({ span }: Syntax): never {
  const message = 'This must be a whole number that is known before anything runs, such as `100` or `2 * MAX`.';
  return refuse('syntax', span, message);
}

/** Only the first, since one mistake spoils all that depends on it. */
export function firstMistake(work: () => void): Diagnostic[] {
  try {
    work();
    return [];
  } catch (thrown) {
    if (thrown instanceof InputError) return [...thrown.diagnostics];
    throw thrown;
  }
}
