import { type Position, positionOf, type Source, type Span } from './source.js';
import type { NodeId } from './term.js';

/** Where a node came from. Several nodes may have one span, so nothing is ever known by it. */
export interface Origin {
  readonly span: Span;
  /** Where a report places it, if not at its start: a division is at its operator. */
  readonly site?: Span;
  /** The part that its rule works on, if not all: an `if` reaches over many lines that have yet to run. */
  readonly head?: Span;
  /** Whether a user would say that the run is on its line. Breakpoints and stepping by line stop only at these. */
  readonly isStatement?: boolean;
  /** For an assertion: the user's own words, to show with its verdict. */
  readonly message?: string;
}

interface Identified {
  readonly id: NodeId;
}

/** The origin of each node of a program. It also gives out their ids. */
export class Origins {
  private readonly byId: Origin[] = [];

  add(origin: Origin): NodeId {
    return this.byId.push(origin) - 1;
  }

  of({ id }: Identified): Origin {
    const origin = this.byId[id];
    if (!origin) throw new Error(`node ${id} is not of this program`);
    return origin;
  }

  span(node: Identified): Span {
    return this.of(node).span;
  }

  head(node: Identified): Span {
    const { head, span } = this.of(node);
    return head ?? span;
  }

  site(node: Identified): Span {
    const { site, span } = this.of(node);
    return site ?? span;
  }

  /** The imported source with this name, if any node is from it. */
  imported(name: string): Source | undefined {
    return this.byId.find(({ span }) => span.source.isImported && span.source.name === name)?.span.source;
  }

  /** Where a report places it. */
  position(node: Identified): Position {
    return positionOf(this.site(node));
  }
}
