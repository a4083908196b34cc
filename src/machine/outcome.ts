import type { Term } from '../core/term.js';
import type { Configuration } from './configuration.js';
import { describeKind, type Value } from './value.js';

/** The kinds of internal transition. `violation` takes `assert(κ)` to `assert(0)`, `assume(κ)` likewise, or a symbolic divisor to 0. */
export type Reduction =
  | 'let'
  | 'letrec'
  | 'fun'
  | 'call'
  | 'return'
  | 'then'
  | 'else'
  | 'assert'
  | 'assume'
  | 'violation'
  | 'operation'
  | 'projection'
  | 'read'
  | 'write'
  | 'ref'
  /** Settles one case of a rule on a map or a list, and stays at the same term. */
  | 'case'
  | 'write item'
  | 'round'
  | 'end round'
  | 'try'
  | 'end try'
  | 'throw'
  | 'revert'
  | 'catch'
  | 'finally'
  | 'invariant'
  | 'foreign';

export type Rule = `INT ${Reduction}` | 'PQ' | 'PA' | 'OQ' | 'OA';

export function isMoveRule(rule: Rule): boolean {
  return rule === 'PQ' || rule === 'PA' || rule === 'OQ' || rule === 'OA';
}

export interface Transition {
  readonly kind: 'next';
  readonly rule: Rule;
  readonly configuration: Configuration;
}

/** Each side has one more constraint, which may be unsatisfiable. `yes` is the `then` side, or the side that passes. */
export interface Branch {
  readonly kind: 'branch';
  readonly term: Term;
  readonly yes: Transition;
  readonly no: Transition;
}

/** No flag raises `lengths`: a foreign operation follows only some of the lengths that O may give its data. */
export type Bound = 'k' | 'l' | 'loops' | 'moves' | 'lengths';

export type Stop =
  | { readonly kind: 'fails'; readonly term: Term }
  /** An `assume` is false, so the path is none that the library's author cares about. */
  | { readonly kind: 'excluded'; readonly term: Term }
  /** The next rule would pass a bound. */
  | { readonly kind: 'cut'; readonly bound: Bound }
  /** A value of the wrong kind, which only an ill-typed library meets. */
  | { readonly kind: 'stuck'; readonly term: Term; readonly message: string }
  | { readonly kind: 'limit'; readonly term: Term | undefined; readonly message: string }
  /** A linked program's `main` has ended, or an invariant has passed its check. */
  | { readonly kind: 'finished' };

/** What one step gives. At `opponent`, the driver picks one of O's moves. */
export type Outcome = Transition | Branch | Stop | { readonly kind: 'opponent' };

export function next(rule: Rule, configuration: Configuration): Transition {
  return { kind: 'next', rule, configuration };
}

export function limit(term: Term | undefined, message: string): Stop {
  return { kind: 'limit', term, message };
}

export function stuck(term: Term, needs: string, found: Value): Stop {
  return { kind: 'stuck', term, message: `${needs}, but got ${describeKind(found)}` };
}

/** Whether it is the size of some value that cuts a path, and not the calls that were made. */
export function isCutByData(stop: Stop): boolean {
  return stop.kind === 'cut' && (stop.bound === 'loops' || stop.bound === 'lengths');
}
