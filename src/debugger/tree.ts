import { lineOf, type Source } from '../language/source.js';
import { append, type Chain, lengthOf, toArray } from '../machine/chain.js';
import type { Configuration, Constraint } from '../machine/configuration.js';
import { formulaKey } from '../machine/integer.js';
import { type Advance, follow, type Path } from '../machine/path.js';

export interface Line {
  readonly source: Source;
  readonly line: number;
}

const nestings: Partial<Record<Advance['rule'], number>> = {
  'INT call': 1,
  OQ: 1,
  PQ: 1,
  'INT return': -1,
  PA: -1,
  OA: -1,
};

/** One configuration in the tree of all that was explored. Nodes are never removed, so nothing is lost. */
export class Node {
  /** The children that the user has been to, the oldest first. */
  readonly children: Node[] = [];
  /** The child that was last visited: where "forward" leads from here. */
  latest: Node | undefined;
  /** How many nodes lie above this one. */
  readonly index: number;
  /** How many calls, of either player, have not returned. */
  readonly depth: number;
  /** The line that this node is the first to stand on, in its own call. Coming back from a call does not count. */
  readonly enters: Line | undefined;
  /** For each library call that has not returned, the line that it last stood on. */
  private readonly lines: Chain<number>;
  /** Children that were offered, visited or not. Most nodes have one child, and need no map. */
  private offered: Map<string, Node> | undefined;
  private successor: Node | undefined;

  constructor(
    readonly configuration: Configuration,
    /** The rule that led here. The root has none. */
    readonly rule?: Advance['rule'],
    readonly parent?: Node,
  ) {
    this.index = parent ? parent.index + 1 : 0;
    this.depth = (parent?.depth ?? 0) + (rule ? (nestings[rule] ?? 0) : 0);
    let lines = parent ? parent.lines : append(undefined, 0);
    if (rule === 'INT call') lines = append(lines, 0);
    if (rule === 'INT return') lines = lines?.before;
    const here = lineOfRedex(configuration);
    this.enters = here && here.line !== lines?.last ? here : undefined;
    this.lines = this.enters ? append(lines?.before, this.enters.line) : lines;
  }

  /** The node that an advance leads to. The same advance always gives the same node. */
  child({ rule, configuration }: Advance): Node {
    const key = keyOf(this.configuration, rule, configuration);
    if (key === undefined) {
      this.successor ??= new Node(configuration, rule, this);
      return this.successor;
    }
    this.offered ??= new Map();
    const node = this.offered.get(key) ?? new Node(configuration, rule, this);
    this.offered.set(key, node);
    return node;
  }

  /** Makes this node part of the explored tree, and the way forward from its parent. */
  visit(): Node {
    if (!this.parent) return this;
    if (!this.parent.children.includes(this)) this.parent.children.push(this);
    this.parent.latest = this;
    return this;
  }

  /** From the root to this node. */
  ancestry(): Node[] {
    const nodes: Node[] = [];
    for (let node: Node | undefined = this; node; node = node.parent) nodes.push(node);
    return nodes.reverse();
  }

  /** The far end of the path through this node. */
  farEnd(): Node {
    let node: Node = this;
    while (node.latest) node = node.latest;
    return node;
  }
}

/** A `;` belongs to no line: its span starts where the statement before it does, which may be far above. */
function lineOfRedex({ control }: Configuration): Line | undefined {
  if (control.kind !== 'redex' || (control.term.kind === 'let' && !control.term.binder)) return undefined;
  const { source, start } = control.term.span;
  return { source, line: lineOf(source, start) };
}

/** What tells an advance from its siblings. Undefined for the one step that needs no decision. */
function keyOf(from: Configuration, rule: Advance['rule'], to: Configuration): string | undefined {
  if (rule !== 'assume' && from.control.kind === 'opponent') {
    return JSON.stringify(to.trace?.last.choice, (_, part) => (typeof part === 'bigint' ? String(part) : part));
  }
  const added = narrowing(from, to);
  return added && (added.origin.kind === 'branch' ? `${added.origin.side}` : `assume ${formulaKey(added.formula)}`);
}

/** A division that passes may also name its result, so the side is not always in the last constraint. */
function narrowing(from: Configuration, to: Configuration): Constraint | undefined {
  return toArray(to.pc, lengthOf(from.pc)).find(({ origin }) => origin.kind !== 'definition');
}

/** The side of a branch, or the assumption, that the step to this node added to the path condition. */
export function constraintOf({ parent, configuration }: Node): Constraint | undefined {
  return parent && narrowing(parent.configuration, configuration);
}

/** Adds a whole path to the tree, and gives its last node. */
export function graft(root: Node, path: Path): Node {
  let node = root;
  for (const advance of follow(root.configuration, path)) node = node.child(advance).visit();
  return node;
}
