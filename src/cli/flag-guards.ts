import { nearest } from '../core/text.js';
import { UsageError } from './exit.js';
import { type FlagEntry, flagEntries, spellingsOf } from './flags.js';

// meow parses the command line, but it guesses where it should refuse, and misreads a few spellings:
//
//   --jsno a.holi   an unknown flag swallows the file        refused
//   -k              a missing value is taken as the default  refused
//   --json=no       a switch takes a value                   refused
//   --json true     a switch swallows a file named `true`    passed on as `--json=true true`
//   -k3x            is read as the flags -k, -3 and -x       passed on as `--k=3x`
//   --save -        a value with a dash is not taken         passed on as `--save=-`
//   --deploy '"a"'  the quotes of a string are dropped       passed on in hex

/** Gives the command line as meow may safely have it, and the flags on it. Throws a `UsageError`. */
export function guardFlags(argv: readonly string[]): { guarded: string[]; given: FlagEntry[] } {
  const guarded: string[] = [];
  const given: FlagEntry[] = [];
  const rest = [...argv];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') return { guarded: [...guarded, word, ...rest], given };
    if (!looksLikeFlag(word)) {
      guarded.push(word);
      continue;
    }
    const { entry, attached } = lookUp(word);
    given.push(entry);
    guarded.push(entry.value ? guardValue(entry, attached, rest) : guardSwitch(entry, word, attached));
  }
  return { guarded, given };
}

/** A word processor turns `--json` into `—json`. */
function looksLikeFlag(word: string): boolean {
  return /^-.|^[–—−]+[a-z-]+$/s.test(word);
}

function lookUp(word: string): { entry: FlagEntry; attached: string | undefined } {
  const entries = Object.values(flagEntries);
  const hasShortValue = entries.some(({ spelling, value }) => value && spelling === word.slice(0, 2));
  const withValue = hasShortValue ? /^(-.)(?:=|(?=[0-9]))(.*)$/s : /^(--[^=]+)=(.*)$/s;
  const [, typed = word, attached] = word.match(withValue) ?? [];
  const entry = entries.find((other) => spellingsOf(other).includes(typed) || longSpelling(other) === typed);
  if (!entry) throw new UsageError(`There is no flag ${typed}. ${adviceOn(typed)}`);
  return { entry, attached };
}

/** `--k` for `-k`. */
function longSpelling({ spelling }: FlagEntry): string {
  return spelling.replace(/^-+/, '--');
}

function guardSwitch({ spelling }: FlagEntry, word: string, attached: string | undefined): string {
  if (attached !== undefined) throw new UsageError(`${spelling} takes no value.`);
  return spelling.startsWith('--no-') ? word : `${spelling}=true`;
}

/** Takes the next word out of `rest` only if it is the value and must be attached to be read aright. */
function guardValue(entry: FlagEntry, attached: string | undefined, rest: string[]): string {
  const { spelling, value } = entry;
  const [next = ''] = rest;
  const flag = value?.isCode ? /^(--[a-z]|-[klh]$)/ : /^-[-a-z]/;
  const isMissing = attached === undefined ? next === '' || flag.test(next) : attached === '';
  if (isMissing) throw new UsageError(`${spelling} needs a value, as in \`${spelling} ${value?.example}\`.`);
  if (value?.isCode) return `${spelling}=${Buffer.from(attached ?? rest.shift() ?? '').toString('hex')}`;
  if (attached !== undefined) return `${longSpelling(entry)}=${attached}`;
  // meow drops the quotes around a value only when that is attached.
  if (/^[-–—−'"]/.test(next)) return `${longSpelling(entry)}=${rest.shift()}`;
  return longSpelling(entry);
}

function adviceOn(unknownFlag: string): string {
  // Of two flags that start alike, the one with a value is offered: `--save` for `-s`, and not `--strict`.
  const valuedFirst = Object.values(flagEntries).toSorted((a, b) => Number(!a.value) - Number(!b.value));
  const known = valuedFirst.flatMap(spellingsOf);
  const names = known.map(bareName);
  const typed = bareName(unknownFlag);
  const completed = names.find((name) => name.startsWith(typed));
  const meant = completed ?? (typed.length > 2 ? nearest(typed, names) : undefined);
  const guess = known.find((spelling) => bareName(spelling) === meant);
  return guess ? `Did you mean \`${guess}\`?` : 'See `holi --help`.';
}

function bareName(flag: string): string {
  return flag.replace(/^[-–—−]+/, '').toLowerCase();
}
