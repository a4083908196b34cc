import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure, printTable, sum } from './measure.js';

// Runs `holi prove` and solc's SMTChecker on the same tasks, in turn, each task in a process of its own.
// Usage: npm run bench:smtchecker -- FOLDER [PATTERN], where FOLDER has properties/ and properties.json

const secondsForEach = 10;
const evmVersion = 'cancun';

interface Attempt {
  readonly result: 'right' | 'wrong' | 'undecided';
  readonly seconds: number;
  /** For holi's failures: the play that the EVM confirmed. */
  readonly play?: string;
}

/** An answer that comes late counts for nothing. */
function judged(verdict: string, truth: string, seconds: number): Attempt {
  if (seconds > secondsForEach || (verdict !== 'proved' && verdict !== 'fails'))
    return { result: 'undecided', seconds };
  return { result: (verdict === 'fails') === (truth === 'fails') ? 'right' : 'wrong', seconds };
}

function runHoli(path: string, truth: string): Attempt {
  // Its own limit leaves out the time that Node and the compiler take to start.
  const { reports, seconds } = measure([
    'prove',
    path,
    '--evm-version',
    evmVersion,
    '--timeout',
    String(secondsForEach - 2),
  ]);
  const failure = reports.flatMap(({ assertions }) => assertions).find(({ counterexample }) => counterexample);
  const isProved = reports.every(({ verdict }) => verdict === 'proved');
  return {
    ...judged(failure ? 'fails' : isProved ? 'proved' : 'unknown', truth, seconds),
    play: failure?.counterexample?.trace,
  };
}

function runSmtChecker(path: string, truth: string): Attempt {
  const started = performance.now();
  const { stdout } = spawnSync(process.execPath, ['bench/smtchecker-task.js', path, evmVersion], {
    encoding: 'utf8',
    timeout: 1000 * secondsForEach,
    killSignal: 'SIGKILL',
  });
  return judged(stdout.trim(), truth, (performance.now() - started) / 1000);
}

function showAttempt({ result, seconds }: Attempt): string {
  return `${result} in ${seconds.toFixed(1)} s`;
}

function row(tool: string, attempts: readonly Attempt[]): (string | number)[] {
  const count = (wanted: Attempt['result']): number => attempts.filter(({ result }) => result === wanted).length;
  return [
    tool,
    count('right'),
    count('wrong'),
    count('undecided'),
    Math.round(sum(attempts.map(({ seconds }) => seconds))),
  ];
}

const [folder, pattern = ''] = process.argv.slice(2);
if (!folder) throw new Error('Usage: npm run bench:smtchecker -- FOLDER [PATTERN]');
const truths: Record<string, { truth: string }> = JSON.parse(readFileSync(join(folder, 'properties.json'), 'utf8'));
const tasks = Object.entries(truths)
  .filter(([name]) => new RegExp(pattern).test(name))
  .map(([name, { truth }]) => {
    const path = join(folder, 'properties', name);
    const holi = runHoli(path, truth);
    const smtChecker = runSmtChecker(path, truth);
    console.log(`${name}, recorded as ${truth}: holi ${showAttempt(holi)}, SMTChecker ${showAttempt(smtChecker)}`);
    if (holi.result === 'wrong' && holi.play) console.log(holi.play);
    return { holi, smtChecker };
  });
printTable(`${tasks.length} tasks, ${secondsForEach} s for each`, [
  ['tool', 'right', 'wrong', 'undecided', 'seconds'],
  row(
    'holi',
    tasks.map(({ holi }) => holi),
  ),
  row(
    'SMTChecker',
    tasks.map(({ smtChecker }) => smtChecker),
  ),
]);
