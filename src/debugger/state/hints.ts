import type { Outlook } from '../../analysis/outlook.js';
import type { Bounds } from '../../core/bounds.js';
import type { JobOptions } from '../../engine/engine.js';
import { pathTo } from '../../machine/path.js';
import { Interrupted } from '../../solver/solver.js';
import type { Runner } from './engines.js';
import type { TreeNode } from './tree.js';

/** Seconds for each choice in each round, so that one hard choice does not keep the easy ones waiting. */
const rounds = [2, 20];

/** What lies ahead of `node`. A search that was stopped, or whose thread died, is unknown. */
export async function lookAhead(
  engine: Runner,
  { configuration }: TreeNode,
  bounds: Bounds,
  options: JobOptions,
): Promise<Outlook> {
  try {
    const { files } = configuration.build.program;
    return await engine.run('outlook', { files, path: pathTo(configuration), bounds }, options);
  } catch (thrown) {
    if (thrown instanceof Interrupted) return { kind: 'unknown', reason: thrown.message };
    throw thrown;
  }
}

/** Searches from each choice in the background. The outlooks hold for one set of bounds. */
export class Hints {
  private readonly outlooks = new WeakMap<TreeNode, Outlook>();
  private running = new AbortController();

  constructor(
    private readonly engine: Runner,
    private readonly bounds: Bounds,
    private readonly changed: () => void,
  ) {}

  /** Undefined while the search is still on. */
  of(node: TreeNode): Outlook | undefined {
    return this.outlooks.get(node);
  }

  /** Drops the searches that are under way, and labels these nodes. */
  async label(nodes: readonly TreeNode[]): Promise<void> {
    this.stop();
    const { signal } = this.running;
    for (const seconds of rounds) {
      for (const node of nodes.filter((other) => !this.outlooks.has(other))) {
        const outlook = await lookAhead(this.engine, node, this.bounds, { seconds, signal });
        if (signal.aborted) return;
        const isFinal = outlook.kind === 'fails' ? outlook.shortest || outlook.isFinal : outlook.kind !== 'unknown';
        if (!isFinal && seconds !== rounds.at(-1)) continue;
        this.outlooks.set(node, outlook);
        this.changed();
      }
    }
  }

  stop(): void {
    this.running.abort();
    this.running = new AbortController();
  }
}
