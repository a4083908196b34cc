import { type Formula, type Integer, join, nonZero, sizeOf, symbol } from '../arithmetic/integer.js';
import { substitute, substituteFormula } from '../arithmetic/model.js';
import { toArray } from '../core/chain.js';
import { hasErrors, InputError, refuse } from '../core/diagnostic.js';
import { limits } from '../core/limits.js';
import { type Binder, type Module, subterms, type Term, unbounded } from '../core/term.js';
import { resolveTerm } from '../holi/resolve.js';
import { authorOf, type Configuration, type Site } from '../machine/configuration.js';
import { evaluateIn } from '../machine/context.js';
import { bind, bindingsOf, type Environment } from '../machine/environment.js';
import type { Outcome } from '../machine/outcome.js';
import { bindArgument, reduce } from '../machine/reductions.js';
import { step } from '../machine/step.js';
import { isSymbolOf } from '../machine/symval.js';
import { describeKind, mapIntegers, unit, type Value } from '../machine/value.js';
import { unspell } from './spelling.js';

// Evaluates a user's term in a configuration, on a copy that is then thrown away.

/** The term has this value where the condition holds. */
export interface Case {
  readonly condition: Formula;
  readonly value: Value;
}

/** The innermost place in the code, whose variables a user's term sees unless another frame is chosen. */
export function currentSite({ control, frames }: Configuration): Site | undefined {
  if (control.kind === 'redex') return control;
  if (control.kind === 'enter') {
    return { term: control.method.lambda.body, environment: bindArgument(control.method, control.argument) };
  }
  if (frames?.kind === 'box')
    return { term: frames.method.lambda.body, environment: bindArgument(frames.method, frames.argument) };
  return frames?.kind === 'term' ? frames : frames?.site;
}

const mostSteps = 100_000;
const mostCases = 32;

/** A trace's own names for values, which hide all others. */
export type Labels = (name: string) => Value | undefined;

/**
 * One case for each path through a term, leaving out those that fail. The term may use symbols and known names.
 * Throws an `InputError`.
 */
export function evaluate(term: Term, at: Configuration, site: Site | undefined, labels?: Labels): Case[] {
  const environment = resolveAt(term, at, site, labels);
  const cases: Case[] = [];
  const waiting = [{ ...evaluateIn({ ...at, pc: undefined }, term, environment, undefined), steps: 0 }];
  for (let budget = mostSteps, from = waiting.pop(); from; from = waiting.pop()) {
    const outcome = quietStep(from);
    if (outcome.kind === 'next') waiting.push(outcome.configuration);
    else if (outcome.kind === 'branch') waiting.push(outcome.no.configuration, outcome.yes.configuration);
    else if (outcome.kind === 'finished') cases.push(caseOf(from, term));
    else if (outcome.kind !== 'fails' || cases.length + waiting.length === 0) {
      refuse('evaluation', term.span, `This has no value here: ${whyNot(outcome)}.`);
    }
    if (--budget < 0 || cases.length > mostCases) refuse('evaluation', term.span, 'This takes too long to evaluate.');
  }
  return cases;
}

/** A step that makes no move. In a linked program either side's methods simply run. */
function quietStep(from: Configuration): Outcome {
  const { control } = from;
  if (control.kind !== 'redex') return step(from, unbounded);
  const isCall = control.term.kind === 'binary' && control.term.operator === 'apply';
  return isCall && control.first.kind === 'abstract' ? { kind: 'opponent' } : reduce(from, control, unbounded);
}

function whyNot(outcome: Outcome): string {
  if (outcome.kind === 'stuck' || outcome.kind === 'limit') return outcome.message;
  return outcome.kind === 'fails' ? 'it fails an assertion or divides by zero' : "it calls a method of O's";
}

/** The names that the copy gave to large integers mean nothing outside it, so they are written out. */
function caseOf({ control, pc }: Configuration, term: Term): Case {
  const definitions = new Map<string, Integer>();
  const writtenOut = (name: string): Integer | undefined => definitions.get(name);
  const conditions: Formula[] = [];
  for (const { formula, origin } of toArray(pc)) {
    if (origin.kind !== 'definition') conditions.push(substituteFormula(formula, writtenOut));
    else {
      const value = substitute(origin.value, writtenOut);
      if (sizeOf(value) > limits.parts) refuse('evaluation', term.span, 'This is too large to evaluate.');
      definitions.set(origin.name, value);
    }
  }
  const value = mapIntegers(control.kind === 'value' ? control.value : unit, (integer) =>
    substitute(integer, writtenOut),
  );
  return { condition: join('and', conditions), value };
}

/** Where a term is not 0. Throws an `InputError`. */
export function conditionOf(term: Term, at: Configuration, site: Site | undefined, labels?: Labels): Formula {
  const cases = evaluate(term, at, site, labels).map(({ condition, value }) => {
    if (value.kind === 'int') return join('and', [condition, nonZero(value)]);
    const advice = value.kind === 'cell' ? ' Write `!` to read it.' : '';
    return refuse(
      'evaluation',
      term.span,
      `A condition must be an integer, but this is ${describeKind(value)}.${advice}`,
    );
  });
  return join('or', cases);
}

function resolveAt(term: Term, at: Configuration, site: Site | undefined, labels?: Labels): Environment {
  const { program } = at.build;
  const module = (site && authorOf(site.term, at.build) === 'O' && program.client) || program.library;
  const locals = bindingsOf(site?.environment).map(({ binder }) => binder);
  const played = playedNames(term, at, locals, labels);
  const diagnostics = resolveTerm(term, module, [...locals, ...played.keys()]);
  if (hasErrors(diagnostics)) throw new InputError(diagnostics);
  preferReferences(term, module, played);
  return [...played].reduce(
    (environment: Environment, [binder, value]) => bind(environment, binder, value),
    site?.environment,
  );
}

/** Binders for the symbols and run-time names that the term mentions. A local variable hides a symbol. */
function playedNames(term: Term, at: Configuration, locals: readonly Binder[], labels?: Labels): Map<Binder, Value> {
  const taken = new Set(locals.map(({ name }) => name).filter((name) => !labels?.(name)));
  const played = new Map<Binder, Value>();
  for (const part of subterms([term])) {
    if (part.kind !== 'name' || taken.has(part.name)) continue;
    const { name, span } = part;
    const key = unspell(name, at.build.program);
    const isDefined = /^t[1-9][0-9]*$/.test(key) && Number(key.slice(1)) <= at.definitions;
    const value = labels?.(name) ?? (isSymbolOf(key, at) || isDefined ? symbol(key) : at.known.byName.get(name));
    if (value) played.set({ kind: 'local', name, span, level: -1 }, value);
    taken.add(name);
  }
  return played;
}

/** A library may have a reference named like a symbol. Then `x2` is the symbol, and `!x2` reads the reference. */
function preferReferences(term: Term, { declarations }: Module, played: ReadonlyMap<Binder, Value>): void {
  for (const part of subterms([term])) {
    if (part.kind !== 'unary' || part.operator !== '!' || part.operand.kind !== 'name') continue;
    const { name, binding } = part.operand;
    if (binding?.kind !== 'local' || played.get(binding)?.kind !== 'int') continue;
    part.operand.binding = declarations.find((declaration) => declaration.name === name) ?? binding;
  }
}
