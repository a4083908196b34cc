import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { disagreements, holikFolder, programPath, readCells } from '../../bench/holik.js';
import { check } from '../../src/analysis/check.js';
import { context, load } from '../support/context.js';

// `npm run bench` decides all 840. A step of 5 is prime to the 12 pairs of bounds, so it meets each of them.
test.skipIf(!holikFolder)('decides every fifth cell as recorded, with counterexamples within the bounds', () => {
  const cells = readCells(holikFolder).filter((_, at) => at % 5 === 0);
  const programs = new Map();
  const faults = cells.flatMap((cell) => {
    const { program, k, l } = cell;
    if (!programs.has(program)) programs.set(program, load(readFileSync(programPath(holikFolder, program), 'utf8')));
    const report = check(programs.get(program), { k, l }, context);
    const needs = report.assertions.flatMap(({ counterexample }) => counterexample?.bounds ?? []);
    const outside = needs.filter((bounds) => bounds.k > k || bounds.l > l);
    return [...disagreements(cell, report), ...outside.map(() => `${program} ${k} ${l}: past the bounds`)];
  });
  expect(programs.size).toBe(70);
  expect(new Set(cells.map(({ k, l }) => `${k} ${l}`)).size).toBe(12);
  expect(faults).toEqual([]);
});
