import { expect, test } from 'vitest';
import { quickXplain } from '../../src/solver/quick-xplain.js';

const candidates = [1, 2, 3, 4, 5, 6, 7];
const hasPairOfEight = (items: readonly number[]): boolean => items.some((a) => a !== 4 && items.includes(8 - a));

test('it gives only what is needed, in order, from the end that is preferred', () => {
  const reachesNine = (items: readonly number[]): boolean => items.reduce((sum, item) => sum + item, 0) >= 9;
  expect(quickXplain([], candidates, { suffice: reachesNine, prefer: 'early' })).toEqual([2, 3, 4]);
  expect(quickXplain([], candidates, { suffice: reachesNine, prefer: 'late' })).toEqual([6, 7]);
});

test('what is kept counts, and is not given back', () => {
  expect(quickXplain([7], [1, 2, 3, 4, 5, 6], { suffice: hasPairOfEight, prefer: 'early' })).toEqual([1]);
});
