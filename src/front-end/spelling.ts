import { type Spelling, spellingApartFrom } from '../arithmetic/symbols.js';
import { type Program, topLevelTerms } from '../core/program.js';
import { bindersOf, subterms } from '../core/term.js';

/** The names that a program uses, which no symbol should be mistaken for. */
export interface Vocabulary {
  readonly globals: ReadonlySet<string>;
  readonly variables: ReadonlySet<string>;
  readonly spelling: Spelling | undefined;
}

const vocabularies = new WeakMap<Program, Vocabulary>();

export function vocabularyOf(program: Program): Vocabulary {
  const vocabulary = vocabularies.get(program) ?? collectNames(program);
  vocabularies.set(program, vocabulary);
  return vocabulary;
}

/** Undefined where the usual letters will do, because the program has no name like `x1` or `t1`. */
export function spellingOf(program: Program): Spelling | undefined {
  return vocabularyOf(program).spelling;
}

function collectNames({ library, client }: Program): Vocabulary {
  const modules = client ? [library, client] : [library];
  const globals = modules.flatMap(({ declarations }) => declarations).map(({ name }) => name);
  const variables = subterms(modules.flatMap(topLevelTerms))
    .flatMap(bindersOf)
    .map(({ name }) => name);
  return {
    globals: new Set(globals),
    variables: new Set(variables),
    spelling: spellingApartFrom([...globals, ...variables]),
  };
}
