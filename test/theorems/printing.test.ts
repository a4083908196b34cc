import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeSource } from '../../src/core/source.js';
import { parseModule } from '../../src/holi/syntax/parse.js';
import { load } from '../support/context.js';
import { printModule } from '../support/print-module.js';
import { randomClient } from '../support/random-client.js';
import { extensions, randomLibrary } from '../support/random-library.js';
import { seeded } from '../support/seeded.js';

const parse = (text) => parseModule(makeSource('random.holi', text)).module;

/** The syntax tree without its places in the text. */
function tree(module) {
  return JSON.stringify(module, (key, value) => {
    if (/^(source|span|operatorSpan)$/.test(key)) return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  });
}

// The printer shows the core, in which a tuple of names has been taken apart.
const librariesAndClients = randomLibrary({ everydayForms: false }).chain((library) =>
  fc.tuple(fc.constant(library), randomClient(load(library).library)),
);

test('a printed library or client parses back to the same tree', () => {
  fc.assert(
    fc.property(librariesAndClients, (texts) => {
      for (const module of texts.map(parse)) expect(tree(parse(printModule(module)))).toBe(tree(module));
    }),
    seeded(5, 50),
  );
});

/** The core's tree, with a name in the place of each link. */
function coreTree({ declarations, clientThrows }) {
  return JSON.stringify({ declarations, clientThrows }, (key, value) => {
    if (key === 'binding') return value.name;
    return typeof value === 'bigint' ? String(value) : key === 'id' ? undefined : value;
  });
}

test('so does the core of a library with maps, lists, loops, exceptions and invariants', () => {
  // The printer does not show a tuple of names.
  const libraries = randomLibrary({ ...extensions, everydayForms: false }).filter((text) => !/forall \w+,/.test(text));
  fc.assert(
    fc.property(libraries, (text) => {
      const { library } = load(text);
      expect(coreTree(load(printModule(library)).library)).toBe(coreTree(library));
    }),
    { ...seeded(8, 30), endOnFailure: true },
  );
});
