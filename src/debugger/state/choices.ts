import { type Bounds, longestList, mostRounds } from '../../core/bounds.js';
import { needsLoopBound } from '../../core/features.js';
import type { Program } from '../../core/program.js';
import type { Term } from '../../core/term.js';
import type { Configuration, Move } from '../../machine/configuration.js';
import { boundAgainst } from '../../machine/game.js';
import { checksAt } from '../../machine/invariants.js';
import { kindOf, methodOf, type Opening, openings, playWith, symbolicMoves } from '../../machine/opponent.js';
import type { Bound } from '../../machine/outcome.js';
import { step } from '../../machine/step.js';
import { fresh, IllegalMove } from '../../machine/symval.js';
import { longestListIn } from './snapshot.js';
import type { TreeNode } from './tree.js';

/** One entry in the list of choices. Whether a side is satisfiable is for `SatCache` to say. */
export type Choice =
  | { readonly kind: 'move'; readonly node: TreeNode; readonly opening: Opening; readonly past: Bound | undefined }
  | { readonly kind: 'side'; readonly node: TreeNode; readonly term: Term }
  /** The side path on which an invariant is checked. */
  | { readonly kind: 'check'; readonly node: TreeNode }
  /** An assumption that was made here, or beside one or a check the rule that goes on without it. */
  | { readonly kind: 'step'; readonly node: TreeNode };

/** What can be chosen at a node: O's moves or the sides of a branch, the checks that are due, and the assumptions that were made there. */
export function choicesAt(node: TreeNode, bounds: Bounds): Choice[] {
  const outcome = step(node.configuration, bounds);
  const others = [
    ...checksFrom(node).map((child): Choice => ({ kind: 'check', node: child })),
    ...assumptionsAt(node).map((child): Choice => ({ kind: 'step', node: child })),
  ];
  if (outcome.kind === 'opponent') return [...movesAt(node, bounds), ...others];
  if (outcome.kind === 'next' && others.length > 0)
    return [{ kind: 'step', node: node.child(outcome).keep() }, ...others];
  if (outcome.kind !== 'branch') return others.filter(({ kind }) => kind === 'check');
  const { term, yes, no } = outcome;
  return [{ kind: 'side', node: node.child(yes), term }, { kind: 'side', node: node.child(no), term }, ...others];
}

/** The first node of each check that is due. */
export function checksFrom(node: TreeNode): TreeNode[] {
  return checksAt(node.configuration).map((check) => node.child(check));
}

export function assumptionsAt({ children }: TreeNode): TreeNode[] {
  return children.filter((child) => !child.isPlain && child.rule === 'assume');
}

/** The symbolic moves, with the views last since they change nothing, and after them those that were played here with typed values. */
function movesAt(node: TreeNode, bounds: Bounds): Choice[] {
  const { configuration } = node;
  const { declarations } = configuration.build.program.library;
  const views = new Set(declarations.flatMap((each) => (each.kind === 'method' && each.isView ? each.lambda : [])));
  const isView = (opening: Opening): boolean => opening.kind === 'closure' && views.has(opening.lambda);
  const all = openings(configuration).toSorted((a, b) => Number(isView(a)) - Number(isView(b)));
  const choice = (child: TreeNode, opening: Opening): Choice => {
    return { kind: 'move', node: child, opening, past: boundAgainstMove(configuration, child.configuration, bounds) };
  };
  const symbolic = all.flatMap((opening) =>
    symbolicChildren(node, opening, bounds).map((child) => choice(child, opening)),
  );
  const listed = new Set(symbolic.map((entry) => entry.node));
  const typed = node.children.flatMap((child) => {
    const move =
      child.rule === 'assume' || child.startsCheck || listed.has(child) ? undefined : child.configuration.trace?.last;
    const opening = move && all.find((other) => kindOf(other) === move.kind && methodOf(other) === move.method);
    return opening ? [choice(child, opening)] : [];
  });
  return [...symbolic, ...typed];
}

/** With too many ways to choose its cells, a move is offered with fresh ones, and the others can be typed. */
function symbolicChildren(node: TreeNode, opening: Opening, bounds: Bounds): TreeNode[] {
  try {
    return symbolicMoves(node.configuration, opening, bounds).map((move) => node.child(move));
  } catch (thrown) {
    if (!(thrown instanceof IllegalMove)) throw thrown;
    return [node.child(playWith(node.configuration, opening, fresh, () => fresh))];
  }
}

/** The bound that O's move from one configuration to the next would pass. */
export function boundAgainstMove(from: Configuration, { trace }: Configuration, bounds: Bounds): Bound | undefined {
  const move = trace?.last as Move;
  return boundAgainst(move.kind, from, bounds) ?? (longestListIn(move) > longestList(bounds) ? 'loops' : undefined);
}

/** The command that changes the bounds that a program has. */
export function boundsCommand({ library }: Program): string {
  return needsLoopBound(library) ? ':bounds K L LOOPS' : ':bounds K L';
}

export function describeBound(bound: Bound, bounds: Bounds): string {
  if (bound === 'lengths') return 'into bytes of a length that is not followed';
  return `past the bound ${bound} ≤ ${bound === 'loops' ? mostRounds(bounds) : bounds[bound]}`;
}

/** The bound that leaves O with no move, if there is one. */
export function boundAgainstAll(choices: readonly Choice[]): Bound | undefined {
  const bounds = choices.flatMap((choice) => (choice.kind === 'move' ? [choice.past] : []));
  return bounds.includes(undefined) ? undefined : bounds[0];
}
