import { expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { outlookFrom } from '../../src/analysis/outlook.js';
import { checkPlainly } from '../../src/analysis/plain-search.js';
import { prove } from '../../src/analysis/prove.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { context, contextWithin } from '../support/context.js';
import { mainOf } from './support/differential.js';

// Each assertion here fails on a real chain, in a way that is easy to leave out of the game or the clauses.

const shared = `
  contract Empty {}
  type Amount is uint256;
  using { plus as + } for Amount global;
  function plus(Amount a, Amount) pure returns (Amount) { assert(false); return a; }`;

function verdictsOn(members: string): string[] {
  const { assertions } = prove(mainOf('trap.sol', `${shared} contract Main { ${members} }`), context, 1);
  return assertions.map(({ verdict }) => verdict);
}

test('a modifier that loops makes a constructor create several contracts', () => {
  const members = `
    Empty a; Empty b;
    modifier twice() { for (uint256 i; i < 2; i++) _; }
    constructor() twice { a = b; b = new Empty(); }
    function f() external view { assert(a == b); }`;
  expect(verdictsOn(members)).toEqual(['fails']);
});

test('ether can be forced on two contracts of one kind at once', () => {
  const members = `
    address a = address(new Empty()); address b = address(new Empty());
    constructor() { require(a.balance == 0 && b.balance == 0); }
    function f() external view { require(a.balance > 0 && b.balance > 0); assert(false); }`;
  expect(verdictsOn(members)).toEqual([expect.stringMatching(/fails|unknown/)]);
});

test.each([
  [
    'a call to a precompile',
    `function f() external {
      require(address(4).code.length == 0);
      (, bytes memory data) = address(4).call("a");
      assert(data.length == 0);
    }`,
  ],
  [
    'a struct that is nested too deep',
    `struct Tree { Tree[] kids; } Tree tree; bool grown;
    function f() external { tree.kids.push().kids.push().kids.push().kids.push(); grown = true; }
    function g() external view { assert(!grown); }`,
  ],
  [
    "a view's call of a function value",
    `function() internal pure returns (uint256) chosen = g;
    function g() internal pure returns (uint256) { assert(false); return 1; }
    function f() external view { sha256(abi.encode(chosen())); }`,
  ],
  ["a view's condition", 'function f() external view { if (gasleft() > 5) assert(false); }'],
  [
    "a view's bytes",
    `function g(bytes memory code) internal pure { if (code.length > 0) assert(false); }
    function f() external view { g(msg.sender.code); }`,
  ],
  [
    "a view's assignment in assembly",
    'function f() external view { uint256 n; assembly { n := timestamp() } if (n > 5) assert(false); }',
  ],
  ["a view's use of an operator", 'function f(Amount a) external pure { sha256(abi.encode(a + a)); }'],
  [
    "a view's call in assembly",
    `function g() external view { assert(msg.sender != address(this)); }
    function f(bytes memory data) external view {
      assembly { pop(staticcall(gas(), address(), add(data, 32), mload(data), 0, 0)) }
    }`,
  ],
])('what %s may lead to is unknown', (_, members) => {
  expect(verdictsOn(members)).toEqual(['unknown']);
});

test.each([
  ['assembly', 'address to; assembly { to := 4 }'],
  ['decoding', 'address to = abi.decode(abi.encode(4), (address));'],
])('a search does not pass over a call to a precompile whose address comes from %s', (_, declaration) => {
  const text = `contract Main { function f() external { ${declaration} to.call(""); assert(false); } }`;
  const program = mainOf('trap.sol', text);
  expect(check(program, program.bounds, context).assertions[0]?.reason).toMatch(/meets a call to a precompile/);
});

test('a search meets a function whose arguments no move can carry', () => {
  const text = 'contract Main { function f(uint256[500] memory a) external { assert(a[0] == 0); } }';
  const program = mainOf('trap.sol', text);
  expect(check(program, program.bounds, context).assertions[0]?.reason).toMatch(/a path meets passing a fixed array/);
});

test('an assertion is not said to hold at all bounds if a longer play leaves the scope', () => {
  const text = `contract Main {
    uint256 x; uint256 y; uint256 n;
    function count() external { n++; }
    function leave() external { require(n == 50); selfdestruct(payable(msg.sender)); }
    function add(uint8 a) external { x += a; y += a; }
    function addTwice(uint8 a) external { x += 2 * uint256(a); y += a; }
    function g() external view { assert(y <= x); }
  }`;
  const [assertion] = check(mainOf('trap.sol', text), { k: 3, l: 20, loops: 4 }, context).assertions;
  expect([assertion?.verdict, assertion?.atAllBounds]).toEqual(['holds', undefined]);
});

test('a view that is out of scope leaves an assertion that it cannot reach proved', () => {
  const members = `
    function g() external view { assert(msg.sender != address(this)); }
    function f() external view { assembly { pop(staticcall(gas(), 2, 0, 32, 0, 32)) } sha256(""); }`;
  expect(verdictsOn(members)).toEqual(['proved']);
});

test.each([
  ['view', 'holds'],
  ['', 'unknown'],
])('with no assertion, what is out of scope in a "%s" function makes the file %s', (mutability, verdict) => {
  const program = mainOf('trap.sol', `contract Main { function f() external ${mutability} { sha256(""); } }`);
  expect(check(program, program.bounds, context).verdict).toBe(verdict);
});

test('with no assertion, a file is unknown if a construct that is out of scope is neither met nor ruled out', () => {
  const text = `contract Main { function f() external { selfdestruct(payable(msg.sender)); } }`;
  const program = mainOf('trap.sol', text);
  const { verdict, diagnostics } = check(program, program.bounds, contextWithin(0));
  expect([verdict, diagnostics[0]?.message]).toEqual([
    'unknown',
    expect.stringMatching(/selfdestruct.* is out of scope/),
  ]);
});

test('a view that may forge a function value may write, so nothing is safe from it', () => {
  const members = `uint256 total; function add() internal { total = 1; }
    function peek() external view { function() f = add; function() view g; assembly { g := f } g(); }`;
  const program = mainOf('trap.sol', `contract Main { ${members} }`);
  expect(check(program, program.bounds, context).verdict).toBe('unknown');
  expect(verdictsOn(`${members} function h() external view { assert(total == 0); }`)).toEqual(['unknown']);
});

test('a length of bytes that is not followed is not blamed on the bound on loops', () => {
  const text =
    'contract Main { function f(bytes memory b, uint i) external pure { require(i > 500); assert(b[i] != 0x01); } }';
  const program = mainOf('trap.sol', text);
  const [assertion] = check(program, program.bounds, context).assertions;
  expect(assertion?.cutAt?.map(({ bound }) => bound)).toEqual(['lengths']);
  const [unproved] = prove(program, context, 2).assertions;
  expect([unproved?.verdict, unproved?.holdsWithin]).toEqual(['unknown', undefined]);
});

/** With `n` at 0, one call with 51 bytes fails, and no search follows that length. */
const pastLengths = (others: string): string => `contract Main { uint n;
  modifier m(bool k) { assert(k); _; }
  function a(bytes calldata d) external m(d.length != 2 * n + 51 || d[n] != 0x01) {}
  function inc() external { n++; } ${others} }`;

test('a counterexample is not called the shortest where lengths of bytes were left out', () => {
  const program = mainOf('trap.sol', pastLengths('function b() external m(n < 1) {}'));
  const bounds = { k: 1, l: 3, loops: 1 };
  for (const { assertions } of [check(program, bounds, context), checkPlainly(program, bounds, context, false)])
    expect(assertions).toMatchObject([{ verdict: 'fails', counterexample: { shortest: false } }]);
  expect(outlookFrom(initialConfiguration(program), bounds, context)).toMatchObject({ shortest: false, isFinal: true });
});

test('a counterexample is not called the shortest where a path to its assertion leaves the scope', () => {
  const text = `contract Main { uint n; function inc() external { n++; }
    function jump() external { n = gasleft(); } function t() external view { assert(n < 2); } }`;
  const program = mainOf('trap.sol', text);
  expect(check(program, program.bounds, context).assertions).toMatchObject([{ counterexample: { shortest: false } }]);
});

test('two asserts with the same code are told apart in a contract that has to be optimized', () => {
  // With v = 0 no signature is valid, so only `b` runs. `deep` has too many parameters for the plain compiler.
  const text = `contract Main {
    function f(bytes32 h, uint x) external pure { if (ecrecover(h, 0, 0, 0) != address(0)) a(x); else b(x); }
    function a(uint x) internal pure { assert(x != 0); }
    function b(uint x) internal pure { assert(x != 0); }
    function deep(${Array(12).fill('uint')}) external pure {} }`;
  const { assertions } = check(mainOf('trap.sol', text), { k: 2, l: 1 }, context);
  expect(assertions.map(({ verdict }) => verdict)).toEqual(['unknown', 'fails']);
});
