import type { Program } from '../core/program.js';
import { type Module, subterms, type Term, topLevelTerms } from '../core/term.js';

/** What text for people puts before a symbol's number, in place of the `x` of `x1` and the `t` of `t1`. */
export interface Spelling {
  readonly x: string;
  readonly t: string;
}

const spellings = new WeakMap<Program, Spelling | undefined>();

/** Undefined where the usual letters will do, because the program has no name like `x1` or `t1`. */
export function spellingOf(program: Program): Spelling | undefined {
  if (!spellings.has(program)) spellings.set(program, chooseSpelling(program));
  return spellings.get(program);
}

function chooseSpelling({ library, client }: Program): Spelling | undefined {
  const names = [library, client].flatMap((module) => (module ? namesIn(module) : []));
  const taken = new Set(names.flatMap((name) => name.match(/^(\D+)\d+$/)?.[1] ?? []));
  const free = (usual: string, other: string): string => {
    let letters = taken.has(usual) ? other : usual;
    while (taken.has(letters)) letters += other;
    return letters;
  };
  return taken.has('x') || taken.has('t') ? { x: free('x', 's'), t: free('t', 'u') } : undefined;
}

function namesIn(module: Module): string[] {
  return [...module.declarations.map(({ name }) => name), ...subterms(topLevelTerms(module)).flatMap(namesBoundBy)];
}

function namesBoundBy(term: Term): string[] {
  if (term.kind === 'fun') return [term.parameter.name];
  return (term.kind === 'let' || term.kind === 'letrec') && term.binder ? [term.binder.name] : [];
}

/** Respells the symbols of a text that has no other names, such as `x1` or `2 * x1 + t3`. */
export function spell(text: string, spelling: Spelling | undefined): string {
  return spelling ? text.replace(/\b[xt](?=\d)/g, (letter) => spelling[letter as keyof Spelling]) : text;
}

/** The machine's name for a symbol as the screen spells it. Any other name stays as it is. */
export function unspell(name: string, program: Program): string {
  const spelling = spellingOf(program);
  const [, letters, number] = name.match(/^(\D+)(\d+)$/) ?? [];
  if (!spelling) return name;
  return letters === spelling.x ? `x${number}` : letters === spelling.t ? `t${number}` : name;
}
