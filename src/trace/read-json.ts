import { refuse } from '../language/diagnostic.js';
import type { Source } from '../language/source.js';
import { type PlainMove, spellMove, symbolValues } from './plain-move.js';

type Fields = Readonly<Record<string, unknown>>;

function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

function listOf(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

function refuseJson(source: Source, message: string): never {
  refuse('bad-trace', { source, start: 0, end: 1 }, message);
}

/** The trace notation for the shortest counterexample in a report, or for the moves of a replay or a run. */
export function notationOfJson(source: Source, libraryName: string | undefined): string {
  const reports = parseReports(source).map(fieldsOf);
  const later = reports.find(({ version }) => typeof version === 'number' && version > 1);
  if (later)
    refuseJson(source, `This report has version ${later.version}, which a later holi wrote. Upgrade holi to read it.`);
  const base = (name: unknown): string | undefined => String(name).split(/[\\/]/).at(-1);
  const matching = reports.filter(({ file }) => base(file) === base(libraryName));
  const plays = (matching.length > 0 ? matching : reports).flatMap(playsOf);
  const [shortest] = plays.sort((a, b) => a.length - b.length);
  if (!shortest) refuseJson(source, 'This JSON holds no counterexample and no `moves`.');
  const moves = shortest.map(
    (move, at) => readMove(fieldsOf(move)) ?? refuseJson(source, `Move ${at + 1} needs a \`kind\` and a \`method\`.`),
  );
  const where = moves.flatMap(symbolValues).map(([name, value]) => `where ${name} = ${value}`);
  const lines = moves.map((move) =>
    move.player === 'O'
      ? spellMove(move, move.symbolic, move.symbolicStore ?? move.store)
      : spellMove(move, move.value, move.store),
  );
  return [...lines, ...where].join('\n');
}

/** One object, or one to a line. */
function parseReports(source: Source): unknown[] {
  try {
    const whole: unknown = JSON.parse(source.text);
    return [Array.isArray(whole) ? { moves: whole } : whole];
  } catch {
    try {
      return source.text.split('\n').flatMap((line): unknown[] => (line.trim() ? [JSON.parse(line)] : []));
    } catch {
      return refuseJson(source, 'This starts like JSON, but is not valid JSON. Is it cut short?');
    }
  }
}

function playsOf(report: Fields): (readonly unknown[])[] {
  const assertions = listOf(report.assertions).map(fieldsOf);
  const holders = [report, ...[report, ...assertions].map(({ counterexample }) => fieldsOf(counterexample))];
  return holders.flatMap(({ moves }) => (Array.isArray(moves) ? [moves] : []));
}

function readMove({ player, kind, method, value, symbolic, store, symbolicStore }: Fields): PlainMove | undefined {
  if ((kind !== 'call' && kind !== 'ret') || typeof method !== 'string') return undefined;
  const text = (field: unknown): string | undefined =>
    /^(string|number)$/.test(typeof field) ? String(field) : undefined;
  const cells = (field: unknown): PlainMove['store'] =>
    field
      ? Object.fromEntries(Object.entries(fieldsOf(field)).map(([cell, content]) => [cell, text(content) ?? '_']))
      : undefined;
  const concrete = text(value) ?? '_';
  return {
    player: player === 'O' ? 'O' : 'P',
    kind,
    method,
    value: concrete,
    symbolic: text(symbolic) ?? concrete,
    store: cells(store),
    symbolicStore: cells(symbolicStore),
  };
}
