import type { Formula } from '../../arithmetic/integer.js';
import { unbounded } from '../../core/bounds.js';
import { toArray } from '../../core/chain.js';
import { binaryPrimitives, unaryPrimitives } from '../../core/primitives.js';
import type { Binary, Unary } from '../../core/term.js';
import { isAssertion, isAssumption, isCall, type Lambda } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import type { Configuration, Control, Frames, Redex } from '../../machine/configuration.js';
import { plug } from '../../machine/context.js';
import type { Branch, Transition } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { isMethod, type Method, type Value } from '../../machine/value.js';
import { beforeRead, beforeWrite, identitiesOf } from './cells.js';
import { TooLarge } from './clause.js';
import { widenAndRestart } from './inventory.js';
import { callBack } from './moves.js';
import type { PathEncoder } from './path-encoder.js';
import { summariseCall, summariseConditional } from './summary.js';
import { nth, unfold } from './unpack.js';

export interface Driving {
  /** Summarise every call, and every conditional that more code follows. */
  readonly isSplit: boolean;
  /** Called before each rule. */
  tick(): void;
}

/** `twice(twice(f))` and the like are still followed. One call deeper counts as recursion. */
const mostNested = 3;

/** Runs the machine from `control` to a value, cutting at callbacks and at the calls that are summarised. */
export function drive(path: PathEncoder, control: Control, driving: Driving): Value {
  path.at = { ...path.at, control };
  // A procedure's own first rule is what it stands for, so that one is never summarised.
  if (path.procedure) {
    path.term = path.procedure.code;
    path.record({ kind: 'focus' });
    applyRule(path);
  }
  for (let isFirst = !path.procedure; ; isFirst = false) {
    driving.tick();
    const { control: focus, frames } = path.at;
    if (focus.kind === 'value' && !frames) return focus.value;
    path.record({ kind: 'focus' });
    const value = cut(path, focus, driving.isSplit && !isFirst);
    if (value) {
      path.record({ kind: 'result', value });
      path.at = plug(path.at, value, frames);
    } else applyRule(path);
  }
}

/**
 * The value of the redex if the clauses stand in for it. Otherwise it is made ready for the machine.
 * Where to cut depends on the code and on shapes, and never on whether an integer is a number or a symbol:
 * see objects.ts.
 */
function cut(path: PathEncoder, focus: Control, isSplit: boolean): Value | undefined {
  if (focus.kind === 'enter') return cutCall(path, focus.method, focus.argument, isSplit);
  if (focus.kind !== 'redex') return undefined;
  const { term, first, second } = focus;
  path.term = term;
  if (isAssertion(term)) path.conclude({ kind: 'reached', term });
  switch (term.kind) {
    case 'if':
      if (isSplit && first.kind === 'int' && path.at.frames?.kind === 'term')
        return summariseConditional(path, term, focus);
      path.inventory.followed.add(term);
      return undefined;
    case 'unary':
      prepareUnary(path, term, first);
      return undefined;
    case 'binary':
      if (isCall(term) && isMethod(first)) return cutCall(path, first, second, isSplit);
      prepareBinary(path, term, focus);
      return undefined;
    case 'fun':
    case 'let':
    case 'letrec':
      return undefined;
    default:
      return unreachable(term);
  }
}

function cutCall(path: PathEncoder, callee: Method, argument: Value, isSplit: boolean): Value | undefined {
  if (callee.kind === 'abstract') return callBack(path, callee, argument);
  const method = unfold(path, callee);
  const { recursive } = path.inventory.policy;
  if (isSplit || recursive.has(method.lambda)) return summariseCall(path, method, argument);
  if (activations(method.lambda, path.at.frames) >= mostNested) widenAndRestart(recursive, method.lambda);
  path.inventory.followed.add(method.lambda);
  path.at = { ...path.at, control: { kind: 'enter', method, argument } };
  return undefined;
}

function activations(lambda: Lambda, frames: Frames): number {
  let count = 0;
  for (let frame = frames; frame; frame = frame.next)
    if (frame.kind === 'box' && frame.method.lambda === lambda) count++;
  return count;
}

function prepareUnary(path: PathEncoder, term: Unary, operand: Value): void {
  const { role } = unaryPrimitives[term.operator];
  switch (role) {
    case 'allocate':
      path.homes.set(path.at.made + 1, { kind: 'exact', site: term });
      break;
    case 'read':
      if (operand.kind === 'cell') beforeRead(path, operand);
      break;
    case 'calculate':
    case 'assert':
    case 'assume':
    case 'project':
      break;
    default:
      unreachable(role);
  }
}

function prepareBinary(path: PathEncoder, term: Binary, focus: Redex): void {
  const { first, second } = focus;
  const { role } = binaryPrimitives[term.operator];
  switch (role) {
    case 'write':
      if (first.kind === 'cell') beforeWrite(path, first, second);
      break;
    case 'equate': {
      const identities = first.kind === 'cell' && second.kind === 'cell' && identitiesOf(path, first, second);
      if (identities) path.at = { ...path.at, control: { ...focus, first: identities[0], second: identities[1] } };
      break;
    }
    case 'calculate':
    case 'divide':
    case 'order':
    case 'pair':
    case 'call':
      break;
    default:
      unreachable(role);
  }
}

function applyRule(path: PathEncoder): void {
  path.record({ kind: 'rule' });
  const outcome = step(path.at, unbounded);
  if (outcome.kind === 'next') path.at = outcome.configuration;
  else if (outcome.kind === 'branch') takeBranch(path, outcome);
  else if (outcome.kind === 'fails' || outcome.kind === 'stuck') {
    path.conclude({ kind: outcome.kind, term: outcome.term });
    path.abandon();
  } else if (outcome.kind === 'excluded') path.abandon();
  else if (outcome.kind === 'limit') throw new TooLarge(outcome.message);
  else throw new Error(`the encoder did not expect the outcome ${outcome.kind}`);
}

function takeBranch(path: PathEncoder, { term, yes, no }: Branch): void {
  const { at } = path;
  const isOpen = (side: Transition): boolean => path.allows(conditionOf(side, at));
  if (isAssertion(term) && isOpen(no)) path.conclude({ kind: 'fails', term }, no.configuration);
  const side = path.choose((isAssertion(term) || isAssumption(term) ? [yes] : [yes, no]).filter(isOpen));
  path.enter(side.configuration, conditionOf(side, at));
}

function conditionOf({ configuration }: Transition, from: Configuration): Formula {
  return nth(toArray(configuration.pc, from.pc?.length), 0).formula;
}
