import type { Origin, Origins } from '../core/origins.js';
import type { Module } from '../core/program.js';
import { type Recursion, recurse } from '../core/recursion.js';
import type { Binder, Declaration, Lambda, Player, Term } from '../core/term.js';
import { intType } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import { stemOf } from './client/names.js';
import { originOf } from './origin.js';
import type { BinderSyntax, DeclarationSyntax, LambdaSyntax, ModuleSyntax, NameSyntax, Syntax } from './syntax/tree.js';

type Unfinished<Finished> = { -readonly [Key in keyof Finished]?: Finished[Key] };

/** Turns a syntax tree whose names are resolved into the core's terms, and notes where each came from. */
export class Lowering {
  private readonly binders = new Map<BinderSyntax, Binder>();

  constructor(
    private readonly origins: Origins,
    private readonly owner: Player,
    /** The core's form of each declaration that has one so far. */
    readonly declarations = new Map<DeclarationSyntax, Declaration>(),
  ) {}

  module({ source, declarations, main }: ModuleSyntax): Module {
    // Methods may call each other, so every declaration exists before any gets its code.
    const pairs = declarations.map((syntax) => [syntax, this.declare(syntax)] as const);
    for (const [syntax, declaration] of pairs) Object.assign(declaration, this.contentsOf(syntax));
    const lowered = pairs.map(([, declaration]) => declaration);
    return { source, declarations: lowered, main: main && this.term(main.body, 0) };
  }

  /** `level` counts the binders around it. */
  term(syntax: Syntax, level: number): Term {
    return recurse(this.lower(syntax, level));
  }

  private declare(syntax: DeclarationSyntax): Declaration {
    const { kind, name, span } = syntax;
    const declaration = { kind, id: this.origins.add({ span }), name } as Declaration;
    this.declarations.set(syntax, declaration);
    return declaration;
  }

  private contentsOf(syntax: DeclarationSyntax): Unfinished<Declaration> {
    switch (syntax.kind) {
      case 'import':
        return { type: syntax.type };
      case 'method': {
        const { isPublic, lambda, name } = syntax;
        return { isPublic, lambda: recurse(this.lambda(lambda, 0, isPublic ? name : this.labelOf(name))) as Lambda };
      }
      case 'reference': {
        const { initial, content = intType } = syntax;
        const lowered =
          initial.kind === 'fun' ? recurse(this.lambda(initial, 0, initial.label)) : this.term(initial, 0);
        return { initial: lowered, content };
      }
      default:
        return unreachable(syntax);
    }
  }

  /** A client tells its methods and cells apart as `f_1` and `f_2`. In a trace the `#` number does that. */
  private labelOf(name: string): string {
    return this.owner === 'O' ? stemOf(name) : name;
  }

  private node(origin: Origin): Pick<Term, 'id' | 'owner'> {
    return { id: this.origins.add(origin), owner: this.owner };
  }

  private bind(syntax: BinderSyntax, level: number): Binder {
    const { name, span, parts } = syntax;
    const binder: Binder = this.binders.get(syntax) ?? {
      kind: 'local',
      id: this.origins.add({ span }),
      name,
      level,
      parts,
    };
    this.binders.set(syntax, binder);
    return binder;
  }

  private bindingOf({ name, binding }: NameSyntax): Binder | Declaration {
    if (binding?.kind === 'outer') return binding.target;
    const found =
      binding?.kind === 'local'
        ? this.binders.get(binding)
        : binding && binding.kind !== 'constant' && this.declarations.get(binding);
    if (!found) throw new Error(`${name} was not resolved`);
    return found;
  }

  private *lambda(syntax: LambdaSyntax, level: number, label = this.labelOf(syntax.label)): Recursion<Term> {
    const { id, owner } = this.node(originOf(syntax));
    const self = syntax.self && this.bind(syntax.self, level);
    const parameter = this.bind(syntax.parameter, self ? level + 1 : level);
    const body = yield this.lower(syntax.body, parameter.level + 1);
    return { kind: 'fun', id, owner, parameter, type: syntax.type, body, self, label };
  }

  private *lower(syntax: Syntax, level: number): Recursion<Term> {
    if (syntax.kind === 'fun') return yield this.lambda(syntax, level);
    const { id, owner } = this.node(originOf(syntax));
    const inner = (part: Syntax, more = 0): Recursion<Term> => this.lower(part, level + more);
    switch (syntax.kind) {
      case 'int':
        return { kind: 'int', id, owner, value: syntax.value };
      case 'unit':
        return { kind: 'unit', id, owner };
      case 'name':
        if (syntax.binding?.kind === 'constant') return { kind: 'int', id, owner, value: syntax.binding.value ?? 0n };
        return { kind: 'name', id, owner, name: syntax.name, binding: this.bindingOf(syntax) };
      case 'unary': {
        const { operator, content } = syntax;
        const label = syntax.label && this.labelOf(syntax.label);
        return { kind: 'unary', id, owner, operator, operand: yield inner(syntax.operand), label, content };
      }
      case 'binary': {
        const left = yield inner(syntax.left);
        return { kind: 'binary', id, owner, operator: syntax.operator, left, right: yield inner(syntax.right) };
      }
      case 'if': {
        const condition = yield inner(syntax.condition);
        return { kind: 'if', id, owner, condition, yes: yield inner(syntax.yes), no: yield inner(syntax.no) };
      }
      case 'let': {
        const bound = yield inner(syntax.bound);
        const binder = syntax.binder && this.bind(syntax.binder, level);
        return { kind: 'let', id, owner, binder, bound, body: yield inner(syntax.body, binder ? 1 : 0) };
      }
      case 'letrec': {
        const lambda = (yield this.lambda(syntax.lambda, level)) as Lambda;
        const binder = this.bind(syntax.binder, level);
        return { kind: 'letrec', id, owner, binder, lambda, body: yield inner(syntax.body, 1) };
      }
      default:
        return unreachable(syntax);
    }
  }
}
