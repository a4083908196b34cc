import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const folder = 'src/tui';
const withoutEnding = (path: string) => path.replace(/\.\w+$/, '');

/** Read from the text, so that imports of types count too. */
const imports = new Map(
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => /\.tsx?$/.test(path))
    .map((path) => {
      const found = [...readFileSync(path, 'utf8').matchAll(/from '(\.[^']+)'/g)];
      return [withoutEnding(path), found.map(([, name]) => withoutEnding(join(dirname(path), name)))];
    }),
);

function reachedFrom(file: string): Set<string> {
  const reached = new Set(imports.get(file));
  for (const next of reached) for (const further of imports.get(next) ?? []) reached.add(further);
  return reached;
}

test('no file of the screen imports itself, even by way of types', () => {
  expect(reachedFrom(join(folder, 'launch'))).toContain(join(folder, 'input', 'selection'));
  expect([...imports.keys()].filter((file) => reachedFrom(file).has(file))).toEqual([]);
});
