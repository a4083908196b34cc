import { readdirSync, readFileSync } from 'node:fs';
import solc from 'solc';
import { expect, test } from 'vitest';
import { sampleAttacks } from './support/attacks.js';
import { compiled } from './support/written-play.js';

test('the compiler has no warning for any sample', () => {
  const files = readdirSync('samples/solidity');
  const sources = files.map((name) => [name, { content: readFileSync(`samples/solidity/${name}`, 'utf8') }]);
  const settings = { outputSelection: { '*': { '*': ['evm.bytecode.object'] } } };
  const input = { language: 'Solidity', sources: Object.fromEntries(sources), settings };
  const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify(input)));
  expect(errors.map(({ formattedMessage }) => formattedMessage)).toEqual([]);
  expect(Object.keys(contracts)).toHaveLength(files.length);
});

test.each(Object.entries(sampleAttacks))('the attack on %s is within the usual bounds', (_, { text, names, play }) => {
  // For each place where O has control, how many calls it has made there. The constructor is not counted.
  const rows = [-1];
  for (const { player, kind } of play(compiled(text, names)).moves) {
    if (player === 'O' && kind === 'call') rows.push(rows.pop() + 1);
    else if (player === 'O') rows.pop();
    else if (kind === 'call') rows.push(0);
    expect(rows.at(-1)).toBeLessThanOrEqual(3);
    expect(rows.filter((calls) => calls > 0).length).toBeLessThanOrEqual(3);
  }
});
