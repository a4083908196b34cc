import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix, sep } from 'node:path';
import { expect, test } from 'vitest';

/** A folder imports only from those before it. */
const order = [
  'core',
  'arithmetic',
  'machine',
  'front-end',
  'why',
  'solver',
  'trace',
  'proof',
  'analysis',
  'sarif',
  'files',
  'engine',
  'debugger',
  'tui',
  'cli',
];
const upTo = (folder) => order.slice(0, order.indexOf(folder) + 1);
const frontEnds = ['holi', 'solidity'];
const allowed = new Map([
  ...order.map((folder) => [folder, upTo(folder)]),
  ...frontEnds.map((folder) => [folder, [...upTo('front-end'), 'files', folder]]),
  ['languages.ts', [...upTo('front-end'), ...frontEnds]],
  ['front-ends.ts', ['languages.ts', ...frontEnds]],
  ['api', [...upTo('debugger'), 'api']],
  ['index.ts', ['api']],
]);

/** Only where a file is first opened is its language chosen. All other code has it from the program. */
const choosesLanguage = {
  'languages.ts': /^(front-ends\.ts|cli\/|engine\/worker\.ts|tui\/picker)/,
  'front-ends.ts': /^api\//,
};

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
      'holi/syntax/parse.ts imports ./tokens.js',
      'solver/z3.ts imports node:module',
    ]),
  );
});

const targetOf = ({ file, name }) => posix.join(posix.dirname(file), name).replace(/\.js$/, '.ts');

test('imports between folders point one way, and none but the list of languages points to a front end', () => {
  const isAllowed = (each) =>
    choosesLanguage[targetOf(each)]?.test(each.file) ?? allowed.get(each.folder).includes(folderOf(targetOf(each)));
  expect(offenders((each) => each.name.startsWith('.') && !isAllowed(each))).toEqual([]);
});

test('the screen sees variables and values only through the front end', () => {
  const inner = ['machine/environment.ts', 'core/free-variables.ts', 'front-end/plain-debug-info.ts'];
  expect(offenders((each) => each.folder === 'tui' && inner.includes(targetOf(each)))).toEqual([]);
});

test('the core, the arithmetic and the machine import no Node module', () => {
  expect(offenders(({ folder, name }) => upTo('machine').includes(folder) && isBuiltin(name))).toEqual([]);
});

test('only the screen imports React or Ink', () => {
  expect(offenders(({ folder, name }) => folder !== 'tui' && /^(react|ink)\b/.test(name))).toEqual([]);
});
