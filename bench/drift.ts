import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Report } from '../src/analysis/report/report.js';
import { measure, printTable } from './measure.js';

// Runs `holi prove` on translations of Drift's benchmark. Exits with 1 if a verdict is wrong.
// Usage: npm run bench:drift -- FOLDER, where FOLDER has safe/ and unsafe/

const secondsForEach = 10;

interface Judged {
  readonly name: string;
  readonly result: 'decided' | 'unknown' | 'wrong';
}

/** A file is judged by its assertions. The translations' types are loose, so some also draw a warning on stuck paths. */
function judge({ file, assertions }: Report, isSafe: boolean): Judged {
  const name = basename(file, '.holi');
  const fails = assertions.some(({ verdict }) => verdict === 'fails');
  const isProved = assertions.every(({ verdict }) => verdict === 'proved');
  if (!fails && !isProved) return { name, result: 'unknown' };
  return { name, result: isProved === isSafe ? 'decided' : 'wrong' };
}

function judgeAll(folder: string, isSafe: boolean): Judged[] {
  const files = readdirSync(folder).filter((name) => name.endsWith('.holi'));
  const { reports } = measure([
    'prove',
    '--timeout',
    String(secondsForEach),
    ...files.map((name) => join(folder, name)),
  ]);
  return reports.map((report) => judge(report, isSafe));
}

function row(title: string, files: readonly Judged[]): (string | number)[] {
  const count = (wanted: Judged['result']): number => files.filter(({ result }) => result === wanted).length;
  return [title, files.length, count('decided'), count('unknown'), count('wrong')];
}

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Usage: npm run bench:drift -- FOLDER');
const all = [...judgeAll(join(folder, 'safe'), true), ...judgeAll(join(folder, 'unsafe'), false)];
const isHopv = ({ name }: Judged): boolean => name.startsWith('hopv--');
printTable('Higher-order verification', [
  ['suite', 'files', 'decided', 'unknown', 'wrong'],
  row(
    'Drift',
    all.filter((file) => !isHopv(file)),
  ),
  row('hopv', all.filter(isHopv)),
]);
for (const { name, result } of all) if (result !== 'decided') console.log(`${result}: ${name}`);
if (all.some(({ result }) => result === 'wrong')) process.exitCode = 1;
