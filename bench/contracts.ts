import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { measure, printTable } from './measure.js';

// Times holi on contracts, each as a whole process. Exits with 1 if a verdict is not the one expected.
// Usage: npm run bench:contracts

const vault = 'bench/contracts/Vault.sol';

/** `claimBonus` clears a bonus only after it has paid, which is safe just while `moveBonus` is guarded too. */
function vaultWithBug(): string {
  const guarded = 'function moveBonus(address to, uint256 assets) external nonReentrant';
  const text = readFileSync(vault, 'utf8');
  if (!text.includes(guarded)) throw new Error(`${vault} no longer has the guard that is to be removed`);
  mkdirSync('.cache', { recursive: true });
  writeFileSync('.cache/Vault.sol', text.replace(guarded, guarded.replace(' nonReentrant', '')));
  return '.cache/Vault.sol';
}

const samples = ['Dao', 'HookToken', 'Auction', 'ReadOnly'];
const tasks: readonly (readonly [title: string, expected: string, ...words: string[]])[] = [
  ...samples.map((name) => [`check ${name}`, 'fails', 'check', `samples/solidity/${name}.sol`] as const),
  ...samples.map((name) => [`prove ${name}, fixed`, 'proved', 'prove', `samples/solidity/${name}-fixed.sol`] as const),
  ['check the vault with its bug', 'fails', 'check', vaultWithBug()],
  ['check the vault', 'holds', 'check', vault],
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
