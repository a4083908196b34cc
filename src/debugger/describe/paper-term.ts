import type { Style } from '../../arithmetic/show.js';
import { printTerm } from '../../core/print.js';
import { type Binary, children, type Term } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import { showValue } from '../../front-end/show.js';
import type {
  Configuration,
  Finished,
  Frame,
  Frames,
  Question,
  Raised,
  Site,
  TermFrame,
} from '../../machine/configuration.js';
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
    case 'raised':
      return outcomeOf(control, at, style);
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
    const write = writeAround(frame);
    const layer = write ? layerOfWrite(frame as TermFrame, write, at, style) : layerOf(frame, at, style);
    const [left = '', right = ''] = layer.split(hole);
    frame = write ?? frame;
    const isOperand = !write && frame.kind === 'term' && (frame.term.kind === 'unary' || frame.term.kind === 'binary');
    const isEnclosed = left.endsWith('(') && right.startsWith(')');
    const needsBrackets = isCompound && isOperand && !isEnclosed;
    before = left + (needsBrackets ? '(' : '') + before;
    after += (needsBrackets ? ')' : '') + shortened(right);
    isCompound = frame.kind === 'term' ? !isTight(frame.term) : frame.kind !== 'box';
  }
  return { before, focus, after };
}

function layerOf(frame: Exclude<Frame, Question>, at: Configuration, style: Style): string {
  switch (frame.kind) {
    case 'box':
      return `(| ${hole} |)`;
    case 'term':
      if (frame.left) return withOperands(frame, [frame.left, hole], at, style);
      // The first items of `[a, b]` are a list of their own until the last is added.
      if (frame.term.kind === 'binary' && frame.term.operator === 'append')
        return `${hole} ++ ${withOperands(frame, ['[]'], at, style)}`;
      return withOperands(frame, [hole], at, style);
    case 'loop':
      return `if (${hole}) then ${filledIn(frame, [], at, style)} else ()`;
    case 'try':
      return filledIn(frame, [[frame.term.body, hole]], at, style);
    case 'finally':
      return `${hole}; ${outcomeOf(frame.outcome, at, style)}`;
    case 'check':
      return `invariant ${hole}`;
    default:
      return unreachable(frame);
  }
}

function outcomeOf(outcome: Finished | Raised, at: Configuration, style: Style): string {
  const value = showValue(outcome.value, at, style);
  if (outcome.kind === 'value') return value;
  return outcome.value.kind === 'unit' ? outcome.how : `${outcome.how}(${value})`;
}

// The core gathers the keys and the item of `r[a][b] := v` in pairs, which the user never wrote.

function isItemWrite(term: Term): term is Binary {
  return term.kind === 'binary' && term.operator === '[]:=';
}

function spread(pairs: Term, value: Value): Filling[] {
  if (pairs.kind !== 'binary' || value.kind !== 'pair') return [];
  return [[pairs.right, value.right], ...spread(pairs.left, value.left)];
}

/** The frame of the write, if this frame is one of those pairs. */
function writeAround(frame: Frame): TermFrame | undefined {
  for (let inner = frame; inner.kind === 'term' && inner.next?.kind === 'term'; inner = inner.next) {
    const { term } = inner.next;
    if (term.kind !== 'binary' || inner.term.kind !== 'binary' || inner.term.operator !== ',') break;
    if (term.operator === '[]:=' && term.right === inner.term) return inner.next;
    if (term.left !== inner.term) break;
  }
  return undefined;
}

function layerOfWrite({ term, left }: TermFrame, write: TermFrame, at: Configuration, style: Style): string {
  const pairs = term as Binary;
  const cell: Filling = [(write.term as Binary).left, write.left as Value];
  return filledIn(write, [cell, ...spread(pairs.left, left as Value), [pairs.right, hole]], at, style);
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
  nil: 0,
  loop: 0,
  try: 0,
  unary: 1,
  if: 1,
  let: 1,
  binary: 2,
};

/** A term with values for its variables, and for those of its operands that have been evaluated. */
function withOperands(site: Site, operands: readonly (Value | string)[], at: Configuration, style: Style): string {
  const { term } = site;
  const slots = children(term).slice(0, Math.min(operands.length, evaluatedParts[term.kind]));
  const given = slots.flatMap((slot, index): Filling[] => {
    const value = operands[index] as Value | string;
    return isItemWrite(term) && slot === term.right && typeof value !== 'string'
      ? spread(slot, value)
      : [[slot, value]];
  });
  return filledIn(site, given, at, style);
}

/** What to print in the place of a part of a term. */
type Filling = readonly [part: Term, value: Value | string];

function filledIn({ term, environment }: Site, fillings: readonly Filling[], at: Configuration, style: Style): string {
  const given = new Map(fillings);
  let parts = 0;
  return printTerm(term, (part: Term) => {
    const value = given.get(part) ?? valueInScope(part, environment);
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
