import type { Style } from '../../arithmetic/show.js';
import { printTerm } from '../../core/print.js';
import { children, type Term } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import { showValue } from '../../front-end/show.js';
import type { Box, Configuration, Frames, Site, TermFrame } from '../../machine/configuration.js';
import { type Environment, lookUp } from '../../machine/environment.js';
import { nameOf } from '../../machine/knowledge.js';
import type { Value } from '../../machine/value.js';

// The machine keeps environments and frames. The paper substitutes, and writes whole terms. This goes from one to the other.

/** A term as E[M]: the text of the context on each side of what is in its hole. */
export interface Plugged {
  readonly before: string;
  readonly focus: string;
  readonly after: string;
}

const hole = '\0';
/** Past these, the rest of a term is shown as `…`. */
const mostFrames = 60;
const mostParts = 300;
const mostCharacters = 2000;

/** P's term M, or nothing in an O-configuration. */
export function termOf(at: Configuration, style: Style): Plugged | undefined {
  const focus = focusOf(at, style);
  return focus === undefined ? undefined : inContext(shortened(focus), at.frames, at, style);
}

function focusOf(at: Configuration, style: Style): string | undefined {
  const { control } = at;
  switch (control.kind) {
    case 'redex':
      return withOperands(control, [control.first, control.second], at, style);
    case 'value':
      return showValue(control.value, at, style);
    case 'enter':
      return `${nameOf(control.method, at)} ${operand(control.argument, at, style)}`;
    case 'opponent':
      return undefined;
    default:
      return unreachable(control);
  }
}

/** The paper's evaluation stack, the top first: (m, E) for P's question and (m, l) for O's. */
export function* evaluationStack(at: Configuration, style: Style): Generator<string> {
  for (let frame = at.frames; frame; frame = frame.next) {
    if (frame.kind !== 'question') continue;
    const context = frame.player === 'P' ? inContext('•', frame.next, at, style) : undefined;
    yield `(${nameOf(frame.method, at)}, ${context ? context.before + context.focus + context.after : frame.l})`;
  }
}

function inContext(focus: string, frames: Frames, at: Configuration, style: Style): Plugged {
  let before = '';
  let after = '';
  let isCompound = false;
  let count = 0;
  for (let frame = frames; frame && frame.kind !== 'question'; frame = frame.next) {
    if (++count > mostFrames || after.length > mostCharacters)
      return { before: `… ${before}`, focus, after: `${after} …` };
    const [left = '', right = ''] = layerOf(frame, at, style).split(hole);
    const isOperand = frame.kind === 'term' && (frame.term.kind === 'unary' || frame.term.kind === 'binary');
    const isEnclosed = left.endsWith('(') && right.startsWith(')');
    const needsBrackets = isCompound && isOperand && !isEnclosed;
    before = left + (needsBrackets ? '(' : '') + before;
    after += (needsBrackets ? ')' : '') + shortened(right);
    isCompound = frame.kind === 'term' && !isTight(frame.term);
  }
  return { before, focus, after };
}

function layerOf(frame: TermFrame | Box, at: Configuration, style: Style): string {
  if (frame.kind === 'box') return `(| ${hole} |)`;
  return withOperands(frame, frame.left ? [frame.left, hole] : [hole], at, style);
}

function isTight(term: Term): boolean {
  return term.kind === 'unary' ? term.operator !== 'not' : term.kind === 'binary' && term.operator === 'apply';
}

/** How many of a term's parts are evaluated before its own rule applies. */
const evaluatedParts: Readonly<Record<Term['kind'], number>> = {
  int: 0,
  unit: 0,
  name: 0,
  fun: 0,
  letrec: 0,
  unary: 1,
  if: 1,
  let: 1,
  binary: 2,
};

/** A term with values for its variables, and for those of its operands that have been evaluated. */
function withOperands(
  { term, environment }: Site,
  operands: readonly (Value | string)[],
  at: Configuration,
  style: Style,
): string {
  const slots = children(term).slice(0, evaluatedParts[term.kind]);
  let parts = 0;
  return printTerm(term, (part: Term) => {
    const value = operands[slots.indexOf(part)] ?? valueInScope(part, environment);
    if (value === undefined) return ++parts > mostParts ? '…' : undefined;
    return typeof value === 'string' ? value : operand(value, at, style);
  });
}

/** A variable that is bound further inside the term has no value yet. */
function valueInScope(term: Term, environment: Environment): Value | undefined {
  const binder = term.kind === 'name' && term.binding?.kind === 'local' ? term.binding : undefined;
  return binder && environment && binder.level <= environment.binder.level ? lookUp(environment, binder) : undefined;
}

function operand(value: Value, at: Configuration, style: Style): string {
  const text = showValue(value, at, style);
  return value.kind === 'int' && /[ -]/.test(text) ? `(${text})` : text;
}

function shortened(text: string): string {
  return text.length > mostCharacters ? `${text.slice(0, mostCharacters)} …` : text;
}
