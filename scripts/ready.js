// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  unlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
// Progress goes to standard error: `npm pack` and `npm start -- check --json` print results on standard output.
const options = { cwd: root, stdio: ['ignore', 2, 2] };

/** @type {(...parts: string[]) => { name: string, version: string, dependencies: object, devDependencies: object } | undefined} */
const manifest = (...parts) => {
  const path = join(root, ...parts, 'package.json');
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
};

/** @type {(path: string) => number} */
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/**
 * To install from git, npm runs a second `npm install` in a temporary clone. Under `--global` that one is global too,
 * and leaves a link to the clone where the package should go. This puts the empty folder back.
 * Dependencies unpacked meanwhile would be lost. npm holds them back for a package that bundles any, which is the only
 * reason for `bundleDependencies` in package.json.
 */
function unlinkTemporaryClone() {
  const { _PACOTE_NO_PREPARE_: isTemporary, npm_config_global_prefix: prefix } = process.env;
  if (!isTemporary || !prefix) return;
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', manifest().name);
  if (!existsSync(place) || !lstatSync(place).isSymbolicLink() || realpathSync(place) !== realpathSync(root)) return;
  unlinkSync(place);
  mkdirSync(place);
}

function install() {
  const { dependencies, devDependencies } = manifest();
  const wanted = Object.entries({ ...dependencies, ...devDependencies });
  if (wanted.every(([name, version]) => manifest('node_modules', name)?.version === version)) return;
  // Under `npm install --global` from git, npm's settings would send these packages to the global folder.
  const inherited = /^npm_config_(global|location|prefix|global_prefix|local_prefix|omit|dry_run)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { ...options, env });
}

function build() {
  const sources = ['src', 'scripts'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path)),
  );
  const newest = Math.max(...[...sources, 'package.json'].map(modified));
  if (newest <= Math.min(modified('dist/cli.js'), modified('dist/types/index.d.ts'))) return;
  execFileSync(process.execPath, ['scripts/build.js'], options);
}

unlinkTemporaryClone();
install();
build();
