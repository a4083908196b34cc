import type { Formula } from '../arithmetic/integer.js';
import type { Style } from '../arithmetic/show.js';
import type { Diagnostic } from '../core/diagnostic.js';
import type { Program, ProgramFiles } from '../core/program.js';
import type { Source, Span } from '../core/source.js';
import type { Binder, Player, Term } from '../core/term.js';
import type { Type } from '../core/type.js';
import type { Configuration, Site } from '../machine/configuration.js';
import type { Environment } from '../machine/environment.js';
import type { Closure, Value } from '../machine/value.js';
import type { Dialect } from './dialect.js';
import type { Difference, ReentrancyRules } from './reentrancy-rules.js';
import type { SourceView } from './source-view.js';
import type { TraceNotation } from './written.js';

// All that holi knows of a source language. docs/architecture.md says how to add one.

export interface FrontEnd {
  /** The endings of its files' names, such as `.holi`. */
  readonly extensions: readonly string[];
  compile(files: ProgramFiles): Compiled;
  /** The programs in a file that may hold several, as one of contracts does. Only such a language takes `contract`. */
  choices?(files: ProgramFiles): Choices;
  /** Whether a file is a client, even one with errors. A language in which no clients are written has no need of this. */
  isClient?(source: Source): boolean;
  /** An expression that the user has typed, as in `:print`. Throws an `InputError`. */
  parseExpression(span: Span): Expression;
  /** How moves and values are written in a trace. */
  readonly notation: TraceNotation | Dialect;
  /** The parts of a file to colour, in order. */
  highlight(source: Source): readonly Highlight[];
  /** A program that makes the library play these moves. */
  writeClient(play: ConcretePlay): string;
  /** What a person would like to be true of the values in a play, such as that an address is some account's. */
  preferences?(end: Configuration): Formula[];
  /** For a language that has a real machine of its own, on which each failure is run before it is shown. */
  readonly realMachine?: RealMachine;
  /** For a language whose moves carry more than the user's own values. */
  reentrancy?(program: Program): Partial<ReentrancyRules>;
}

export interface RealMachine {
  /** As a counterexample's `confirmed` has it. */
  readonly name: string;
  /** Starts to load it, and does not wait. */
  warmUp(): void;
  /** How it differs on the play that ends at a configuration with numbers alone, if it does. */
  disagreement(end: Configuration): string | undefined;
}

/** There is a program unless a diagnostic is an error. */
export interface Compiled {
  readonly output?: { readonly program: Program; readonly debug: DebugInfo };
  readonly diagnostics: readonly Diagnostic[];
}

/** There is at least one unless a diagnostic is an error. */
export interface Choices {
  /** Each is ready for `compile`, and has its name in `contract`. */
  readonly choices: readonly ProgramFiles[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Turns what the machine has back into what the user wrote. Where each term came from is in the program's `origins`. */
export interface DebugInfo {
  /** The variables that the user can see at a place in the code, the outermost first. */
  variables(site: Site, at: Configuration): Variable[];
  captured(closure: Closure): Variable[];
  /** `at` gives methods and cells their names: any configuration that has the value, or a later one. */
  show(value: Value, at: Configuration, style: Style): string;
  showType(type: Type): string;
  /** Left out for a language whose terms are much the same as the core's. */
  readonly view?: SourceView;
}

export interface Variable {
  readonly binder: Binder;
  readonly name: string;
  readonly value: Value;
  /** Only a `SourceView` tells these from the variables that a statement declares. */
  readonly role?: 'parameter' | 'context';
}

/** An expression that has been parsed. What its names mean depends on where it is evaluated. */
export interface Expression {
  readonly span: Span;
  /** The names that it mentions. */
  readonly names: readonly string[];
  /** Throws an `InputError`. */
  compile(scope: Scope): Term;
  /** For one whose types depend on the play, so that it can be compiled only with `Scope.at`. It may read any global. */
  readonly typing?: Typing;
}

export interface Typing {
  /** The variables that it may read without naming them. */
  readonly unnamed: readonly string[];
  /** Throws an `InputError` for a name that is neither declared, nor one that `isGiven` expects to have a value. */
  requireDeclared(program: Program, isGiven: (name: string) => boolean): void;
  /** The value that a compiled term has come to at `end`, with its type. */
  result(value: Value, compiled: Term, end: Configuration): Value;
}

export interface Scope {
  readonly program: Program;
  /** Whose declarations are in scope. */
  readonly player: Player;
  /** The variables in scope, the outermost first, with the levels 0, 1, 2 and so on. A later one hides an earlier. */
  readonly binders: readonly Binder[];
  /** Those of the binders that stand for a symbol of the play, and are no variable of the program's. */
  readonly symbols: ReadonlySet<Binder>;
  /** Where it is about to be evaluated, with the values of the binders. There may be no term: O has no code. */
  readonly at?: { readonly configuration: Configuration; readonly environment: Environment; readonly term?: Term };
}

export interface Highlight extends Span {
  readonly kind: 'keyword' | 'number' | 'comment';
}

/** A play with numbers alone. */
export interface ConcretePlay {
  readonly end: Configuration;
  /** What the library does after the last move if it does not move again, such as `fail at 9:5`. */
  readonly ending: string | undefined;
  /** If no order explains its last transaction: the call that let O in, and the end of the closest order, if any has one. */
  readonly reentry?: {
    readonly site: Term;
    readonly ordered?: Configuration;
    readonly differences: readonly Difference[];
  };
}
