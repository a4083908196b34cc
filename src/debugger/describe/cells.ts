import { unreachable } from '../../core/unreachable.js';
import { sourceViewOf } from '../../front-end/load.js';
import type { SourceView, StateEntry } from '../../front-end/source-view.js';
import { type Configuration, type Frame, isCallFrame, read } from '../../machine/configuration.js';
import type { Environment } from '../../machine/environment.js';
import { nameOf } from '../../machine/knowledge.js';
import { type Cell, leaves, type Value } from '../../machine/value.js';

/** A frame may hold a chain of any length, and a key must not wait for it. */
const mostVisited = 20_000;

/** Those that the user knows of. */
export function cellsOf(at: Configuration): readonly Cell[] {
  const { references, program } = at.build;
  const view = sourceViewOf(program);
  return view ? references.filter((cell) => view.roleOf(cell) === 'state') : reachableCells(at);
}

/** The globals, the shared cells, and the cells that either player can still reach, in the order of their making. */
function reachableCells(at: Configuration): readonly Cell[] {
  const { references } = at.build;
  if (at.store.size === references.length) return references;
  const cells = new Set<Cell>([...references, ...at.known.shared]);
  const seen = new Set<Environment>();
  const waiting: Value[] = [...at.known.disclosed, ...at.store.take(references.length), ...at.known.shared];
  const addScope = (environment: Environment): void => {
    for (let link = environment; link && !seen.has(link) && seen.size < mostVisited; link = link.parent) {
      seen.add(link);
      waiting.push(link.value);
    }
  };
  addRoots(at, waiting, addScope);
  const opened = new Set<Cell>();
  for (let value = waiting.pop(); value && opened.size < mostVisited; value = waiting.pop()) {
    for (const leaf of leaves(value)) {
      switch (leaf.kind) {
        case 'closure':
          addScope(leaf.environment);
          break;
        case 'cell':
          if (!opened.has(leaf)) waiting.push(at.store.get(leaf.address) ?? leaf);
          opened.add(leaf);
          cells.add(leaf);
          break;
        case 'int':
        case 'unit':
        case 'abstract':
          break;
        default:
          unreachable(leaf);
      }
    }
  }
  return [...cells].sort((a, b) => a.address - b.address);
}

/** The rows of the store. */
export function stateOf(at: Configuration, view: SourceView | undefined): StateEntry[] {
  if (view) return view.state(at);
  return reachableCells(at).map((cell) => ({ name: nameOf(cell, at), cell, valueAt: (other) => read(other, cell) }));
}

function addRoots({ control, frames }: Configuration, values: Value[], addScope: (scope: Environment) => void): void {
  if (control.kind === 'value' || control.kind === 'raised') values.push(control.value);
  if (control.kind === 'redex') {
    values.push(control.first, control.second);
    addScope(control.environment);
  }
  for (let frame = frames; frame && values.length < mostVisited; frame = frame.next) {
    addScope(isCallFrame(frame) ? frame.site?.environment : frame.environment);
    values.push(...valuesIn(frame));
  }
}

/** What a frame holds beside its variables. */
function valuesIn(frame: Frame): Value[] {
  switch (frame.kind) {
    case 'term':
      return frame.left ? [frame.left] : [];
    case 'box':
    case 'question':
      return [frame.method, frame.argument];
    case 'finally':
      return [frame.outcome.value];
    case 'loop':
    case 'try':
    case 'check':
      return [];
    default:
      return unreachable(frame);
  }
}
