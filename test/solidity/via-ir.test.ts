import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { prove } from '../../src/analysis/prove.js';
import { context } from '../support/context.js';
import { seeded } from '../support/seeded.js';
import { mainOf, mainViaIr, playsOf } from './support/differential.js';

test('with via_ir, what stays in scope is evaluated as on its bytecode', () => {
  const program = mainViaIr(readFileSync('test/solidity/contracts/order.sol', 'utf8'));
  const { differences, outOfScope } = playsOf(program, seeded(0, 8).numRuns);
  expect(differences).toEqual([]);
  const refused = [...outOfScope].map((line) => line.split(':')[0]);
  expect(refused).toContain('operators');
  expect(refused.filter((name) => /^(stop|constant|copyToLocals)/.test(name))).toEqual([]);
});

const main = (members: string): string => `contract Main { ${members} }`;
const verdictOn = (program): string => prove(program, context, 2).verdict;

test.each([
  [
    "a base's argument is evaluated before any variable has its value",
    `abstract contract Capped { uint cap; constructor(uint c) { cap = c; } }
    contract Main is Capped { uint most = 1000; constructor() Capped(most) {} function t() external view { assert(cap == most); } }`,
  ],
  [
    "a base's constructor runs before the variables of its heirs have their values",
    `abstract contract Token { uint supply; constructor() { supply = unit(); } function unit() internal view virtual returns (uint); }
    contract Main is Token { uint one = 6; function unit() internal view override returns (uint) { return one; }
      function t() external view { assert(supply == 6); } }`,
  ],
  [
    "a variable's first value replaces what a base's constructor wrote",
    `abstract contract A { constructor() { init(); } function init() internal virtual; }
    contract Main is A { uint x = 7; function init() internal override { x = 9; } function t() external view { assert(x == 9); } }`,
  ],
  [
    'the arguments that a contract gives its bases come before those that a base gives',
    `abstract contract Ids { uint n; function next() internal returns (uint) { return ++n; } }
    abstract contract A is Ids { uint a; constructor(uint x) { a = x; } }
    abstract contract C is Ids { constructor(uint) {} }
    abstract contract B is C { constructor() C(next()) {} }
    contract Main is A, B { constructor() A(next()) {} function t() external view { assert(a == 2); } }`,
  ],
  [
    'the left operand fails before the right one reverts',
    main(`function a(uint x) internal pure returns (uint) { assert(x != 0); return x; }
      function f(uint8 x) external pure returns (uint) { return a(x) + 100 / x; }`),
  ],
])('only with via_ir, %s', (_, text) => {
  expect([verdictOn(mainOf('legacy.sol', text)), verdictOn(mainViaIr(text))]).toEqual(['proved', 'fails']);
});

const counter = 'uint n; function next() internal returns (uint) { return ++n; }';

test.each([
  [
    'a pure function writes to the memory that it is given',
    `struct Cursor { uint at; } function next(Cursor memory c) internal pure returns (uint) { return ++c.at; }
    function t() external pure { Cursor memory c; assert(next(c) * 256 + next(c) == 513); }`,
  ],
  [
    'arguments are named in another order',
    `${counter} function minus(uint a, uint b) internal pure returns (uint) { return b - a; }
    function t() external { n = 0; assert(minus({b: next(), a: next()}) == 1); }`,
  ],
  [
    'members are named in another order',
    `${counter} struct S { uint a; uint b; } function t() external { n = 0; assert(S({b: next(), a: next()}).a == 1); }`,
  ],
  [
    "a modifier's argument assigns a result",
    `modifier m(uint v) { if (v == 0) _; } function g() internal pure m(r = 5) returns (uint r) {}
    function t() external pure { assert(g() == 5); }`,
  ],
  [
    'a later argument changes storage that an earlier one copies',
    `uint[1] a; function set() internal returns (uint) { return a[0] = 1; }
    function first(uint[1] memory m, uint) internal pure returns (uint) { return m[0]; }
    function t() external { a[0] = 0; assert(first(a, set()) == 0); }`,
  ],
])('with via_ir nothing is proved where %s', (_, members) => {
  expect([verdictOn(mainOf('legacy.sol', main(members))), verdictOn(mainViaIr(main(members)))]).toEqual([
    'proved',
    'unknown',
  ]);
});

test('with via_ir, a pure function that only reads memory leaves the order free', () => {
  const text =
    main(`function sum(uint8[2] memory a) internal pure returns (uint total) { total += a[0]; total += a[1]; }
    function t(uint8[2] memory a) external pure { assert(sum(a) + sum(a) <= 1020); }`);
  expect(verdictOn(mainViaIr(text))).toBe('proved');
});

test('with via_ir, so does assembly that only reads memory', () => {
  const text = main(`function size(bytes memory b) internal pure returns (uint r) { assembly { r := mload(b) } }
    function t(bytes memory b) external pure { assert(b.length == size(b)); }`);
  expect(verdictOn(mainViaIr(text))).toBe('proved');
});

test.each([
  ['uint[]', '2**60'],
  ['bytes', '2**64 - 1'],
])('only with via_ir, `new %s(%s)` is refused with a panic', (type, length) => {
  const text = main(`function make(uint n) external pure { new ${type}(n); }
    function t() external view { try this.make(${length}) {} catch Panic(uint) { assert(false); } catch {} }`);
  const verdicts = [mainOf('legacy.sol', text), mainViaIr(text)].map(
    (program) => check(program, { k: 3, l: 1 }, context).verdict,
  );
  expect(verdicts).toEqual(['holds', 'fails']);
});

test.each([
  ['with via_ir', mainViaIr],
  ['without it', (text) => mainOf('legacy.sol', text)],
])('a contract that is too deep for the stack unless it is optimized is not refused, %s', (_, load) => {
  const members = Array.from({ length: 18 }, (_, at) => `uint m${at};`).join(' ');
  const text = main(`struct Order { ${members} } mapping(uint => Order) public orders;
    function f(uint x) external { orders[x].m0 = 1; assert(x != 1); assert(x != 2); }`);
  const { assertions } = check(load(text), { k: 1, l: 1 }, context);
  expect(assertions.map(({ verdict }) => verdict)).toEqual(['fails', 'fails']);
});

test("with via_ir, an assert is known by its place although the compiler's routines have a constant's", () => {
  const text = main(`uint constant ONE = 1; uint constant MOST = ONE + 2;
    function f(uint x) external pure { assert(x != MOST); assert(x != ONE); }`);
  const { assertions } = check(mainViaIr(text), { k: 1, l: 1 }, context);
  expect(assertions.map(({ verdict }) => verdict)).toEqual(['fails', 'fails']);
});
