import meow, { type AnyFlag } from 'meow';
import { UsageError } from './exit.js';
import { guardFlags } from './flag-guards.js';
import { type FlagEntry, type Flags, type FlagValues, flagEntries, flagsOf } from './flags.js';

export interface Arguments {
  /** The command and its files. */
  readonly words: readonly string[];
  readonly flags: Flags;
  /** The flags that were given, in their order. */
  readonly given: readonly FlagEntry[];
}

/** Throws a `UsageError`. */
export function parseArguments(argv: readonly string[]): Arguments {
  const { guarded, given } = guardFlags(argv);
  const { input, flags } = meow({
    importMeta: import.meta,
    pkg: {},
    // meow's own `--help` prints nothing when other words stand beside it.
    autoHelp: false,
    autoVersion: false,
    argv: guarded,
    flags: forEachFlag(declaration),
  });
  const values = forEachFlag((entry, key) => readValue(entry, flags[key]));
  return { words: input, flags: flagsOf(values as FlagValues), given };
}

function forEachFlag<Field>(fieldOf: (entry: FlagEntry, key: string) => Field): Record<string, Field> {
  return Object.fromEntries(Object.entries(flagEntries).map(([key, entry]) => [key, fieldOf(entry, key)]));
}

/** Values are read as text, since meow makes NaN of `-k abc`, and as lists, since it throws at a repeated flag. */
function declaration({ spelling, shortFlag, value }: FlagEntry): AnyFlag {
  const short = shortFlag === undefined ? {} : { shortFlag };
  if (value) return { ...short, type: 'string', isMultiple: true };
  return { ...short, type: 'boolean', default: spelling.startsWith('--no-') };
}

function readValue({ spelling, value, isRepeatable }: FlagEntry, parsed: unknown): unknown {
  if (!value) return parsed;
  const texts = [...new Set(parsed as string[] | undefined)];
  if (texts.length > 1 && !isRepeatable) throw new UsageError(`${spelling} is given twice. Keep one.`);
  const values = texts.map((text) => {
    const read = value.read(value.isCode ? Buffer.from(text, 'hex').toString() : text);
    if (read === undefined) throw new UsageError(`${spelling} must be ${value.rule}, not \`${text}\`.`);
    return read;
  });
  return isRepeatable ? values : values[0];
}
