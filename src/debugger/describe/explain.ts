import { calculate, calculateUnary } from '../../arithmetic/integer.js';
import type { Style } from '../../arithmetic/show.js';
import { showFormula } from '../../arithmetic/show.js';
import type { Bounds } from '../../core/bounds.js';
import type { IntegerOperator, UnaryIntegerOperator } from '../../core/primitives.js';
import type { Program } from '../../core/program.js';
import { excerpt, showPosition } from '../../core/source.js';
import type { Binary, Term, Unary } from '../../core/term.js';
import { isAssumption } from '../../core/term.js';
import { printable } from '../../core/text.js';
import { unreachable } from '../../core/unreachable.js';
import { showValue } from '../../front-end/show.js';
import { type Configuration, type Constraint, type Move, type Redex, read } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import type { Rule } from '../../machine/outcome.js';
import type { Value } from '../../machine/value.js';
import { describeBound } from '../state/choices.js';
import type { PathEnding } from '../state/ending.js';
import type { TreeNode } from '../state/tree.js';

// What just happened, in one plain sentence, so that the paper's rules can be learnt by watching them.

export function explainRule(node: TreeNode, style: Style): string {
  const { rule, parent, configuration: after } = node;
  if (!rule || !parent) {
    return after.build.program.client
      ? 'The client is O and the library is P. The run starts at main.'
      : 'You are O, the client. Call the library, P, and try to make an assertion fail.';
  }
  const added = node.constraint;
  const given = added && showFormula(added.formula, style);
  if (rule === 'assume') return `The path condition gains ${given}.`;
  const move = after.trace === parent.configuration.trace ? undefined : after.trace?.last;
  if (move) return explainMove(move, after, style);
  const gains = given === undefined ? '' : `, and the path condition gains ${given}`;
  const show = (value: Value): string => showValue(value, after, style);
  return explainReduction({ rule, before: parent.configuration, after, gains, show });
}

function explainMove({ player, kind, method, value }: Move, at: Configuration, style: Style): string {
  const name = nameOf(method, at);
  const shown = showValue(value, at, style);
  const sentences: Record<`${Move['player']} ${Move['kind']}`, string> = {
    'O call': `O asks a question: it calls P's public method ${name} with ${shown}.`,
    'P call': `P asks a question: it calls O's method ${name} with ${shown}, and waits.`,
    'O ret': `O answers: ${name} returns ${shown}, and P goes on where it waited.`,
    'P ret': `P answers: ${name} returns ${shown}, and O is in control again.`,
  };
  return sentences[`${player} ${kind}`];
}

/** An internal step, with what its sentence is made from. */
interface ReductionStep {
  readonly rule: Rule;
  readonly before: Configuration;
  readonly after: Configuration;
  /** The end of a sentence that says what the path condition gains, if it does. */
  readonly gains: string;
  readonly show: (value: Value) => string;
}

function explainReduction(step: ReductionStep): string {
  const { control, frames } = step.before;
  switch (control.kind) {
    case 'enter':
      return explainCall(control.method, control.argument, step);
    case 'value':
      if (frames?.kind !== 'box') return '';
      return `${step.show(frames.method)} ends with the value ${step.show(control.value)}, and k falls to ${step.after.k}.`;
    case 'redex':
      return explainRedex(control, step);
    case 'opponent':
      return '';
    default:
      return unreachable(control);
  }
}

function explainCall(method: Value, argument: Value, { show, after }: ReductionStep): string {
  const parameter = method.kind === 'closure' ? method.lambda.parameter.name : '';
  const shown = show(argument);
  const given = shown === parameter ? `the symbol ${shown}` : `${parameter} = ${shown}`;
  return `${show(method)} starts with ${given}, and k rises to ${after.k}.`;
}

function explainRedex({ term, first, second }: Redex, step: ReductionStep): string {
  const { rule, gains, show } = step;
  switch (term.kind) {
    case 'let':
      return term.binder
        ? `${term.binder.name} is bound to ${show(first)}.`
        : 'One statement is done, and the next begins.';
    case 'fun':
      return `A new method, ${term.label}, is made. It captures the variables in scope.`;
    case 'letrec':
      return `A new recursive method, ${term.binder.name}, is made.`;
    case 'if':
      return `The ${rule === 'INT then' ? 'then' : 'else'} branch is taken${gains || `, as the condition is ${show(first)}`}.`;
    case 'unary':
      return explainUnary(term, first, step);
    case 'binary':
      return explainBinary(term, first, second, step);
    default:
      return unreachable(term);
  }
}

function explainUnary(term: Unary, operand: Value, step: ReductionStep): string {
  const { rule, before, gains, show } = step;
  const { operator } = term;
  switch (operator) {
    case 'assert':
      return `The assertion ${rule === 'INT violation' ? 'is false' : 'holds'}${gains}.`;
    case 'assume':
      return `The assumption ${rule === 'INT violation' ? 'is false' : 'holds'}${gains}.`;
    case 'ref':
      return `A new cell is made, holding ${show(operand)}.`;
    case '!':
      return operand.kind === 'cell' ? `${show(operand)} is read: it holds ${show(read(before, operand))}.` : '';
    case 'fst':
    case 'snd':
      if (operand.kind !== 'pair') return '';
      return `${operator} takes ${show(operator === 'fst' ? operand.left : operand.right)} from the pair.`;
    default:
      if (operand.kind !== 'int') return '';
      return explainResult(term, calculateUnary(operator satisfies UnaryIntegerOperator, operand), step);
  }
}

function explainBinary(term: Binary, first: Value, second: Value, step: ReductionStep): string {
  const { rule, gains, show } = step;
  const { operator } = term;
  switch (operator) {
    case 'apply':
      return explainCall(first, second, step);
    case ':=':
      return `${show(first)} is set to ${show(second)}.`;
    // Making a pair takes no step.
    case ',':
      return '';
    default:
      if (rule === 'INT violation') return `The divisor is 0${gains}.`;
      if (first.kind !== 'int' || second.kind !== 'int')
        return `The cells ${show(first)} and ${show(second)} are compared by identity.`;
      return explainResult(term, calculate(operator satisfies IntegerOperator, first, second), step);
  }
}

function explainResult(term: Term, result: Value, { before, gains, show }: ReductionStep): string {
  return `\`${excerpt(before.build.program.origins.span(term), 30)}\` gives ${show(result)}${gains}.`;
}

export function placeOf(term: Term, { origins }: Program): string {
  return showPosition(origins.position(term));
}

export function explainEnding(ending: PathEnding, bounds: Bounds, program: Program): string {
  switch (ending.kind) {
    case 'fails':
      return explainFailing(ending.term, program);
    case 'unconfirmed':
      return `This may fail at ${placeOf(ending.term, program)}, but no concrete run has confirmed it.`;
    case 'excluded':
      return `The assume at ${placeOf(ending.term, program)} is false, so the path ends here.`;
    case 'unsat':
      return 'The path condition is unsatisfiable: no values lead here.';
    case 'cut':
      return `The path is cut: the next rule would go ${describeBound(ending.bound, bounds)}.`;
    case 'stuck':
      return `Stuck at ${placeOf(ending.term, program)}: ${ending.message}.`;
    case 'limit':
      return `The play meets a limit: ${ending.message}.`;
    case 'finished':
      return 'main has finished, and nothing failed.';
    default:
      return unreachable(ending);
  }
}

function explainFailing(term: Term, program: Program): string {
  const { message } = program.origins.of(term);
  const sentence = `${term.kind === 'unary' ? 'The assertion fails' : 'Division by zero'} at ${placeOf(term, program)}`;
  return message === undefined ? `${sentence}.` : `${sentence}: ${printable(message)}`;
}

/** What a side of a branch is called: `then` and `else`, or else `holds` and what happens where it does not. */
export function sideName({ origin }: Constraint): string {
  if (origin.kind !== 'branch') return 'assume';
  if (origin.term.kind === 'if') return origin.side ? 'then' : 'else';
  if (origin.side) return 'holds';
  return isAssumption(origin.term) ? 'ends' : 'fails';
}

export function originOf({ origin }: Constraint, { origins }: Program): string {
  return origin.kind === 'assumption' ? 'assumed' : `line ${origins.position(origin.term).line}`;
}
