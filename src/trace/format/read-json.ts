import { refuse } from '../../core/diagnostic.js';
import type { Program } from '../../core/program.js';
import type { Source } from '../../core/source.js';
import { dialectOf } from '../../front-end/load.js';
import { spellMove } from '../../front-end/show.js';
import { isExit, moveKinds } from '../../machine/configuration.js';
import { type PlainMove, symbolValues } from './plain-move.js';
import { traceVersion } from './trace.js';

type JsonObject = Readonly<Record<string, unknown>>;

function fieldsOf(value: unknown): JsonObject {
  return typeof value === 'object' && value !== null ? (value as JsonObject) : {};
}

function listOf(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

function refuseJson(source: Source, message: string): never {
  refuse('bad-trace', { source, start: 0, end: 1 }, message);
}

/** JSON counts neither a line of comment as blank, nor the no-break spaces of a copy from a web page. */
function plainText({ text }: Source): string {
  return text.replace(/[^\S\n]/g, ' ').replace(/^ *\/\/.*/gm, '');
}

export function isJson(source: Source): boolean {
  return /^\s*[[{]/.test(plainText(source));
}

/** The trace notation for the shortest counterexample in a report, or for the moves of a replay or a run. */
export function notationOfJson(source: Source, program: Program): string {
  const reports = parseReports(source);
  const later = reports.find(({ version }) => typeof version === 'number' && version > 1);
  if (later)
    refuseJson(source, `This report has version ${later.version}, which a later holi wrote. Upgrade holi to read it.`);
  const { library, contract } = program.files;
  const own = reportsOn(library.name, reports, source);
  const named = own.filter((report) => contract?.name !== undefined && report.contract === contract.name);
  const plays = (named.length > 0 ? named : own).flatMap(playsOf);
  const [shortest] = plays.sort((a, b) => a.length - b.length);
  if (!shortest) refuseJson(source, 'This JSON holds no counterexample and no `moves`.');
  const moves = shortest.map(
    (move, at) => readMove(fieldsOf(move)) ?? refuseJson(source, `Move ${at + 1} needs a \`kind\` and a \`method\`.`),
  );
  const lines = dialectOf(program) ? shortest.map(fieldsOf).flatMap(linesInDialect) : linesInNotation(moves);
  const isReentry = reports.some(({ reentrancy }) =>
    listOf(reentrancy).some((each) => fieldsOf(fieldsOf(each).counterexample).moves === shortest),
  );
  return [...lines, ...(isReentry ? ['reentrancy'] : []), `holi-trace ${traceVersion}`].join('\n');
}

/** Move N is on line N, which is where an error will place it. */
function linesInNotation(moves: readonly PlainMove[]): string[] {
  const where = moves.flatMap(symbolValues).map(([name, value]) => `where ${name} = ${value}`);
  const lines = moves.map(({ player, kind, method, value, symbolic, store = {}, symbolicStore = store }) =>
    player === 'O'
      ? spellMove(kind, method, symbolic, Object.entries(symbolicStore))
      : spellMove(kind, method, value, Object.entries(store)),
  );
  return [...lines, ...where];
}

/** A move that was written by hand may have no `text`. Then P's is left to be filled in. */
function linesInDialect(move: JsonObject): string[] {
  const { player, kind, method, value = '()', sender, ether, target = 'this', text, before, after } = move;
  if (typeof text === 'string')
    return [...listOf(before).map(String), `${player === 'P' ? 'P' : 'O'} ${text}`, ...listOf(after).map(String)];
  if (player === 'P') return [];
  if (kind !== 'call') return [`O ${kind} ${value}`];
  const values = String(value).startsWith('(') ? value : `(${value})`;
  const clauses = `${sender === undefined ? '' : ` from ${sender}`}${ether === undefined ? '' : ` value ${ether}`}`;
  return [`O call ${target}.${method}${values}${clauses}`];
}

/** One value or several in a row, as `jq` leaves them too: a report, a list of reports, or a list of moves. */
function parseReports(source: Source): JsonObject[] {
  const plain = plainText(source);
  const values = parseJson([plain]) ?? parseJson(plain.split(/(?<=[}\]]) *\n\s*(?=[{[])/));
  if (!values) refuseJson(source, 'This starts like JSON, but is not valid JSON. Is it cut short?');
  return values.flatMap((value) => {
    if (!Array.isArray(value)) return [fieldsOf(value)];
    return value.some((item) => 'version' in fieldsOf(item)) ? value.map(fieldsOf) : [{ moves: value }];
  });
}

function parseJson(texts: readonly string[]): unknown[] | undefined {
  try {
    return texts.map((text): unknown => JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** A lone report is taken whatever file it names, since files get renamed and fixed copies made. */
function reportsOn(libraryName: string, reports: readonly JsonObject[], source: Source): readonly JsonObject[] {
  const files = reports.map(({ file }) => (typeof file === 'string' ? file : ''));
  if (new Set(files).size <= 1) return reports;
  const base = (name: string): string | undefined => name.split(/[\\/]/).at(-1);
  const wanted = files.includes(libraryName) ? libraryName : files.find((file) => base(file) === base(libraryName));
  if (wanted === undefined)
    refuseJson(source, `This JSON reports on several files, but not on ${libraryName}. Keep only the report to play.`);
  return reports.filter((_, at) => files[at] === wanted);
}

function playsOf(report: JsonObject): (readonly unknown[])[] {
  const assertions = [...listOf(report.assertions), ...listOf(report.reentrancy)].map(fieldsOf);
  const holders = [report, ...[report, ...assertions].map(({ counterexample }) => fieldsOf(counterexample))];
  return holders.flatMap(({ moves }) => (Array.isArray(moves) ? [moves] : []));
}

function readMove({
  player,
  kind: word,
  method,
  value,
  symbolic,
  store,
  symbolicStore,
}: JsonObject): PlainMove | undefined {
  const kind = moveKinds.find((each) => each === word);
  if (!kind || typeof method !== 'string') return undefined;
  const text = (field: unknown): string | undefined =>
    /^(string|number)$/.test(typeof field) ? String(field) : undefined;
  const cells = (field: unknown): PlainMove['store'] =>
    field
      ? Object.fromEntries(Object.entries(fieldsOf(field)).map(([cell, content]) => [cell, text(content) ?? '_']))
      : undefined;
  const concrete = text(value) ?? (isExit(kind) ? '()' : '_');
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
