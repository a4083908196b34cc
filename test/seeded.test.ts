import { afterEach, expect, test, vi } from 'vitest';
import { seeded } from './support/seeded.js';

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['', '', { seed: 3, numRuns: 50 }],
  ['7', '20', { seed: 7, numRuns: 1000 }],
  ['0', '0.001', { seed: 0, numRuns: 1 }],
])('HOLI_SEED=%s replaces the seed, and HOLI_RUNS=%s is a factor', (seed, runs, expected) => {
  vi.stubEnv('HOLI_SEED', seed);
  vi.stubEnv('HOLI_RUNS', runs);
  expect(seeded(3, 50)).toEqual(expected);
});

test('a factor that is no number does not quietly run nothing', () => {
  vi.stubEnv('HOLI_RUNS', 'many');
  expect(() => seeded(3, 50)).toThrow('HOLI_RUNS must be a number');
});
