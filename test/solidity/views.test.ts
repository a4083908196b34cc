import { expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { prove } from '../../src/analysis/prove.js';
import { jobs } from '../../src/engine/jobs.js';
import { context } from '../support/context.js';
import { mainOf, mainViaIr } from './support/differential.js';

// A view is taken to change nothing. Each of these does, or lets O do something that it could not do otherwise.

const overridden = (view: string, body: string): string => `
  abstract contract Base { uint256 total; modifier counted() virtual { _; } ${view} }
  contract Main is Base { modifier counted() override { ${body} _; }`;
const pastSibling = (body: string): string => `
  abstract contract A { function h() internal view virtual {} }
  abstract contract X { uint256 total; function h() internal virtual { ${body} } }
  abstract contract B is A { function peek() external view { super.h(); } }
  contract Main is A, X, B { function h() internal view override(A, X) {}`;
const siblingAsValue = (view: string, body: string): string => `
  abstract contract A { function h() internal view virtual {} }
  abstract contract X { uint256 total; function h() internal virtual { ${body} } }
  abstract contract B is A { function() internal view g; constructor() { g = super.h; } ${view} }
  contract Main is A, X, B { function h() internal view override(A, X) {}`;
const peekByValue = 'function peek() external view { g(); }';
const peek = 'function peek() external view counted {}';
const lostUpdate = 'uint256 v = total; (bool ok, ) = msg.sender.call(""); require(ok); total = v + 1;';
const untouched = 'function t() external view { assert(total == 0); }';

test.each([
  ['an overridden modifier re-enters', `${overridden(peek, lostUpdate)} }`, 'fails'],
  ["a sibling's function re-enters", `${pastSibling(lostUpdate)} }`, 'fails'],
  ['an overridden modifier leaves the scope', `${overridden(peek, 'total = gasleft();')} ${untouched} }`, 'unknown'],
  ["a sibling's function leaves the scope", `${pastSibling('total = gasleft();')} ${untouched} }`, 'unknown'],
  ['a stored function of a sibling re-enters', `${siblingAsValue(peekByValue, lostUpdate)} }`, 'fails'],
  [
    'a stored function of a sibling leaves the scope',
    `${siblingAsValue(peekByValue, 'total = gasleft();')} ${untouched} }`,
    'unknown',
  ],
  [
    'an invariant calls a stored function of a sibling',
    `${siblingAsValue('function invariant_ok() external view returns (bool) { g(); return true; }', 'total = 1;')} ${untouched} }`,
    'fails',
  ],
  [
    'a function with no body leads to an overridden modifier',
    `${overridden('function h() internal view virtual; function peek() external view { h(); } function w() internal view counted {}', lostUpdate)}
      function h() internal view override { w(); } }`,
    'fails',
  ],
  [
    'an invariant writes',
    `${overridden('function invariant_ok() external view counted returns (bool) { return true; }', 'total = 1;')} ${untouched} }`,
    'fails',
  ],
  [
    'a pure function reads the sender',
    `${overridden('function p() internal pure counted {}', 'total = uint160(msg.sender);')} function f() external { p(); } ${untouched} }`,
    'fails',
  ],
])('a mutability is not trusted where %s', (_, text, verdict) => {
  const program = mainOf('trap.sol', text);
  expect(
    jobs.check({ files: program.files, bounds: program.bounds }, { ...context, load: () => program }).verdict,
  ).toBe(verdict);
});

test.each([0, 1])('with via_ir, a view that writes makes the order of operands matter: r == %i', (value) => {
  const view = 'function peek() internal view counted returns (uint) { return 0; }';
  const text = `${overridden(view, 'total = 1;')}
    function f() external { total = 0; uint r = total + peek(); assert(r == ${value}); } }`;
  expect(prove(mainViaIr(text), context, 1).assertions).toMatchObject([
    { verdict: 'unknown', reason: expect.stringContaining('order of evaluation') },
  ]);
});

test.each([
  ['calls O after it', 'gasleft(); Hook(msg.sender).run();', 'unknown'],
  ['calls O within it', 'blockhash(Hook(msg.sender).run());', 'unknown'],
  ['calls nobody', 'gasleft();', 'proved'],
])('where the contract catches its own failed write, and a view leaves the scope and %s', (_, body, verdict) => {
  const program = mainOf(
    'trap.sol',
    `interface Hook { function run() external view returns (uint); }
    contract Main { uint x; function look() external view { ${body} } function w() external { x = 0; }
      function b() external { (bool ok, ) = address(this).call(abi.encodeCall(this.w, ())); assert(ok); } }`,
  );
  expect(prove(program, context).verdict).toBe(verdict);
  expect(check(program, program.bounds, context).verdict).toBe(verdict === 'proved' ? 'holds' : verdict);
});

const hashOf = (call: string): string => `function t() external view { sha256(abi.encode(${call})); }`;
const fromItself = 'external view returns (uint) { assert(msg.sender != address(this)); return 1; }';

test.each([
  [
    'a function with no body',
    `abstract contract B { function h() internal view virtual returns (uint); ${hashOf('h()')} }
    contract Main is B { function h() internal pure override returns (uint) { assert(false); } }`,
  ],
  [
    'a modifier with no body',
    `abstract contract B { modifier m() virtual; function h() internal view m returns (uint) {} ${hashOf('h()')} }
    contract Main is B { modifier m() override { assert(false); _; } }`,
  ],
  [
    "a modifier's `_`",
    `library L { function ok() external pure {} }
    contract Main { modifier m() { try L.ok() { _; } catch {} } function t() external pure m { assert(false); } }`,
  ],
  [
    'an interface',
    `interface I { function g() external view returns (uint); }
    contract Main { function g() ${fromItself} ${hashOf('I(address(this)).g()')} }`,
  ],
  [
    'another function of the same selector',
    `interface I { function burn(uint256) external view returns (uint); }
    contract Main { function collate_propagate_storage(bytes16) ${fromItself} ${hashOf('I(address(this)).burn(0)')} }`,
  ],
])('an assertion that code out of scope reaches through %s is unknown', (_, text) => {
  expect(prove(mainOf('trap.sol', text), context, 1).assertions).toMatchObject([
    { verdict: 'unknown', reason: expect.stringContaining('out of scope') },
  ]);
});
