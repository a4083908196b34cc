import type { Bounds } from '../../core/bounds.js';
import type { Term } from '../../core/term.js';
import { boundAgainst } from '../../machine/game.js';
import { kindOf, type Opening, openings, playWith, symbolicMoves } from '../../machine/opponent.js';
import type { Bound } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { fresh, IllegalMove } from '../../machine/symval.js';
import type { TreeNode } from './tree.js';

/** One entry in the list of choices. Whether a side is satisfiable is for `SatCache` to say. */
export type Choice =
  | { readonly kind: 'move'; readonly node: TreeNode; readonly opening: Opening; readonly past: Bound | undefined }
  | { readonly kind: 'side'; readonly node: TreeNode; readonly term: Term }
  /** An assumption that was made here, or beside one the rule that goes on without it. */
  | { readonly kind: 'step'; readonly node: TreeNode };

/** What can be chosen at a node: O's moves or the sides of a branch, and then the assumptions that were made there. */
export function choicesAt(node: TreeNode, bounds: Bounds): Choice[] {
  const outcome = step(node.configuration, bounds);
  const assumptions = assumptionsAt(node).map((child): Choice => ({ kind: 'step', node: child }));
  if (outcome.kind === 'opponent') return [...movesAt(node, bounds), ...assumptions];
  if (outcome.kind === 'next' && assumptions.length > 0)
    return [{ kind: 'step', node: node.child(outcome).keep() }, ...assumptions];
  if (outcome.kind !== 'branch') return [];
  const { term, yes, no } = outcome;
  return [{ kind: 'side', node: node.child(yes), term }, { kind: 'side', node: node.child(no), term }, ...assumptions];
}

export function assumptionsAt({ children }: TreeNode): TreeNode[] {
  return children.filter((child) => !child.isPlain && child.rule === 'assume');
}

/** The symbolic moves, and after them those that were played here with typed values. */
function movesAt(node: TreeNode, bounds: Bounds): Choice[] {
  const { configuration } = node;
  const all = openings(configuration);
  const choice = (child: TreeNode, opening: Opening): Choice => {
    return { kind: 'move', node: child, opening, past: boundAgainst(kindOf(opening), configuration, bounds) };
  };
  const symbolic = all.flatMap((opening) => symbolicChildren(node, opening).map((child) => choice(child, opening)));
  const listed = new Set(symbolic.map((entry) => entry.node));
  const typed = node.children.flatMap((child) => {
    const move = child.rule === 'assume' || listed.has(child) ? undefined : child.configuration.trace?.last;
    const opening =
      move && all.find((other) => (move.kind === 'ret' ? other.kind === 'question' : other === move.method));
    return opening ? [choice(child, opening)] : [];
  });
  return [...symbolic, ...typed];
}

/** With too many ways to choose its cells, a move is offered with fresh ones, and the others can be typed. */
function symbolicChildren(node: TreeNode, opening: Opening): TreeNode[] {
  try {
    return symbolicMoves(node.configuration, opening).map((move) => node.child(move));
  } catch (thrown) {
    if (!(thrown instanceof IllegalMove)) throw thrown;
    return [node.child(playWith(node.configuration, opening, fresh, () => fresh))];
  }
}

export function describeBound(bound: Bound, bounds: Bounds): string {
  return `past the bound ${bound} ≤ ${bounds[bound]}`;
}

/** The bound that leaves O with no move, if there is one. */
export function boundAgainstAll(choices: readonly Choice[]): Bound | undefined {
  const bounds = choices.flatMap((choice) => (choice.kind === 'move' ? [choice.past] : []));
  return bounds.includes(undefined) ? undefined : bounds[0];
}
