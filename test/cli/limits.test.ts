import { describe, expect, test } from 'vitest';
import { largeInputs, libraryWith } from '../../bench/large-inputs.js';
import { limits } from '../../src/core/limits.js';
import { places } from '../holi/load.js';
import { folderWith, holi, jsonLines } from './holi.js';

const nest = (depth, open, inside, close) => open.repeat(depth) + inside + close.repeat(depth);
const squared = (start) => libraryWith(`assert(${nest(60, 'sq(', start, ')')} > 0)`, 'sq (y:int) :(int) = { y * y }');

/** For each file, the value for which its last assertion fails, or else why that is unknown. */
async function outcomes(command, files, ...flags) {
  const { stdout, stderr } = await holi([command, '--json', ...flags, ...Object.keys(files)], {
    cwd: folderWith(files),
  });
  expect(stderr).not.toContain('bug in holi');
  const outcome = ({ counterexample, reason, verdict }) => counterexample?.moves[0].value ?? reason ?? verdict;
  return Object.fromEntries(jsonLines(stdout).map(({ file, assertions }) => [file, outcome(assertions.at(-1))]));
}

describe('past a limit of the text, a file is refused', () => {
  test.each([
    ['parentheses', () => libraryWith(nest(100_000, '(', '()', ')'))],
    ['conditions', () => libraryWith(nest(100_000, 'if ', '1', ' then 1 else 0'))],
    ['operands', () => libraryWith(nest(100_000, '1 + let y = ', '1', ' in y'))],
    ['brackets in a type', () => `import g :${nest(100_000, '(', 'int -> int', ')')}`],
    ['arrows', () => `import g :${'int -> '.repeat(100_000)}int`],
    ['parts of a type', () => `import g :${'ref int * '.repeat(1000)}int -> int`],
    ['digits', () => `int r := ${'9'.repeat(limits.digits + 1)}`],
    ['tokens', () => ';'.repeat(limits.tokens + 1)],
    ['bytes', () => ' '.repeat(limits.fileBytes + 1)],
  ])('%s', (_, text) => {
    expect(places(text())).toEqual([expect.stringMatching(/^limit /)]);
  });
});

test.each([
  ['{ ', '()', ' }'],
  ['[', '1', ']'],
  ['[0][', '0', ']'],
  ['try { ', '()', ' } catch { () }'],
  ['while x do { ', '()', ' }'],
])('`%s` nests up to the limit, and no further', (open, inside, close) => {
  const nested = (depth) => places(libraryWith(`${nest(depth, open, inside, close)}; ()`));
  expect(nested(limits.nesting - 2)).toEqual([]);
  expect(nested(100_000)).toEqual([expect.stringMatching(/^limit /)]);
});

test('a long list and a long chain of `++` are no nesting', () => {
  expect(places(libraryWith(`[${'1, '.repeat(1500)}1]${' ++ [1]'.repeat(1500)}; ()`))).toEqual([]);
});

test('just below the limits, the costliest nesting and the longest number work', async () => {
  const files = {
    nested: libraryWith(`assert(x != ${nest(limits.nesting - 2, '0 || 1 && 0 < 1 + 1 * - fst (', '0', ', 1)')})`),
    digits: libraryWith(`assert(x != ${'9'.repeat(limits.digits)})`),
  };
  expect(await outcomes('check', files)).toEqual({ nested: '0', digits: '9'.repeat(limits.digits) });
});

test('long libraries of every kind simply work', async () => {
  const files = Object.fromEntries(Object.entries(largeInputs).map(([name, make]) => [name, make(1000)]));
  expect(Object.values(await outcomes('check', files, '--timeout', '0'))).toEqual(Object.keys(files).map(() => '1000'));
});

test.each(['check', 'prove'])('%s takes long libraries and values that grow fast', async (command) => {
  const files = {
    statements: largeInputs.statements(20_000),
    doubled: libraryWith(`${'let x = x + x in\n'.repeat(200)}assert(x != ${3n << 200n})`),
    squared: squared('3'),
    paired: libraryWith(`${'let x = (x, x) in\n'.repeat(200)}assert(0)`),
  };
  expect(await outcomes(command, files, '--timeout', '0')).toEqual({
    statements: '20000',
    doubled: '3',
    squared: expect.stringContaining('more than 20,000 digits'),
    paired: expect.stringContaining('more than 2,000 parts'),
  });
});

test.each(['check', 'prove'])('%s never calls a sum of three cubes safe', async (command) => {
  const cubes = 'assert(x * x * x + y * y * y + z * z * z != 33)';
  const input = `public f (p:int * int * int) :(unit) = let x = fst fst p in let y = snd fst p in let z = snd p in ${cubes}`;
  const { stdout, exit } = await holi([command, '-', '--json', '--timeout', '2'], { input });
  expect([JSON.parse(stdout).verdict, exit]).toEqual(['unknown', 3]);
});

test.each([
  ['20,000 statements', largeInputs.statements(20_000), 'fails', undefined],
  ['a number squared 60 times', squared('3'), 'unknown', 'more than 20,000 digits'],
  ['endless recursion', libraryWith('f(x)'), 'unknown', 'more than 500,000 calls'],
])('run on %s', async (_, library, outcome, reason) => {
  const cwd = folderWith({ library, client: 'import f :(int -> unit) main = { f(20000) }' });
  const { stdout } = await holi(['run', '--json', '--timeout', '0', 'library', 'client'], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({ outcome, ...(reason && { reason: expect.stringContaining(reason) }) });
});
