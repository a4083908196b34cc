import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.js';
import { type CommandName, commands } from '../../src/cli/commands.js';
import { type FlagEntry, flagEntries, isTakenBy, spellingsOf, usageOf } from '../../src/cli/flags.js';

const entries = Object.values(flagEntries);
const commandNames = Object.keys(commands) as CommandName[];

function listed(names: readonly CommandName[], separator: string): string {
  return names.map((name) => (name === 'debug' ? 'the debugger' : `\`${name}\``)).join(separator);
}

function usersOf({ usedBy }: FlagEntry): string {
  const others = commandNames.filter((name) => !usedBy.includes(name));
  if (others.length === 0) return 'all';
  return others.length <= 2 ? `all but ${listed(others, ' and ')}` : listed(usedBy, ', ');
}

function rowOf(entry: FlagEntry): string {
  const spellings = [usageOf(entry), ...spellingsOf(entry).slice(1)].map((spelling) => `\`${spelling}\``);
  return `| ${spellings.join(', ')} | ${usersOf(entry)} | ${entry.manual ?? entry.help} |`;
}

test('the table in docs/commands.md is that of the flags', () => {
  const manual = readFileSync(new URL('../../docs/commands.md', import.meta.url), 'utf8');
  const [, rows = ''] = manual.match(/\| Flag \| With \| Does \|\r?\n.*\r?\n((?:\|.*\r?\n)+)/) ?? [];
  expect(rows.trimEnd().split(/\r?\n/)).toEqual(entries.map(rowOf));
});

test.each(entries)('$spelling changes what the commands read', (entry) => {
  const unset = parseArguments([]).flags;
  for (const spelling of spellingsOf(entry)) {
    const { words, flags } = parseArguments([spelling, ...(entry.value ? [entry.value.example] : []), 'a.holi']);
    expect(words).toEqual(['a.holi']);
    expect(flags).not.toEqual(unset);
  }
});

test.each<[CommandName, string]>([
  ['debug', '--json --all-traces --plain --save --sarif --at --print'],
  ['check', '--at --debug --no-mouse'],
  ['prove', '--all-traces --plain --at --debug --no-mouse'],
  ['replay', '--all-traces --plain --save --sarif'],
  ['client', '--json --all-traces --plain --save --sarif --debug --no-mouse'],
  [
    'run',
    '--reentrancy --all-traces --plain --save --sarif --at --contract --deploy --invariant --assume --evm-version',
  ],
])('%s refuses only %s', (command, refused) => {
  const spellings = entries.filter((entry) => !isTakenBy(command, entry)).map(({ spelling }) => spelling);
  expect(spellings.join(' ')).toBe(refused);
});
