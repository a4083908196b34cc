import { unbounded } from '../language/syntax.js';
import { optionsAt } from './options.js';
import { constraintOf, type Node } from './tree.js';

/** One row of the tree as it is drawn. */
export interface Twig {
  readonly node: Node;
  /** The first node of the run of internal steps that this row is part of, if it is. */
  readonly run?: Node;
  /** How many steps the row stands for, ending at `node`. */
  readonly steps: number;
  /** The fork that the row lies under. */
  readonly fork: Fork | undefined;
  /** Whether the row is the first of its side of that fork. */
  readonly opens: boolean;
  /** False for the other side of a branch, where nobody has been. */
  readonly visited: boolean;
}

export interface Fork {
  readonly outer: Fork | undefined;
  readonly isLastSide: boolean;
}

function isInternal(node: Node): boolean {
  return node.rule?.startsWith('INT') === true && constraintOf(node) === undefined;
}

/** The side of a branch that was not taken comes first, so that the path that goes on can stay at the margin. */
function waysFrom(node: Node): { readonly taken: readonly Node[]; readonly others: readonly Node[] } {
  const isBranch = node.children.some((child) => constraintOf(child)?.origin.kind === 'branch');
  const sides = isBranch ? optionsAt(node, unbounded).map((option) => option.node) : [];
  return { taken: node.children, others: sides.filter((side) => !node.children.includes(side)) };
}

/** All that was explored, depth first. Runs of internal steps are one row unless `unfolded`, and end at `current`. */
export function outlineOf(root: Node, current: Node, unfolded: ReadonlySet<Node>): Twig[] {
  const twigs: Twig[] = [];
  const waiting: Omit<Twig, 'steps'>[] = [{ node: root, fork: undefined, opens: false, visited: true }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const run = isInternal(next.node) ? (next.run ?? next.node) : undefined;
    const node = run && !unfolded.has(run) ? endOfRun(next.node, current) : next.node;
    twigs.push({ ...next, node, run, steps: node.index - next.node.index + 1 });
    const { taken, others } = waysFrom(node);
    const { fork } = next;
    const side = (child: Node, isLastSide: boolean, visited: boolean): Omit<Twig, 'steps'> => {
      return { node: child, fork: { outer: fork, isLastSide }, opens: true, visited };
    };
    if (taken.length === 1 && taken[0]) waiting.push({ node: taken[0], run, fork, opens: false, visited: true });
    else waiting.push(...taken.map((child, at) => side(child, at === taken.length - 1, true)).reverse());
    waiting.push(...others.map((child) => side(child, false, false)));
  }
  return twigs;
}

function endOfRun(start: Node, current: Node): Node {
  for (let node = start; ; ) {
    const [only, other] = node.children;
    if (node === current || !only || other || !isInternal(only)) return node;
    node = only;
  }
}
