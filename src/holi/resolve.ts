import { type Diagnostic, error } from '../core/diagnostic.js';
import { type Recursion, recurse } from '../core/recursion.js';
import { addTo } from '../core/table.js';
import { type Binder, children, type Declaration, type Module, type Name, type Term } from '../core/term.js';
import { didYouMean } from '../core/text.js';

interface Scope {
  readonly globals: ReadonlyMap<string, Declaration>;
  /** For each name, the binders that have it, the innermost last. */
  readonly locals: Map<string, Binder[]>;
  readonly diagnostics: Diagnostic[];
  level: number;
  /** The declaration being read, whose name labels its anonymous lambdas. */
  owner: string;
}

/** Binds each name to its binder or declaration, and labels each lambda and `ref`. */
export function resolveModule(module: Module): Diagnostic[] {
  const globals = new Map<string, Declaration>();
  const scope: Scope = { globals, locals: new Map(), diagnostics: [], level: 0, owner: 'main' };
  for (const declaration of module.declarations) {
    const first = globals.get(declaration.name);
    if (first) {
      const message = `\`${declaration.name}\` is declared twice. Rename or remove one.`;
      const related = { message: 'it is first declared here', span: first.span };
      scope.diagnostics.push(error('duplicate-name', declaration.span, message, related));
    } else globals.set(declaration.name, declaration);
  }
  if (module.main) recurse(resolve(module.main.body, scope));
  for (const declaration of module.declarations) resolveDeclaration(declaration, scope);
  return scope.diagnostics;
}

/** Resolves a term typed during a play, under `locals`, whose levels must be 0, 1, 2 and so on. */
export function resolveTerm(term: Term, module: Module, locals: readonly Binder[]): Diagnostic[] {
  const globals = new Map(module.declarations.map((declaration) => [declaration.name, declaration]));
  const scope: Scope = { globals, locals: new Map(), diagnostics: [], level: 0, owner: 'input' };
  for (const binder of locals) bind(binder, scope);
  recurse(resolve(term, scope));
  return scope.diagnostics;
}

function resolveDeclaration(declaration: Declaration, scope: Scope): void {
  if (declaration.kind === 'import') return;
  const term = declaration.kind === 'method' ? declaration.lambda : declaration.initial;
  scope.owner = declaration.name;
  recurse(resolve(term, scope, declaration.name));
  if (term.kind === 'name' && term.binding?.kind === 'reference') {
    const message = `\`${term.name}\` is a reference, but \`${declaration.name}\` must start as a method.`;
    scope.diagnostics.push(error('not-a-method', term.span, message));
  }
}

function* resolve(term: Term, scope: Scope, label?: string): Recursion<void> {
  switch (term.kind) {
    case 'name':
      return resolveName(term, scope);
    case 'fun':
      term.label = label ?? `${scope.owner}_fun`;
      return yield under([term.self, term.parameter], term.body, scope);
    case 'let':
      yield resolve(term.bound, scope, term.binder?.name);
      return yield under([term.binder], term.body, scope);
    case 'letrec':
      yield resolve(term.lambda, scope, term.binder.name);
      return yield under([term.binder], term.body, scope);
    default:
      if (term.kind === 'unary' && term.operator === 'ref') term.label = label ?? 'cell';
      for (const child of children(term)) yield resolve(child, scope, assignedName(term));
  }
}

function assignedName(term: Term): string | undefined {
  return term.kind === 'binary' && term.operator === ':=' && term.left.kind === 'name' ? term.left.name : undefined;
}

function* under(binders: readonly (Binder | undefined)[], body: Term, scope: Scope): Recursion<void> {
  for (const binder of binders) if (binder) bind(binder, scope);
  yield resolve(body, scope);
  for (const binder of binders) {
    if (!binder) continue;
    scope.locals.get(binder.name)?.pop();
    scope.level--;
  }
}

function bind(binder: Binder, scope: Scope): void {
  binder.level = scope.level++;
  addTo(scope.locals, binder.name, binder);
}

/** Looking for the nearest name reads every name, so only the first errors get a suggestion. */
const mostSuggestions = 50;

function resolveName(term: Name, scope: Scope): void {
  term.binding = scope.locals.get(term.name)?.at(-1) ?? scope.globals.get(term.name);
  if (term.binding) return;
  const advice = scope.diagnostics.length < mostSuggestions ? adviceOn(term.name, scope) : '';
  scope.diagnostics.push(error('unbound-name', term.span, `\`${term.name}\` is not declared.${advice}`));
}

/** Words of other languages, which are plain names here. */
const habits: readonly (readonly [words: readonly string[], advice: string])[] = [
  [['true', 'false', 'True', 'False'], 'HOLi writes 1 for true and 0 for false.'],
  [['and', 'or'], 'HOLi writes `&&` and `||`.'],
  [['div', 'mod'], 'HOLi writes `/` and `%`.'],
  [['return'], "A method's result is its last term, with no `return`."],
  [['while', 'for', 'do'], 'HOLi has no loops. Use a method that calls itself, or `letrec`.'],
  [['begin', 'end'], 'Group with `(` and `)`.'],
  [['skip', 'pass'], 'Write `()` to do nothing.'],
];

function adviceOn(name: string, { locals, globals }: Scope): string {
  const habit = habits.find(([words]) => words.includes(name));
  if (habit) return ` ${habit[1]}`;
  const visible = [...locals].filter(([, binders]) => binders.length > 0).map(([local]) => local);
  return didYouMean(name, [...visible, ...globals.keys(), 'assert']);
}
