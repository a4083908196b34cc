import { join } from 'node:path';
import { expect, test } from 'vitest';
import { showPlace } from '../../../src/core/diagnostic.js';
import type { ContractOptions } from '../../../src/core/program.js';
import { textOf } from '../../../src/core/source.js';
import { compilationOf, type Prepared } from '../../../src/solidity/project/prepare.js';
import { Spans } from '../../../src/solidity/project/spans.js';
import { folderWith } from '../../cli/holi.js';

const base = `pragma solidity ^0.8.0;
interface IToken {}
contract Base {
    enum Kind { A, B }
    mapping(address => uint256) /* private */ private _balances;
    mapping(IToken => mapping(Kind => int8)) private _debts;
    uint256 private _twice;
    function _total() private view returns (uint256) { return _balances[msg.sender]; }
    uint256 internal last;
}
contract Other { uint256 private _twice; }
`;

const main = `pragma solidity ^0.8.0;
import {Base, Other, IToken as Token} from "./Base.sol";
// né 😀
contract Bank is Base, Other {
    uint256 private sum;
    address bob;
    Token token;
    constructor(Token t, address[] memory owners, uint8[2] memory, string memory name) {}
    function add(uint256 x) public { sum += x; }
}
contract Later { uint256 y; function f() public view { assert(y == 0); } }
`;

function prepare(options: ContractOptions): Prepared {
  const name = join(folderWith({ 'Base.sol': base, 'Bank.sol': main }), 'Bank.sol');
  return compilationOf({ library: { name, text: main }, contract: { name: 'Bank', ...options } });
}

function outputOf(options: ContractOptions): NonNullable<Prepared['output']> {
  const { output, diagnostics } = prepare(options);
  if (!output) throw new Error(diagnostics[0]?.message);
  return output;
}

const everything = {
  invariants: ['sum(_balances) == sum // solvent', 'bytes(unicode"é😀").length == 0 || _total() <= Other._twice'],
  assumptions: ['msg.sender != alice && msg.sender != bob && msg.value < 5 && sum(_debts[token]) >= -1'],
  deploy: 'carol, [alice, 0x1234], [1, 2], "a, b"',
};

test('the flags are typed as members, which see private state and have their places in the flags', () => {
  const { compilation, contract, added } = outputOf(everything);
  const spans = new Spans(compilation);
  const conditions = [...added.invariants, ...added.assumptions];
  expect(conditions.map(({ text }) => text)).toEqual([...everything.invariants, ...everything.assumptions]);
  const returned = conditions.map(({ definition }) => spans.of(definition.body?.statements?.[0]?.src ?? ''));
  expect(returned.map(showPlace)).toEqual(['--invariant:1:1', '--invariant:2:1', '--assume:1:1']);
  expect(returned.map(textOf)).toEqual(['sum(_balances) == sum', everything.invariants[1], ...everything.assumptions]);
  expect(added.sums.size).toBe(2);
  expect(added.deploy?.returnParameters.parameters).toHaveLength(4);
  expect(contract.nodes).toContain(added.deploy);
  // `alice` is an account, and `bob` is the contract's own variable.
  expect(JSON.stringify(added.assumptions).match(/"name":"(alice|bob)"/g)).toEqual(['"name":"bob"']);
});

test("the user's code keeps its places and its bytecode, under the ids of the new tree", () => {
  const [before, after] = [outputOf({}).compilation, outputOf(everything).compilation];
  const placesIn = ({ sources }: typeof before): string[] =>
    JSON.stringify(sources.map(({ tree }) => tree)).match(/"\d+:\d+:[01]"/g) ?? [];
  expect(placesIn(after)).toEqual(expect.arrayContaining(placesIn(before)));
  const described = ({ sources, artifacts }: typeof before): unknown[] => {
    const contracts = sources
      .flatMap(({ tree }) => tree.nodes)
      .filter((node) => node.nodeType === 'ContractDefinition');
    const members = contracts.flatMap(({ nodes }) => nodes);
    return contracts.map(({ id, name }) => ({
      name,
      code: artifacts[id]?.creation.object,
      storage: artifacts[id]?.storageLayout.storage.map(({ astId }) => members.find((each) => each.id === astId)?.src),
    }));
  };
  expect(described(after)).toEqual(described(before));
});

test('the files that it gives load again to the same members', () => {
  const { files, added } = outputOf(everything);
  expect(compilationOf(files).output?.added).toEqual(added);
});

test.each<[ContractOptions, string, string]>([
  [{ invariants: ['true', 'last < nope'] }, '--invariant:2:8', 'Undeclared identifier'],
  [{ invariants: ['bytes(unicode"😀").length < nope'] }, '--invariant:1:28', 'Undeclared identifier'],
  [{ invariants: ['last + 1'] }, '--invariant:1:1', 'must be a `bool`, but this has the type uint256'],
  [{ invariants: ['last <'] }, '--invariant:1:1', 'Expected primary expression'],
  [{ invariants: ['last last'] }, '--invariant:1:6', 'Expected the end'],
  [{ invariants: ['0 < last++'] }, '--invariant:1:5', 'may only read'],
  [{ invariants: ['true /* a', 'b */ true'] }, '--invariant:1:6', 'comment is never closed'],
  [{ invariants: ['(true'] }, '--invariant:1:1', 'never closed'],
  [{ invariants: ['true; } function g() public {'] }, '--invariant:1:5', 'no statement'],
  [{ invariants: [' // nothing'] }, '--invariant:1:1', 'needs an expression'],
  [{ invariants: ['0 < sum(last)'] }, '--invariant:1:5', 'takes one mapping'],
  [{ invariants: ['0 < _twice'] }, '--invariant:1:5', 'Write `Other._twice` or `Base._twice`'],
  [{ assumptions: ['msg.sender != ownr'] }, '--assume:1:15', 'Undeclared identifier'],
  [
    { deploy: '1' },
    '--deploy:1:1',
    'takes 4 arguments (Token t, address[] owners, uint8[2], string name), and this gives 1',
  ],
  [{ deploy: 'alice, [], [1, 256], ""' }, '--deploy:1:16', 'not implicitly convertible'],
  [{ deploy: 'alice, [], [1], ""' }, '--deploy:1:12', 'must have 2 items'],
  [{ deploy: 'zed, [], [1, 2], ""' }, '--deploy:1:1', 'The accounts are alice, bob'],
  [{ deploy: 'token, [], [1, 2], ""' }, '--deploy:1:1', 'no value before the constructor'],
  [{ deploy: 'alice,, 1' }, '--deploy:1:7', 'A value is missing'],
])('%j is refused at %s', (options, place, message) => {
  const { output, diagnostics } = prepare(options);
  expect(output).toBeUndefined();
  expect(diagnostics.map(({ span }) => showPlace(span))).toEqual([place]);
  expect(diagnostics[0]?.message).toContain(message);
});
