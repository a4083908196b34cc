import type { Reentry } from '../../analysis/reentrancy/finding.js';
import { reentryEndingAt } from '../../analysis/reentrancy/replayed.js';
import { checksReentrancy } from '../../analysis/reentrancy/rules.js';
import type { Model } from '../../arithmetic/model.js';
import type { TreeNode } from './tree.js';

const judged = new WeakMap<TreeNode, { readonly model: Model; readonly reentry: Reentry | undefined }>();

/** It needs no solver, only concrete runs, and those once for each model. */
export function reentryAt(node: TreeNode, model: Model | undefined): Reentry | undefined {
  const { configuration } = node;
  if (!model || configuration.frames || !checksReentrancy(configuration.build.program)) return undefined;
  if (judged.get(node)?.model !== model) {
    const result = reentryEndingAt(configuration, model);
    judged.set(node, { model, reentry: typeof result === 'string' ? undefined : result });
  }
  return judged.get(node)?.reentry;
}
