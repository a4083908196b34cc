import { type Diagnostic, error } from '../core/diagnostic.js';
import { type Recursion, recurse } from '../core/recursion.js';
import { addTo } from '../core/table.js';
import type { Binder, Declaration } from '../core/term.js';
import { didYouMean } from '../core/text.js';
import { boolType } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import { adviceOnBuiltIn, builtInNames, expansionOf } from './built-ins.js';
import type {
  BinderSyntax,
  ConstantSyntax,
  DeclarationSyntax,
  ModuleSyntax,
  NameSyntax,
  OuterBinding,
  Syntax,
} from './syntax/tree.js';
import { childrenOf } from './syntax/tree.js';

interface NameScope {
  readonly globals: ReadonlyMap<string, DeclarationSyntax | ConstantSyntax | OuterBinding>;
  /** For each name, the binders that have it, the innermost last. */
  readonly locals: Map<string, (BinderSyntax | OuterBinding)[]>;
  readonly diagnostics: Diagnostic[];
  /** The declaration being read, whose name labels its anonymous lambdas. */
  owner: string;
}

/** Binds each name to its binder or declaration, and labels each lambda and `ref`. */
export function resolveModule(module: ModuleSyntax): Diagnostic[] {
  const globals = new Map<string, DeclarationSyntax | ConstantSyntax>();
  const scope: NameScope = { globals, locals: new Map(), diagnostics: [], owner: 'main' };
  const all = [...module.declarations, ...module.constants].sort((a, b) => a.span.start - b.span.start);
  for (const declaration of all.filter((each) => each.kind !== 'method' || !each.invariant)) {
    const first = globals.get(declaration.name);
    if (first) {
      const message = `\`${declaration.name}\` is declared twice. Rename or remove one.`;
      const related = { message: 'it is first declared here', span: first.span };
      scope.diagnostics.push(error('duplicate-name', declaration.span, message, related));
    } else globals.set(declaration.name, declaration);
  }
  if (module.main) recurse(resolve(module.main.body, scope));
  for (const declaration of all) resolveDeclaration(declaration, scope);
  return scope.diagnostics;
}

/** Resolves a term typed during a play, among the declarations and the variables of the running program. */
export function resolveTerm(
  term: Syntax,
  declarations: readonly Declaration[],
  constants: readonly ConstantSyntax[],
  binders: readonly Binder[],
): Diagnostic[] {
  const outer = (target: Binder | Declaration): OuterBinding => ({ kind: 'outer', target });
  const globals = new Map<string, ConstantSyntax | OuterBinding>(constants.map((each) => [each.name, each]));
  for (const declaration of declarations.filter((each) => each.kind !== 'method' || !each.invariant))
    globals.set(declaration.name, outer(declaration));
  const scope: NameScope = { globals, locals: new Map(), diagnostics: [], owner: 'input' };
  for (const binder of binders) addTo(scope.locals, binder.name, outer(binder));
  recurse(resolve(term, scope));
  return scope.diagnostics;
}

function resolveDeclaration(declaration: DeclarationSyntax | ConstantSyntax, scope: NameScope): void {
  if (declaration.kind === 'import') return;
  const term = declaration.kind === 'method' ? declaration.lambda : declaration.initial;
  scope.owner = declaration.name;
  recurse(resolve(term, scope, declaration.name));
  const holdsMethod = declaration.kind === 'reference' && !declaration.content;
  if (
    holdsMethod &&
    term.kind === 'name' &&
    (term.binding?.kind === 'reference' || term.binding?.kind === 'constant')
  ) {
    const message = `\`${term.name}\` is a ${term.binding.kind}, but \`${declaration.name}\` must start as a method.`;
    scope.diagnostics.push(error('not-a-method', term.span, message));
  }
}

function* resolve(term: Syntax, scope: NameScope, label?: string): Recursion<void> {
  const expansion = expansionOf(term, (name) => !scope.locals.get(name)?.length && !scope.globals.has(name));
  // The tree has no links to parents, so the node itself becomes what it stands for.
  if (expansion) Object.assign(term, expansion);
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
    case 'int':
    case 'unit':
    case 'unary':
    case 'binary':
    case 'if':
    case 'nil':
    case 'while':
    case 'try':
      if (term.kind === 'unary' && term.operator === 'ref') term.label = label ?? 'cell';
      for (const child of childrenOf(term)) yield resolve(child, scope, assignedName(term));
      return;
    default:
      return unreachable(term);
  }
}

function assignedName(term: Syntax): string | undefined {
  return term.kind === 'binary' && term.operator === ':=' && term.left.kind === 'name' ? term.left.name : undefined;
}

function* under(binders: readonly (BinderSyntax | undefined)[], body: Syntax, scope: NameScope): Recursion<void> {
  for (const binder of binders) if (binder) addTo(scope.locals, binder.name, binder);
  yield resolve(body, scope);
  for (const binder of binders) if (binder) scope.locals.get(binder.name)?.pop();
}

/** Looking for the nearest name reads every name, so only the first errors get a suggestion. */
const mostSuggestions = 50;

function resolveName(term: NameSyntax, scope: NameScope): void {
  term.binding = scope.locals.get(term.name)?.at(-1) ?? scope.globals.get(term.name) ?? truthValue(term);
  if (term.binding) return;
  const advice = scope.diagnostics.length < mostSuggestions ? adviceOn(term.name, scope) : '';
  scope.diagnostics.push(error('unbound-name', term.span, `\`${term.name}\` is not declared.${advice}`));
}

/** `true` and `false` are constants wherever nothing else has their names. */
function truthValue({ name, span }: NameSyntax): ConstantSyntax | undefined {
  if (name !== 'true' && name !== 'false') return undefined;
  const value = name === 'true' ? 1n : 0n;
  return { kind: 'constant', name, span, initial: { kind: 'int', value, span }, type: boolType, value };
}

/** Words of other languages, which are plain names here. */
const habits: readonly (readonly [words: readonly string[], advice: string])[] = [
  [['True', 'False'], 'HOLi writes `true` and `false`.'],
  [['assume', 'while', 'always', 'forall'], 'This file uses that word as a name elsewhere, so it is no keyword here.'],
  [['and', 'or'], 'HOLi writes `&&` and `||`.'],
  [['div', 'mod'], 'HOLi writes `/` and `%`.'],
  [['return'], "A method's result is its last term, with no `return`. To leave early, put the rest in an `else`."],
  [['for', 'do', 'done'], 'A loop is written `while C do { M }`.'],
  [['begin', 'end'], 'Group with `{` and `}`.'],
  [['break', 'continue'], 'A loop ends only by its condition. Keep a flag in a cell, and test it there.'],
  [['null', 'undefined', 'nil', 'None', 'Some'], 'For a value that may be missing, use a list: `[]` or `[x]`.'],
  [['skip', 'pass'], 'Write `()` to do nothing.'],
];

function adviceOn(name: string, { locals, globals }: NameScope): string {
  const advice = habits.find(([words]) => words.includes(name))?.[1] ?? adviceOnBuiltIn(name);
  if (advice) return ` ${advice}`;
  const visible = [...locals]
    .filter(([, binders]) => binders.length > 0)
    .map(([local]) => local)
    .filter((local) => !local.startsWith('('));
  return didYouMean(name, [...visible, ...globals.keys(), 'assert', ...builtInNames]);
}
