import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix, sep } from 'node:path';
import { expect, test } from 'vitest';

/** A folder imports only from those before it. `api` stands beside `cli`, and has no screen. */
const order = [
  'language',
  'machine',
  'solver',
  'trace',
  'proof',
  'analysis',
  'files',
  'engine',
  'debugger',
  'tui',
  'cli',
];
const allowed = new Map([
  ...order.map((folder, at) => [folder, order.slice(0, at + 1)]),
  ['api', [...order.slice(0, order.indexOf('tui')), 'api']],
  ['index.ts', ['api']],
]);

const source = new URL('../src/', import.meta.url);
const files = readdirSync(source, { recursive: true })
  .map((path) => path.replaceAll(sep, '/'))
  .filter((path) => /\.tsx?$/.test(path));

/** Read from the text, because a bundler would drop the imports of types, and those count too. */
const imports = files.flatMap((file) => {
  const text = readFileSync(new URL(file, source), 'utf8');
  const found = text.matchAll(
    /^(?:(?:import|export|\}) .*from|import) '([^']+)';$|\bimport\('([^']+)'\)|^\} from '([^']+)';$/gm,
  );
  return [...found].map((groups) => ({ file, folder: folderOf(file), name: groups.slice(1).find(Boolean) }));
});

function folderOf(path) {
  return path.split('/')[0];
}

function offenders(isWrong) {
  return imports.filter(isWrong).map(({ file, name }) => `${file} imports ${name}`);
}

test('every folder has its place, and imports of each kind are seen', () => {
  expect([...new Set(files.map(folderOf))].sort()).toEqual([...allowed.keys()].sort());
  expect(offenders(() => true)).toEqual(
    expect.arrayContaining([
      'cli/commands.ts imports ./check.js',
      'index.ts imports ./api/types.js',
      'language/parse.ts imports ./tokens.js',
      'solver/z3.ts imports node:module',
    ]),
  );
});

test('imports between folders point one way', () => {
  const target = ({ file, name }) => folderOf(posix.join(posix.dirname(file), name));
  expect(offenders((each) => each.name.startsWith('.') && !allowed.get(each.folder).includes(target(each)))).toEqual(
    [],
  );
});

test('the language and the machine import no Node module', () => {
  expect(offenders(({ folder, name }) => ['language', 'machine'].includes(folder) && isBuiltin(name))).toEqual([]);
});

test('only the screen imports React or Ink', () => {
  expect(offenders(({ folder, name }) => folder !== 'tui' && /^(react|ink)\b/.test(name))).toEqual([]);
});
