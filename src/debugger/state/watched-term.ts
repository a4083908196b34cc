import { compare, decided, type Formula, join } from '../../arithmetic/integer.js';
import { holdsIn } from '../../arithmetic/model.js';
import { type Style, showFormula } from '../../arithmetic/show.js';
import { InputError } from '../../core/diagnostic.js';
import { type Case, currentSite, evaluate } from '../../front-end/evaluate.js';
import type { Expression } from '../../front-end/front-end.js';
import { parseTyped } from '../../front-end/load.js';
import { showValue, variablesAt } from '../../front-end/show.js';
import { type Configuration, isCallFrame, type Site } from '../../machine/configuration.js';
import { leaves, sameValue, type Value } from '../../machine/value.js';
import type { TermWatch } from './breakpoints.js';

// The value of a watched term at any point of a play.

/** The term's value for each way through it, or why it has none. */
export type WatchedValue = readonly Case[] | { readonly missing: string };

/** A recursion may be far deeper, and each step of a run asks. */
const mostFrames = 200;

/**
 * Where the term is evaluated: in the innermost open call that has all of its variables. So a watch on `!total - m`
 * sees a helper write to `total`, although the helper has no `m`.
 */
export function siteFor({ variables, player }: TermWatch, at: Configuration): Site | undefined {
  if (variables.length === 0) {
    const main = player === 'O' ? at.build.program.client?.main : undefined;
    return main && { term: main, environment: undefined };
  }
  const hasAll = (site: Site | undefined): boolean => {
    const inScope = variablesAt(site, at).map(({ name }) => name);
    return variables.every((name) => inScope.includes(name));
  };
  let site = currentSite(at);
  let frame = at.frames;
  for (let count = 0; !hasAll(site); count++) {
    while (frame && !isCallFrame(frame)) frame = frame.next;
    if (!frame || count > mostFrames) return undefined;
    site = frame.site;
    frame = frame.next;
  }
  return site;
}

/** All that a term's value can depend on. */
function inputsOf(watch: TermWatch, at: Configuration): readonly unknown[] {
  const variables = variablesAt(siteFor(watch, at), at);
  const values = watch.variables.map((wanted) => variables.findLast(({ name }) => name === wanted)?.value);
  return [at.store, at.known, at.symbols, at.definitions, at.build, ...values];
}

/** Few steps change a term's inputs, so the last value is nearly always the one that is asked for. */
const lastValues = new WeakMap<TermWatch, { readonly inputs: readonly unknown[]; readonly value: WatchedValue }>();

export function watchedValue(watch: TermWatch, at: Configuration): WatchedValue {
  const inputs = inputsOf(watch, at);
  const last = lastValues.get(watch);
  if (last?.inputs.every((input, index) => input === inputs[index])) return last.value;
  const value = evaluateWatched(watch, at);
  lastValues.set(watch, { inputs, value });
  return value;
}

/** To parse a term takes many times as long as to evaluate it. */
const expressions = new WeakMap<TermWatch, Expression>();

function evaluateWatched(watch: TermWatch, at: Configuration): WatchedValue {
  const site = siteFor(watch, at);
  if (!site && watch.variables.length > 0) return { missing: 'not in scope' };
  try {
    const expression = expressions.get(watch) ?? parseTyped(watch.text, at.build.program);
    expressions.set(watch, expression);
    return evaluate(expression, at, site);
  } catch (thrown) {
    if (thrown instanceof InputError) return { missing: 'no value here' };
    throw thrown;
  }
}

export interface TermChange {
  readonly watch: TermWatch;
  readonly from: readonly Case[];
  readonly to: readonly Case[];
  /** The values of the symbols for which the two differ. */
  readonly differs: Formula;
}

/** Undefined if the value is plainly the same. To gain a value or to lose one is no change. */
export function changeOf(watch: TermWatch, before: Configuration, after: Configuration): TermChange | undefined {
  const from = watchedValue(watch, before);
  const to = watchedValue(watch, after);
  if (from === to || 'missing' in from || 'missing' in to) return undefined;
  const ways = from.flatMap((old) =>
    to.map((now) => join('and', [old.condition, now.condition, difference(old.value, now.value)])),
  );
  const differs = join('or', ways);
  return decided(differs) === false ? undefined : { watch, from, to, differs };
}

const always = join('and', []);
const never = join('or', []);

function difference(old: Value, now: Value): Formula {
  if (sameValue(old, now)) return never;
  const olds = leaves(old);
  const parts = leaves(now).map((leaf, at) => {
    const other = olds[at];
    if (leaf.kind === 'int' && other?.kind === 'int') return compare('!=', leaf, other);
    return other && sameValue(leaf, other) ? never : always;
  });
  return parts.length === olds.length ? join('or', parts) : always;
}

/** With a model, only the case that its numbers take. */
export function showWatched(cases: readonly Case[], at: Configuration, style: Style): string {
  const { model } = style;
  const shown = model ? cases.filter(({ condition }) => holdsIn(model, condition)) : cases;
  const texts = shown.map(({ condition, value }) => {
    const text = enclosed(showValue(value, at, style));
    return shown.length > 1 ? `${text} if ${showFormula(condition, style)}` : text;
  });
  return texts.join('; ') || 'no value';
}

/** Beside the `=` of an answer, a comparison needs brackets. */
export function enclosed(text: string): string {
  return /[<>=≤≥≠]/.test(text.replaceAll('=>', '')) ? `(${text})` : text;
}
