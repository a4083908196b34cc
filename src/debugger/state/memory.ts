import { getHeapStatistics } from 'node:v8';
import type { TreeNode } from './tree.js';

/** What is left is for drawing the tree, and for saving. */
const mostOfTheHeap = 2 / 3;
const stepsBetweenLooks = 4096;

export const memoryIsShort =
  'Stopped: this path needs more memory. NODE_OPTIONS=--max-old-space-size=MB gives holi more.';

/**
 * Whether to stop before going past `node`. Checkpoints make steps cheap, but each move and constraint is kept, and
 * running out of heap would end the process with no chance to give the terminal back.
 */
export function isMemoryShort({ index }: TreeNode): boolean {
  if (index === 0 || index % stepsBetweenLooks !== 0) return false;
  const heap = getHeapStatistics();
  return heap.used_heap_size > mostOfTheHeap * heap.heap_size_limit;
}
