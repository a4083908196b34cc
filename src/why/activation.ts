import { Map as PersistentMap } from 'immutable';
import type { Conditional, NodeId, Term, Try } from '../core/term.js';
import { unreachable } from '../core/unreachable.js';
import type { Value } from '../machine/value.js';
import { enclosingFork, type Fork, mayLeave } from './enclosing.js';
import type { BoundVariable, Callout, ClientCall, Derivation, Guard, Traced } from './history.js';

/** Where each variable got its value, by its binder's id. */
export type BoundVariables = PersistentMap<NodeId, BoundVariable>;

const emptyScope: BoundVariables = PersistentMap();
export const constant: Derivation = { kind: 'constant' };

/** How a call came to be made. */
export interface ActivationStart {
  /** The call that opened it, unless O made that in an open game. */
  readonly call?: Guard;
  /** The decision that all of it depends on. */
  readonly guard?: Guard;
  readonly visit?: ClientCall;
  /** Where it is the client's code: the library's call that it answers. */
  readonly callout?: Callout;
}

/**
 * One call that has not returned. The machine keeps only values, so this notes what each rule did with its term. When a
 * later rule takes an operand, the operand's term then leads to where its value came from.
 */
export class Activation {
  scope: BoundVariables;
  /** The last decision that could have ended the call with a `throw` or a `revert`. */
  gate: Guard | undefined;
  private readonly results = new Map<Term, Derivation>();
  private readonly sides = new Map<Fork, Guard>();

  constructor(
    readonly caller: Activation | undefined,
    /** O's methods have none in an open game. */
    readonly body: Term | undefined,
    captured: BoundVariables | undefined,
    readonly opening: ActivationStart,
  ) {
    this.scope = captured ?? emptyScope;
  }

  bind(bound: BoundVariable): void {
    this.scope = this.scope.set(bound.binder.id, bound);
  }

  noteResult(term: Term, source: Derivation): void {
    this.results.set(term, source);
  }

  noteSide(term: Conditional, guard: Guard): void {
    this.sides.set(term, guard);
    if (this.body && mayLeave(this.body, term)) this.gate = guard;
  }

  /** A `try` starts with no exit, since in a loop it may have caught one before. */
  noteCatch(term: Try, exit: Guard | undefined): void {
    if (exit) this.sides.set(term, exit);
    else this.sides.delete(term);
  }

  guardOf(term: Term | undefined): Guard | undefined {
    const { body, gate } = this;
    const around = body && term && enclosingFork(body, term);
    const guard = around ? this.sides.get(around) : this.opening.guard;
    // The later of the two depends on the earlier.
    return gate && (!guard || gate.at.step > guard.at.step) ? gate : guard;
  }

  /** `term` has just been evaluated to `value`. */
  trace(term: Term, value: Value): Traced {
    // A loop, because a chain of `let` or of `else if` may be of any length.
    const passed: { readonly term: Term; readonly guard: Guard }[] = [];
    let last = term;
    while (last.kind === 'let' || last.kind === 'letrec' || last.kind === 'if' || last.kind === 'try') {
      if (last.kind === 'if') {
        const guard = noted(this.sides.get(last));
        passed.push({ term: last, guard });
        last = guard.kind === 'then' ? last.yes : last.no;
      } else if (last.kind === 'try') {
        const guard = this.sides.get(last);
        if (guard) passed.push({ term: last, guard });
        last = guard ? last.handler : last.body;
      } else last = last.body;
    }
    return passed.reduceRight<Traced>(
      (side, { term: whole, guard }) => ({ value, term: whole, source: { kind: 'picked', guard, side } }),
      { value, term: last, source: this.sourceOf(last, value) },
    );
  }

  private sourceOf(term: Exclude<Term, { kind: 'let' | 'letrec' | 'if' | 'try' }>, value: Value): Derivation {
    switch (term.kind) {
      case 'int':
      case 'unit':
      case 'fun':
      case 'nil':
      case 'loop':
        return constant;
      case 'name':
        // What a file declares is not in the scope, and nor is the name of a `letrec`.
        return this.scope.get(term.binding.id) ?? constant;
      case 'unary':
        return noted(this.results.get(term));
      case 'binary':
        // No rule builds a pair.
        return term.operator === ',' && value.kind === 'pair'
          ? { kind: 'computed', operands: [this.trace(term.left, value.left), this.trace(term.right, value.right)] }
          : noted(this.results.get(term));
      default:
        return unreachable(term);
    }
  }
}

function noted<Note>(note: Note | undefined): Note {
  if (!note) throw new Error('a term has a value, but no rule was seen to reduce it');
  return note;
}
