import type { Bounds } from './bounds.js';
import { limits, showCount } from './limits.js';
import type { Origins } from './origins.js';
import type { Source, Span } from './source.js';
import { type Declaration, type Import, isAssertion, type MethodDeclaration, subterms, type Term } from './term.js';
import type { MethodType } from './type.js';
import { unreachable } from './unreachable.js';

/** A named text. Plain data, so that it can go to another thread. */
export interface TextFile {
  readonly name: string;
  readonly text: string;
}

export const tooLarge = `The file is past the limit of ${showCount(limits.fileBytes)} bytes.`;

/** All that is needed to load the same program again. */
export interface ProgramFiles {
  readonly library: TextFile;
  readonly client?: TextFile;
  readonly strict?: boolean;
  /** Whether re-entrancy counts as a failure. Left out, the front end says. */
  readonly reentrancy?: boolean;
  readonly contract?: ContractOptions;
  /** What a front end keeps of its work on these very files, so that another thread need not do it again. */
  readonly prepared?: string;
  /** The other files that were read for `prepared`. */
  readonly imported?: readonly TextFile[];
}

/** What the user has said of a file of contracts. */
export interface ContractOptions {
  readonly name?: string;
  /** The constructor's arguments. */
  readonly deploy?: string;
  readonly invariants?: readonly string[];
  readonly assumptions?: readonly string[];
  readonly evmVersion?: string;
}

/** Undefined if nothing has been said. */
export function contractOptions(given: ContractOptions): ContractOptions | undefined {
  const said = Object.entries(given).filter(
    ([, value]) => value !== undefined && !(Array.isArray(value) && value.length === 0),
  );
  return said.length > 0 ? Object.fromEntries(said) : undefined;
}

/** One player's code: a library, or with a `main` a client. */
export interface Module {
  readonly source: Source;
  readonly declarations: readonly Declaration[];
  readonly main?: Term;
  /** Whether O may answer a call with `throw`. */
  readonly clientThrows?: boolean;
  /** The types of the methods that it compares. At these, O also plays the names that it knows. */
  readonly comparedTypes?: readonly MethodType[];
  readonly wording?: ProofWording;
  /** Lengths of data that the code tells apart from others. Foreign operations follow these, beside their usual ones. */
  readonly lengths?: readonly number[];
  /** Roughly how many times the steps and the constraints of a HOLi library a play of it has. Budgets grow with it. */
  readonly weight?: number;
}

/** For a language that has its own words for the facts of a proof. */
export interface ProofWording {
  /** When O has control with no call open, and when it has control at all. */
  readonly between: string;
  readonly always: string;
  /** What to add to each other heading, if some code runs on the real machine that the clauses leave out. */
  readonly proviso: string;
  /** Whether a name in a fact is of something that the source does not have. */
  isInternal(name: string): boolean;
  /** Whether it is of something that may have to cover several debts, as a contract's ether does. */
  isReserve(name: string): boolean;
  /** For a number that the source has a word for. */
  wordFor(number: bigint): string | undefined;
}

/** A library that is ready to run: open, or linked with a client. */
export interface Program {
  readonly files: ProgramFiles;
  readonly library: Module;
  readonly client?: Module;
  readonly links: ReadonlyMap<Import, MethodDeclaration>;
  /** The file's own bounds. A linked program has none. */
  readonly bounds: Bounds;
  readonly origins: Origins;
}

export function topLevelTerms({ declarations, main }: Module): Term[] {
  const terms = declarations.flatMap(termsOf);
  return main ? [...terms, main] : terms;
}

function termsOf(declaration: Declaration): Term[] {
  switch (declaration.kind) {
    case 'import':
      return [];
    case 'method':
      return [declaration.lambda];
    case 'reference':
      return [declaration.initial];
    default:
      return unreachable(declaration);
  }
}

/** The library's, in the order of the source. Those of imported sources come last. */
export function assertionsOf({ library, origins }: Program): Term[] {
  const fileOf = ({ source }: Span): string => (source.isImported ? source.name : '');
  const order = (a: Span, b: Span): number =>
    Number(fileOf(a) > fileOf(b)) - Number(fileOf(a) < fileOf(b)) || a.start - b.start;
  return subterms(topLevelTerms(library))
    .filter(isAssertion)
    .sort((a, b) => order(origins.site(a), origins.site(b)));
}

/** The terms of a module at which a user would say that the run is on their line. */
export function statementsOf(origins: Origins, module: Module): Term[] {
  const roots = topLevelTerms(module).flatMap((term) => (term.kind === 'fun' ? [term.body] : [term]));
  return subterms(roots).filter((term) => origins.of(term).isStatement);
}
