import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createdAddress, ownAddress } from '../../src/solidity/addresses.js';
import { disagreement, warmUp } from '../../src/solidity/evm/confirm.js';
import { attacks } from './support/attacks.js';
import {
  alice,
  answers,
  bob,
  call,
  callOut,
  compiled,
  deployed,
  mapping,
  number,
  panic,
  refuses,
  returns,
  reverts,
  selector,
  viewFails,
  word,
} from './support/written-play.js';

warmUp();

function subject(text, names, options = {}) {
  const file = compiled(text, names, options);
  return { ...file, run: (...parts) => disagreement(file.play(...parts), file.compilation) };
}
const contract = (body, options = {}) => subject(`contract C { ${body} }`, ['C'], options);
const sample = (file, ...names) => subject(readFileSync(`samples/solidity/${file}.sol`, 'utf8'), names);
const fresh = (block = {}, origin = undefined) => ({ transaction: { block, origin } });

describe('the DAO', () => {
  const { run, assertFails, state } = sample('Dao', 'Dao');
  const deposit = (sender) => [call('deposit()', [], { sender, ether: 1n }), returns()];
  const withdraw = [call('withdraw()', [], { sender: bob }), callOut(bob, { ether: 1n })];
  const funded = [...deployed, ...deposit(alice), ...deposit(bob)];
  const attack = [...funded, ...withdraw, ...withdraw, answers()];

  test('the attack is confirmed, and not on the fix', () => {
    expect(run(attack, assertFails())).toBeUndefined();
    const fixed = sample('Dao-fixed', 'Dao');
    expect(fixed.run(attack, fixed.assertFails())).toMatch(
      /withdraw reverts with 0x08c379a0.*but in the play it calls bob/,
    );
  });

  test('an assert that holds is not confirmed', () => {
    expect(run([...funded, ...withdraw, answers()], assertFails())).toBe(
      'on the EVM withdraw returns no data, and the assert is not seen to fail',
    );
  });

  test("each part of P's call is compared", () => {
    const paying = (...call) => run([...funded, withdraw[0], callOut(...call)]);
    expect(paying(bob, { ether: 1n })).toBeUndefined();
    expect(paying(bob, { ether: 2n })).toMatch(/calls bob with 1 wei.*calls bob with 2 wei/);
    expect(paying(bob, { ether: 1n, data: '00' })).toMatch(/no data.*0x00/);
    expect(paying(alice, { ether: 1n })).toMatch(/but in the play it calls alice/);
  });

  test('the storage and the ether at the end are compared', () => {
    const ending = (variables, ether) => run(funded, undefined, [state(variables, ether)]);
    const credit = mapping([alice, number(1)], [bob, number(1)]);
    expect(ending({ credit, owed: number(2) }, 2n)).toBeUndefined();
    expect(ending({ credit, owed: number(2) }, 3n)).toBe('on the EVM Dao ends with 2 wei, and not 3');
    expect(ending({ credit, owed: number(1) }, 2n)).toBe('on the EVM Dao.owed ends as 2, and not 1');
    expect(ending({ credit: mapping([bob, number(1)]), owed: number(2) }, 2n)).toMatch(/the EVM writes to slot/);
  });

  test("O's revert undoes its nested calls", () => {
    const undone = [
      ...deployed,
      ...deposit(bob),
      ...withdraw,
      ...deposit(alice),
      refuses(),
      { ...reverts(), data: undefined },
    ];
    expect(run(undone, undefined, [state({ credit: mapping([bob, number(1)]), owed: number(1) }, 1n)])).toBeUndefined();
  });
});

describe('an assert is known by its place', () => {
  const { run, assertFails } = contract(`
    function f(uint x) public pure { assert(x != 1); assert(x != 2); }
    function masked() external view { (bool ok, ) = address(this).staticcall(abi.encodeCall(this.f, (2))); require(ok); }
    function relay(C other) external pure { other.f(0); assert(true); }`);

  test('and not by its panic', () => {
    expect(run([...deployed, call('f(uint256)', [2])], assertFails(1))).toBeUndefined();
    expect(run([...deployed, call('f(uint256)', [2])], assertFails(0))).toMatch(/the assert is not seen to fail/);
  });

  test('though a require masks it', () => {
    expect(run([...deployed, call('masked()')], assertFails(1))).toBeUndefined();
  });

  test('so O cannot forge it', () => {
    const asked = callOut(bob, { data: selector('f(uint256)') + word(0), mode: 'static' });
    const moves = [...deployed, call('relay(address)', [bob]), asked, refuses(panic)];
    expect(run(moves, assertFails(2))).toMatch(/relay reverts with 0x4e487b71.*the assert is not seen to fail/);
  });
});

test('on 2,300 gas O can read and write transient storage, and cannot write or pay', () => {
  const { run } = contract(`
    uint x = 7; uint transient t;
    function pay() external payable { payable(msg.sender).transfer(msg.value); }
    function get() external view returns (uint) { return x; }
    function mark() external { t = 1; }
    function set() external { x = 8; }`);
  for (const ether of [0n, 1n]) {
    const paid = [...deployed, call('pay()', [], { ether }), callOut(alice, { ether, mode: 'stipend' })];
    expect(
      run([...paid, call('get()'), returns(word(7)), call('mark()'), returns(), call('set()'), reverts()]),
    ).toBeUndefined();
    expect(run([...paid, call('get()'), returns(word(8))])).toMatch(/get returns 0x0+7/);
    expect(run([...paid, call('set()'), returns()])).toMatch(/set reverts/);
    expect(run([...paid, call('pay()', [], { ether: 1n })])).toMatch(/no ether can be sent/);
  }
});

test('a transaction has its block, its origin and its transient storage', () => {
  const { run, state } = contract(`
    uint transient t;
    function f() external returns (uint, uint, address) { return (t++, block.timestamp, tx.origin); }`);
  const f = (rest, ...results) => [call('f()', [], rest), returns(results.map(word).join(''))];
  const first = [...deployed, ...f(fresh({ timestamp: 9n }, bob), 0, 9, bob)];
  const ending = (moves) => run([...first, ...moves], undefined, [state({})]);
  expect(ending([...f({}, 1, 9, bob), ...f(fresh({ timestamp: 10n }, alice), 0, 10, alice)])).toBeUndefined();
  expect(ending(f(fresh({}, bob), 1, 9, bob))).toMatch(/f returns/);
  expect(ending(f(fresh({ timestamp: 8n }, bob), 0, 8, bob))).toMatch(/cannot go back/);
});

test("O's accounts have the balance and the code that the play reads, if a chain could show them", () => {
  const body = `function f(address a) external view returns (uint, uint) { return (a.balance, a.code.length); }`;
  const readings = [
    { kind: 'balance', address: bob, value: 5n },
    { kind: 'code', address: bob, value: 3n },
  ];
  const moves = [...deployed, call('f(address)', [bob], { readings, ...fresh({}, bob) }), returns(word(5) + word(3))];
  const under = (evmVersion) => {
    const { run, state } = contract(body, { evmVersion });
    return run(moves, undefined, [state({})]);
  };
  expect(under('prague')).toBeUndefined();
  expect(under('cancun')).toBe('on the EVM bob can have no code');
});

test('an invariant view is asked after the forced ether', () => {
  const { run, state } = contract(
    'function invariant_empty() external view returns (bool) { return address(this).balance == 0; }',
  );
  const forced = [{ to: ownAddress, amount: 1n }];
  expect(run(deployed, viewFails('invariant_empty', { forced }), [state({}, 1n)])).toBeUndefined();
  expect(run(deployed, viewFails('invariant_empty'), [state({}, 0n)])).toBe('on the EVM invariant_empty returns true');
});

test('a created contract has the address of the play, and a library is linked', () => {
  const { run, state } = subject(
    `library L { function twice(uint x) external pure returns (uint) { return 2 * x; } }
     contract Child { uint n; function set(uint x) external { n = L.twice(x); } }
     contract C { function make() external returns (Child) { return new Child(); } }`,
    ['C', 'Child'],
  );
  const target = createdAddress(1, 1n);
  const moves = [...deployed, call('make()'), returns(word(target)), call('set(uint256)', [4], { target }), returns()];
  expect(run(moves, undefined, [state({}), state({ n: number(8) }, 0n, 1, target)])).toBeUndefined();
  expect(run(moves, undefined, [state({})])).toBe('the EVM ends with 2 contracts, and not 1');
});

test('packed values, structs, arrays and strings are found in storage', () => {
  const long = 'a'.repeat(40);
  const { run, state } = contract(`
    struct S { int8 a; uint b; }
    bool flag = true; int16 small = -2; S[] list; uint8[3] few = [1, 2, 3]; string short = "hi"; string long = "${long}";
    constructor() { list.push(); list.push(S(-1, 5)); }`);
  const bytes = (text) => ({ kind: 'bytes', data: Buffer.from(text).toString('hex') });
  const list = (b) => ({
    kind: 'array',
    length: 2n,
    items: [[1n, { kind: 'struct', members: [number(-1), number(b)] }]],
  });
  const few = { kind: 'array', length: 3n, items: [0n, 1n, 2n].map((index) => [index, number(index + 1n)]) };
  const right = { flag: number(1), small: number(-2), list: list(5), few, short: bytes('hi'), long: bytes(long) };
  const ending = (changes) => run(deployed, undefined, [state({ ...right, ...changes })]);
  expect(ending({})).toBeUndefined();
  expect(ending({ small: number(-3) })).toBe('on the EVM C.small ends as -2, and not -3');
  expect(ending({ list: list(6) })).toBe('on the EVM C.list[1].b ends as 5, and not 6');
  expect(ending({ short: bytes('ho') })).toMatch(/C.short/);
  expect(ending({ long: bytes(`${long.slice(1)}b`) })).toMatch(/C.long/);
});

test('a play that does not end is given up, and the next one runs', () => {
  const { compilation, play, run, state } = contract('function spin() external pure { while (true) {} }');
  expect(disagreement(play([...deployed, call('spin()'), returns()]), compilation, 100)).toMatch(/did not finish/);
  expect(run(deployed, undefined, [state({})])).toBeUndefined();
});

test('a contract may be larger than a chain allows', () => {
  const { run, assertFails, compilation } = contract(`
    function text() external pure returns (string memory) { return "${'a'.repeat(50_000)}"; }
    function f() external pure { assert(false); }`);
  expect(Object.values(compilation.artifacts)[0].runtime.object.length / 2).toBeGreaterThan(49_152);
  expect(run([...deployed, call('f()')], assertFails())).toBeUndefined();
});

test('an assert is known by its place in code that only compiles through the IR', () => {
  const names = Array.from({ length: 18 }, (_, index) => `a${index}`);
  const { run, assertFails, compilation } = contract(`
    uint s;
    function deep() external { ${names.map((name) => `uint ${name} = s++;`).join(' ')} s = ${names.join(' ^ ')}; }
    function f(uint x) external pure { assert(x != 1); assert(x != 2); }`);
  expect(compilation.viaIr).toBe(true);
  for (const x of [1, 2]) {
    expect(run([...deployed, call('f(uint256)', [x])], assertFails(x - 1))).toBeUndefined();
    expect(run([...deployed, call('f(uint256)', [x])], assertFails(2 - x))).toMatch(/the assert is not seen to fail/);
  }
});

test("O's revert undoes what it wrote to transient storage", () => {
  const { run, state } = contract(`
    uint transient t;
    function mark() external { t = 1; }
    function f() external returns (bool ok, uint seen) { (ok, ) = msg.sender.call(""); seen = t; }`);
  const marked = [...deployed, call('f()'), callOut(alice), call('mark()'), returns()];
  expect(run([...marked, answers(), returns(word(1) + word(1))], undefined, [state({})])).toBeUndefined();
  expect(run([...marked, refuses(), returns(word(0) + word(0))], undefined, [state({})])).toBeUndefined();
});

test('a re-entrancy needs both sides to run as they say, and to end apart', () => {
  const { text, names, play: attack } = attacks.reenteredAcross;
  const file = compiled(text, names);
  const play = attack(file);
  const against = (closest) => disagreement({ ...play, failure: { ...play.failure, closest } }, file.compilation);
  expect(against(play.failure.closest)).toBeUndefined();
  expect(against({ ...play.failure.closest, contracts: [file.state({ total: number(5) })] })).toBe(
    'with the calls made one after another, on the EVM C.total ends as 4, and not 5',
  );
  expect(against(play)).toMatch(/leave the same state/);
});
