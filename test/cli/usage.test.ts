import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.js';
import { holi } from './holi.js';

const parse = (line) => parseArguments(line.split(' '));

test('flags go anywhere, in each usual spelling, and -- ends them', () => {
  expect(parse('--json check -k3 a -l=0 --max-moves 7 --timeout=1.5 --json --at 9:5 - -- --strict')).toMatchObject({
    words: ['check', 'a', '-', '--strict'],
    flags: { json: true, strict: false, bounds: { k: 3, l: 0, moves: 7 }, timeout: 1.5, at: { line: 9, column: 5 } },
  });
  expect(parse('check --save 007 1e3')).toMatchObject({ words: ['check', '1e3'], flags: { save: '007', timeout: 60 } });
});

test('words that meow alone would misread stay what they are', () => {
  expect(parse('check --json true -h false --no-beyond true').words).toEqual(['check', 'true', 'false', 'true']);
  expect(parse('check --save - a')).toMatchObject({ words: ['check', 'a'], flags: { save: '-' } });
  expect(parse('check -k 2 a --k=2')).toMatchObject({ words: ['check', 'a'], flags: { bounds: { k: 2 } } });
});

test.each([
  ['-k3x', 'not `3x`'],
  ['-k 1 -k', '-k needs a value'],
  ['-k abc', '-k must be a whole number from 0 to 1,000,000, not `abc`'],
  ['-k 1.5', 'not `1.5`'],
  ['-l -1', 'not `-1`'],
  ['-l 1e3', 'not `1e3`'],
  ['-k 99999999999999999999', 'a whole number from 0 to'],
  ['-k', '-k needs a value'],
  ['--save --json', '--save needs a value'],
  ['-k 1 -k 2', '-k is given twice'],
  ['--timeout 5s', 'a number of seconds'],
  ['--timeout -1', 'a number of seconds'],
  ['--at here', 'LINE or LINE:COLUMN'],
  ['--json=yes', 'takes no value'],
  ['--jsno', 'Did you mean `--json`?'],
  ['-json', 'Did you mean `--json`?'],
  ['—json', 'Did you mean `--json`?'],
  ['--all', 'Did you mean `--all-traces`?'],
  ['-K 2', 'Did you mean `-k`?'],
  ['--frobnicate', 'See `holi --help`'],
])('check a.holi %s is refused', (flags, message) => {
  expect(() => parse(`check a.holi ${flags}`)).toThrow(message);
});

test.concurrent.for([
  ['chek a.holi', 'Did you mean `holi check`?'],
  ['a.holi check', 'The command comes first'],
  ['check', 'A file is missing. Usage: holi check FILE...'],
  ['run a b c', 'too many files'],
  ['check - -', 'only once'],
  ['prove --all-traces a.holi', 'does not take --all-traces'],
  ['check -k x a.holi', 'whole number'],
  ['samples/dao.holi', 'needs a terminal'],
  ['check file-lock.holi', 'samples/file-lock.holi`?'],
  ['check samples/dao', 'Did you mean `samples/dao.holi`?'],
])('holi %s gets one line of advice and exit 2', async ([line, advice], { expect }) => {
  const { stdout, stderr, exit } = await holi(line.split(' '));
  expect({ stdout, lines: stderr.trimEnd().split('\n'), exit }).toEqual({
    stdout: '',
    lines: [expect.stringContaining(advice)],
    exit: 2,
  });
});

test('--help works after other words, and --version is that of the package', async () => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(await holi(['check', 'a.holi', '-h'])).toMatchObject({ stdout: expect.stringContaining('Usage'), exit: 0 });
  expect(await holi(['--version'])).toEqual({ stdout: `${version}\n`, stderr: '', exit: 0 });
});
