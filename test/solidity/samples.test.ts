import { readdirSync, readFileSync } from 'node:fs';
import solc from 'solc';
import { expect, test } from 'vitest';
import { check } from '../../src/analysis/check.js';
import { requireProgram } from '../../src/front-ends.js';
import { initialConfiguration } from '../../src/machine/build.js';
import { writeClient } from '../../src/trace/client.js';
import { readTrace } from '../../src/trace/format/read.js';
import { replay } from '../../src/trace/replay/replay.js';
import { context } from '../support/context.js';
import { forgeTest } from './support/forge.js';

test('the compiler has no warning for any sample', () => {
  const files = readdirSync('samples/solidity');
  const sources = files.map((name) => [name, { content: readFileSync(`samples/solidity/${name}`, 'utf8') }]);
  const settings = { outputSelection: { '*': { '*': ['evm.bytecode.object'] } } };
  const input = { language: 'Solidity', sources: Object.fromEntries(sources), settings };
  const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify(input)));
  expect(errors.map(({ formattedMessage }) => formattedMessage)).toEqual([]);
  expect(Object.keys(contracts)).toHaveLength(files.length);
});

test("check finds each sample's bug, and forge fails its test on the bug and passes it on the fix", () => {
  const names = ['Dao', 'HookToken', 'Auction', 'ReadOnly'];
  const files = names.flatMap((name) => {
    const [buggy, fixed] = [name, `${name}-fixed`].map((each) => `samples/solidity/${each}.sol`);
    const program = requireProgram({ library: { name: buggy, text: readFileSync(buggy, 'utf8') } });
    const [{ counterexample }] = check(program, program.bounds, context).assertions;
    expect(counterexample.confirmed).toBe('evm');
    const trace = readTrace({ name: 'found', text: counterexample.trace }, program);
    const { configuration, model } = replay(initialConfiguration(program), trace, context.solver);
    const written = writeClient(configuration, model);
    return [
      ...[buggy, fixed].map((path) => [path, readFileSync(path, 'utf8')]),
      [`test/${name}.t.sol`, written],
      [`test/${name}-fixed.t.sol`, written.replaceAll(buggy, fixed)],
    ];
  });
  const results = forgeTest(Object.fromEntries(files));
  for (const name of names) {
    expect(results[`test/${name}.t.sol`]).toEqual([expect.stringMatching(/assert|invariant/)]);
    expect(results[`test/${name}-fixed.t.sol`]).toEqual(['passes']);
  }
});
