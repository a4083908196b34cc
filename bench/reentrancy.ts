import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { countVerdicts } from '../src/analysis/report/verdicts.js';
import { measure, printTable } from './measure.js';
import { plantedBugs } from './vault-bugs.js';

// Checks a vault for re-entrancy, as it is and with each planted bug.
// Usage: npm run bench:reentrancy

const vault = readFileSync('bench/lending-vault.holi', 'utf8');
const folder = mkdtempSync(join(tmpdir(), 'holi-reentrancy-'));

try {
  const rows = Object.entries({ none: (text: string) => text, ...plantedBugs }).map(([name, plant]) => {
    const path = join(folder, 'lending-vault.holi');
    writeFileSync(path, plant(vault));
    const { reports, seconds, megabytes } = measure(['check', path, '--reentrancy']);
    if (reports[0]?.verdict !== (name === 'none' ? 'holds' : 'fails')) process.exitCode = 1;
    const verdicts = countVerdicts(reports[0]?.reentrancy?.map(({ verdict }) => verdict) ?? []);
    return [name, verdicts.join(', '), seconds.toFixed(1), megabytes.toFixed(0)];
  });
  printTable('holi check --reentrancy, as a whole process', [['bug', 'calls to the client', 's', 'MB'], ...rows]);
} finally {
  rmSync(folder, { recursive: true });
}
