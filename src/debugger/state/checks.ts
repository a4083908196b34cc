import type { Outlook } from '../../analysis/outlook.js';
import type { Bounds } from '../../core/bounds.js';
import { lengthOf } from '../../core/chain.js';
import { excerpt } from '../../core/source.js';
import { sourceViewOf } from '../../front-end/load.js';
import type { CheckFrame, Configuration } from '../../machine/configuration.js';
import { checkIn, checksAt } from '../../machine/invariants.js';
import type { Outcome } from '../../machine/outcome.js';
import { pathTo } from '../../machine/path.js';
import { run, step } from '../../machine/step.js';
import { failsForReal } from '../../trace/replay/concrete.js';
import { describeStop } from '../../trace/replay/outcome.js';
import { breathing } from './breathing.js';
import { checksFrom, describeBound } from './choices.js';
import type { SatCache } from './sat-cache.js';
import type { TreeNode } from './tree.js';

/** For one check. A piece is a run of steps up to a branch, or so many steps. */
const mostPieces = 2000;
const stepsInAPiece = 1000;
const mostLinkedSteps = 500_000;

/** What follows "the invariant". A contract's has a name, or else is the text of a flag, which is on no line. */
export function nameOfCheck(at: Configuration): string {
  const { assertion } = checkIn(at) as CheckFrame;
  const { program } = at.build;
  if (sourceViewOf(program)) return `\`${excerpt(program.origins.span(assertion), 40)}\``;
  return `of line ${program.origins.position(assertion).line}`;
}

/**
 * Whether the check of an invariant can fail. A check has no move in it, so this needs no search of O's plays, and it is
 * done with the hints off too: an invariant that fails is news, and no hint. The outlooks hold for one set of bounds.
 */
export class Checks {
  private readonly asked = new WeakMap<TreeNode, Promise<Outlook>>();
  private readonly known = new WeakMap<TreeNode, Outlook>();

  constructor(
    private readonly satCache: SatCache,
    private readonly bounds: Bounds,
    private readonly changed: () => void,
    private readonly crashed: (thrown: unknown) => void,
  ) {}

  /** Never waits. Undefined means "checking": `changed` is called when the answer comes. */
  peek(node: TreeNode): Outlook | undefined {
    if (!this.asked.has(node)) this.of(node).catch(this.crashed);
    return this.known.get(node);
  }

  /** What lies ahead of a kept node that is inside a check. */
  of(node: TreeNode): Promise<Outlook> {
    const note = (outlook: Outlook): Outlook => {
      this.known.set(node, outlook);
      this.changed();
      return outlook;
    };
    const answer = this.asked.get(node) ?? this.explore(node.configuration).then(note);
    this.asked.set(node, answer);
    return answer;
  }

  /** The way to a failure of one of the invariants that are due at a node, if there is one. */
  async failureAt(node: TreeNode): Promise<Outlook | undefined> {
    const outlooks = await Promise.all(checksFrom(node).map((check) => this.of(check)));
    return outlooks.find(({ kind }) => kind === 'fails');
  }

  /** A linked program has one run. This follows it to the first invariant that fails, or else gives the first doubt. */
  async alongRun(start: Configuration, signal: AbortSignal): Promise<Outlook | undefined> {
    const breathe = breathing();
    let doubt: Outlook | undefined;
    for (let at = start; !signal.aborted; ) {
      for (const { configuration } of checksAt(at)) {
        const outlook = await this.explore(configuration);
        if (outlook.kind === 'fails') return outlook;
        if (outlook.kind === 'unknown') doubt ??= outlook;
      }
      const outcome = step(at, this.bounds);
      if (outcome.kind !== 'next') return outcome.kind === 'fails' ? undefined : doubt;
      if (at.steps - start.steps >= mostLinkedSteps) return { kind: 'unknown', reason: 'the run goes on for too long' };
      at = outcome.configuration;
      const breath = breathe();
      if (breath) await breath;
    }
    return doubt;
  }

  private async explore(start: Configuration): Promise<Outlook> {
    const breathe = breathing();
    const waiting = [start];
    let reason: string | undefined;
    for (let left = mostPieces, from = waiting.pop(); from; from = waiting.pop()) {
      if (left-- === 0) return { kind: 'unknown', reason: 'the check has too many paths or steps' };
      await breathe();
      const [at, outcome] = run(from, this.bounds, stepsInAPiece);
      if (outcome.kind === 'next') waiting.push(outcome.configuration);
      if (outcome.kind === 'next' || outcome.kind === 'finished' || outcome.kind === 'excluded') continue;
      const answer = await this.satCache.of(at);
      if (answer.status === 'unsat') continue;
      if (outcome.kind === 'branch') waiting.push(outcome.yes.configuration, outcome.no.configuration);
      else if (outcome.kind === 'fails' && answer.status === 'sat' && failsForReal(at, outcome.term, answer.model))
        return { kind: 'fails', path: pathTo(at), model: answer.model, moves: lengthOf(at.trace), shortest: true };
      else reason ??= this.whyUndecided(outcome, at);
    }
    return reason === undefined ? { kind: 'safe', cuts: [] } : { kind: 'unknown', reason };
  }

  private whyUndecided(outcome: Outcome, { build }: Configuration): string {
    if (outcome.kind === 'cut') return `the check would go ${describeBound(outcome.bound, this.bounds)}`;
    if (outcome.kind === 'stuck' || outcome.kind === 'limit')
      return `the check ${describeStop(outcome, build.program)}`;
    return 'the solver could not decide the invariant';
  }
}
