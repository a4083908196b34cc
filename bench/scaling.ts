import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { largeInputs } from './large-inputs.js';
import { type Measured, measure, printTable } from './measure.js';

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
} finally {
  rmSync(folder, { recursive: true });
}
