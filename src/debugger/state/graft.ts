import { guideAlong, type Path } from '../../machine/path.js';
import { findPatiently } from './breathing.js';
import { isMemoryShort, memoryIsShort } from './memory.js';
import { Refusal } from './session.js';
import type { TreeNode } from './tree.js';

// Adding a whole path to the tree.

/** Visits each node of a path, from the root on. */
function* visitsAlong(root: TreeNode, path: Path): Generator<TreeNode> {
  const advanceFrom = guideAlong(path);
  for (let node: TreeNode | undefined = root; node; ) {
    yield node;
    const advance = advanceFrom(node.configuration);
    node = advance && node.child(advance).visit();
  }
}

/** Gives the path's last node, or the first that `isFarEnough`. Throws a `Refusal` if it must stop on the way. */
export async function graft(
  root: TreeNode,
  path: Path,
  signal: AbortSignal,
  isFarEnough: (node: TreeNode) => boolean = () => false,
): Promise<TreeNode> {
  let end = root;
  const arrive = (node: TreeNode): boolean => {
    if (isMemoryShort(node)) throw new Refusal(memoryIsShort);
    end = node;
    return isFarEnough(node);
  };
  await findPatiently(visitsAlong(root, path), arrive, signal);
  if (signal.aborted) throw new Refusal('Stopped.');
  return end.keep();
}

/** For when there is no screen yet to keep alive. If memory runs short, it gives the node that it has got to. */
export function graftAtOnce(root: TreeNode, path: Path): TreeNode {
  let end = root;
  for (end of visitsAlong(root, path)) if (isMemoryShort(end)) break;
  return end.keep();
}
