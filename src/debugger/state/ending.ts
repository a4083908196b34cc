import type { Model } from '../../arithmetic/model.js';
import type { Bounds } from '../../core/bounds.js';
import type { Exit } from '../../core/primitives.js';
import type { Term } from '../../core/term.js';
import type { Configuration } from '../../machine/configuration.js';
import type { Stop } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import type { Answer } from '../../solver/solver.js';
import { failsForReal } from '../../trace/replay/concrete.js';
import type { TreeNode } from './tree.js';

/** Why a path ends at a node. It `fails` only once a concrete run has; until then, or without one, it is `unconfirmed`. */
export type PathEnding =
  | Stop
  | { readonly kind: 'unsat' }
  | { readonly kind: 'unconfirmed'; readonly term: Term }
  /** The check of an invariant is over. */
  | { readonly kind: 'passed'; readonly term: Term }
  /** A throw or a revert has left a linked program's `main`. */
  | { readonly kind: 'escaped'; readonly how: Exit; readonly term: Term };

/** `answer` is that of the node's path condition, if it has come. Undefined where the play can go on. */
export function endingAt(node: TreeNode, bounds: Bounds, answer: Answer | undefined): PathEnding | undefined {
  if (answer?.status === 'unsat') return { kind: 'unsat' };
  const outcome = step(node.configuration, bounds);
  if (outcome.kind === 'next' || outcome.kind === 'branch' || outcome.kind === 'opponent') return undefined;
  if (outcome.kind === 'finished') return finishAt(node.configuration);
  if (outcome.kind !== 'fails') return outcome;
  const confirmed = answer?.status === 'sat' && failsConcretely(node, outcome.term, answer.model);
  return confirmed ? outcome : { kind: 'unconfirmed', term: outcome.term };
}

function finishAt({ control, frames }: Configuration): PathEnding {
  if (frames?.kind === 'check') return { kind: 'passed', term: frames.assertion };
  return control.kind === 'raised'
    ? { kind: 'escaped', how: control.how, term: control.site.term }
    : { kind: 'finished' };
}

const runs = new WeakMap<TreeNode, { readonly model: Model; readonly fails: boolean }>();

function failsConcretely(node: TreeNode, term: Term, model: Model): boolean {
  let run = runs.get(node);
  if (!run || (run.model !== model && node.configuration.symbols > 0)) {
    run = { model, fails: failsForReal(node.configuration, term, model) };
    runs.set(node, run);
  }
  return run.fails;
}
