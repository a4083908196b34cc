import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const forge = createRequire(import.meta.url).resolve('@foundry-rs/forge/bin.mjs');
const solc = fileURLToPath(new URL('piped-solc.js', import.meta.url));

/**
 * Runs the real forge once, on a project of these files. Its tests are those under test/. Gives, by the path of each,
 * `passes` or the reason, for every test function that forge found there.
 */
export function forgeTest(files: Record<string, string>): Record<string, string[]> {
  const root = mkdtempSync(join(tmpdir(), 'holi-forge-'));
  try {
    const config = `[profile.default]\nsolc = ${JSON.stringify(solc)}\n`;
    for (const [path, text] of Object.entries({ ...files, 'foundry.toml': config })) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text);
    }
    const command = [forge, 'test', '--offline', '--json', '--match-path', 'test/*'];
    const { stdout, stderr } = spawnSync(process.execPath, command, { cwd: root, encoding: 'utf8', timeout: 150_000 });
    if (!stdout.startsWith('{')) throw new Error(`forge ran no test:\n${stdout}${stderr}`);
    const results = {};
    for (const [suite, { test_results }] of Object.entries(JSON.parse(stdout))) {
      const [path] = suite.split(':');
      const found = Object.values(test_results).map(({ status, reason }) => (status === 'Success' ? 'passes' : reason));
      results[path] = [...(results[path] ?? []), ...found];
    }
    return results;
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
