import { existsSync } from 'node:fs';
import { nearest } from '../core/text.js';
import { packageVersion } from '../files/package.js';
import { type Arguments, parseArguments } from './arguments.js';
import { type CommandName, commands, isCommand } from './commands.js';
import { ExitCode, UsageError } from './exit.js';
import { complain, guardProcess } from './faults.js';
import { type FlagEntry, isTakenBy } from './flags.js';
import { help } from './help.js';
import { print, warn } from './output.js';

export async function main(argv: readonly string[]): Promise<void> {
  guardProcess();
  try {
    process.exitCode = await dispatch(parseArguments(argv));
  } catch (thrown) {
    process.exitCode = complain(thrown).exit;
  }
}

async function dispatch({ words, flags, given }: Arguments): Promise<ExitCode> {
  const [first = 'debug', ...rest] = words;
  if (flags.help || flags.version || (first === 'help' && !existsSync(first))) {
    print([flags.version ? packageVersion() : help.trimEnd()]);
    return ExitCode.ok;
  }
  if (!isCommand(first)) refuseMisspelt(first, rest);
  const name = isCommand(first) ? first : 'debug';
  const files = isCommand(first) ? rest : words;
  checkFiles(name, files);
  checkFlags(name, given);
  // With no file the picker opens, which may offer any language.
  const languages = import('../languages.js').then(({ loadFrontEnds }) =>
    loadFrontEnds(files.length > 0 ? files : undefined),
  );
  const [runCommand] = await Promise.all([commands[name].load(), languages]);
  return runCommand(files, flags);
}

/** A first word that is no command is a file to debug, unless it looks more like a slip. */
function refuseMisspelt(word: string, rest: readonly string[]): void {
  const late = rest.find(isCommand);
  if (late) throw new UsageError(`The command comes first, as in \`holi ${late} FILE\`.`);
  if (existsSync(word) || /[./\\]|^-$/.test(word)) return;
  const names = Object.keys(commands);
  const guess = nearest(word, [...names, '--help', '--version']);
  if (guess === undefined && rest.length === 0) return;
  const advice = guess ? `Did you mean \`holi ${guess}\`?` : `The commands are ${names.join(', ')}.`;
  throw new UsageError(`There is no command or file \`${word}\`. ${advice}`);
}

function checkFiles(name: CommandName, files: readonly string[]): void {
  const { least, most } = commands[name].files;
  const usage = `Usage: holi ${name} ${commands[name].usage}`;
  if (files.length < least) throw new UsageError(`A file is missing. ${usage}`);
  if (files.length > most) throw new UsageError(`There are too many files. ${usage}`);
  if (files.filter((file) => file === '-').length > 1) throw new UsageError('Standard input can be read only once.');
}

function checkFlags(name: CommandName, given: readonly FlagEntry[]): void {
  const misplaced = given.find((entry) => !isTakenBy(name, entry))?.spelling;
  if (misplaced) {
    throw new UsageError(`\`holi ${name}\` does not take ${misplaced}. See \`holi --help\` for the commands that do.`);
  }
  const idleBound = given.find(({ isBound, usedBy }) => isBound && !usedBy.includes(name))?.spelling;
  if (idleBound) warn(`holi: \`holi ${name}\` has no bounds, so ${idleBound} changes nothing.`);
}
