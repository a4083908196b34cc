import { calculate, negate, nonZero, scale, test } from '../../arithmetic/integer.js';
import type { Style } from '../../arithmetic/show.js';
import { showFormula } from '../../arithmetic/show.js';
import type { Bounds } from '../../core/bounds.js';
import type { Program } from '../../core/program.js';
import { excerpt, showPosition } from '../../core/source.js';
import type { Term } from '../../core/term.js';
import { showValue } from '../../front-end/show.js';
import { type Configuration, type Constraint, type Move, type Redex, read } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import type { Rule } from '../../machine/outcome.js';
import type { Value } from '../../machine/value.js';
import type { Ending } from '../state/ending.js';
import { describeBound } from '../state/options.js';
import type { Node } from '../state/tree.js';

// What just happened, in one plain sentence, so that the paper's rules can be learnt by watching them.

export function explainRule(node: Node, style: Style): string {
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
  return move ? explainMove(move, after, style) : explainReduction(rule, parent.configuration, after, given, style);
}

function explainMove({ player, kind, method, value }: Move, at: Configuration, style: Style): string {
  const [name, shown] = [nameOf(method, at), showValue(value, at, style)];
  if (kind === 'call') {
    return player === 'O'
      ? `O asks a question: it calls P's public method ${name} with ${shown}.`
      : `P asks a question: it calls O's method ${name} with ${shown}, and waits.`;
  }
  return player === 'O'
    ? `O answers: ${name} returns ${shown}, and P goes on where it waited.`
    : `P answers: ${name} returns ${shown}, and O is in control again.`;
}

function explainReduction(
  rule: Rule,
  before: Configuration,
  after: Configuration,
  given: string | undefined,
  style: Style,
): string {
  const show = (value: Value): string => showValue(value, after, style);
  const { control } = before;
  if (rule === 'INT call' && (control.kind === 'enter' || control.kind === 'redex')) {
    const [method, argument] =
      control.kind === 'enter' ? [control.method, control.argument] : [control.first, control.second];
    const parameter = method.kind === 'closure' ? method.lambda.parameter.name : '';
    return `${show(method)} starts with ${parameter} = ${show(argument)}, and k rises to ${after.k}.`;
  }
  if (control.kind === 'value' && before.frames?.kind === 'box') {
    return `${show(before.frames.method)} ends with the value ${show(control.value)}, and k falls to ${after.k}.`;
  }
  if (control.kind !== 'redex') return '';
  if (rule === 'INT read' && control.first.kind === 'cell') {
    return `${show(control.first)} is read: it holds ${show(read(before, control.first))}.`;
  }
  return explainRedex(rule, control, given, show, before.build.program);
}

function explainRedex(
  rule: Rule,
  { term, first, second }: Redex,
  given: string | undefined,
  show: (value: Value) => string,
  { origins }: Program,
): string {
  const gains = given === undefined ? '' : `, and the path condition gains ${given}`;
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
  }
  if (rule === 'INT violation') return `The ${term.kind === 'unary' ? 'assertion is false' : 'divisor is 0'}${gains}.`;
  if (term.kind === 'unary') {
    if (term.operator === 'assert') return `The assertion holds${gains}.`;
    if (term.operator === 'ref') return `A new cell is made, holding ${show(first)}.`;
    if (first.kind === 'pair')
      return `${term.operator} takes ${show(term.operator === 'fst' ? first.left : first.right)} from the pair.`;
    const result = first.kind === 'int' && (term.operator === '-' ? scale(first, -1n) : test(negate(nonZero(first))));
    return `\`${excerpt(origins.span(term), 30)}\` gives ${show(result || first)}.`;
  }
  if (term.operator === ':=') return `${show(first)} is set to ${show(second)}.`;
  if (first.kind !== 'int' || second.kind !== 'int' || term.operator === 'apply' || term.operator === ',') {
    return `The cells ${show(first)} and ${show(second)} are compared by identity.`;
  }
  return `\`${excerpt(origins.span(term), 30)}\` gives ${show(calculate(term.operator, first, second))}${gains}.`;
}

export function placeOf(term: Term, { origins }: Program): string {
  return showPosition(origins.position(term));
}

export function explainEnding(ending: Ending, bounds: Bounds, program: Program): string {
  switch (ending.kind) {
    case 'fails':
      return `${ending.term.kind === 'unary' ? 'The assertion fails' : 'Division by zero'} at ${placeOf(ending.term, program)}.`;
    case 'unconfirmed':
      return `This may fail at ${placeOf(ending.term, program)}, but no concrete run has confirmed it.`;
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
  }
}

/** What a side of a branch is called: `then` and `else`, or for an assertion `holds` and `fails`. */
export function sideName({ origin }: Constraint): string {
  if (origin.kind !== 'branch') return 'assume';
  return origin.term.kind === 'if' ? (origin.side ? 'then' : 'else') : origin.side ? 'holds' : 'fails';
}

export function originOf({ origin }: Constraint, { origins }: Program): string {
  return origin.kind === 'assumption' ? 'assumed' : `line ${origins.position(origin.term).line}`;
}
