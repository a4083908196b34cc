import { beforeAll, describe, expect, test } from 'vitest';
import { disagreement, warmUp } from '../../src/solidity/evm/confirm.js';
import { foundryTest } from '../../src/solidity/foundry/foundry-test.js';
import { attacks } from './support/attacks.js';
import { forgeTest } from './support/forge.js';
import { compiled, deployed, quiet } from './support/written-play.js';

warmUp();

const cases = Object.entries(attacks).map(([name, attack]) => {
  const file = compiled(attack.text, attack.names, { path: `src/${name}.sol`, invariants: attack.invariants });
  const play = attack.play(file);
  return {
    name,
    nonFixes: [],
    ...attack,
    play,
    compilation: file.compilation,
    client: foundryTest(play, file.compilation),
  };
});

function reasonFor(failure) {
  if (failure.kind === 'reentrancy') return `re-entrancy changes ${failure.differing.join(', ')}`;
  return `${failure.kind === 'view' ? `${failure.name}()` : failure.text} fails`;
}

describe('under the real forge', () => {
  let results = {};

  beforeAll(() => {
    const files = cases.flatMap(({ name, text, fixes, nonFixes, client }) =>
      [text, ...fixes, ...nonFixes.map((edit) => text.replace(...edit))].flatMap((source, version) => [
        [`src/${name}${version}.sol`, source],
        [`test/${name}${version}.t.sol`, client.replace(`"src/${name}.sol"`, `"src/${name}${version}.sol"`)],
      ]),
    );
    results = forgeTest(Object.fromEntries(files));
  });

  test.each(cases)('$name fails on the bug, and passes on each fix', ({ name, play, compilation, fixes, nonFixes }) => {
    expect(disagreement(play, compilation)).toBeUndefined();
    const reason = reasonFor(play.failure);
    const expected = [reason, ...fixes.map(() => 'passes'), ...nonFixes.map(() => reason)];
    expect(expected.map((_, version) => results[`test/${name}${version}.t.sol`])).toEqual(
      expected.map((each) => [each]),
    );
  });
});

test.each(cases)(
  '$name imports only its contract, and declares only the cheat codes that it uses',
  ({ name, client }) => {
    expect(client.match(/^import .*/gm)).toEqual([expect.stringContaining(`from "src/${name}.sol";`)]);
    const [, declarations] = /^interface Vm_? \{$([\s\S]*?)^\}/m.exec(client);
    const declared = [...declarations.matchAll(/function (\w+)/g)].map(([, cheat]) => cheat);
    expect(declared).toEqual([...new Set(client.match(/(?<=\bvm\.)\w+/g))].sort());
  },
);

test('calls are typed, and accounts have names', () => {
  const clientOf = (wanted) => cases.find(({ name }) => name === wanted).client;
  expect(clientOf('dao')).toContain('call(bob, address(dao), 1 wei, abi.encodeCall(dao.deposit, ()));');
  expect(clientOf('typedArguments')).toContain(
    'C.Order(C.Side.Sell, Price.wrap(-2), bytes2(hex"00ab"), C(payable(address(c))))',
  );
});

test('an invariant that no test can reach is refused', () => {
  const { compilation, play, state } = compiled('contract C { function no() private pure returns (bool) {} }', ['C']);
  const failing = play(deployed, { kind: 'expression', text: 'no()', ...quiet }, [state({})]);
  expect(() => foundryTest(failing, compilation)).toThrow(/cannot reach the private `no`/);
});

test('a project that is pinned before 0.8.13 gets a test that its compiler can read', () => {
  const { text, names, play } = attacks.dao;
  const file = compiled(text.replace('^0.8.0', '0.8.9'), names);
  const client = foundryTest(play(file), file.compilation);
  expect(client).toContain('pragma solidity ^0.8.0;');
  expect(client).toContain('abi.encodeWithSelector(dao.deposit.selector)');
  expect(client).not.toContain('encodeCall');
});
