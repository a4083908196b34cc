import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { modelOfProgram } from '../../src/solidity/models.js';
import { seeded } from '../support/seeded.js';
import { mainOf, neverReturned, playsOf } from './support/differential.js';

// In these contracts, a function's name starts with `refused` just if it is out of scope.
test.each(readdirSync('test/solidity/contracts'))('random plays of %s agree with the EVM and with symbols', (file) => {
  const program = mainOf(file);
  const findings = playsOf(program, seeded(0, 6).numRuns);
  expect(findings.differences).toEqual([]);
  const names = [...modelOfProgram(program).entries.keys()];
  const refused = new Set([...findings.outOfScope].map((line) => line.split(':')[0]));
  expect(refused).toEqual(new Set(names.filter((name) => name.startsWith('refused'))));
  expect(neverReturned(program, findings).length).toBeLessThan(names.length / 5);
  expect(findings.counts.symbolicMoves).toBeGreaterThan(names.length);
});
