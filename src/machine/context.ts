import { constant } from '../arithmetic/integer.js';
import { limits } from '../core/limits.js';
import type { Name, Term } from '../core/term.js';
import type { Configuration, Control, Frames, Redex } from './configuration.js';
import { type Environment, lookUp } from './environment.js';
import { pair, unit, type Value } from './value.js';

// The paper finds the next redex by splitting a term as E[M]. These functions keep that split from rule to rule, so
// that every configuration stands at a redex and every step is one of the paper's rules.

/** The configuration after one more rule, about to evaluate `term` in the context `frames`. */
export function evaluateIn(from: Configuration, term: Term, environment: Environment, frames: Frames): Configuration {
  return refocus(from, term, environment, frames);
}

/** The configuration after one more rule, with `value` in the hole of `frames`. */
export function plug(from: Configuration, value: Value, frames: Frames): Configuration {
  return refocus(from, value, undefined, frames);
}

/** Every rule ends here. The fields are written out because a spread takes three times as long as all the rest of a step. */
export function withControl(from: Configuration, control: Control, frames: Frames): Configuration {
  const { build, store, known, pc, trace, k, l, steps, made, symbols, definitions } = from;
  return { build, control, frames, store, known, pc, trace, k, l, steps: steps + 1, made, symbols, definitions };
}

export function redex(term: Redex['term'], environment: Environment, first: Value, second: Value): Redex {
  return { kind: 'redex', term, environment, first, second };
}

function refocus(from: Configuration, start: Term | Value, scope: Environment, context: Frames): Configuration {
  let [focus, environment, frames] = [start, scope, context];
  for (;;) {
    while ('span' in focus) {
      const term: Term = focus;
      if (term.kind === 'fun' || term.kind === 'letrec')
        return withControl(from, redex(term, environment, unit, unit), frames);
      if (term.kind === 'int') focus = constant(term.value);
      else if (term.kind === 'unit') focus = unit;
      else if (term.kind === 'name') focus = valueOfName(term, environment, from);
      else {
        frames = { kind: 'term', term, environment, left: undefined, next: frames };
        focus = firstOperand(term);
      }
    }
    if (frames?.kind !== 'term') return withControl(from, { kind: 'value', value: focus }, frames);
    const { term, left, next } = frames;
    environment = frames.environment;
    if (term.kind === 'binary' && !left) {
      frames = { kind: 'term', term, environment, left: focus, next };
      focus = term.right;
      continue;
    }
    // A pair of values is a value, so building one takes no rule. One past the limit stays a redex, and stops there.
    const both = left && term.kind === 'binary' && term.operator === ',' ? pair(left, focus) : undefined;
    if (!both || both.size > limits.parts) {
      return withControl(from, redex(term, environment, left ?? focus, left ? focus : unit), next);
    }
    [focus, frames] = [both, next];
  }
}

function firstOperand(term: Extract<Term, { kind: 'unary' | 'binary' | 'if' | 'let' }>): Term {
  if (term.kind === 'unary') return term.operand;
  if (term.kind === 'binary') return term.left;
  return term.kind === 'if' ? term.condition : term.bound;
}

function valueOfName({ name, binding }: Name, environment: Environment, { build }: Configuration): Value {
  const value = binding?.kind === 'local' ? lookUp(environment, binding) : binding && build.globals.get(binding);
  if (!value) throw new Error(`${name} was not resolved`);
  return value;
}
