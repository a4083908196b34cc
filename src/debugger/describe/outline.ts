import { unbounded } from '../../core/bounds.js';
import { isAssertion } from '../../core/term.js';
import { sourceViewOf } from '../../front-end/load.js';
import { isMoveRule } from '../../machine/outcome.js';
import { choicesAt } from '../state/choices.js';
import type { TreeNode } from '../state/tree.js';

/** One row of the tree as it is drawn. */
export interface TreeRow {
  readonly node: TreeNode;
  /** The first node of the run of internal steps that this row is part of, if it is. */
  readonly run?: TreeNode;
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

/**
 * A row and its position. In an unfolded run, the rows up to the next block are the plain steps after it. A side that
 * was not visited is made only when it is drawn, so until then `node` is the branch.
 */
interface Block extends TreeRow {
  readonly position: number;
}

type PendingRow = Omit<TreeRow, 'steps'>;

/** All that was explored, depth first. Runs of internal steps are one row unless `unfolded`, and end at `current`. */
export class Outline {
  length = 0;
  positionOfCurrent = 0;
  private readonly blocks: Block[] = [];

  constructor(root: TreeNode, current: TreeNode, unfolded: ReadonlySet<TreeNode>) {
    const waiting: PendingRow[] = [{ node: root, fork: undefined, opens: false, visited: true }];
    for (let start = waiting.pop(); start; start = waiting.pop()) {
      const { node, fork, opens, visited } = start;
      const run = visited && isInternal(node) ? (start.run ?? node.keep()) : undefined;
      const shown = run && !unfolded.has(run) ? endOfRun(node, current) : node;
      const block = {
        position: this.length,
        node: shown,
        run,
        steps: shown.index - node.index + 1,
        fork,
        opens,
        visited,
      };
      const further = run ? shown.plainStepsAhead(current) : 0;
      const last = shown.ahead(further);
      this.blocks.push(block);
      this.length += 1 + further;
      if (!visited) continue;
      if (last === current) this.positionOfCurrent = this.length - 1;
      for (const next of startsAfter(last, block).reverse()) waiting.push(next);
    }
  }

  /** An unfolded run may have millions of rows, so they are made on demand. */
  rowAt(position: number): TreeRow {
    const block = this.blocks.findLast((other) => other.position <= position) as Block;
    if (!block.visited) return { ...block, node: sideNotTaken(block.node) };
    const further = position - block.position;
    return further === 0 ? block : { ...block, node: block.node.ahead(further), opens: false };
  }

  positionOfRun(run: TreeNode): number {
    return this.blocks.find((block) => block.run === run)?.position ?? 0;
  }
}

function isInternal(node: TreeNode): boolean {
  if (node.isPlain) return true;
  const { rule } = node;
  return (
    rule !== undefined &&
    rule !== 'assume' &&
    !isMoveRule(rule) &&
    !node.startsCheck &&
    (node.constraint === undefined || isLoweringsOwn(node))
  );
}

/** A side of a branch that the user never wrote, such as a test for overflow, until the other has been taken too. */
function isLoweringsOwn({ constraint, configuration, parent }: TreeNode): boolean {
  const origin = constraint?.origin;
  if (origin?.kind !== 'branch' || isAssertion(origin.term) || (parent?.children.length ?? 0) > 1) return false;
  return sourceViewOf(configuration.build.program)?.fork(origin.term).isWritten === false;
}

/** The side of a branch that was not taken comes first, so that the path that goes on can stay at the margin. */
function startsAfter(node: TreeNode, { run, fork }: TreeRow): PendingRow[] {
  const { children } = node;
  const side = (child: TreeNode, isLastSide: boolean, visited: boolean): PendingRow => {
    return { node: child, fork: { outer: fork, isLastSide }, opens: true, visited };
  };
  const taken = children.map((child, at): PendingRow => {
    if (children.length > 1) return side(child, at === children.length - 1, true);
    return { node: child, run, fork, opens: false, visited: true };
  });
  const sides = children.filter((child) => child.constraint?.origin.kind === 'branch' && !isInternal(child));
  return sides.length === 1 ? [side(node, false, false), ...taken] : taken;
}

function sideNotTaken(branch: TreeNode): TreeNode {
  const sides = choicesAt(branch, unbounded).map(({ node }) => node);
  return sides.find((side) => !branch.children.includes(side)) ?? branch;
}

function endOfRun(start: TreeNode, current: TreeNode): TreeNode {
  for (let node = start; ; ) {
    node = node.ahead(node.plainStepsAhead(current));
    const [only, other] = node.children;
    if (node === current || !only || other || !isInternal(only)) return node;
    node = only;
  }
}
