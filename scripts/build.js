// Bundles src/ into dist/. Bundling, with React in production mode, takes the first frame from 1 s to under 0.4 s.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

/** Gives every importer of a package the stand-in from scripts/, but for the stand-ins, which fall back on the original. */
function standIn(name, file) {
  const scripts = join(root, 'scripts');
  return {
    name: `stand-in for ${name}`,
    setup(bundler) {
      bundler.onResolve({ filter: new RegExp(`^${name}$`) }, ({ importer }) =>
        dirname(importer) === scripts ? undefined : { path: join(scripts, file) },
      );
    },
  };
}

// Given a `fetch`, Ink's layout engine loads Node's whole HTTP client to read its own inlined WebAssembly.
const yogaWithoutFetch = {
  name: 'yoga-without-fetch',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]yoga-wasm-base64-esm\.js$/ }, ({ path }) => ({
      contents: `const fetch = undefined;\n${readFileSync(path, 'utf8')}`,
    }));
  },
};

// With DEV=true, which people set for other reasons, Ink would look for React's developer tools and crash.
const inkWithoutDevtools = {
  name: 'ink-without-devtools',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]ink[\\/]build[\\/]utils\.js$/ }, () => ({
      contents: 'export const isDev = () => false;',
    }));
  },
};

// Ink parses every text of every frame for codes that would upset its layout. Narrow text has none but styles.
const inkWithQuickSanitizing = {
  name: 'ink-with-quick-sanitizing',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]ink[\\/]build[\\/]sanitize-ansi\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(
        'export default sanitizeAnsi;',
        "import { isNarrow } from 'string-width'; export default (text) => (isNarrow(text) ? text : sanitizeAnsi(text));",
      ),
    }));
  },
};

const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: {
    cli: 'src/cli/main.ts',
    index: 'src/index.ts',
    'engine-worker': 'src/engine/worker.ts',
    'z3-worker': 'src/solver/z3-worker.ts',
    'evm-worker': 'src/solidity/evm/worker.ts',
  },
  outdir: dist,
  write: false,
  bundle: true,
  splitting: true,
  minify: process.env.HOLI_DEBUG === undefined,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  plugins: [
    standIn('string-width', 'lazy-string-width.js'),
    standIn('@alcalzone/ansi-tokenize', 'quick-tokenize.js'),
    yogaWithoutFetch,
    inkWithoutDevtools,
    inkWithQuickSanitizing,
  ],
  // A pattern written as a literal is checked when its file loads, used or not.
  supported: { 'regexp-set-notation': false },
  alias: { 'react-devtools-core': './scripts/no-devtools.js' },
  define: { 'process.env.NODE_ENV': '"production"' },
  // React is CommonJS, and expects `require`.
  banner: {
    js: "import{createRequire as $cr}from'node:module';const require=$cr(import.meta.url);",
  },
  logLevel: 'warning',
});

// Each file appears whole, so a holi that starts during a build does not read half of one.
mkdirSync(dist, { recursive: true });
for (const { path, contents } of outputFiles.toReversed()) {
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}
const current = new Set(outputFiles.map(({ path }) => path));
for (const name of readdirSync(dist)) {
  if (name.endsWith('.js') && !current.has(join(dist, name))) rmSync(join(dist, name));
}

const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin', 'tsc');
rmSync(join(dist, 'types'), { recursive: true, force: true });
execFileSync(process.execPath, [tsc, '-p', 'scripts/tsconfig.types.json'], { cwd: root, stdio: 'inherit' });
// The API's types refer to nothing outside their folder, so no inner type is published.
for (const name of readdirSync(join(dist, 'types'))) {
  if (name !== 'index.d.ts' && name !== 'api') rmSync(join(dist, 'types', name), { recursive: true });
}
rmSync(join(dist, 'types', 'api', 'border.d.ts'));
