import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import type { Report } from '../src/analysis/report/report.js';
import { Engine } from '../src/engine/engine.js';
import { type Cell, cellKey, disagreements, programPath, readCells, readShapes, shapesOf } from './holik.js';
import { benchIndependent } from './independent.js';
import { measure, printTable, sum } from './measure.js';

// Reproduces Table 1 of the paper: `npm run bench -- DIR`, where DIR holds the benchmark and its answers.

const [folder = ''] = process.argv.slice(2);
if (!folder) {
  console.error('Usage: npm run bench -- DIR, where DIR has programs/, expected.json and traces.json.gz');
  process.exit(2);
}

const cells = readCells(folder);
const groups = [2, 3, 4, 5].flatMap((k) =>
  [1, 2, 3].map((l) => ({ k, l, cells: cells.filter((cell) => cell.k === k && cell.l === l) })),
);
const faults: string[] = [];

function checkAll(chosen: readonly Cell[], ...flags: string[]): ReturnType<typeof measure> {
  const [{ k, l } = { k: 0, l: 0 }] = chosen;
  const files = chosen.map(({ program }) => programPath(folder, program));
  return measure(['check', '-k', String(k), '-l', String(l), ...flags, ...files]);
}

function pairs(chosen: readonly Cell[], reports: readonly Report[]): [Cell, Report][] {
  if (reports.length !== chosen.length) throw new Error('a report is missing');
  return reports.map((report, at) => [chosen[at] as Cell, report]);
}

/** The head, the rows, and a row with the sum of each column from the third on. `most` takes the last one's maximum. */
function printTotals(title: string, head: readonly string[], rows: readonly number[][]): void {
  const column = (at: number): number[] => rows.map((row) => row[at] ?? 0);
  const totals = head.map((name, at) => (name === 'MB' ? Math.max(...column(at)) : sum(column(at))));
  const shown = (row: readonly number[]): string[] =>
    row.map((value, at) => value.toFixed(head[at] === 'seconds' ? 1 : 0));
  printTable(title, [head, ...rows.map(shown), ['all', '', ...shown(totals).slice(2)]]);
}

function benchVerdicts(...flags: string[]): void {
  const rows = groups.map(({ k, l, cells: chosen }) => {
    const { reports, seconds, megabytes } = checkAll(chosen, ...flags);
    faults.push(...pairs(chosen, reports).flatMap(([cell, report]) => disagreements(cell, report)));
    const assertions = reports.flatMap((report) => report.assertions);
    const decided = reports.filter((report) => report.assertions.every(({ verdict }) => verdict !== 'unknown'));
    const failing = reports.filter(({ verdict }) => verdict === 'fails');
    const longer = assertions.filter(({ counterexample }) => counterexample?.shortest === false);
    const beyond = assertions.filter((assertion) => assertion.beyond);
    const holik = [chosen.filter((cell) => cell.holik.finished).length, sum(chosen.map((cell) => cell.holik.seconds))];
    return [k, l, ...holik, decided.length, failing.length, longer.length, beyond.length, seconds, megabytes];
  });
  const head = ['k', 'l', 'HOLiK: finished', 'HOLiK: s', 'decided', 'files that fail', 'not shown shortest'];
  const title = `${['holi check', ...flags].join(' ')} over the 70 files, as one process for each row`;
  printTotals(title, [...head, 'fail beyond', 'seconds', 'MB'], rows);
}

function benchTraces(): void {
  const recorded = readShapes(folder);
  const rows = groups.map(({ k, l, cells: all }) => {
    const chosen = all.filter(({ holik }) => holik.finished);
    const { reports, seconds, megabytes } = checkAll(chosen, '--all-traces', '--no-beyond');
    const same = pairs(chosen, reports).filter(([cell, { traces = [] }]) => {
      const isSame = shapesOf(traces).join('\n') === recorded.get(cellKey(cell))?.join('\n');
      if (!isSame) faults.push(`${cellKey(cell)}: the shapes are not HOLiK's`);
      return isSame;
    });
    const paths = sum(reports.map(({ traces = [] }) => traces.length));
    return [k, l, chosen.length, sum(chosen.map(({ holik }) => holik.seconds)), same.length, paths, seconds, megabytes];
  });
  const head = ['k', 'l', 'cells', 'HOLiK: s', 'same shapes', 'failing paths', 'seconds', 'MB'];
  printTotals('holi check --all-traces over the cells that HOLiK finished', head, rows);
}

/** The plain search is given this long for each cell, and most of those that HOLiK did not finish need far more. */
const secondsForPlain = 0.25;

async function benchSearches(engine: Engine): Promise<void> {
  const time = async ({ program, k, l }: Cell, search?: 'plain'): Promise<{ seconds: number; isDone: boolean }> => {
    const files = { library: { name: program, text: readFileSync(programPath(folder, program), 'utf8') } };
    const started = performance.now();
    const options = { seconds: search && secondsForPlain };
    const { assertions } = await engine.run('check', { files, bounds: { k, l }, search }, options);
    const seconds = (performance.now() - started) / 1000;
    return {
      seconds,
      isDone: (!search || seconds < secondsForPlain) && assertions.every((one) => one.verdict !== 'unknown'),
    };
  };
  const times = [];
  for (const cell of cells) times.push({ cell, reduced: await time(cell), plain: await time(cell, 'plain') });
  const row = (name: string, runs: readonly { seconds: number; isDone: boolean }[]): (string | number)[] => [
    name,
    runs.filter(({ isDone }) => isDone).length,
    sum(runs.map(({ seconds }) => seconds)).toFixed(1),
  ];
  const both = times.filter(({ plain }) => plain.isDone);
  printTable(`The two searches on one warm engine, the plain one stopped after ${secondsForPlain} s`, [
    ['search', 'cells finished', 'seconds'],
    row(
      'plain, all cells',
      times.map(({ plain }) => plain),
    ),
    row(
      'reduced, all cells',
      times.map(({ reduced }) => reduced),
    ),
    row(
      'plain, where both finish',
      both.map(({ plain }) => plain),
    ),
    row(
      'reduced, where both finish',
      both.map(({ reduced }) => reduced),
    ),
  ]);
  const slowest = times.sort((a, b) => b.reduced.seconds - a.reduced.seconds).slice(0, 3);
  const rows = slowest.map(({ cell }) => [cellKey(cell), checkAll([cell]).seconds.toFixed(1)]);
  printTable('The slowest cells, each as a whole process', [['cell', 'seconds'], ...rows]);
}

console.log(`Node ${process.version}, ${cpus().length} cores. HOLiK's times were recorded on its authors' machine.`);
benchVerdicts('--no-beyond');
benchVerdicts();
benchTraces();
const engine = new Engine();
await benchSearches(engine);
await benchIndependent(engine);
engine.close();
console.log(
  `\n${faults.length === 0 ? 'Every verdict and every shape agrees with the recorded answers.' : faults.join('\n')}`,
);
process.exitCode = faults.length === 0 ? 0 : 1;
