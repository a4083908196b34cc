import type { Origin, Origins } from '../core/origins.js';
import type { Module } from '../core/program.js';
import { type Recursion, recurse } from '../core/recursion.js';
import type { Binder, Conditional, Declaration, Lambda, NodeId, Player, Term } from '../core/term.js';
import { intType, listType } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import { stemOf } from './client/names.js';
import { originOf } from './origin.js';
import {
  type BinarySyntax,
  type BinderSyntax,
  type DeclarationSyntax,
  type LambdaSyntax,
  type ModuleSyntax,
  type NameSyntax,
  type Syntax,
  type WhileSyntax,
  writtenIndices,
} from './syntax/tree.js';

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

  module({ source, declarations, main, clientThrows, comparedTypes }: ModuleSyntax): Module {
    // Methods may call each other, so every declaration exists before any gets its code.
    const pairs = declarations.map((syntax) => [syntax, this.declare(syntax)] as const);
    for (const [syntax, declaration] of pairs) Object.assign(declaration, this.contentsOf(syntax));
    const lowered = pairs.map(([, declaration]) => declaration);
    return { source, declarations: lowered, main: main && this.term(main.body, 0), clientThrows, comparedTypes };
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
        const { isPublic, invariant, lambda, name } = syntax;
        return {
          isPublic,
          invariant,
          lambda: recurse(this.lambda(lambda, 0, isPublic ? name : this.labelOf(name))) as Lambda,
        };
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

  private *writeOfItem(syntax: BinarySyntax, id: NodeId, level: number): Recursion<Term> {
    const indices = writtenIndices(syntax);
    const implied = (): Pick<Term, 'id' | 'owner'> => this.node({ span: syntax.span });
    const paired = (left: Term, right: Term): Term => ({ kind: 'binary', ...implied(), operator: ',', left, right });
    const cell = yield this.lower((indices[0] as BinarySyntax).left, level);
    let keys: Term = { kind: 'unit', ...implied() };
    for (const { right } of indices) keys = paired(keys, yield this.lower(right, level));
    const right = paired(keys, yield this.lower(syntax.right, level));
    const isTotal = indices.every((index) => index.isTotal);
    return { kind: 'binary', id, owner: this.owner, operator: '[]:=', left: cell, right, isTotal };
  }

  private *round(syntax: WhileSyntax, level: number): Recursion<Term> {
    const { span } = syntax;
    const brace = { span, head: { ...span, start: span.end - 1 } };
    const literal = (value: bigint): Term => ({ kind: 'int', ...this.node(brace), value });
    const condition = yield this.lower(syntax.condition, level);
    const bound = yield this.lower(syntax.body, level);
    const yes: Term = { kind: 'let', ...this.node(brace), bound, body: literal(1n) };
    return { kind: 'if', ...this.node(originOf(syntax)), condition, yes, no: literal(0n) };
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
        const { operator, isTotal } = syntax;
        if (operator === ':=' && writtenIndices(syntax).length > 0) return yield this.writeOfItem(syntax, id, level);
        const left = yield inner(syntax.left);
        return { kind: 'binary', id, owner, operator, left, right: yield inner(syntax.right), isTotal };
      }
      case 'nil':
        return { kind: 'nil', id, owner, type: syntax.type ?? listType(intType) };
      case 'while':
        return { kind: 'loop', id, owner, round: (yield this.round(syntax, level)) as Conditional };
      case 'try': {
        const body = yield inner(syntax.body);
        return { kind: 'try', id, owner, body, handler: yield inner(syntax.handler), isFinally: syntax.isFinally };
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
