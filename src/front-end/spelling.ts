import { type Spelling, spellingApartFrom } from '../arithmetic/symbols.js';
import { type Module, type Program, topLevelTerms } from '../core/program.js';
import { bindersOf, subterms } from '../core/term.js';

const spellings = new WeakMap<Program, Spelling | undefined>();

/** Undefined where the usual letters will do, because the program has no name like `x1` or `t1`. */
export function spellingOf(program: Program): Spelling | undefined {
  const { library, client } = program;
  if (!spellings.has(program))
    spellings.set(program, spellingApartFrom([library, client ?? []].flat().flatMap(namesIn)));
  return spellings.get(program);
}

function namesIn(module: Module): string[] {
  const binders = subterms(topLevelTerms(module)).flatMap(bindersOf);
  return [...module.declarations, ...binders].map(({ name }) => name);
}
