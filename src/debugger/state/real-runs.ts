import type { Model } from '../../arithmetic/model.js';
import { frontEndOf } from '../../front-end/load.js';
import { pathTo } from '../../machine/path.js';
import { Interrupted } from '../../solver/solver.js';
import type { Runner } from './engines.js';
import type { TreeNode } from './tree.js';

export interface RealRun {
  /** Why the failure does not count, if it does not. */
  readonly disagreement: string | undefined;
}

/** Runs each failure that the user comes to on the language's real machine, if it has one, in the background. */
export class RealRuns {
  private readonly runs = new WeakMap<TreeNode, RealRun | 'running'>();

  constructor(
    private readonly engine: Runner,
    private readonly changed: () => void,
    private readonly crashed: (thrown: unknown) => void,
  ) {}

  known(node: TreeNode): RealRun | undefined {
    const run = this.runs.get(node);
    return run === 'running' ? undefined : run;
  }

  /** For a kept node that fails. Never waits: `changed` is called when the answer comes. */
  peek(node: TreeNode, model: Model): RealRun | undefined {
    if (!this.runs.has(node) && frontEndOf(node.configuration.build.program).realMachine)
      this.run(node, model).catch(this.crashed);
    return this.known(node);
  }

  private async run(node: TreeNode, model: Model): Promise<void> {
    const { configuration } = node;
    const input = { files: configuration.build.program.files, path: pathTo(configuration), model };
    this.runs.set(node, 'running');
    try {
      this.runs.set(node, { disagreement: await this.engine.run('disagreement', input) });
    } catch (thrown) {
      if (!(thrown instanceof Interrupted)) throw thrown;
      this.runs.set(node, { disagreement: thrown.message });
    }
    this.changed();
  }
}
