import { InputError } from '../../core/diagnostic.js';
import type { Module, Program } from '../../core/program.js';
import { topLevelTerms } from '../../core/program.js';
import { lineOf, type Source } from '../../core/source.js';
import { subterms } from '../../core/term.js';
import { conditionOf, currentSite } from '../../front-end/evaluate.js';
import { parseTyped } from '../../front-end/load.js';
import { showValue } from '../../front-end/show.js';
import { namedStyle } from '../../front-end/symbol-names.js';
import { type Configuration, read } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import type { Cell } from '../../machine/value.js';
import type { SatCache } from './sat-cache.js';
import type { SourceLine } from './snapshot.js';
import type { TreeNode } from './tree.js';

export interface Breakpoint extends SourceLine {
  /** A term. The breakpoint stops the play where this may be non-zero. */
  readonly condition?: string;
}

/** What tells a cell from the others in any version of the program. */
export interface CellOrigin {
  readonly maker: 'declaration' | 'code' | 'move';
  readonly label: string;
  /** How many cells of this maker and label came before it on its path. */
  readonly rank: number;
}

export class Breakpoints {
  lines: readonly Breakpoint[] = [];
  /** The ids of the watched cells. */
  watches: readonly number[] = [];
  /** Those whose line or cell an edit has taken away. Each reload looks for them again. */
  linesSetAside: readonly Breakpoint[] = [];
  watchesSetAside: readonly CellOrigin[] = [];

  at(source: Source, line: number): Breakpoint | undefined {
    return this.lines.find((other) => other.source === source && other.line === line);
  }

  /** Replaces any breakpoint on the same line. */
  set(breakpoint: Breakpoint): void {
    this.remove(breakpoint);
    this.lines = [...this.lines, breakpoint];
  }

  remove({ source, line }: SourceLine): void {
    this.lines = this.lines.filter((other) => other !== this.at(source, line));
  }

  isWatched(cell: Cell): boolean {
    return this.watches.includes(cell.id);
  }

  toggleWatch(cell: Cell): void {
    this.watches = this.isWatched(cell) ? this.watches.filter((id) => id !== cell.id) : [...this.watches, cell.id];
  }

  /** The breakpoint on the line that `node` enters, whatever its condition. */
  met({ enters }: TreeNode): Breakpoint | undefined {
    return enters && this.at(enters.source, enters.line);
  }

  /** Says what the rule that led to `node` wrote to a watched reference, if it did. */
  written(node: TreeNode): string | undefined {
    if (this.watches.length === 0) return undefined;
    const before = node.parent?.configuration;
    const cell = before && cellsWritten(node, before).find((one) => this.isWatched(one));
    if (!before || !cell) return undefined;
    const after = node.configuration;
    const site = before.control.kind === 'redex' ? before.build.program.origins.span(before.control.term) : undefined;
    const writer = site ? `Line ${lineOf(site.source, site.start)}` : 'O';
    const style = namedStyle(after);
    const old = cell.address < before.store.size ? ` from ${showValue(read(before, cell), before, style)}` : '';
    return `${writer} sets ${nameOf(cell, after)}${old} to ${showValue(read(after, cell), after, style)}.`;
  }
}

function cellsWritten({ rule, configuration }: TreeNode, { control }: Configuration): readonly Cell[] {
  if (rule === 'INT write' && control.kind === 'redex' && control.first.kind === 'cell') return [control.first];
  const isOverwrite = control.kind === 'opponent' && rule !== 'assume';
  return isOverwrite ? (configuration.trace?.last.store ?? []).map(([cell]) => cell) : [];
}

/** Why the breakpoint stops the play at `node`, if it does. A condition that cannot be evaluated stops it too. */
export async function stopsAt(
  { line, condition }: Breakpoint,
  node: TreeNode,
  satCache: SatCache,
  signal: AbortSignal,
): Promise<string | undefined> {
  if (condition === undefined) return `Breakpoint on line ${line}.`;
  const { configuration } = node;
  try {
    const formula = conditionOf(
      parseTyped(condition, configuration.build.program),
      configuration,
      currentSite(configuration),
    );
    return (await satCache.allows(configuration, formula, signal))
      ? `Breakpoint on line ${line}: ${condition}.`
      : undefined;
  } catch (thrown) {
    if (thrown instanceof InputError) return `Breakpoint on line ${line}, whose condition is wrong: ${thrown.message}`;
    throw thrown;
  }
}

/** The first line from `line` on at which a rule applies, since a breakpoint anywhere else would never be met. */
export function breakableLine(program: Program, module: Module, line: number): number | undefined {
  return breakableLines(program, module).find((other) => other >= line);
}

/** The lines at which a rule applies, in order. */
export function breakableLines({ origins }: Program, module: Module): number[] {
  const roots = topLevelTerms(module).flatMap((term) => (term.kind === 'fun' ? [term.body] : [term]));
  return subterms(roots)
    .map((term) => origins.of(term))
    .filter(({ isStatement }) => isStatement)
    .map(({ span }) => lineOf(span.source, span.start))
    .sort((a, b) => a - b);
}
