// From the place of a lowered term back to the compiler's tree.

import type { FunctionDefinition, ModifierDefinition } from 'solidity-ast';
import type { Program } from '../../core/program.js';
import type { Span } from '../../core/source.js';
import type { NodeId } from '../../core/term.js';
import type { LoweredContract } from '../lower/program.js';
import { nodesIn, type SyntaxNode } from '../syntax.js';

export type Callable = FunctionDefinition | ModifierDefinition;

interface Lowered {
  readonly id: NodeId;
}

const maps = new WeakMap<Program, SourceMap>();

export function sourceMapOf(program: Program): SourceMap {
  const map = maps.get(program);
  if (!map) throw new Error('this program is no contract');
  return map;
}

/** Its tables are made when they are first needed, since a check that finds nothing needs none. */
export class SourceMap {
  private nodes: Map<string, SyntaxNode> | undefined;
  private spans: (readonly [Callable, Span])[] | undefined;

  constructor(
    readonly program: Program,
    readonly model: LoweredContract,
  ) {
    maps.set(program, this);
  }

  /** The innermost node that has just the span of a term or a binder. */
  nodeOf(lowered: Lowered): SyntaxNode | undefined {
    const { compilation, spans } = this.model;
    this.nodes ??= new Map(
      compilation.sources.flatMap(({ tree }) => nodesIn(tree)).map((node) => [keyOf(spans.of(node.src)), node]),
    );
    return this.nodes.get(keyOf(this.program.origins.span(lowered)));
  }

  get callables(): readonly (readonly [Callable, Span])[] {
    const { syntax, spans } = this.model;
    this.spans ??= [...syntax.all('FunctionDefinition'), ...syntax.all('ModifierDefinition')].map((node) => [
      node,
      spans.of(node.src),
    ]);
    return this.spans;
  }

  /** The function or the modifier in whose text it stands. */
  callableAround(lowered: Lowered): Callable | undefined {
    const { source, start, end } = this.program.origins.span(lowered);
    return this.callables.find(([, span]) => span.source === source && span.start <= start && end <= span.end)?.[0];
  }
}

function keyOf({ source, start, end }: Span): string {
  return `${start} ${end} ${source.name}`;
}
