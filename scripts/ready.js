// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
// Progress goes to standard error: `npm pack` and `npm start -- check --json` print results on standard output.
const options = { cwd: root, stdio: ['ignore', 2, 2] };

/** @type {(...parts: string[]) => { version: string, dependencies: object, devDependencies: object } | undefined} */
const manifest = (...parts) => {
  const path = join(root, ...parts, 'package.json');
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
};

/** @type {(path: string) => number} */
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

const { dependencies, devDependencies } = manifest();
const wanted = Object.entries({ ...dependencies, ...devDependencies });
if (wanted.some(([name, version]) => manifest('node_modules', name)?.version !== version)) {
  // Under `npm install --global` from git, npm's settings would send these packages to the global folder.
  const inherited = /^npm_config_(global|location|prefix|global_prefix|local_prefix|omit|dry_run)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { ...options, env });
}

const sources = readdirSync(join(root, 'src'), { recursive: true }).map((path) => join('src', path));
const newest = Math.max(...[...sources, 'package.json', 'scripts/build.js'].map(modified));
if (newest > Math.min(modified('dist/cli.js'), modified('dist/types/index.d.ts'))) {
  execFileSync(process.execPath, ['scripts/build.js'], options);
}
