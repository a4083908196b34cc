import { readdirSync } from 'node:fs';
import type { Dialect } from '../../front-end/dialect.js';
import { dialectOf, sourceViewOf } from '../../front-end/load.js';
import { variablesAt } from '../../front-end/show.js';
import { symbolNamesAt } from '../../front-end/symbol-names.js';
import type { Configuration, Site } from '../../machine/configuration.js';
import { nameOf } from '../../machine/knowledge.js';
import type { Opening } from '../../machine/opponent.js';
import { kindOf, methodOf, openings, pendingQuestion } from '../../machine/opponent.js';
import { cellsOf } from '../describe/cells.js';
import { methodNamesOf } from '../state/breakable.js';
import { commandFor, commands, pathOf } from './commands.js';
import { formats, isSourceOf } from './saving.js';
import { namesKnown } from './typed-move.js';

/** The words that could stand at the end of a line, of which `typed` is there already. */
export interface Completions {
  readonly typed: string;
  readonly words: readonly string[];
}

function among(words: Iterable<string>, typed: string): Completions {
  return { typed, words: [...new Set(words)].filter((word) => word.startsWith(typed)) };
}

export function completeName(text: string, names: Iterable<string>): Completions {
  return among(names, text.match(/[\w'#@]*$/)?.[0] ?? '');
}

function completeInDialect(dialect: Dialect, text: string, calls: readonly Opening[], at: Configuration): Completions {
  const heads = calls.map((opening) => `${dialect.formFor(opening, at).head.replace(/^\S+ /, '')}(`);
  return text.includes('(') || heads.length === 0 ? completeName(text, symbolNamesAt(at)) : among(heads, text);
}

export function completeCommand(text: string, at: Configuration, site: Site | undefined): Completions {
  const [, word, others = ''] = text.match(/^\s*(\S+)\s+(.*)$/) ?? [];
  const withSpace = (name: string): string => `${name} `;
  if (word === undefined) return among(commands.map(({ name }) => name).map(withSpace), text.trimStart());
  const cells = (): string[] => cellsOf(at).map((cell) => nameOf(cell, at));
  const locals = (): string[] => variablesAt(site, at).map((variable) => variable.name);
  const inTerms = (): string[] => [
    ...locals(),
    ...(sourceViewOf(at.build.program)?.globalNames() ?? [...cells(), ...namesKnown(at)]),
    ...symbolNamesAt(at),
  ];
  const isNoSource = (path: string): boolean => !isSourceOf(at.build.program, path);
  const name = commandFor(word)?.name;
  switch (name) {
    case 'save':
      return completePath(others, isNoSource);
    case 'load':
      return completePath(others);
    case 'export':
      return /\s/.test(others)
        ? completePath(others.replace(/^\S*\s+/, ''), isNoSource)
        : among([...formats.keys()].map(withSpace), others);
    case 'call':
    case 'ret': {
      const open = at.control.kind === 'opponent' ? openings(at).filter((opening) => kindOf(opening) === name) : [];
      const dialect = dialectOf(at.build.program);
      if (dialect) return completeInDialect(dialect, others, name === 'call' ? open : [], at);
      return completeName(
        others,
        others.includes('(')
          ? [...namesKnown(at), ...symbolNamesAt(at)]
          : open.map((one) => `${nameOf(methodOf(one), at)}(`),
      );
    }
    case 'throw':
    case 'revert': {
      if (dialectOf(at.build.program)) return completeName(others, symbolNamesAt(at));
      const question = at.control.kind === 'opponent' ? pendingQuestion(at) : undefined;
      return completeName(others, question && !/\s/.test(others) ? [nameOf(question.method, at)] : namesKnown(at));
    }
    case 'help':
      return among(
        commands.map((command) => command.name),
        others,
      );
    case 'break':
      return completeName(others, /\s/.test(others) ? inTerms() : methodNamesOf(at.build.program));
    case 'reach':
      return completeName(others, /\s/.test(others) ? inTerms() : []);
    case 'watch':
    case 'print':
    case 'assume':
      return completeName(others, inTerms());
    default:
      return among([], '');
  }
}

function completePath(path: string, isWanted: (path: string) => boolean = () => true): Completions {
  const folder = path.slice(0, path.lastIndexOf('/') + 1);
  const typed = path.slice(folder.length);
  try {
    const entries = readdirSync(pathOf(folder || '.'), { withFileTypes: true });
    const names = entries.map((entry) => entry.name + (entry.isDirectory() ? '/' : ''));
    const { words } = among(typed.startsWith('.') ? names : names.filter((name) => !name.startsWith('.')), typed);
    return { typed, words: words.filter((name) => isWanted(pathOf(`${folder || './'}${name}`))) };
  } catch {
    return among([], typed);
  }
}

/** What all the completions add to the line. */
export function sharedRest({ typed, words }: Completions): string {
  let shared = words[0] ?? typed;
  for (const word of words) while (!word.startsWith(shared)) shared = shared.slice(0, -1);
  return shared.slice(typed.length);
}
