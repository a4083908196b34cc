import { expect, test } from 'vitest';
import { Suspects } from '../../src/analysis/reentrancy/suspects.js';
import type { Program } from '../../src/core/program.js';
import { jobs } from '../../src/engine/jobs.js';
import { loadWith } from '../../src/front-end/load.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { solidity } from '../../src/solidity/front-end.js';
import { context } from '../support/context.js';

function load(members: string): Program {
  const text = `pragma solidity ^0.8.28;
    interface Hook { function run() external; }
    contract C { uint a; uint b; ${members} }`;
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
  ['a late write of the time', 'function f() external { Hook(msg.sender).run(); a += 1; b = block.timestamp; }'],
  [
    'what only the constructor sets',
    `uint immutable mode; constructor(uint m) { require(m > 0); mode = m; } function f() external { if (mode == 0) { ${lostUpdate} } }`,
  ],
])('%s: clean from any state', { timeout: 120_000 }, (_, members) => {
  const program = load(members);
  const suspects = new Suspects(initialConfiguration(program), program.bounds, context);
  expect([suspects.sites.length, suspects.openSites().length]).toEqual([1, 0]);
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
  const program = load(members);
  const report = jobs.check({ files: program.files, bounds: program.bounds }, { ...context, load: () => program });
  expect(report.reentrancy).toMatchObject([{ verdict: 'fails', counterexample: { confirmed: 'evm' } }]);
});
