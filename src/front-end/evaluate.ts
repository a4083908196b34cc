import { choice, type Formula, type Integer, join, nonZero, sizeOf, symbol } from '../arithmetic/integer.js';
import { substitute, substituteFormula } from '../arithmetic/model.js';
import { isDefinitionOf, isInputOf, unspell } from '../arithmetic/symbols.js';
import { unbounded } from '../core/bounds.js';
import { toArray } from '../core/chain.js';
import { refuse } from '../core/diagnostic.js';
import { limits } from '../core/limits.js';
import { type Binder, isCall, subterms, type Term } from '../core/term.js';
import type { Configuration, Site } from '../machine/configuration.js';
import { evaluateIn, plug } from '../machine/context.js';
import { bind, bindingsOf, type Environment } from '../machine/environment.js';
import { mapIntegers } from '../machine/map-integers.js';
import { next, type Outcome, type Transition } from '../machine/outcome.js';
import { bindArgument, reduce } from '../machine/reductions.js';
import { step } from '../machine/step.js';
import { describeKind, unit, type Value } from '../machine/value.js';
import type { Expression } from './front-end.js';
import { callOfHelper } from './helper-calls.js';
import { spellingOf } from './spelling.js';
import { symbolCalled } from './symbol-names.js';

// Evaluates a user's term in a configuration, on a copy that is then thrown away.

/** The term has this value where the condition holds. */
export interface Case {
  readonly condition: Formula;
  readonly value: Value;
}

/** The innermost place in the code, whose variables a user's term sees unless another frame is chosen. */
export function currentSite(at: Configuration): Site | undefined {
  const { control, frames } = at;
  if (control.kind === 'redex') return callOfHelper(at) ?? control;
  if (control.kind === 'enter') {
    return { term: control.method.lambda.body, environment: bindArgument(control.method, control.argument) };
  }
  if (control.kind === 'raised') return control.site;
  if (frames?.kind === 'box')
    return { term: frames.method.lambda.body, environment: bindArgument(frames.method, frames.argument) };
  return frames?.kind === 'question' ? frames.site : frames;
}

const mostSteps = 100_000;
const mostCases = 32;

/** A trace's own names for values, which hide all others. */
export type Labels = (name: string) => Value | undefined;

/**
 * One case for each path through a term, leaving out those that fail. The term may use symbols and known names.
 * Throws an `InputError`.
 */
export function evaluate(expression: Expression, at: Configuration, site: Site | undefined, labels?: Labels): Case[] {
  const [term, environment] = compileAt(expression, at, site, labels);
  const cases: Case[] = [];
  const waiting = [{ ...evaluateIn({ ...at, pc: undefined }, term, environment, undefined), steps: 0 }];
  for (let budget = mostSteps, from = waiting.pop(); from; from = waiting.pop()) {
    const outcome = (labels && asChoice(from)) ?? quietStep(from);
    if (outcome.kind === 'next') waiting.push(outcome.configuration);
    else if (outcome.kind === 'branch') waiting.push(outcome.no.configuration, outcome.yes.configuration);
    else if (outcome.kind === 'finished' && from.control.kind === 'value')
      cases.push(typedCase(from, at, expression, term));
    else if ((outcome.kind !== 'fails' && outcome.kind !== 'excluded') || cases.length + waiting.length === 0) {
      refuse(
        'evaluation',
        expression.span,
        `This has no value here: ${expression.typing && outcome.kind === 'excluded' ? 'it reverts' : whyNot(outcome)}.`,
      );
    }
    if (--budget < 0 || cases.length > mostCases)
      refuse('evaluation', expression.span, 'This takes too long to evaluate.');
  }
  return cases;
}

/**
 * A saved trace spells what a map holds at a symbolic key with `if`, and may have hundreds in one term. So an `if`
 * between two integers is read back as one integer, and not as two cases.
 */
function asChoice(from: Configuration): Transition | undefined {
  const { control, frames } = from;
  if (control.kind !== 'redex' || control.term.kind !== 'if' || control.first.kind !== 'int') return undefined;
  const { term, environment, first } = control;
  if (subterms([term.yes, term.no]).some((part) => isCall(part) || part.kind === 'loop')) return undefined;
  const yes = integerOf(evaluateIn(from, term.yes, environment, undefined));
  const no = yes && integerOf(evaluateIn(yes.end, term.no, environment, undefined));
  if (!no || no.end.store !== from.store) return undefined;
  return next('INT operation', plug(no.end, choice(nonZero(first), yes.integer, no.integer), frames));
}

/** Undefined unless the run gives an integer with no branch. */
function integerOf(start: Configuration): { integer: Integer; end: Configuration } | undefined {
  for (let end = start; ; ) {
    const outcome = asChoice(end) ?? quietStep(end);
    if (outcome.kind === 'next') end = outcome.configuration;
    else if (end.control.kind === 'value' && end.control.value.kind === 'int')
      return { integer: end.control.value, end };
    else return undefined;
  }
}

/** A step that makes no move. In a linked program either side's methods simply run. */
function quietStep(from: Configuration): Outcome {
  const { control } = from;
  if (control.kind !== 'redex') return step(from, unbounded);
  return isCall(control.term) && control.first.kind === 'abstract'
    ? { kind: 'opponent' }
    : reduce(from, control, unbounded);
}

function whyNot(outcome: Outcome): string {
  if (outcome.kind === 'stuck' || outcome.kind === 'limit') return outcome.message;
  if (outcome.kind === 'finished') return 'it throws or reverts';
  if (outcome.kind === 'excluded') return 'an `assume` in it is false';
  return outcome.kind === 'fails'
    ? 'it fails an assertion, divides by zero or passes the end of a list'
    : "it calls a method of O's";
}

function typedCase(end: Configuration, start: Configuration, expression: Expression, term: Term): Case {
  if (end.symbols > start.symbols)
    refuse('evaluation', expression.span, 'This has no value here: it needs a symbol that the play does not have.');
  const { typing } = expression;
  if (!typing) return caseOf(end, expression);
  // The value may be in cells of the copy's, and writing out its integers makes a new one that has no type.
  const held = typing.result(end.control.kind === 'value' ? end.control.value : unit, term, end);
  const { condition, value } = caseOf({ ...end, control: { kind: 'value', value: held } }, expression);
  return { condition, value: { ...held, ...value } };
}

/** The names that the copy gave to large integers mean nothing outside it, so they are written out. */
function caseOf({ control, pc }: Configuration, expression: Expression): Case {
  const definitions = new Map<string, Integer>();
  const writtenOut = (name: string): Integer | undefined => definitions.get(name);
  const conditions: Formula[] = [];
  for (const { formula, origin } of toArray(pc)) {
    if (origin.kind !== 'definition') conditions.push(substituteFormula(formula, writtenOut));
    else {
      const value = substitute(origin.value, writtenOut);
      if (sizeOf(value) > limits.parts) refuse('evaluation', expression.span, 'This is too large to evaluate.');
      definitions.set(origin.name, value);
    }
  }
  const value = mapIntegers(control.kind === 'value' ? control.value : unit, (integer) =>
    substitute(integer, writtenOut),
  );
  return { condition: join('and', conditions), value };
}

/** Where a term is not 0. Throws an `InputError`. */
export function conditionOf(
  expression: Expression,
  at: Configuration,
  site: Site | undefined,
  labels?: Labels,
): Formula {
  const cases = evaluate(expression, at, site, labels).map(({ condition, value }) => {
    if (value.kind === 'int') return join('and', [condition, nonZero(value)]);
    if (expression.typing) refuse('evaluation', expression.span, 'A condition must be true or false.');
    const advice = value.kind === 'cell' ? ' Write `!` to read it.' : '';
    return refuse(
      'evaluation',
      expression.span,
      `A condition must be an integer, but this is ${describeKind(value)}.${advice}`,
    );
  });
  return join('or', cases);
}

/** The expression as a term, and the environment that gives its names their values. */
function compileAt(
  expression: Expression,
  at: Configuration,
  site: Site | undefined,
  labels?: Labels,
): [Term, Environment] {
  const binders = bindingsOf(site?.environment).map(({ binder }) => binder);
  const symbols = new Set<Binder>();
  let environment = site?.environment;
  for (const [name, value] of playedNames(expression, at, binders, labels)) {
    const binder: Binder = { kind: 'local', id: -1, name, level: binders.length };
    binders.push(binder);
    if (value.kind === 'int') symbols.add(binder);
    environment = bind(environment, binder, value);
  }
  const player = site?.term.owner ?? 'P';
  const place = { configuration: at, environment, term: site?.term };
  return [expression.compile({ program: at.build.program, player, binders, symbols, at: place }), environment];
}

/** The symbols and run-time names that the expression mentions. A local variable hides a symbol, but not a label. */
function playedNames(
  { names }: Expression,
  at: Configuration,
  locals: readonly Binder[],
  labels?: Labels,
): Map<string, Value> {
  const hidden = new Set(locals.map(({ name }) => name));
  const played = new Map<string, Value>();
  for (const name of names) {
    const value = labels?.(name) ?? (hidden.has(name) ? undefined : playedValue(name, at, labels === undefined));
    if (value) played.set(name, value);
  }
  return played;
}

/** A trace has labels of its own, so only what the user types may use the names that the screen gives to symbols. */
function playedValue(name: string, at: Configuration, isTyped: boolean): Value | undefined {
  const key = unspell(name, spellingOf(at.build.program));
  if (isInputOf(key, at) || isDefinitionOf(key, at)) return symbol(key);
  const called = isTyped ? symbolCalled(name, at) : undefined;
  return called === undefined ? at.known.byName.get(name) : symbol(called);
}
