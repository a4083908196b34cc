import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { measure, printTable } from './measure.js';
import { plantedBugs } from './vault-bugs.js';

// Times holi on contracts, each as a whole process. Exits with 1 if a verdict is not the one expected.
// Usage: npm run bench:contracts

type Task = readonly [title: string, expected: string, ...words: string[]];

/** A vault as it is, and with each bug. A copy goes inside the package, where its imports are found. */
function vaultTasks(name: string, bugs: Readonly<Record<string, (vault: string) => string>>): Task[] {
  const path = `bench/contracts/${name}`;
  mkdirSync('.cache', { recursive: true });
  const broken = Object.entries(bugs).map(([bug, plant], at): Task => {
    const copy = `.cache/bug-${at}-${name}`;
    writeFileSync(copy, plant(readFileSync(path, 'utf8')));
    return [`${name}: ${bug}`, 'fails', 'check', copy, '--reentrancy'];
  });
  return [[name, 'holds', 'check', path, '--reentrancy'], ...broken];
}

const samples = ['Dao', 'HookToken', 'Auction', 'ReadOnly'];
const tasks: readonly Task[] = [
  ...samples.map((name) => [`check ${name}`, 'fails', 'check', `samples/solidity/${name}.sol`] as const),
  ...samples.map((name) => [`prove ${name}, fixed`, 'proved', 'prove', `samples/solidity/${name}-fixed.sol`] as const),
  ...Object.entries(plantedBugs).flatMap(([name, bugs]) => vaultTasks(name, bugs)),
  [
    "prove the token's sum",
    'proved',
    'prove',
    'bench/contracts/Token.sol',
    '--invariant',
    'sum(_balances) == totalSupply()',
  ],
];

const rows = tasks.map(([title, expected, ...words]) => {
  const { reports, seconds, megabytes } = measure(words);
  const verdict = reports[0]?.verdict ?? 'none';
  if (verdict !== expected) process.exitCode = 1;
  return [title, verdict, seconds.toFixed(1), Math.round(megabytes)];
});
printTable('Contracts', [['task', 'verdict', 'seconds', 'MB'], ...rows]);
