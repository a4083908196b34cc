import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as api from 'holi-debugger';
import { describe, expect, test } from 'vitest';
import { folderWith, holi, root } from '../cli/holi.js';
import { endless, failing, stuck } from '../cli/libraries.js';
import { sampleText } from '../support/context.js';

const { check, HoliError, makeClient, parse, prove, replay, start, step } = api;
const dao = parse(sampleText('dao'), { name: 'samples/dao.holi' });
const node = (args, cwd) => promisify(execFile)(process.execPath, args, { cwd });
const codesOf = (promise) => promise.catch(({ diagnostics }) => diagnostics.map(({ code }) => code));

test('the package exports these and nothing else', () => {
  expect(Object.keys(api).sort().join(' ')).toBe('HoliError check makeClient parse parseAll prove replay start step');
});

describe('parse', () => {
  test('reads bytes as the command does, and keeps the warnings', () => {
    const library = parse(Buffer.from(`\uFEFF# set-bounds 1 2 #\r\n${stuck}`, 'utf16le'));
    expect(library).toMatchObject({ bounds: { k: 1, l: 2 }, warnings: [{ code: 'type-mismatch', line: 2 }] });
  });

  test.each([
    ['a syntax error', ['int r = 0'], 'syntax'],
    ['a mismatch, if strict', [stuck, { strict: true }], 'type-mismatch'],
    ['a binary file', [Uint8Array.of(1, 0, 0, 0, 2)], 'binary-file'],
  ])('throws for %s', (_, given, code) => {
    expect(() => parse(...given)).toThrow(HoliError);
    expect(() => parse(...given)).toThrow(
      expect.objectContaining({ diagnostics: [expect.objectContaining({ code })] }),
    );
  });
});

describe('check and prove', () => {
  test('give what the command prints as JSON, for a copy of a library too', async () => {
    const { stdout } = await holi(['check', '--json', '-k', '3', dao.name]);
    expect(await check(structuredClone(dao), { k: 3, l: undefined })).toEqual(JSON.parse(stdout));
  });

  test('keep to the bound on loops', async () => {
    const library = parse('public f (n:int) = { let i = ref 0 in while !i < n do { i := !i + 1 }; assert(!i < 6) };');
    const verdictAt = async (loops) => (await check(library, { loops, beyond: false })).verdict;
    expect([await verdictAt(undefined), await verdictAt(5), await verdictAt(6)]).toEqual(['holds', 'holds', 'fails']);
  });

  test('may be called at once', async () => {
    const fixed = parse(sampleText('dao-fixed'));
    const reports = await Promise.all([check(dao, { k: 1 }), prove(fixed), check(parse(failing), { allTraces: true })]);
    expect(reports.map(({ verdict }) => verdict)).toEqual(['holds', 'proved', 'fails']);
    expect(reports[2].traces).toHaveLength(4);
  });

  test('report unknown when stopped', async () => {
    const reasonWith = async (options) => (await check(parse(endless), options)).assertions.at(-1).reason;
    expect(await reasonWith({ timeout: 0.1 })).toBe('time ran out');
    expect(await reasonWith({ signal: AbortSignal.abort() })).toBe('the search was stopped');
  });

  test('reject arguments that make no sense', async () => {
    for (const options of [{ k: 1.5 }, { l: -1 }, { k: '2' }, { loops: -1 }, { moves: Number.NaN }, { timeout: -1 }]) {
      await expect(check(dao, options)).rejects.toThrow(RangeError);
    }
    await expect(prove(failing)).rejects.toThrow('as `parse` gives');
  });
});

describe('replay and makeClient', () => {
  test("a counterexample replays, and its client fails at the same place under the command's run", async () => {
    const [{ line, column, counterexample }] = (await check(dao)).assertions;
    const expected = { outcome: 'fails', failure: { line, column } };
    expect(await replay(dao, counterexample.trace)).toMatchObject({ ...expected, moves: counterexample.moves });
    const { stdout } = await holi(['run', '--json', dao.name, '-'], {
      input: await makeClient(dao, counterexample.trace),
    });
    expect(JSON.parse(stdout)).toMatchObject(expected);
  });

  test('a trace that cannot be played is bad input, and one that is cut short is undecided', async () => {
    const stopped = { signal: AbortSignal.abort() };
    expect(await codesOf(replay(dao, 'call withdraw(101)\ncall send(101)'))).toEqual(['trace-mismatch']);
    expect((await replay(dao, 'call withdraw(1)', stopped)).outcome).toBe('unknown');
    expect(await codesOf(makeClient(dao, 'call withdraw(1)', stopped))).toEqual(['undecided']);
  });
});

describe('step', () => {
  function runOn(state) {
    const { kind, next } = step(state);
    return kind === 'rule' ? runOn(next[0]) : state;
  }

  test('plays the attack with typed values', () => {
    const moves = ['call withdraw(100)', 'call withdraw(1)', 'ret send(())', 'ret send(())'];
    const first = start(dao);
    const last = moves.reduce((state, move) => runOn(step(state, move).next[0]), first);
    expect(step(last)).toEqual({ kind: 'fails', next: [] });
    expect({ ...last }).toMatchObject({
      rule: 'INT',
      position: { line: 9, column: 5 },
      store: { balance: '-1' },
      k: 1,
    });
    expect({ ...first }).toMatchObject({ rule: null, moves: [], store: { balance: '100' } });
  });

  test('offers symbolic moves and both sides of a branch, whose traces replay', async () => {
    const { kind, next } = step(start(parse(failing)));
    expect([kind, next.map(({ rule, moves }) => [rule, moves])]).toEqual(['opponent', [['OQ', ['call f(x1)']]]]);
    const sides = step(runOn(next[0])).next;
    expect(sides.map(({ pathCondition }) => pathCondition)).toEqual([['x1 != 3'], ['x1 == 3']]);
    expect(await replay(parse(failing), sides[1].trace)).toMatchObject({ outcome: 'fails', moves: [{ value: '3' }] });
  });

  test('keeps to the bounds, and refuses a move that O does not have', () => {
    expect(step(start(dao, { l: 0 })).next).toEqual([]);
    expect(step(start(dao, { l: 0 }), 'call withdraw(1)').kind).toBe('cut');
    for (const move of ['call send(1)', 'call withdraw(())', 'call ('])
      expect(() => step(start(dao), move)).toThrow(HoliError);
  });
});

test('a program that has used Z3 ends by itself, and nothing was printed', async () => {
  const script = `import { check, parse } from 'holi-debugger';
    const { verdict } = await check(parse('public f (x:int) :(int) = { assert(x * x != 49) }'));
    process.exitCode = verdict === 'fails' ? 0 : 9;`;
  expect(await node(['--input-type=module', '-e', script], root)).toEqual({ stdout: '', stderr: '' });
});

test('the published types compile alone in a strict project, and catch mistakes', async () => {
  const compilerOptions = {
    strict: true,
    exactOptionalPropertyTypes: true,
    module: 'nodenext',
    types: [],
    noEmit: true,
  };
  const folder = folderWith({
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'use.mts': `import { check, parse, start, step, type Report, type State } from 'holi-debugger';
      const report: Report = await check(parse(''), { k: 2, signal: AbortSignal.abort() });
      export const states: readonly State[] = step(start(parse(''))).next;
      // @ts-expect-error
      export const wrong: number = report.assertions[0].verdict;`,
  });
  for (const path of ['package.json', 'dist/types']) {
    cpSync(join(root, path), join(folder, 'node_modules/holi-debugger', path), { recursive: true });
  }
  const compiled = await node([join(root, 'node_modules/typescript/bin/tsc')], folder).catch((failed) => failed);
  expect(compiled).toEqual({ stdout: '', stderr: '' });
});
