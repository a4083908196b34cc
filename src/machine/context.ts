import { constant } from '../arithmetic/integer.js';
import { limits } from '../core/limits.js';
import type { Name, Term } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import type { Configuration, Control, Frames, Redex, TermFrame } from './configuration.js';
import { type Environment, lookUp } from './environment.js';
import { list, pair, unit, type Value } from './value.js';

// The paper finds the next redex by splitting a term as E[M]. These functions keep that split from rule to rule, so
// that every configuration stands at a redex and every step is one of the paper's rules.

/** The configuration after one more rule, about to evaluate `term` in the context `frames`. */
export function evaluateIn(from: Configuration, term: Term, environment: Environment, frames: Frames): Configuration {
  return refocus(from, term, unit, environment, frames);
}

/** The configuration after one more rule, with `value` in the hole of `frames`. */
export function plug(from: Configuration, value: Value, frames: Frames): Configuration {
  return refocus(from, undefined, value, undefined, frames);
}

/** Every rule ends here. The fields are written out because a spread takes three times as long as all the rest of a step. */
export function withControl(from: Configuration, control: Control, frames: Frames): Configuration {
  const { build, store, known, pc, trace, k, l, steps, made, symbols, definitions } = from;
  return { build, control, frames, store, known, pc, trace, k, l, steps: steps + 1, made, symbols, definitions };
}

export function redex(term: Redex['term'], environment: Environment, first: Value, second: Value): Redex {
  return { kind: 'redex', term, environment, first, second };
}

/** Goes into terms and out of frames until a rule is due. `start` is a term to evaluate, or else `given` fills the hole. */
function refocus(
  from: Configuration,
  start: Term | undefined,
  given: Value,
  scope: Environment,
  context: Frames,
): Configuration {
  let pending = start;
  let value = given;
  let environment = scope;
  let frames = context;
  for (;;) {
    while (pending) {
      const term: Term = pending;
      pending = undefined;
      switch (term.kind) {
        case 'fun':
        case 'letrec':
        case 'loop':
        case 'try':
          return withControl(from, redex(term, environment, unit, unit), frames);
        case 'int':
          value = constant(term.value);
          break;
        case 'unit':
          value = unit;
          break;
        case 'nil':
          value = list(term.type, []);
          break;
        case 'name':
          value = valueOfName(term, environment, from);
          break;
        case 'unary':
        case 'binary':
        case 'if':
        case 'let':
          frames = { kind: 'term', term, environment, left: undefined, next: frames };
          pending = firstOperand(term);
          break;
        default:
          return unreachable(term);
      }
    }
    if (frames?.kind !== 'term') return withControl(from, { kind: 'value', value }, frames);
    const { term, left, next } = frames;
    environment = frames.environment;
    if (term.kind === 'binary' && !left) {
      frames = { kind: 'term', term, environment, left: value, next };
      pending = term.right;
      continue;
    }
    // A pair of values is a value, so building one takes no rule. One past the limit stays a redex, and stops there.
    const both = left && term.kind === 'binary' && term.operator === ',' ? pair(left, value) : undefined;
    if (!both || both.size > limits.parts) {
      return withControl(from, redex(term, environment, left ?? value, left ? value : unit), next);
    }
    value = both;
    frames = next;
  }
}

function firstOperand(term: TermFrame['term']): Term {
  switch (term.kind) {
    case 'unary':
      return term.operand;
    case 'binary':
      return term.left;
    case 'if':
      return term.condition;
    case 'let':
      return term.bound;
    default:
      return unreachable(term);
  }
}

function valueOfName({ name, binding }: Name, environment: Environment, { build }: Configuration): Value {
  const value = binding.kind === 'local' ? lookUp(environment, binding) : build.globals.get(binding);
  if (!value) throw new Error(`${name} was not built`);
  return value;
}
