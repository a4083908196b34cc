import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Report } from '../src/analysis/report/report.js';
import type { PlainMove } from '../src/trace/format/plain-move.js';

// Reads the benchmark behind Table 1 of the paper. It has no licence, so it is read where it lies.

/** Where the tests find the benchmark. Those that need it are skipped when this is undefined. */
export const holikFolder: string | undefined = process.env.HOLIK_DIR || undefined;

/** One library at one pair of bounds. */
export interface Cell {
  readonly program: string;
  readonly k: number;
  readonly l: number;
  /** HOLiK's recorded run, on its authors' machine. */
  readonly holik: { readonly finished: boolean; readonly seconds: number };
  /** Assertions that fail, as `line:column`. */
  readonly fails: readonly string[];
  /** Whether no other assertion fails. */
  readonly complete: boolean;
}

export function programNames(folder: string): string[] {
  const files = readdirSync(join(folder, 'programs')).filter((name) => name.endsWith('.holi'));
  return files.map((name) => basename(name, '.holi')).sort();
}

export function programPath(folder: string, program: string): string {
  return join(folder, 'programs', `${program}.holi`);
}

export function readCells(folder: string): Cell[] {
  return JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')) as Cell[];
}

export function cellKey({ program, k, l }: Pick<Cell, 'program' | 'k' | 'l'>): string {
  return `${program} ${k} ${l}`;
}

/** Where a report of `check` is undecided, or differs from the recorded answers. */
export function disagreements(cell: Cell, { assertions }: Report): string[] {
  const verdicts = new Map(assertions.map(({ line, column, verdict }) => [`${line}:${column}`, verdict]));
  const isRight = (place: string): boolean => {
    const verdict = verdicts.get(place);
    if (cell.fails.includes(place)) return verdict === 'fails';
    return verdict === 'holds' || (verdict === 'fails' && !cell.complete);
  };
  const places = [...new Set([...verdicts.keys(), ...cell.fails])];
  return places.filter((place) => !isRight(place)).map((place) => `${cellKey(cell)}: ${place} ${verdicts.get(place)}`);
}

/** By `cellKey`, for each cell that HOLiK finished: the shapes of its failing traces, sorted. */
export function readShapes(folder: string): Map<string, string[]> {
  const text = gunzipSync(readFileSync(join(folder, 'traces.json.gz'))).toString('utf8');
  const recorded = JSON.parse(text) as Record<string, string[]>;
  return new Map(Object.entries(recorded).map(([key, shapes]) => [key, shapes.toSorted()]));
}

/** A trace without its values. A method made at run time is `@N`, where move N first carried it. */
export function shape(moves: readonly PlainMove[]): string {
  const carried = new Map<string, string>();
  const words = moves.map(({ kind, method, value }, at) => {
    for (const name of value.match(/[\w']+#\d+/g) ?? []) if (!carried.has(name)) carried.set(name, `@${at + 1}`);
    return `${kind} ${carried.get(method) ?? method}`;
  });
  return words.join(', ');
}

/** The distinct shapes of a report's `traces`, sorted, to compare with an entry of `readShapes`. */
export function shapesOf(traces: readonly { readonly moves: readonly PlainMove[] }[]): string[] {
  return [...new Set(traces.map(({ moves }) => shape(moves)))].sort();
}
