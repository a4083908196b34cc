import { parseSymbol } from '../../arithmetic/symbols.js';
import { statementsOf, topLevelTerms } from '../../core/program.js';
import { lineOf } from '../../core/source.js';
import { type Binder, bindersOf, children, type Lambda, type Player, subterms, type Term } from '../../core/term.js';
import { freeNamesOf, isPlayedName, requireDeclared } from '../../front-end/expression-names.js';
import type { Expression } from '../../front-end/front-end.js';
import { parseTyped } from '../../front-end/load.js';
import { vocabularyOf } from '../../front-end/spelling.js';
import type { Configuration } from '../../machine/configuration.js';

/** Where `:reach` is to go. Plain data, so that it can go to the engine's thread. */
export interface ReachRequest {
  /** Whose file the line is in. */
  readonly owner: Player;
  /** Left out unless that is an imported file. */
  readonly file?: string;
  readonly line: number;
  readonly condition: string | undefined;
}

/** A request, in the terms of one program. */
export interface Destination {
  /** The statements on the line at which the condition's variables are in scope. */
  readonly points: ReadonlySet<Term>;
  readonly condition: Expression | undefined;
  /** The innermost lambda around each point. */
  readonly lambdas: ReadonlySet<Lambda>;
  /** For each term that is a point or has one in it, the condition's variables that are in scope at that term. */
  readonly variables: ReadonlyMap<Term, readonly Binder[]>;
  /** The declarations that the condition names. */
  readonly globals: readonly string[];
  /** Whether it names a symbol, or something else that a move has named or will name. */
  readonly usesHistory: boolean;
}

type Parents = ReadonlyMap<Term, Term>;

/** Throws an `InputError` for a condition that has no meaning on the line. */
export function destinationOf({ owner, file, line, condition: text }: ReachRequest, start: Configuration): Destination {
  const { program } = start.build;
  const module = (owner === 'O' && program.client) || program.library;
  const parents = new Map(
    subterms(topLevelTerms(module)).flatMap((term) => children(term).map((child) => [child, term] as const)),
  );
  const onLine = statementsOf(program.origins, module).filter((term) => {
    const { source, start: offset } = program.origins.span(term);
    return (source.isImported ? source.name : undefined) === file && lineOf(source, offset) === line;
  });
  const condition = text === undefined ? undefined : parseTyped(text, program);
  const names = condition ? freeNamesOf(condition, program) : [];
  const scopes = new Map(
    onLine.map((term) => [term, bindersAt(term, [...names, ...(condition?.typing?.unnamed ?? [])], parents)]),
  );
  // A line such as `let n = f() in g(n)` has more variables at its end than at its start.
  const fullest = [...scopes.values()].reduce((most, scope) => (scope.length > most.length ? scope : most), []);
  const isVariable = (name: string): boolean => fullest.some((binder) => binder.name === name);
  const points = onLine.filter((term) =>
    fullest.every(({ name }) => scopes.get(term)?.some((binder) => binder.name === name)),
  );
  const others = names.filter((name) => !isVariable(name));
  const played = others.filter((name) => mayBePlayed(name, start));
  if (condition) requireDeclared(condition, program, owner, (name) => isVariable(name) || played.includes(name));
  return {
    points: new Set(points),
    condition,
    lambdas: new Set(points.flatMap((point) => ancestorsOf(point, parents).find((term) => term.kind === 'fun') ?? [])),
    variables: variablesAbove(points, scopes, parents),
    globals: others.filter((name) => vocabularyOf(program).globals.has(name)),
    usesHistory: played.length > 0,
  };
}

/** The innermost first. */
function ancestorsOf(term: Term, parents: Parents): Term[] {
  const ancestors: Term[] = [];
  for (let parent = parents.get(term); parent; parent = parents.get(parent)) ancestors.push(parent);
  return ancestors;
}

/** The variable that each of these names means at a term, where it means one. */
function bindersAt(term: Term, names: readonly string[], parents: Parents): Binder[] {
  if (names.length === 0) return [];
  const inScope: Binder[] = [];
  let child = term;
  for (const parent of ancestorsOf(term, parents)) {
    if ('body' in parent && parent.body === child) inScope.push(...bindersOf(parent));
    child = parent;
  }
  return names.flatMap((name) => inScope.find((binder) => binder.name === name) ?? []);
}

function variablesAbove(
  points: readonly Term[],
  scopes: ReadonlyMap<Term, readonly Binder[]>,
  parents: Parents,
): Map<Term, Binder[]> {
  const variables = new Map<Term, Binder[]>();
  for (const point of points) {
    let binders = scopes.get(point) ?? [];
    for (const term of binders.length > 0 ? [point, ...ancestorsOf(point, parents)] : []) {
      binders = binders.filter((binder) => !bindersOf(term).includes(binder));
      variables.set(term, [...new Set([...(variables.get(term) ?? []), ...binders])]);
    }
  }
  return variables;
}

/** Whether the name is one that a move has given, or one that a later move may give, such as `m2` or `write#1`. */
function mayBePlayed(name: string, at: Configuration): boolean {
  const { variables, globals } = vocabularyOf(at.build.program);
  const stem = name.replace(/_?[0-9]+$/, '');
  const isNumbered = stem !== name && variables.has(stem) && !variables.has(name) && !globals.has(name);
  return isPlayedName(name, at) || isNumbered || name.includes('#') || parseSymbol(name) !== undefined;
}
