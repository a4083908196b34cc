import { formulaKey } from '../../arithmetic/integer.js';
import type { Bounds } from '../../core/bounds.js';
import { lengthOf, toArray } from '../../core/chain.js';
import type { Configuration, Constraint } from '../../machine/configuration.js';
import { checkIn } from '../../machine/invariants.js';
import type { Advance } from '../../machine/path.js';
import { Checkpoints } from './checkpoints.js';
import { firstSnapshot, type Snapshot, type SourceLine, snapshotAfter } from './snapshot.js';

/** A step that makes a move, adds a constraint or starts a check, or else the start, and the plain steps that follow it. */
class Stretch {
  readonly first: TreeNode;
  readonly checkpoints: Checkpoints;
  /** The index of its first node. */
  readonly index: number;
  /** How many of its plain steps were visited. */
  explored = 0;
  /** The nodes after the first that are kept, by their offsets. */
  kept: Map<number, TreeNode> | undefined;
  /** The nodes from which another stretch was visited, in order. */
  junctions: readonly TreeNode[] = [];

  constructor(
    snapshot: Snapshot,
    /** The parent of its first node. */
    readonly origin: TreeNode | undefined,
  ) {
    this.first = new TreeNode(this, 0, snapshot);
    this.checkpoints = new Checkpoints(snapshot);
    this.index = origin ? origin.index + 1 : 0;
  }

  keptAt(offset: number): TreeNode | undefined {
    return offset === 0 ? this.first : this.kept?.get(offset);
  }

  nodeAt(offset: number, snapshot?: Snapshot): TreeNode {
    return this.keptAt(offset) ?? new TreeNode(this, offset, snapshot);
  }
}

export function rootOf(start: Configuration): TreeNode {
  return new Stretch(firstSnapshot(start), undefined).first;
}

/**
 * One place in the tree of all that was explored. No place is ever removed, so nothing is lost.
 *
 * A path may have millions of steps, so the tree keeps only the nodes at decisions and moves, and those that it is
 * asked to `keep`. Any other is made on demand, and its configuration is recomputed from a checkpoint. So walk a path
 * with `backwards`, `parent` or `latest` and do not collect its nodes, and compare with `===` only nodes that are kept.
 */
export class TreeNode {
  /** The stretches that were offered from here, visited or not. */
  private offered: Map<string, TreeNode> | undefined;
  /** At a junction, the children that were visited, and the last of them to be. */
  private visited: readonly TreeNode[] | undefined;
  private chosen: TreeNode | undefined;

  constructor(
    private readonly stretch: Stretch,
    private readonly offset: number,
    private known: Snapshot | undefined,
  ) {}

  private get snapshot(): Snapshot {
    this.known ??= this.stretch.checkpoints.at(this.offset);
    return this.known;
  }

  get configuration(): Configuration {
    return this.snapshot.configuration;
  }

  /** The rule that led here. The root has none. */
  get rule(): Advance['rule'] | undefined {
    return this.snapshot.rule;
  }

  /** How many calls, of either player, have not returned. */
  get depth(): number {
    return this.snapshot.depth;
  }

  /** The line that this node is the first to stand on, in its own call. */
  get enters(): SourceLine | undefined {
    return this.snapshot.enters;
  }

  /** The least bounds that hold the path to here. */
  get needs(): Bounds {
    return this.snapshot.needs;
  }

  /** How many nodes lie above this one. */
  get index(): number {
    return this.stretch.index + this.offset;
  }

  /** Whether the step to here made no move, added no constraint and started no check. */
  get isPlain(): boolean {
    return this.offset > 0;
  }

  /** Whether the step to here started the check of an invariant. */
  get startsCheck(): boolean {
    return !this.isPlain && this.rule === 'INT invariant';
  }

  /** The side of a branch, or the assumption, that the step to here added to the path condition. */
  get constraint(): Constraint | undefined {
    const before = this.isPlain ? undefined : this.stretch.origin?.stretch.first;
    return before && narrowing(before.configuration, this.configuration);
  }

  get parent(): TreeNode | undefined {
    return this.isPlain ? this.stretch.nodeAt(this.offset - 1) : this.stretch.origin;
  }

  /** The children that the user has been to, the oldest first. */
  get children(): readonly TreeNode[] {
    const { stretch, offset } = this;
    return stretch.keptAt(offset)?.visited ?? (offset < stretch.explored ? [this.ahead(1)] : []);
  }

  /** The child that was last visited: where "forward" leads from here. */
  get latest(): TreeNode | undefined {
    return this.stretch.keptAt(this.offset)?.chosen ?? this.children[0];
  }

  /** The one object that stands for this place from now on. */
  keep(): TreeNode {
    const { stretch, offset } = this;
    const kept = stretch.keptAt(offset);
    if (kept) return kept;
    stretch.kept ??= new Map();
    stretch.kept.set(offset, this);
    return this;
  }

  /** The node that an advance from this node's configuration leads to. The same advance always gives the same place. */
  child(advance: Advance): TreeNode {
    const { stretch, offset, configuration } = this;
    const snapshot = snapshotAfter(this.snapshot, advance);
    const { pc, trace } = advance.configuration;
    if (pc === configuration.pc && trace === configuration.trace && advance.rule !== 'INT invariant') {
      stretch.checkpoints.note(offset + 1, snapshot);
      return stretch.nodeAt(offset + 1, snapshot);
    }
    // The junction is kept without its configuration, which can be recomputed like any other.
    const origin = stretch.nodeAt(offset).keep();
    const key = keyOf(configuration, advance);
    origin.offered ??= new Map();
    const node = origin.offered.get(key) ?? new Stretch(snapshot, origin).first;
    origin.offered.set(key, node);
    return node;
  }

  /** Makes this node part of the explored tree, and the way forward from its parent. */
  visit(): TreeNode {
    const { stretch, offset } = this;
    if (!this.isPlain) stretch.origin?.choose(this);
    else if (stretch.keptAt(offset - 1)?.visited) stretch.nodeAt(offset - 1).choose(this.keep());
    stretch.explored = Math.max(stretch.explored, offset);
    return this;
  }

  private choose(child: TreeNode): void {
    const { stretch } = this;
    if (!this.visited) stretch.junctions = stretch.junctions.concat(this).sort((a, b) => a.offset - b.offset);
    const visited = this.children.map((other) => other.keep());
    this.visited = visited.includes(child) ? visited : visited.concat(child);
    this.chosen = child;
  }

  /** Makes the path to this node the way forward from the start. */
  visitPath(): void {
    for (let node: TreeNode | undefined = this; node; node = node.stretch.origin) {
      const { stretch, offset } = node;
      stretch.first.visit();
      for (const junction of stretch.junctions) if (junction.offset < offset) junction.ahead(1).visit();
    }
  }

  /** This node, its parent, and so on to the root. It takes constant memory. */
  *backwards(): Generator<TreeNode> {
    for (let node: TreeNode | undefined = this; node; node = node.parent) yield node;
  }

  /** The nodes above this one where a move, a side or an assumption was taken, the nearest first. Skips all the rest. */
  *junctionsAbove(): Generator<TreeNode> {
    for (let node: TreeNode | undefined = this; node; node = node.stretch.origin) {
      const { stretch, offset } = node;
      yield* stretch.junctions.filter((junction) => junction.offset < offset).reverse();
      if (stretch.origin) yield stretch.origin;
    }
  }

  /** The last node on the path to this one that at most so many rules lead to. */
  atStep(steps: number): TreeNode {
    let node: TreeNode = this;
    while (node.stretch.origin && node.stretch.first.configuration.steps > steps) node = node.stretch.origin;
    const { stretch, offset } = node;
    return stretch.nodeAt(Math.min(offset, steps - stretch.first.configuration.steps)).keep();
  }

  /** The far end of the path through this node. */
  farEnd(): TreeNode {
    for (let node: TreeNode = this; ; ) {
      const { stretch, offset } = node;
      const exit = stretch.junctions.find((junction) => junction.offset >= offset && !junction.chosen?.isPlain);
      if (!exit?.chosen) return stretch.nodeAt(Math.max(offset, stretch.explored)).keep();
      node = exit.chosen;
    }
  }

  /** The far end of each path through this node, the oldest first. */
  *leaves(): Generator<TreeNode> {
    const waiting: TreeNode[] = [this];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      const last = node.ahead(node.plainStepsAhead());
      if (last.children.length === 0) yield last.keep();
      waiting.push(...last.children.toReversed());
    }
  }

  /** How many plain steps were explored from here, before a junction, the end, or `stop`. */
  plainStepsAhead(stop?: TreeNode): number {
    const { stretch, offset } = this;
    const junction = stretch.junctions.find((other) => other.offset >= offset);
    const end = junction?.offset ?? Math.max(offset, stretch.explored);
    const isInTheWay = stop?.stretch === stretch && stop.offset >= offset;
    return (isInTheWay ? Math.min(stop.offset, end) : end) - offset;
  }

  /** The node so many plain steps on, which must have been explored. */
  ahead(steps: number): TreeNode {
    return this.stretch.nodeAt(this.offset + steps);
  }
}

/** What tells an advance from its siblings. */
function keyOf(from: Configuration, { rule, configuration: to }: Advance): string {
  if (rule === 'INT invariant' || (rule !== 'assume' && from.control.kind === 'opponent')) {
    const choice = rule === 'INT invariant' ? checkIn(to)?.choice : to.trace?.last.choice;
    return JSON.stringify(choice, (_, part) => (typeof part === 'bigint' ? String(part) : part));
  }
  const added = narrowing(from, to);
  if (!added) return 'next';
  return added.origin.kind === 'branch' ? `${added.origin.side}` : `assume ${formulaKey(added.formula)}`;
}

/** A division that passes may also name its result, so the side is not always in the last constraint. */
function narrowing(from: Configuration, to: Configuration): Constraint | undefined {
  return toArray(to.pc, lengthOf(from.pc)).find(
    ({ origin }) => origin.kind === 'branch' || origin.kind === 'assumption',
  );
}
