import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.js';
import { check, HoliError, parse, parseAll } from '../../src/index.js';
import { schemaErrors } from '../sarif/schema.js';
import { folderWith, holi, jsonLines } from './holi.js';

const project = {
  'Base.sol': `abstract contract Base {
    uint256 private count;
    modifier counted() { count++; assert(count != 2); _; }
}`,
  'Two.sol': `pragma solidity 0.8.1;
import "./Base.sol";
contract Twice is Base {
    function a() public counted {}
    function b() public counted {}
}
contract Capped {
    uint256 private cap;
    uint256 private level;
    constructor(uint256 most) { cap = most; }
    function set(uint256 to) public { require(to <= cap); level = to; }
}`,
};

test('code in a flag keeps its quotes, commas and dashes', () => {
  const words = ['--deploy', '"a", "b"', '--invariant', '-x < 0', "--invariant='a' != 'b'", '--assume', '1', 'a.sol'];
  expect(parseArguments(words)).toMatchObject({
    words: ['a.sol'],
    flags: { contract: { deploy: '"a", "b"', invariants: ['-x < 0', "'a' != 'b'"], assumptions: ['1'] } },
  });
  expect(() => parseArguments(['--invariant', '--json'])).toThrow('--invariant needs a value');
  expect(() => parseArguments(['--deploy', '1', '--deploy', '2'])).toThrow('--deploy is given twice');
});

test('the flags of contracts are refused on HOLi', async () => {
  const { exit, stderr } = await holi(['check', 'samples/dao.holi', '--invariant', 'true']);
  expect([exit, stderr]).toEqual([2, expect.stringMatching(/^samples\/dao.holi: error: .*only for Solidity/)]);
});

test('each contract has a line, and the assert of an imported modifier is listed once, in its file', async () => {
  const cwd = folderWith(project);
  const { exit, stdout, stderr } = await holi(['check', 'Two.sol', '--json', '--save', 'out', '--sarif', 'log'], {
    cwd,
  });
  const [twice, capped, other] = jsonLines(stdout);
  expect([exit, capped.contract, other]).toEqual([1, 'Capped', undefined]);
  expect(twice).toMatchObject({
    contract: 'Twice',
    bounds: { k: 3, l: 3 },
    diagnostics: [{ code: 'pragma' }],
    assertions: [{ file: 'Base.sol', line: 3, column: 35, verdict: 'fails' }],
  });
  expect(stderr.match(/is compiled with/g)).toHaveLength(1);
  expect(readdirSync(join(cwd, 'out'))).toEqual(['Twice-Base-3-35.trace']);
  const log = JSON.parse(readFileSync(join(cwd, 'log'), 'utf8'));
  expect(schemaErrors(log)).toEqual([]);
  expect(JSON.stringify(log.runs[0].invocations)).toContain('Twice: Re-entrancy was not checked');
  const [{ codeFlows, locations }] = log.runs[0].results;
  const fileOf = ({ physicalLocation }): string => physicalLocation.artifactLocation.uri;
  const steps = codeFlows[0].threadFlows[0].locations.map(({ location }) => fileOf(location));
  expect([fileOf(locations[0]), steps.at(-2), steps.at(-1)]).toEqual(['Base.sol', 'Two.sol', 'Base.sol']);
});

test('a report repeats what was assumed, and offers a command that plays the same contract', async () => {
  const cwd = folderWith(project);
  const flags = ['--contract', 'Capped', '--deploy', '9', '--assume', 'msg.sender != alice'];
  const invariants = ['level <= 9', 'level != 7', 'level != 8'].flatMap((text) => ['--invariant', text]);
  const { exit, stdout } = await holi(['check', 'Two.sol', ...flags, ...invariants], { cwd });
  expect(exit).toBe(1);
  expect(stdout).toContain('✓ --invariant:1:1  level <= 9');
  expect(stdout).toContain('Assumed of each call: msg.sender != alice');
  const offered = [...stdout.matchAll(/To step through it: holi (.*)/g)].at(-1)?.[1] ?? '';
  const words = [...offered.matchAll(/'([^']*)'|\S+/g)].map(([word, inQuotes]) => inQuotes ?? word);
  const replayed = await holi([...words, '--json'], { cwd });
  expect(JSON.parse(replayed.stdout).failure).toEqual({ file: '--invariant', line: 3, column: 1 });
});

test('a mistake in a flag is shown in its text', async () => {
  const words = ['prove', 'Two.sol', '--contract', 'Capped', '--invariant', 'level < cpa', '--json'];
  const { exit, stdout, stderr } = await holi(words, { cwd: folderWith(project) });
  expect(exit).toBe(2);
  expect(stderr).toMatch(/^--invariant:1:9: error: Undeclared identifier.*\n 1 \| level < cpa\n {3}\| {9}\^\^\^\n/);
  expect(JSON.parse(stdout).diagnostics.at(-1)).toMatchObject({ code: 'flag', file: '--invariant', column: 9 });
});

test('the API takes the same options, and sees a change in an imported file', async () => {
  const folder = folderWith(project);
  const [text, name] = [project['Two.sol'], join(folder, 'Two.sol')];
  expect(parseAll(text, { name }).map(({ contract }) => contract)).toEqual(['Twice', 'Capped']);
  expect(() => parse(text, { name })).toThrow(HoliError);
  expect(() => parse(text, { name, invariants: 'true' })).toThrow(TypeError);
  const verdictOf = async (options: object): Promise<string> =>
    (await check(structuredClone(parse(text, { name, ...options })))).verdict;
  const capped = { contract: 'Capped', invariants: ['level < 9'] };
  expect([await verdictOf({ ...capped, deploy: '8' }), await verdictOf(capped)]).toEqual(['holds', 'fails']);
  expect(await verdictOf({ contract: 'Twice' })).toBe('fails');
  writeFileSync(join(folder, 'Base.sol'), project['Base.sol'].replace('!= 2', '!= 0'));
  expect(await verdictOf({ contract: 'Twice' })).toBe('holds');
});

test('a contract is not linked with a client', async () => {
  const { exit, stderr } = await holi(['run', 'samples/solidity/Dao.sol', 'samples/dao.holi']);
  expect([exit, stderr]).toEqual([2, expect.stringContaining('No client can be linked')]);
});
