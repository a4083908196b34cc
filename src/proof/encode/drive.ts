import type { Formula } from '../../arithmetic/integer.js';
import { compare, constant, nonZero } from '../../arithmetic/integer.js';
import { unbounded } from '../../core/bounds.js';
import { toArray } from '../../core/chain.js';
import {
  binaryPrimitives,
  type CollectionOperator,
  type UnaryCollectionOperator,
  unaryPrimitives,
} from '../../core/primitives.js';
import type { Binary, Unary } from '../../core/term.js';
import { isAssertion, isAssumption, isCall, type Lambda } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import type { Configuration, Control, Finished, Frames, Raised, Redex } from '../../machine/configuration.js';
import { plug } from '../../machine/context.js';
import { raise, undoes } from '../../machine/exceptions.js';
import type { Branch, Transition } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { isMethod, type Method, unit, type Value } from '../../machine/value.js';
import { beforeRead, beforeWrite, identitiesOf } from './cells.js';
import { TooLarge } from './clause.js';
import { binaryOnView, unaryOnView, writeItemOfView } from './collections.js';
import { foreignResult } from './foreign.js';
import { widenAndRestart } from './inventory.js';
import { identitiesOfMethods } from './methods.js';
import { callBack } from './moves.js';
import type { PathEncoder } from './path-encoder.js';
import { type Snapshot, snapshotOf, undoSince } from './reverts.js';
import { summariseCall, summariseConditional, summariseLoop } from './summary.js';
import { nth, unfold } from './unpack.js';

export interface Driving {
  /** Summarise every call, and every conditional that more code follows. */
  readonly isSplit: boolean;
  /** Called before each rule. */
  tick(): void;
}

/** `twice(twice(f))` and the like are still followed. One call deeper counts as recursion. */
const mostNested = 3;
/** So is a walk down a short list that is written out, or any recursion this shallow that meets nothing unknown. */
const mostNestedIfKnown = 8;

/** Runs the machine from `control` to a value or an exception, cutting at callbacks and at the calls that are summarised. */
export function drive(path: PathEncoder, control: Control, driving: Driving): Finished | Raised {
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
    if ((focus.kind === 'value' || focus.kind === 'raised') && !frames) return focus;
    path.record({ kind: 'focus' });
    const outcome = cut(path, focus, driving.isSplit && !isFirst);
    if (outcome) {
      path.record({ kind: 'result', value: outcome.value, how: outcome.kind === 'raised' ? outcome.how : undefined });
      path.at = outcome.kind === 'value' ? plug(path.at, outcome.value, frames) : raise(path.at, outcome, frames);
    } else {
      applyRule(path);
      afterRule(path, focus, frames);
    }
  }
}

/** The machine saves and restores its own store at a `try`. This does the same for what the clauses know. */
function afterRule(path: PathEncoder, focus: Control, frames: Frames): void {
  if (focus.kind === 'redex' && focus.term.kind === 'try') {
    let frame = path.at.frames;
    while (frame && frame.kind !== 'try') frame = frame.next;
    if (frame) path.snapshots.set(frame.saved, snapshotOf(path));
  }
  if (focus.kind === 'raised' && frames?.kind === 'try' && undoes(focus, frames))
    undoSince(path, path.snapshots.get(frames.saved) as Snapshot);
}

/**
 * The outcome of the redex if the clauses stand in for it. Otherwise it is made ready for the machine.
 * Where to cut depends on the code and on shapes, and never on whether an integer is a number or a symbol:
 * see objects.ts.
 */
function cut(path: PathEncoder, focus: Control, isSplit: boolean): Finished | Raised | undefined {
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
      return finished(prepareUnary(path, term, first));
    case 'binary':
      if (isCall(term) && isMethod(first)) return cutCall(path, first, second, isSplit);
      return finished(prepareBinary(path, term, focus));
    case 'loop':
      return summariseLoop(path, term, focus);
    case 'let':
      if (term.binder?.range && first.kind === 'int') {
        const [least, most] = term.binder.range;
        path.assume(compare('>=', first, constant(least)));
        path.assume(compare('<=', first, constant(most)));
      }
      return undefined;
    case 'try':
    case 'fun':
    case 'letrec':
      return undefined;
    default:
      return unreachable(term);
  }
}

function finished(value: Value | undefined): Finished | undefined {
  return value && { kind: 'value', value };
}

function cutCall(path: PathEncoder, callee: Method, argument: Value, isSplit: boolean): Finished | Raised | undefined {
  if (callee.kind === 'abstract') return callBack(path, callee, argument);
  const method = unfold(path, callee);
  const { recursive } = path.inventory.policy;
  if (isSplit || recursive.has(method.lambda)) return summariseCall(path, method, argument);
  if (isRecursion(path, method.lambda)) widenAndRestart(recursive, method.lambda);
  path.inventory.followed.add(method.lambda);
  path.at = { ...path.at, control: { kind: 'enter', method, argument } };
  return undefined;
}

/** This may depend on which integers are numbers, because what it decides holds for the lambda on every path. */
function isRecursion(path: PathEncoder, lambda: Lambda): boolean {
  const depth = activations(lambda, path.at.frames);
  if (depth === 0) path.sizeAtCall.set(lambda, path.size);
  return depth >= (path.sizeAtCall.get(lambda) === path.size ? mostNestedIfKnown : mostNested);
}

function activations(lambda: Lambda, frames: Frames): number {
  let count = 0;
  for (let frame = frames; frame; frame = frame.next)
    if (frame.kind === 'box' && frame.method.lambda === lambda) count++;
  return count;
}

/** Gives the value, if the machine cannot work it out. */
function prepareUnary(path: PathEncoder, term: Unary, operand: Value): Value | undefined {
  const { role } = unaryPrimitives[term.operator];
  switch (role) {
    case 'allocate':
      path.homes.set(path.at.made + 1, { kind: 'exact', site: term });
      path.addresses.set(path.at.made + 1, path.at.store.size);
      return undefined;
    case 'read':
      if (operand.kind === 'cell') beforeRead(path, operand);
      return undefined;
    case 'collect':
      return unaryOnView(path, term, term.operator as UnaryCollectionOperator, operand);
    case 'foreign':
      return foreignResult(path, term, operand);
    case 'assume':
      if (!term.isGiven || operand.kind !== 'int') return undefined;
      // Part by part, so that a later branch which plainly contradicts one is not followed.
      for (const part of conjunctsOf(nonZero(operand))) path.assume(part);
      return unit;
    case 'calculate':
    case 'assert':
    case 'project':
    case 'raise':
      return undefined;
    default:
      return unreachable(role);
  }
}

/** Gives the value, if the machine cannot work it out. */
function prepareBinary(path: PathEncoder, term: Binary, focus: Redex): Value | undefined {
  const { first, second } = focus;
  const { role } = binaryPrimitives[term.operator];
  switch (role) {
    case 'write':
      if (first.kind === 'cell') beforeWrite(path, first, second);
      return undefined;
    case 'write item':
      return writeItemOfView(path, term, focus);
    case 'collect':
      return binaryOnView(path, term, term.operator as CollectionOperator, focus);
    case 'equate': {
      const identities = identitiesToCompare(path, first, second);
      if (identities) path.at = { ...path.at, control: { ...focus, first: identities[0], second: identities[1] } };
      return undefined;
    }
    case 'calculate':
    case 'divide':
    case 'order':
    case 'pair':
    case 'call':
      return undefined;
    default:
      return unreachable(role);
  }
}

function identitiesToCompare(path: PathEncoder, a: Value, b: Value): readonly [Value, Value] | undefined {
  if (a.kind === 'cell' && b.kind === 'cell') return identitiesOf(path, a, b);
  return isMethod(a) && isMethod(b) ? identitiesOfMethods(path, a, b) : undefined;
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

function conjunctsOf(formula: Formula): readonly Formula[] {
  return formula.kind === 'and' ? formula.parts : [formula];
}

function conditionOf({ configuration }: Transition, from: Configuration): Formula {
  return nth(toArray(configuration.pc, from.pc?.length), 0).formula;
}
