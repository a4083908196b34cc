import { subterms } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import type { Flow } from './flow.js';
import { type AbstractValue, closureOf, type FlowNode } from './graph.js';

/** Whether a global may lead to a cell, which is then state as much as the globals are. */
export function storesCells(flow: Flow): boolean {
  const inside = ({ shapes }: FlowNode): FlowNode[] => [...shapes].flatMap((shape) => partsOf(shape, flow));
  const stored = closureOf(flow.addresses.keys(), inside);
  return [...stored].some(({ shapes }) => [...shapes].some(({ kind }) => kind === 'cell'));
}

/** A closure is taken to have captured every variable that it names. */
function partsOf(shape: AbstractValue, { places }: Flow): readonly FlowNode[] {
  switch (shape.kind) {
    case 'pair':
      return [shape.left, shape.right];
    case 'list':
    case 'map':
      return [shape.items];
    case 'closure':
      return subterms([shape.lambda]).flatMap((term) =>
        term.kind === 'name' && term.binding.kind === 'local' ? (places.get(term.binding) ?? []) : [],
      );
    case 'int':
    case 'unit':
    case 'abstract':
    case 'cell':
      return [];
    default:
      return unreachable(shape);
  }
}
