import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Report } from '../src/analysis/report/report.js';

const holi = join(dirname(createRequire(import.meta.url).resolve('holi-debugger/package.json')), 'bin', 'holi.js');

/** Makes the main thread write the peak memory of the whole process, in kilobytes, to descriptor 3 as it exits. */
const reporter = `data:text/javascript,import{writeSync}from'node:fs';import{isMainThread}from'node:worker_threads';
  if(isMainThread)process.on('exit',()=>writeSync(3,String(process.resourceUsage().maxRSS)))`;

export interface Measured {
  readonly reports: readonly Report[];
  readonly seconds: number;
  readonly megabytes: number;
}

/** Runs `holi ... --json` as a whole process. */
export function measure(words: readonly string[]): Measured {
  const started = performance.now();
  const { output, status } = spawnSync(process.execPath, ['--import', reporter, holi, ...words, '--json'], {
    stdio: ['ignore', 'pipe', 'ignore', 'pipe'],
    encoding: 'utf8',
    maxBuffer: 2 ** 29,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status === null || status === 2 || status > 3) throw new Error(`holi ${words[0]} exited with ${status}`);
  const lines = (output[1] ?? '').split('\n').filter(Boolean);
  return { reports: lines.map((line) => JSON.parse(line) as Report), seconds, megabytes: Number(output[3]) / 1024 };
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** Prints a Markdown table, with its columns lined up. */
export function printTable(title: string, rows: readonly (readonly (string | number)[])[]): void {
  const [head = []] = rows;
  const widths = head.map((_, column) => Math.max(3, ...rows.map((row) => String(row[column]).length)));
  const line = (row: readonly (string | number)[]): string =>
    `| ${row.map((entry, column) => String(entry).padStart(widths[column] ?? 0)).join(' | ')} |`;
  const rule = widths.map((width) => `${'-'.repeat(width - 1)}:`);
  console.log(['', title, '', ...[head, rule, ...rows.slice(1)].map(line)].join('\n'));
}
