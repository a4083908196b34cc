import { existsSync } from 'node:fs';
import { FileError } from '../files/file-error.js';
import { packageVersion } from '../files/package.js';
import { InputError } from '../language/diagnostic.js';
import { nearest, printable } from '../language/text.js';
import { Interrupted } from '../solver/solver.js';
import { Exit, UsageError } from './exit.js';
import { type Arguments, type Flags, parseArguments } from './flags.js';
import { help } from './help.js';
import { explain, print, warn } from './output.js';

interface Command {
  readonly usage: string;
  readonly files: readonly [least: number, most: number];
  /** The flags that would change this command's meaning if it ignored them. */
  readonly refuses: readonly string[];
  /** Loaded on demand, so that `check` never pays for React. */
  readonly load: () => Promise<(files: readonly string[], flags: Flags) => Promise<Exit>>;
}

const [any, ofCheck, ofRun] = [Number.POSITIVE_INFINITY, ['--all-traces', '--plain', '--save'], ['--debug']];

const commands: ReadonlyMap<string, Command> = new Map<string, Command>([
  [
    'debug',
    {
      usage: 'FILE',
      files: [0, 1],
      refuses: [...ofCheck, '--json', '--at', '--print'],
      load: async () => (await import('./debug.js')).debug,
    },
  ],
  [
    'check',
    {
      usage: 'FILE...',
      files: [1, any],
      refuses: [...ofRun, '--at'],
      load: async () => (await import('./check.js')).check,
    },
  ],
  [
    'prove',
    {
      usage: 'FILE...',
      files: [1, any],
      refuses: [...ofRun, '--at', '--all-traces', '--plain'],
      load: async () => (await import('./check.js')).prove,
    },
  ],
  [
    'replay',
    { usage: 'FILE [TRACE]', files: [1, 2], refuses: ofCheck, load: async () => (await import('./replay.js')).replay },
  ],
  [
    'client',
    {
      usage: 'FILE [TRACE]',
      files: [1, 2],
      refuses: [...ofCheck, ...ofRun, '--json'],
      load: async () => (await import('./client.js')).client,
    },
  ],
  [
    'run',
    {
      usage: 'LIBRARY CLIENT',
      files: [2, 2],
      refuses: [...ofCheck, '--at'],
      load: async () => (await import('./run.js')).run,
    },
  ],
]);

export async function main(argv: readonly string[]): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', onOutputError);
  try {
    process.exitCode = await dispatch(parseArguments(argv));
  } catch (thrown) {
    process.exitCode = complain(thrown);
  }
}

/** A reader that has seen enough, such as `head`, closes the pipe. That is no error. */
function onOutputError({ code, message }: NodeJS.ErrnoException): void {
  if (code === 'EPIPE' || code === 'EIO') process.exit();
  process.stderr.write(`holi: The output cannot be written: ${message}\n`, () => process.exit(Exit.badInput));
}

async function dispatch({ words, flags, given }: Arguments): Promise<Exit> {
  const [first = 'debug'] = words;
  if (flags.help || flags.version || (first === 'help' && !existsSync(first))) {
    print([flags.version ? packageVersion() : help.trimEnd()]);
    return Exit.ok;
  }
  const [name, files] = commands.has(first) ? [first, words.slice(1)] : ['debug', words];
  if (!commands.has(first)) refuseMisspelt(first, words.length);
  const {
    usage,
    files: [least, most],
    refuses,
    load,
  } = commands.get(name) as Command;
  if (files.length < least || files.length > most) {
    throw new UsageError(
      `${files.length < least ? 'A file is missing' : 'There are too many files'}. Usage: holi ${name} ${usage}`,
    );
  }
  const misplaced = given.find((flag) => refuses.includes(flag));
  if (misplaced)
    throw new UsageError(`\`holi ${name}\` does not take ${misplaced}. See \`holi --help\` for the commands that do.`);
  if (files.filter((file) => file === '-').length > 1) throw new UsageError('Standard input can be read only once.');
  return (await load())(files, flags);
}

function refuseMisspelt(word: string, count: number): void {
  if (existsSync(word) || /[./\\]|^-$/.test(word)) return;
  const guess = nearest(word, [...commands.keys()]);
  if (guess === undefined && count === 1) return;
  const advice = guess ? `Did you mean \`holi ${guess}\`?` : `The commands are ${[...commands.keys()].join(', ')}.`;
  throw new UsageError(`There is no command or file \`${word}\`. ${advice}`);
}

function complain(thrown: unknown): Exit {
  if (thrown instanceof InputError || thrown instanceof FileError) explain(thrown);
  else if (thrown instanceof UsageError) warn(`holi: ${printable(thrown.message)}`);
  else if (thrown instanceof Interrupted) {
    warn(`holi: Undecided, because ${printable(thrown.message)}.`);
    return Exit.undecided;
  } else {
    const details = thrown instanceof Error ? (thrown.stack ?? thrown.message) : String(thrown);
    warn(
      `holi: This is a bug in holi. Please report it, with the file and these lines.\n${details.split('\n').map(printable).join('\n')}`,
    );
    return Exit.bug;
  }
  return Exit.badInput;
}
