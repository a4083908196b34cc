import { addTo } from '../../core/table.js';
import { type Code, closureOf, type FlowNode, type Write } from './graph.js';

/** A reference with more writers than this ties many methods together, as a lock does. */
export const mostWriters = 4;

const entries = new WeakMap<FlowNode, ReadonlySet<Code>>();
const byCode = new WeakMap<FlowNode, ReadonlyMap<Code, readonly Write[]>>();

/** The entries during whose calls the contents of a cell may be written. */
export function writersOf(content: FlowNode): ReadonlySet<Code> {
  let writers = entries.get(content);
  if (!writers) {
    const codes = closureOf(writesByCode(content).keys(), ({ callers }) => callers);
    writers = new Set([...codes].filter(({ isEntry }) => isEntry));
    entries.set(content, writers);
  }
  return writers;
}

export function writesByCode(content: FlowNode): ReadonlyMap<Code, readonly Write[]> {
  const known = byCode.get(content);
  if (known) return known;
  const writes = new Map<Code, Write[]>();
  for (const write of content.writes ?? []) addTo(writes, write.by, write);
  byCode.set(content, writes);
  return writes;
}
