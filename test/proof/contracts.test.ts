import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { requireProgram } from '../../src/front-ends.js';
import { encode } from '../../src/proof/encode/encode.js';
import { diceFor } from '../solidity/support/differential.js';
import { recordedPlay } from '../solidity/support/random-play.js';
import { context } from '../support/context.js';
import { seeded } from '../support/seeded.js';
import { underived } from './derivation.js';

const contracts = ['samples/solidity/Dao.sol', 'samples/solidity/Auction.sol', 'test/proof/mixed.sol'];

test.each(contracts)('every concrete play of %s is a derivation of the clauses', (name) => {
  const program = requireProgram({ library: { name, text: readFileSync(name, 'utf8') } });
  const encoding = encode(program, context.checkTime, true);
  const dice = diceFor(68);
  const { numRuns } = seeded(68, 4);
  let moves = 0;
  for (let play = 0; play < numRuns; play++) {
    const run = recordedPlay(program, dice, 8);
    expect(underived(encoding, run)).toBeUndefined();
    moves += run.end.trace?.length ?? 0;
  }
  expect(moves).toBeGreaterThan(6 * numRuns);
});
