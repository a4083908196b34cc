import { expect, test, vi } from 'vitest';
import { Suspects } from '../../src/analysis/reentrancy/suspects.js';
import type { Report } from '../../src/analysis/report/report.js';
import type { Program } from '../../src/core/program.js';
import { jobs } from '../../src/engine/jobs.js';
import { loadWith } from '../../src/front-end/load.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { solidity } from '../../src/solidity/front-end.js';
import { folderWith, holi } from '../cli/holi.js';
import { forgeTest } from '../solidity/support/forge.js';
import { context } from '../support/context.js';
import { debuggerOn, pane } from '../tui/screen.js';

function contractWith(members: string, imports = ''): string {
  return `pragma solidity ^0.8.28; ${imports}
    interface Hook { function run() external; }
    contract C { uint a; uint b; ${members} }`;
}

function check(program: Program): Report {
  return jobs.check({ files: program.files, bounds: program.bounds }, { ...context, load: () => program });
}

function load(members: string, imports = ''): Program {
  const text = contractWith(members, imports);
  const { program, diagnostics } = loadWith(solidity, { library: { name: 'C.sol', text } });
  if (!program) throw new Error(diagnostics[0]?.message);
  return program;
}

const lostUpdate = 'uint v = a; Hook(msg.sender).run(); a = v + 1;';

test.each([
  [
    'a transient lock',
    `bool transient busy; function f() external { require(!busy); busy = true; ${lostUpdate} busy = false; }`,
  ],
  [
    'the gas of a transfer',
    'function f() external payable { uint v = a; payable(msg.sender).transfer(1); a = v + 1; }',
  ],
  [
    'a stored call to anyone, made after its effects',
    `bytes[] queue; function add(bytes calldata data) external { queue.push(data); }
     function all() external view returns (bytes[] memory) { return queue; }
     function run(address to) external payable { (bool ok, ) = to.call{value: 1}(queue[a++]); require(ok); }`,
  ],
  [
    'a lock around a loop over a stored array',
    `bool busy; Hook[] hooks; function add(Hook hook) external { require(!busy); hooks.push(hook); }
     function f() external { require(!busy); busy = true; for (uint i; i < hooks.length; i++) { hooks[i].run(); a = i; } busy = false; }`,
  ],
  ['a late write of the time', 'function f() external { Hook(msg.sender).run(); a += 1; b = block.timestamp; }'],
  [
    'what only the constructor sets',
    `uint immutable mode; constructor(uint m) { require(m > 0); mode = m; } function f() external { if (mode == 0) { ${lostUpdate} } }`,
  ],
])('%s: clean from any state', { timeout: 120_000 }, (_, members) => {
  const program = load(members);
  const suspects = new Suspects(initialConfiguration(program), program.bounds, context);
  expect(suspects.sites.length).toBeGreaterThan(0);
  expect(suspects.openSites()).toEqual([]);
});

test.each([
  ['a lost update', `function f() external { ${lostUpdate} }`],
  [
    'a transient lock that another function lacks, some time later',
    `bool transient busy; function f() external { require(!busy && block.timestamp > 5); busy = true; ${lostUpdate} busy = false; }
     function g() external { a += block.timestamp; b = a; }`,
  ],
  ['one that needs forced ether', `function f() external { ${lostUpdate} require(address(this).balance > 0); }`],
])('%s is found with no flag, and both sides run on the EVM', { timeout: 120_000 }, (_, members) => {
  expect(check(load(members)).reentrancy).toMatchObject([{ verdict: 'fails', counterexample: { confirmed: 'evm' } }]);
});

const catcher = `uint transient t; function write() external { require(msg.sender == address(this)); a = 1; }
  function g() external { try this.write() {} catch { t = 1; } }`;

test.each([
  ['with its effects first', 'payable(msg.sender).transfer(0);'],
  ['with a late write', 'payable(msg.sender).transfer(0); b = 1;'],
  [
    'that pays the contract itself',
    'payable(address(this)).transfer(0); } receive() external payable { Hook(address(0xb0b0b0)).run();',
  ],
])('a call that does something else on the gas of a transfer is found in a method %s', (_, body) => {
  expect(check(load(`${catcher} function f() external { ${body} }`)).verdict).toBe('fails');
});

test('ether that is forced in a callback is a step of the closest order', () => {
  const measure = 'uint v = address(this).balance; Hook(msg.sender).run(); a = address(this).balance - v;';
  const [finding] = check(load(`function f() external { ${measure} }`)).reentrancy;
  expect(finding.counterexample.closest.calls).toContain('force 1');
});

const guard = `bool busy; modifier guarded() { require(!busy); busy = true; _; busy = false; }`;
const token = `${guard} mapping(address => uint) held;
  function move(address to, uint n) external { held[msg.sender] -= n; unchecked { held[to] += n; } }
  function swap(address to, uint n) external guarded {
    held[msg.sender] -= n; a -= n; Hook(msg.sender).run(); a += n; unchecked { held[to] += n; } }`;
const mint = 'function mint(uint n) external guarded { a += n; unchecked { held[msg.sender] += n; } }';
const flag = `${guard} bool on; function set(bool value) external { on = value; }`;

test.each([
  ['balances that add up to the supply', 0, `${token} ${mint}`],
  ['balances that need not', 1, `${token} ${mint} function gift(uint n) external guarded { held[msg.sender] = n; }`],
  ['balances that do not at first', 1, `${token} ${mint} constructor(uint n) { held[msg.sender] = n; }`],
  [
    'balances that do not in a callback',
    1,
    `${token} ${mint} function lend(uint n) external guarded {
      uint v = a; a = n; Hook(msg.sender).run(); /* holi: allow-reentrancy */ a = v; }`,
  ],
  [
    'a flag that is checked twice',
    0,
    `${flag} function f() external guarded { require(on); Hook(msg.sender).run(); require(on); a += 1; }`,
  ],
  [
    'a flag that must change',
    1,
    `${flag} function f() external guarded { require(on); Hook(msg.sender).run(); require(!on); a += 1; }`,
  ],
  [
    'a flag that is checked and then used',
    1,
    `${flag} function f() external guarded { require(on); Hook(msg.sender).run(); a += on ? 1 : 2; }`,
  ],
])('%s: %i suspect calls', { timeout: 120_000 }, (_, count, members) => {
  const program = load(members);
  const suspects = new Suspects(initialConfiguration(program), program.bounds, context);
  suspects.openSites();
  suspects.lookHarder();
  expect(suspects.openSites()).toHaveLength(count);
});

test('answers that end alike are followed as one, but one that does not is kept', { timeout: 120_000 }, () => {
  const asking = (late: string): string => `${guard} function set(uint n) external { a = n; }
    function f() external guarded { uint v = a; (bool ok, bytes memory data) = msg.sender.call(""); require(ok);
      if (data.length == 0) b += v; else if (data.length == 1) b += v; else b += v + ${late}; }`;
  expect(['0', 'a'].map((late) => check(load(asking(late))).verdict)).toEqual(['holds', 'fails']);
});

test("a call in an imported library is listed, and allowed, at the user's own", { timeout: 120_000 }, () => {
  const imports = ['token/ERC20/utils/SafeERC20', 'utils/Address', 'utils/LowLevelCall']
    .map((path) => `import "@openzeppelin/contracts/${path}.sol";`)
    .join(' ');
  const members = `${guard} mapping(address => uint) owed;
    function earn() external { owed[msg.sender] += 2; }
    function claim(IERC20 token) external guarded {
      SafeERC20.safeTransfer(token, msg.sender, owed[msg.sender]);
      owed[msg.sender] = 0; }
    function give(IERC20 token) external guarded { SafeERC20.safeTransfer(token, msg.sender, 1); }
    function poke() external guarded { LowLevelCall.callNoReturn(msg.sender, ""); }
    function meant() external guarded { uint v = owed[msg.sender];
      Address.sendValue(payable(msg.sender), 0); // holi: allow-reentrancy
      owed[msg.sender] = v + 1; }`;
  const listed = check(load(members, imports)).reentrancy?.map(({ file, line, verdict }) => [file, line, verdict]);
  expect(listed).toEqual([
    [undefined, 6, 'fails'],
    [undefined, 8, 'holds'],
    [undefined, 9, 'holds'],
  ]);
});

test('a finding is saved and replayed, and its Foundry test passes once it is fixed', {
  timeout: 240_000,
}, async () => {
  const text = contractWith(`function f() external { ${lostUpdate} }`);
  const cwd = folderWith({ 'foundry.toml': '', 'src/C.sol': text });
  expect((await holi(['check', 'src/C.sol', '--save', 'out'], { cwd })).exit).toBe(1);
  const [replayed, client] = await Promise.all(
    ['replay', 'client'].map((command) => holi([command, 'src/C.sol', 'out/C-3-70.trace'], { cwd })),
  );
  expect([replayed.exit, replayed.stdout]).toEqual([1, expect.stringContaining('a is 1, but that order leaves 2.')]);
  const results = forgeTest({
    'src/C.sol': text,
    'src/Fixed.sol': text.replace('v + 1', 'a + 1'),
    'test/C.t.sol': client.stdout,
    'test/Fixed.t.sol': client.stdout.replace('src/C.sol', 'src/Fixed.sol'),
  });
  expect(results).toEqual({ 'test/C.t.sol': ['re-entrancy changes a'], 'test/Fixed.t.sol': ['passes'] });
});

test('in the debugger, a hint points to it, x plays it and y explains it', { timeout: 120_000 }, async () => {
  const game = await debuggerOn(load(`function f() external { ${lostUpdate} }`), {
    width: 130,
    height: 40,
    hints: true,
  });
  await vi.waitFor(() => expect(game.text()).toContain('fails within 10 moves'), 60_000);
  expect(await game.type('x')).toContain('Re-entered at line 3');
  expect(pane(await game.type('y'), 'Why').join('\n')).toContain('a is 1, but that order leaves 2.');
});
