import type { Formula } from '../../arithmetic/integer.js';
import { unbounded } from '../../core/bounds.js';
import { toArray } from '../../core/chain.js';
import { isAssertion, type Lambda } from '../../core/term.js';
import type { Configuration, Control, Frames, Redex } from '../../machine/configuration.js';
import { plug } from '../../machine/context.js';
import type { Branch, Transition } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { isMethod, type Method, type Value } from '../../machine/value.js';
import { beforeRead, beforeWrite, identitiesOf } from './cells.js';
import { TooLarge } from './clause.js';
import { callBack } from './moves.js';
import type { Run } from './run.js';
import { summariseCall, summariseConditional } from './summary.js';
import { adopt } from './survey.js';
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
export function drive(run: Run, control: Control, driving: Driving): Value {
  run.at = { ...run.at, control };
  // A procedure's own first rule is what it stands for, so that one is never summarised.
  if (run.procedure) {
    run.term = run.procedure.code;
    run.record({ kind: 'focus' });
    applyRule(run);
  }
  for (let isFirst = !run.procedure; ; isFirst = false) {
    driving.tick();
    const { control: focus, frames } = run.at;
    if (focus.kind === 'value' && !frames) return focus.value;
    run.record({ kind: 'focus' });
    const value = cut(run, focus, driving.isSplit && !isFirst);
    if (value) {
      run.record({ kind: 'result', value });
      run.at = plug(run.at, value, frames);
    } else applyRule(run);
  }
}

/**
 * The value of the redex if the clauses stand in for it. Otherwise it is made ready for the machine.
 * Where to cut depends on the code and on shapes, and never on whether an integer is a number or a symbol:
 * see objects.ts.
 */
function cut(run: Run, focus: Control, isSplit: boolean): Value | undefined {
  if (focus.kind === 'enter') return cutCall(run, focus.method, focus.argument, isSplit);
  if (focus.kind !== 'redex') return undefined;
  const { term, first, second } = focus;
  run.term = term;
  if (isAssertion(term)) run.conclude({ kind: 'reached', term });
  if (term.kind === 'binary' && term.operator === 'apply' && isMethod(first))
    return cutCall(run, first, second, isSplit);
  if (term.kind === 'if' && isSplit && first.kind === 'int' && run.at.frames?.kind === 'term')
    return summariseConditional(run, term, focus);
  if (term.kind === 'if') run.survey.followed.add(term);
  prepareCells(run, focus);
  return undefined;
}

function cutCall(run: Run, callee: Method, argument: Value, isSplit: boolean): Value | undefined {
  if (callee.kind === 'abstract') return callBack(run, callee, argument);
  const method = unfold(run, callee);
  const { recursive } = run.survey.policy;
  if (isSplit || recursive.has(method.lambda)) return summariseCall(run, method, argument);
  if (activations(method.lambda, run.at.frames) >= mostNested) adopt(recursive, method.lambda);
  run.survey.followed.add(method.lambda);
  run.at = { ...run.at, control: { kind: 'enter', method, argument } };
  return undefined;
}

function activations(lambda: Lambda, frames: Frames): number {
  let count = 0;
  for (let frame = frames; frame; frame = frame.next)
    if (frame.kind === 'box' && frame.method.lambda === lambda) count++;
  return count;
}

function prepareCells(run: Run, focus: Redex): void {
  const { term, first, second } = focus;
  if (term.kind !== 'unary' && term.kind !== 'binary') return;
  if (term.kind === 'unary' && term.operator === 'ref') run.homes.set(run.at.made + 1, { kind: 'exact', site: term });
  if (first.kind !== 'cell') return;
  if (term.operator === '!') beforeRead(run, first);
  if (term.operator === ':=') beforeWrite(run, first, second);
  const compared = (term.operator === '==' || term.operator === '!=') && second.kind === 'cell';
  const identities = compared && identitiesOf(run, first, second);
  if (identities) run.at = { ...run.at, control: { ...focus, first: identities[0], second: identities[1] } };
}

function applyRule(run: Run): void {
  run.record({ kind: 'rule' });
  const outcome = step(run.at, unbounded);
  if (outcome.kind === 'next') run.at = outcome.configuration;
  else if (outcome.kind === 'branch') takeBranch(run, outcome);
  else if (outcome.kind === 'fails' || outcome.kind === 'stuck') {
    run.conclude({ kind: outcome.kind, term: outcome.term });
    run.abandon();
  } else if (outcome.kind === 'limit') throw new TooLarge(outcome.message);
  else throw new Error(`the encoder did not expect the outcome ${outcome.kind}`);
}

function takeBranch(run: Run, { term, yes, no }: Branch): void {
  const { at } = run;
  const isOpen = (side: Transition): boolean => run.allows(conditionOf(side, at));
  if (isAssertion(term) && isOpen(no)) run.conclude({ kind: 'fails', term }, no.configuration);
  const side = run.choose((isAssertion(term) ? [yes] : [yes, no]).filter(isOpen));
  run.enter(side.configuration, conditionOf(side, at));
}

function conditionOf({ configuration }: Transition, from: Configuration): Formula {
  return nth(toArray(configuration.pc, from.pc?.length), 0).formula;
}
