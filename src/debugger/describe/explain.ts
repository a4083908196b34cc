import { basename } from 'node:path';
import { calculate, calculateUnary, zero } from '../../arithmetic/integer.js';
import type { Style } from '../../arithmetic/show.js';
import { showFormula } from '../../arithmetic/show.js';
import { unbounded } from '../../core/bounds.js';
import type { IntegerOperator, UnaryIntegerOperator } from '../../core/primitives.js';
import type { Program } from '../../core/program.js';
import { excerpt, lineOf, type Span, showPosition } from '../../core/source.js';
import { type Binary, isAssumption, isIndexing, type Term, type Unary } from '../../core/term.js';
import { plural } from '../../core/text.js';
import { unreachable } from '../../core/unreachable.js';
import { sourceViewOf } from '../../front-end/load.js';
import { showValue } from '../../front-end/show.js';
import { keysAndItem } from '../../machine/collections.js';
import {
  type Build,
  type CheckFrame,
  type Configuration,
  type Constraint,
  type Frame,
  type Move,
  type Redex,
  read,
} from '../../machine/configuration.js';
import { undoes } from '../../machine/exceptions.js';
import type { ForeignOperation } from '../../machine/foreign.js';
import { checkIn } from '../../machine/invariants.js';
import { nameOf } from '../../machine/knowledge.js';
import { isCounted } from '../../machine/loops.js';
import type { Rule } from '../../machine/outcome.js';
import { step as applyRule } from '../../machine/step.js';
import { sameValue, type Value } from '../../machine/value.js';
import type { SourceLine } from '../state/snapshot.js';
import type { TreeNode } from '../state/tree.js';
import { changesBetween, showChanges } from './changes.js';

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
  const undone = explainUndoing(parent.configuration, after, style);
  if (move) return explainMove(move, after, style) + undone;
  if (rule === 'INT invariant') return explainCheck(after);
  if (rule === 'INT case')
    return `One case of the rule is settled (${sideName(node)}), and the path condition gains ${given}.`;
  const gains = given === undefined ? '' : `, and the path condition gains ${given}`;
  const show = (value: Value): string => showValue(value, after, style);
  return explainReduction({ rule, before: parent.configuration, after, gains, show }) + undone;
}

/** What a revert has put back in this step, as a sentence to follow another. */
function explainUndoing(before: Configuration, after: Configuration, style: Style): string {
  const { control, frames } = before;
  if (control.kind !== 'raised') return '';
  const isUndoing =
    frames?.kind === 'try' ? undoes(control, frames) : control.how === 'revert' && after.trace?.last.player === 'P';
  if (!isUndoing) return '';
  const changes = changesBetween(before, after);
  return changes.length > 0 ? ` That puts back ${showChanges(changes, after, style)}.` : ' There is no change to undo.';
}

function explainCheck(at: Configuration): string {
  const { assertion, argument } = checkIn(at) as CheckFrame;
  const all = argument.kind === 'unit' ? '' : ', with a symbol for each of its variables';
  return `The invariant at ${placeOf(assertion, at.build.program)} is checked${all}. This is a side path, and no move.`;
}

function explainMove({ player, kind, method, value }: Move, at: Configuration, style: Style): string {
  const name = nameOf(method, at);
  const shown = showValue(value, at, style);
  const sentences: Record<`${Move['player']} ${Move['kind']}`, string> = {
    'O call': `O asks a question: it calls P's public method ${name} with ${shown}.`,
    'P call': `P asks a question: it calls O's method ${name} with ${shown}, and waits.`,
    'O ret': `O answers: ${name} returns ${shown}, and P goes on where it waited.`,
    'P ret': `P answers: ${name} returns ${shown}, and O is in control again.`,
    'O throw': `O answers: ${name} throws, and so does P's call of it.`,
    'P throw': `P answers: ${name} throws. Its writes stay, and O is in control again.`,
    'O revert': `O answers: ${name} reverts, and so does P's call of it.`,
    'P revert': `P answers: ${name} reverts, and O is in control again.`,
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
      return frames ? explainLeaving(frames, control.value, step) : '';
    case 'raised':
      return `The ${control.how} gets to a try, whose ${step.rule === 'INT catch' ? 'catch' : 'finally'} block runs.`;
    case 'redex':
      return explainRedex(control, step);
    case 'opponent':
      return '';
    default:
      return unreachable(control);
  }
}

/** A value leaves a frame. */
function explainLeaving(frame: Frame, value: Value, step: ReductionStep): string {
  const { show, before, after } = step;
  switch (frame.kind) {
    case 'box':
      return `${show(frame.method)} ends with the value ${show(value)}, and k falls to ${after.k}.`;
    case 'loop':
      if (sameValue(value, zero)) return 'The loop is over.';
      return isCounted(frame, before)
        ? `The round ends. It branched or moved, so it counts: that makes ${frame.rounds + 1}.`
        : 'The round ends. It neither branched nor moved, so it is free.';
    case 'try':
      return `The try block ends normally, ${frame.term.isFinally ? 'and the finally block runs' : 'so the catch block is skipped'}.`;
    case 'finally':
      if (frame.outcome.kind === 'value') return 'The finally block ends, and with it the try.';
      return `The finally block ends, and the ${frame.outcome.how} goes on${explainRaising(step)}`;
    case 'term':
    case 'question':
    case 'check':
      return '';
    default:
      return unreachable(frame);
  }
}

/** The end of a sentence: how far a throw or a revert has got. */
function explainRaising({ before, after }: ReductionStep): string {
  const { frames, k, build } = after;
  const falls = k < before.k ? `, and k falls to ${k}.` : '.';
  if (frames?.kind === 'try') return ` up to the try at ${placeOf(frames.term, build.program)}${falls}`;
  if (frames?.kind === 'question') return ` up to ${frames.player}'s call of ${nameOf(frames.method, after)}${falls}`;
  return ` out of ${frames ? 'the invariant' : 'main'}${falls}`;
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
    case 'loop':
      return 'A round of the loop starts, with its test.';
    case 'try':
      return 'A try block starts. A revert inside it would go back to the store as it is now.';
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
      return `The ${isInvariant(term, before.build) ? 'invariant' : 'assertion'} ${rule === 'INT violation' ? 'is false' : 'holds'}${gains}.`;
    case 'assume':
      return `The assumption ${rule === 'INT violation' ? 'is false' : 'holds'}${gains}.`;
    case 'throw':
    case 'revert':
      return `A ${operator} leaves everything${explainRaising(step)}`;
    case 'map':
      return `A map is made, with ${show(operand)} at every key.`;
    case 'len':
      return operand.kind === 'list' ? `The list has ${plural(operand.items.length, 'item')}.` : '';
    case 'sum':
      return operand.kind === 'map' && operand.sum ? explainResult(term, operand.sum, step) : '';
    case 'foreign': {
      const foreign = term.foreign as ForeignOperation;
      return foreign.describe?.(operand, before, {}) ?? `\`${foreign.name}\` is worked out${gains}.`;
    }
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
    case '[]:=': {
      const [keys, item] = keysAndItem(second);
      return `${show(first)}${keys.map((key) => `[${show(key)}]`).join('')} is set to ${show(item)}.`;
    }
    case 'append':
      return `${show(second)} is added to the list.`;
    case '++':
    case 'take':
    case 'drop':
    case 'update':
    case '[]':
      return explainResult(term, resultOf(term, step.before), step);
    // Making a pair takes no step.
    case ',':
      return '';
    default:
      if (rule === 'INT violation') return `The divisor is 0${gains}.`;
      if (first.kind !== 'int' || second.kind !== 'int')
        return `The ${first.kind === 'cell' ? 'cells' : 'methods'} ${show(first)} and ${show(second)} are compared by identity.`;
      return explainResult(term, calculate(operator satisfies IntegerOperator, first, second), step);
  }
}

/** The value that the rule gives. With no frame to take it, it stays in the control. */
function resultOf(term: Binary, before: Configuration): Value {
  const outcome = applyRule({ ...before, frames: undefined }, unbounded);
  const control = outcome.kind === 'next' ? outcome.configuration.control : undefined;
  if (control?.kind !== 'value') throw new Error(`\`${term.operator}\` gave no value`);
  return control.value;
}

function explainResult(term: Term, result: Value, { before, gains, show }: ReductionStep): string {
  return `\`${excerpt(before.build.program.origins.span(term), 30)}\` gives ${show(result)}${gains}.`;
}

export function placeOf(term: Term, { origins }: Program): string {
  return showPosition(origins.position(term));
}

export function isInvariant(term: Term, { invariants }: Build): boolean {
  return invariants.some(({ assertion }) => assertion === term);
}

/** What a side of a branch is called: `then` and `else`, or else `holds` and what happens where it does not. */
export function sideName(node: TreeNode): string {
  const origin = node.constraint?.origin;
  if (origin?.kind !== 'branch') return 'assume';
  const view = sourceViewOf(node.configuration.build.program);
  if (view && (origin.isCase || origin.term.kind === 'if')) return view.fork(origin.term)[origin.side ? 'yes' : 'no'];
  if (origin.isCase) return caseName(node, origin.term, origin.side);
  if (origin.term.kind === 'if') return origin.side ? 'then' : 'else';
  if (origin.side) return 'holds';
  return isAssumption(origin.term) ? 'ends' : 'fails';
}

/** A rule on a list or a map asks how many items to take, whether an index is in range, or which item is meant. */
function caseName({ configuration, parent }: TreeNode, term: Term, side: boolean): string {
  if (!isIndexing(term)) return side ? 'this many' : 'more';
  const fails = (at: Configuration): boolean => applyRule(at, unbounded).kind === 'fails';
  if (fails(configuration)) return 'out of range';
  const branch = parent && applyRule(parent.configuration, unbounded);
  if (branch?.kind === 'branch' && fails(branch.no.configuration)) return 'in range';
  return side ? 'this item' : 'another item';
}

export function originOf({ origin }: Constraint, { origins }: Program): string {
  return origin.kind === 'assumption' ? 'assumed' : showLine(origins.site(origin.term));
}

/** `line 7`, or in an imported file `line 7 of Base.sol`. */
export function showLine({ source, start }: Span): string {
  return nameOfLine({ source, line: lineOf(source, start) });
}

export function nameOfLine({ source, line }: SourceLine): string {
  return `line ${line}${source.isImported ? ` of ${basename(source.name)}` : ''}`;
}
