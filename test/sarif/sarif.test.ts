import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Location, Log, Result } from 'sarif';
import { expect, test } from 'vitest';
import type { AssertionReport } from '../../src/analysis/report/report.js';
import { sarifLog } from '../../src/sarif/log.js';
import { folderWith, holi, jsonLines, root } from '../cli/holi.js';
import { schemaErrors } from './schema.js';

const dao = readFileSync(join(root, 'samples/dao.holi'), 'utf8');

function placeOf({ physicalLocation: at }: Location = {}): string {
  return `${at?.artifactLocation?.uri}:${at?.region?.startLine}`;
}

function summaryOf({ ruleId, level, locations }: Result): string {
  return `${level} ${ruleId} ${placeOf(locations?.[0])}`;
}

function resultsIn(log: Log): Result[] {
  expect(schemaErrors(JSON.parse(JSON.stringify(log)))).toEqual([]);
  return log.runs[0]?.results ?? [];
}

function readLog(folder: string): Log {
  return JSON.parse(readFileSync(join(folder, 'out/holi.sarif'), 'utf8')) as Log;
}

test('one log has every file that needs attention, and each counterexample as a code flow', async () => {
  const files = {
    'a b/dao #1.holi': dao,
    'safe.holi': 'public f (x:int) :(unit) = { assert(x == x) };',
    'seventh.holi': 'int n := 0;\npublic f (u:unit) :(unit) = { n := !n + 1; assert(!n < 7) };',
    'stuck.holi': '\n\npublic f (x:int) :(int) = { x(1) };',
    'broken.holi': '\npublic f (x:int) :(unit) = { assert(x = 1) }',
  };
  const cwd = folderWith(files);
  const { exit, stdout } = await holi(['check', ...Object.keys(files), '--json', '--sarif', 'out/holi.sarif'], { cwd });
  const log = readLog(cwd);
  const results = resultsIn(log);
  expect(results.map(summaryOf)).toEqual([
    'error assertion-fails a%20b/dao%20%231.holi:9',
    'warning fails-beyond-bounds seventh.holi:2',
    'warning undecided stuck.holi:3',
    'error bad-input broken.holi:2',
  ]);
  const steps = results[0]?.codeFlows?.[0]?.threadFlows[0]?.locations ?? [];
  const shown = steps.map(({ location, nestingLevel }) => [
    location?.physicalLocation?.region?.startLine,
    nestingLevel,
    location?.message?.text,
  ]);
  expect(shown).toEqual([
    [5, 0, 'O: call withdraw(100)'],
    [7, 1, 'P: call send(100)'],
    [5, 2, 'O: call withdraw(1)'],
    [7, 3, 'P: call send(1)'],
    [7, 3, 'O: ret send(())'],
    [5, 2, 'P: ret withdraw(())'],
    [7, 1, 'O: ret send(())'],
    [9, 1, 'It fails here, with balance = -1'],
  ]);
  expect(results[0]?.properties?.trace).toBe(jsonLines(stdout)[0].assertions[0].counterexample.trace);
  expect([exit, log.runs[0]?.invocations?.[0]?.executionSuccessful]).toEqual([2, false]);
});

test('re-entrancy is placed at the call that lets the client in', async () => {
  const cwd = folderWith({ 'dao.holi': dao.replace(/assert\(.*\)/, '()') });
  const { exit } = await holi(['check', 'dao.holi', '--reentrancy', '--sarif', 'out/holi.sarif'], { cwd });
  const results = resultsIn(readLog(cwd));
  expect([exit, results.map(summaryOf)]).toEqual([1, ['error reentrancy dao.holi:7']]);
  const steps = results[0]?.codeFlows?.[0]?.threadFlows[0]?.locations ?? [];
  expect(steps.slice(0, 3).map(({ location }) => placeOf(location))).toEqual([
    'dao.holi:5',
    'dao.holi:7',
    'dao.holi:5',
  ]);
});

test('a clean proof replaces an old log with an empty one', async () => {
  const cwd = folderWith({ 'out/holi.sarif': 'old' });
  const { exit } = await holi(['prove', join(root, 'samples/dao-fixed.holi'), '--sarif=out/holi.sarif'], { cwd });
  expect([exit, resultsIn(readLog(cwd))]).toEqual([0, []]);
});

test.each([
  ['b.holi', 'needs a file of its own'],
  ['./a.txt', 'needs a file of its own'],
  ['-', 'needs a file of its own'],
  ['.', 'cannot be written'],
])('--sarif %s is refused before any work', async (path, message) => {
  const cwd = folderWith({ 'a.txt': dao, 'b.holi': dao });
  const { exit, stdout, stderr } = await holi(['check', '--sarif', path, 'a.txt'], { cwd });
  expect([exit, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
  for (const name of ['a.txt', 'b.holi']) expect(readFileSync(join(cwd, name), 'utf8')).toBe(dao);
});

test('unknown verdicts, re-entrancy, imported files and flags all have results', () => {
  const move = {
    player: 'O',
    kind: 'call',
    method: 'f',
    value: '7',
    symbolic: '',
    sender: 'bob',
    ether: '5',
  } as const;
  const bounds = { k: 1, l: 1 };
  const play = { moves: [move], places: [{ line: 2, column: 1 }], bounds, shortest: true, trace: '' };
  const counterexample = { ...play, references: {}, variables: {} };
  const at = (line: number, more: Partial<AssertionReport>): AssertionReport => ({
    ...{ line, column: 1, text: 'hooks[0](x)', verdict: 'fails' },
    ...more,
  });
  const assertions = [
    at(4, { file: '/elsewhere/Base.sol', verdict: 'unknown', reason: 'time ran out' }),
    at(2, { file: '--invariant', counterexample }),
    at(5, { verdict: 'holds', reached: false, cutAt: [{ bound: 'k', line: 1, column: 1 }] }),
    at(6, { verdict: 'holds' }),
  ];
  const subject = { version: 1, file: 'Bank.sol', contract: 'Bank', assumptions: ['x > 0'] } as const;
  const reentrancy = [at(8, { counterexample }), at(9, { verdict: 'unknown', reason: 'time ran out' })];
  const report = { ...subject, bounds, verdict: 'fails', diagnostics: [], assertions, reentrancy } as const;
  const results = resultsIn(sarifLog([report], '1.0.0'));
  expect(results.map(summaryOf)).toEqual([
    `warning undecided ${pathToFileURL('/elsewhere/Base.sol')}:4`,
    'error assertion-fails Bank.sol:1',
    'note says-little Bank.sol:5',
    'error reentrancy Bank.sol:8',
    'warning undecided Bank.sol:9',
  ]);
  expect(results[0]?.message.text).toBe(
    'Bank: `hooks\\[0\\](x)` is unknown: time ran out.\nAssumed of each call: x > 0',
  );
  expect(JSON.stringify(results[3]?.codeFlows)).toContain('O: call f(7) from bob value 5');
});

test('the schema refuses what is no SARIF', () => {
  const log = sarifLog([], '1.0.0');
  const results = [
    { level: 'fatal', message: { text: '' }, locations: [{ physicalLocation: { artifactLocation: { uri: 'a b' } } }] },
  ];
  expect(schemaErrors({ ...log, runs: [{ ...log.runs[0], results }] })).toHaveLength(2);
});
