import type { Binder } from '../core/term.js';
import type { Value } from './value.js';

export interface Binding {
  readonly binder: Binder;
  readonly value: Value;
  readonly parent: Environment;
  /** A skew-binary shortcut to an ancestor, so that a lookup under 20,000 `let`s takes logarithmic time. */
  readonly jump: Environment;
}

/** Stands for the substitutions that the paper makes. */
export type Environment = Binding | undefined;

function levelOf(environment: Environment): number {
  return environment ? environment.binder.level : -1;
}

export function bind(parent: Environment, binder: Binder, value: Value): Binding {
  const near = parent?.jump;
  const evenSteps = near && levelOf(parent) - levelOf(near) === levelOf(near) - levelOf(near.jump);
  return { binder, value, parent, jump: evenSteps ? near.jump : parent };
}

export function lookUp(environment: Environment, binder: Binder): Value {
  return bindingOf(environment, binder).value;
}

export function bindingOf(environment: Environment, binder: Binder): Binding {
  let at = environment;
  while (at && at.binder.level > binder.level) at = levelOf(at.jump) >= binder.level ? at.jump : at.parent;
  if (at?.binder !== binder) throw new Error(`${binder.name} is not in scope`);
  return at;
}

/** The outermost first. */
export function bindingsOf(environment: Environment): Binding[] {
  const bindings: Binding[] = [];
  for (let at = environment; at; at = at.parent) bindings.push(at);
  return bindings.reverse();
}
