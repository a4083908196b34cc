import { describe, expect, test } from 'vitest';
import { cellKey, holikFolder, programPath, readCells, readShapes, shape, shapesOf } from '../../bench/holik.js';
import { holi, jsonLines } from './holi.js';

test('a shape names a method by the move that first carried it', () => {
  const moves = [
    { kind: 'call', method: 'open', value: '(3, f#1)' },
    { kind: 'ret', method: 'open', value: '(f#1, write#2)' },
    { kind: 'call', method: 'write#2', value: '()' },
    { kind: 'call', method: 'f#1', value: '4' },
  ];
  expect(shape(moves)).toBe('call open, ret open, call @2, call @1');
});

describe.skipIf(!holikFolder)("--all-traces on the paper's benchmark", () => {
  // `npm run bench` compares all the cells. Here are those that HOLiK finished soonest, at three pairs of bounds.
  test("gives exactly HOLiK's shapes on the smaller cells that it finished", async () => {
    const wanted = readShapes(holikFolder);
    const cells = readCells(holikFolder).filter(
      (cell) => wanted.has(cellKey(cell)) && cell.holik.seconds < 6.5 && cell.k === cell.l + 1,
    );
    const found = new Map();
    for (const bounds of new Set(cells.map(({ k, l }) => `-k ${k} -l ${l}`))) {
      const group = cells.filter(({ k, l }) => `-k ${k} -l ${l}` === bounds);
      const files = group.map(({ program }) => programPath(holikFolder, program));
      const flags = ['--all-traces', '--no-beyond', '--json', '--timeout=0', ...bounds.split(' ')];
      const { stdout } = await holi(['check', ...flags, ...files]);
      for (const [at, { traces }] of jsonLines(stdout).entries()) found.set(cellKey(group[at]), shapesOf(traces));
    }
    expect([...found.values()].filter((shapes) => shapes.length > 1).length).toBeGreaterThan(15);
    for (const key of cells.map(cellKey)) expect(found.get(key), key).toEqual(wanted.get(key));
  });
});
