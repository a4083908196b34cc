import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { largeInputs } from './large-inputs.js';
import { type Measured, measure, printTable } from './measure.js';
import { sharedLock, withLateWrite } from './shared-lock.js';

// Shows that ten times the input costs about ten times the time and memory.
// Usage: npm run bench:scaling -- [SIZE]

const size = Number(process.argv[2] ?? 5000);
const folder = mkdtempSync(join(tmpdir(), 'holi-scaling-'));

function checkAt(make: (size: number) => string, count: number): Measured {
  const path = join(folder, 'large.holi');
  writeFileSync(path, make(count));
  const measured = measure(['check', path, '--timeout', '0']);
  const found = measured.reports[0]?.assertions.at(-1)?.counterexample?.moves[0]?.value;
  if (found !== String(count)) throw new Error(`the library of size ${count} fails for x = ${found}`);
  return measured;
}

/** Its time and memory, if the numbers of assertions that fail and that hold are as expected. */
function decide(text: string, fail: number, hold: number): string[] {
  const path = join(folder, 'locked.holi');
  writeFileSync(path, text);
  const { reports, seconds, megabytes } = measure(['check', path, '--timeout', '0']);
  const verdicts = reports.flatMap(({ assertions }) => assertions.map(({ verdict }) => verdict));
  const count = (wanted: string): number => verdicts.filter((verdict) => verdict === wanted).length;
  if (count('fails') !== fail || count('holds') !== hold) throw new Error(`the verdicts are ${verdicts.join(', ')}`);
  return [seconds.toFixed(2), megabytes.toFixed(0)];
}

function benchSharedLock(): void {
  const rows = [20, 200, 2000].map((methods) => [
    methods,
    ...decide(sharedLock(methods, false), 0, methods),
    ...decide(sharedLock(methods, true), methods, 0),
  ]);
  const head = ['methods', 's if sound', 'MB', 's with a reset', 'MB'];
  printTable('Methods behind one lock, at k = 2 and l = 2', [head, ...rows]);
}

function benchVault(): void {
  const vault = readFileSync(new URL('../bench/vault.holi', import.meta.url), 'utf8');
  printTable('bench/vault.holi, at k = 3 and l = 3', [
    ['vault', 'seconds', 'MB'],
    ['as it is', ...decide(vault, 0, 8)],
    ['with a late write', ...decide(withLateWrite(vault), 1, 7)],
  ]);
}

try {
  const rows = Object.entries(largeInputs).map(([name, make]) => {
    const [small, large] = [checkAt(make, size), checkAt(make, 10 * size)];
    const compare = (cost: 'seconds' | 'megabytes', digits: number): string[] => [
      small[cost].toFixed(digits),
      large[cost].toFixed(digits),
      (large[cost] / small[cost]).toFixed(1),
    ];
    return [name, ...compare('seconds', 2), ...compare('megabytes', 0)];
  });
  const head = ['s', 'MB'].flatMap((unit) => [`${unit} at ${size}`, `${unit} at ${10 * size}`, 'ratio']);
  printTable('holi check, as a whole process, by the size of its input', [['input', ...head], ...rows]);
  benchSharedLock();
  benchVault();
} finally {
  rmSync(folder, { recursive: true });
}
