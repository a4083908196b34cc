import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { prove } from '../../src/analysis/prove.js';
import { requireProgram } from '../../src/front-ends.js';
import { context } from '../support/context.js';

function proved(name, text, contract) {
  const { verdict, assertions } = prove(requireProgram({ library: { name, text }, contract }), context);
  return { verdict, facts: assertions.flatMap(({ invariant }) => invariant ?? []) };
}

const ofFile = (path, contract) => proved(path, readFileSync(path, 'utf8'), contract);
const ofBody = (body, contract) => proved('C.sol', `pragma solidity ^0.8.0; contract C { ${body} }`, contract);
const always = 'between transactions and in every callback';

test.each([
  ['Dao', `${always}: owed ≤ address(this).balance`],
  ['HookToken', `${always}: sum(balanceOf) = 100`],
  ['Auction', `${always}: highestBid + sum(refunds) ≤ address(this).balance`],
  ['ReadOnly', `${always}: pool = Pool#1`],
])('the fix of %s is proved in its own words', (name, fact) => {
  const { verdict, facts } = ofFile(`samples/solidity/${name}-fixed.sol`);
  expect(verdict).toBe('proved');
  expect(facts).toContain(fact);
});

test("the sum of an OpenZeppelin token's balances is its supply, for all its unchecked arithmetic", () => {
  const { verdict, facts } = ofFile('bench/contracts/Token.sol', { invariants: ['sum(_balances) == totalSupply()'] });
  expect(verdict).toBe('proved');
  expect(facts).toContain('between transactions: _totalSupply ≤ type(uint256).max');
});

test.each([{ invariants: ['n < 2'] }, { assumptions: ['n < 2'] }, { deploy: '1' }])(
  'with %o, the EVM still confirms an assert that fails',
  (contract) => {
    const text = `pragma solidity ^0.8.0;
      contract C { uint n; constructor(uint8 m) { n = m % 2; } function f(uint x) external { n = 1; assert(x != 3); } }`;
    const program = requireProgram({ library: { name: 'C.sol', text }, contract });
    for (const { assertions } of [check(program, { k: 1, l: 1 }, context), prove(program, context)])
      expect(assertions.filter(({ verdict }) => verdict === 'fails')).toMatchObject([{ text: 'assert(x != 3)' }]);
  },
);

test("a proof of a modifier's safe copy shows that the other's counterexample is a shortest one", () => {
  const text = `pragma solidity ^0.8.0; interface Hook { function tell() external; }
    contract C { uint n; uint a; uint b;
      modifier checks(bool condition) { assert(condition); _; }
      function add(Hook hook, uint x) external { require(x < 100); a += x; b += 2 * x; hook.tell(); }
      function double(Hook hook) external { a *= 2; b *= 2; hook.tell(); }
      function count() external { n++; }
      function broken() external checks(n != 2) {}
      function safe() external checks(b == 2 * a) {} }`;
  const program = requireProgram({ library: { name: 'C.sol', text }, contract: { name: 'C' } });
  expect(check(program, program.bounds, context).assertions).toMatchObject([
    { verdict: 'fails', counterexample: { shortest: true } },
  ]);
});

test('--assume is part of what is proved', () => {
  const body =
    'address owner = msg.sender; uint fee; function set(uint to) external { require(msg.sender == owner); fee = to; }';
  expect(ofBody(body, { invariants: ['fee == 0'] }).verdict).toBe('fails');
  expect(ofBody(body, { invariants: ['fee == 0'], assumptions: ['msg.sender != owner'] }).verdict).toBe('proved');
});

test('two items of a mapping are bounded together only at different keys', () => {
  const body = (guard) => `mapping(address => uint) m; constructor() { m[msg.sender] = 9; }
    function f(address a, address b) external view { require(${guard}); assert(m[a] + m[b] <= 9); }`;
  expect(ofBody(body('a != b')).verdict).toBe('proved');
  expect(ofBody(body('true')).verdict).toBe('fails');
});

test('check follows a length of bytes that the code asks for', () => {
  const text =
    'pragma solidity ^0.8.0; contract C { function f(bytes calldata b) external pure { if (b.length == 65) assert(b[64] == 0); } }';
  const program = requireProgram({ library: { name: 'C.sol', text } });
  expect(check(program, program.bounds, context).verdict).toBe('fails');
});

test('a late write behind a lock keeps the contract solvent', () => {
  const body = (guard) => `mapping(address => uint) stakes; uint total; bool locked;
    modifier guard() { require(${guard}); locked = true; _; locked = false; }
    function stake() external payable guard { stakes[msg.sender] += msg.value; total += msg.value; }
    function unstake() external guard {
      (bool ok, ) = msg.sender.call{value: stakes[msg.sender]}(""); require(ok);
      total -= stakes[msg.sender]; stakes[msg.sender] = 0;
    }`;
  const solvent = { invariants: ['address(this).balance >= total'] };
  expect(ofBody(body('!locked'), solvent).verdict).toBe('proved');
  expect(ofBody(body('true'), solvent).verdict).toBe('fails');
});

const nft = (body) => `pragma solidity ^0.8.24;
  import "@openzeppelin/contracts/token/ERC721/ERC721.sol"; import "@openzeppelin/contracts/utils/ReentrancyGuard.sol";
  contract Drop is ERC721("A", "A"), ReentrancyGuard { uint next; mapping(address => uint) minted; ${body} }`;
const mint = 'require(minted[msg.sender] == 0); _safeMint(msg.sender, next++); assert(++minted[msg.sender] == 1);';

test("a limit on an OpenZeppelin token's mints is proved from the guard, which has its constant's name", () => {
  const uri = 'function _baseURI() internal pure override returns (string memory) { return "a"; }';
  const { verdict, facts } = proved('Drop.sol', nft(`${uri} function mint() external nonReentrant { ${mint} }`));
  expect(verdict).toBe('proved');
  expect(facts).toContain('across a callback (while in scope): Uint256Slot(REENTRANCY_GUARD_STORAGE) does not change');
});

test('without the guard, the limit fails in the hook of _safeMint', () => {
  expect(proved('Drop.sol', nft(`function mint() external { ${mint} }`)).verdict).toBe('fails');
});

test("a fact about one function's copy of a modifier's loop is not said of the loop", () => {
  const { verdict, facts } = ofBody(`uint x; uint y;
    modifier rounds(uint k) { for (uint i; i < k; i++) y = x; _; }
    modifier sevens() { x = 7; y = 7; _; }
    function a(uint k) external rounds(k) {}
    function set(uint v) external { x = v; }
    function b(uint k) external sevens rounds(k) { assert(y == 7); }`);
  expect(verdict).toBe('proved');
  expect(facts.filter((fact) => fact.endsWith('round: x = 7'))).toEqual([]);
  expect(facts).toContainEqual(expect.stringMatching(/starts a round \(form \d of 2\): x = 7/));
});

test.each([
  [
    'a view goes on to it',
    'function look(uint k) external view returns (uint) { uint g = gasleft(); return spin(k) + g; }',
  ],
  ['it is an operand', 'function look() external view returns (bytes32) { return blockhash(spin(3)); }'],
  [
    'no move can call the view',
    'function look(uint[500] calldata a) external view returns (uint) { return spin(a[0]); }',
  ],
  [
    'an invariant goes on to it',
    'function invariant_a() external view returns (bool) { gasleft(); return spin(3) > 0; }',
  ],
])('a fact about a loop is only of the runs in scope, where %s', (_, view) => {
  const { verdict, facts } = ofBody(`uint x;
    function spin(uint k) internal view returns (uint y) { y = 7; for (uint i; i < k; i++) y = x; } ${view}
    function set(uint v) external { x = v; }
    function b(uint k) external { x = 7; assert(spin(k) == 7); }`);
  // An invariant that leaves the scope is itself unknown.
  expect(verdict).toBe(view.includes('invariant_') ? 'unknown' : 'proved');
  expect(facts).toContainEqual(expect.stringMatching(/^whenever the loop .* a round \(while in scope\): x = 7$/));
});
