import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { isUnsupported, subterms } from '../../src/core/term.js';
import { modelOfProgram } from '../../src/solidity/models.js';
import { Types } from '../../src/solidity/read-type.js';
import { seeded } from '../support/seeded.js';
import { diceFor, mainOf, neverReturned, playsOf } from './support/differential.js';
import { randomContract } from './support/random-contract.js';

// In these contracts, a function's name starts with `refused` just if it is out of scope.
test.each(readdirSync('test/solidity/contracts'))('random plays of %s agree with the EVM and with symbols', (file) => {
  const program = mainOf(file);
  const findings = playsOf(program, seeded(0, file === 'assembly.sol' ? 10 : 3).numRuns);
  expect(findings.differences).toEqual([]);
  const names = [...modelOfProgram(program).entries.keys()];
  const refused = new Set([...findings.outOfScope].map((line) => line.split(':')[0]));
  expect(refused).toEqual(new Set(names.filter((name) => name.startsWith('refused'))));
  expect(neverReturned(program, findings).length).toBeLessThan(names.length / 3);
  expect(findings.counts.symbolicMoves).toBeGreaterThan(names.length);
});

test('random plays of random contracts agree with the EVM and with symbols', () => {
  const dice = diceFor(1);
  const totals = { calls: 0, reverts: 0, callbacks: 0, symbolicMoves: 0 };
  for (let made = 0; made < seeded(0, 2).numRuns; made++) {
    const text = randomContract(dice, 14);
    const { differences, outOfScope, counts } = playsOf(mainOf('random.sol', text), 4, dice);
    // A function with too many variables for the legacy compiler makes the whole contract go through the other.
    const refusals = [...outOfScope].filter((line) => !line.includes('via_ir'));
    expect([...differences, ...refusals], text).toEqual([]);
    for (const name of Object.keys(totals) as (keyof typeof totals)[]) totals[name] += counts[name];
  }
  expect(Math.min(...Object.values(totals))).toBeGreaterThan(0);
  expect(totals.reverts).toBeLessThan(totals.calls / 2);
  expect(totals.symbolicMoves).toBeGreaterThan(totals.calls);
}, 3_600_000);

test.each([
  ['a constructor', 'constructor(uint256[500] memory a) {}', 'constructor'],
  ['a function', 'function f(uint256[500] memory a) external {}', 'f'],
])('%s whose arguments no move can carry is out of scope', (_, member, name) => {
  const { outOfScope } = playsOf(mainOf('large.sol', `contract Main { ${member} }`), 1);
  expect([...outOfScope]).toEqual([`${name}: passing a fixed array of more than 400 items is out of scope`]);
});

test('assembly that reads the data of the call just before it cannot make a verdict unknown', () => {
  const mayGiveUp = (call: string): boolean => {
    const text = `contract Main { function f(Main to) external returns (uint256 n) { ${call}; assembly { n := returndatasize() } } }`;
    const { declarations } = mainOf('data.sol', text).library;
    return subterms(declarations.flatMap((each) => (each.kind === 'method' ? [each.lambda] : []))).some(isUnsupported);
  };
  expect(mayGiveUp('address(to).call("")')).toBe(false);
  expect(mayGiveUp('if (to == this) to.f(to); else address(to).call("")')).toBe(true);
});

test('a fault in the lowering ends only the paths that meet it', () => {
  const typeOf = Types.prototype.of;
  const faulty = vi.spyOn(Types.prototype, 'of').mockImplementation(function (this: Types, node) {
    if (node.typeDescriptions.typeString === 'int_const 77') throw new TypeError('a fault');
    return typeOf.call(this, node);
  });
  const text = 'contract Main { uint x; function f() external { x = x + 77; } function g() external { x++; } }';
  const program = mainOf('faulty.sol', text);
  faulty.mockRestore();
  const { outOfScope, returned } = playsOf(program, 1);
  expect([...outOfScope]).toEqual(['f: code that holi could not read (a fault) is out of scope']);
  expect([...returned]).toContain('g');
});
