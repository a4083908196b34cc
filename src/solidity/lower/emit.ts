import { Map as PersistentMap } from 'immutable';
import type { Origin, Origins } from '../../core/origins.js';
import { type Recursion, recurse } from '../../core/recursion.js';
import type { Span } from '../../core/source.js';
import type { Binder, Conditional, Declaration, NodeId, Term } from '../../core/term.js';
import { unreachable } from '../../core/unreachable.js';
import { type Code, type ForkNote, type Global, type Holding, type Local, no, noValue } from './code.js';
import { giveUp } from './reverts.js';

/** The variables in scope, and where the code around came from. */
interface Surroundings {
  readonly binders: PersistentMap<Local, Binder>;
  readonly level: number;
  readonly span: Span;
  readonly isAmbient?: boolean;
}

/** Code that is made after the program, as for `:print`, may mention a global that the program has no need of. */
export class Undeclared extends Error {
  constructor(readonly global: Global) {
    super(`${global.name} was not declared`);
  }
}

/** Turns code into the core's terms, and notes where each came from. */
export class Emitter {
  /** What each variable of the user's holds. */
  readonly holdings = new Map<Binder, Holding>();
  readonly forks = new Map<NodeId, ForkNote>();

  constructor(
    private readonly origins: Origins,
    readonly declarations = new Map<Global, Declaration>(),
  ) {}

  module(globals: readonly Global[]): Declaration[] {
    // Methods may call each other, so every declaration exists before any gets its code.
    for (const global of globals) {
      const { name, span, kind } = global;
      this.declarations.set(global, {
        kind: kind === 'cell' ? 'reference' : kind,
        id: this.origins.add({ span }),
        name,
      } as Declaration);
    }
    return globals.map((global) => Object.assign(this.declarationOf(global), this.contentsOf(global)));
  }

  /** `outer` has the variables that are in scope already, and `level` counts all the binders around it. */
  term(code: Code, span: Span, outer: ReadonlyMap<Local, Binder> = new Map(), level = 0): Term {
    return recurse(this.emit(code, { binders: PersistentMap(outer), level, span }));
  }

  private declarationOf(global: Global): Declaration {
    const declaration = this.declarations.get(global);
    if (!declaration) throw new Undeclared(global);
    return declaration;
  }

  private contentsOf(global: Global): object {
    switch (global.kind) {
      case 'cell':
        return { content: global.content, initial: this.term(global.initial, global.span) };
      case 'import':
        return { type: global.type, revertsWith: global.revertsWith };
      case 'method': {
        const {
          isPublic = false,
          invariant,
          isView,
          altersNestedCalls,
          isFirst,
          enabledBy,
          lambda = noValue,
          span,
        } = global;
        return {
          isPublic,
          invariant,
          isView,
          altersNestedCalls,
          isFirst,
          enabledBy: enabledBy && this.declarationOf(enabledBy),
          lambda: this.term(lambda, span),
        };
      }
      default:
        return unreachable(global);
    }
  }

  private bind(variable: Local, around: Surroundings): [Binder, Surroundings] {
    const { name, parts, range, holding, span = around.span } = variable;
    const binder: Binder = { kind: 'local', id: this.origins.add({ span }), name, level: around.level, parts, range };
    if (holding) this.holdings.set(binder, holding);
    return [binder, { ...around, binders: around.binders.set(variable, binder), level: around.level + 1 }];
  }

  private *emit(code: Code, around: Surroundings, origin: Origin = { span: around.span }): Recursion<Term> {
    if (code.kind === 'at')
      return yield this.emit(
        code.code,
        { ...around, span: code.origin.span, isAmbient: code.isAmbient ?? around.isAmbient },
        code.origin,
      );
    const fork = code.kind === 'if' ? code.fork : undefined;
    const node = { id: this.origins.add(fork?.test ? { span: fork.test } : origin), owner: 'P' } as const;
    if (fork) this.forks.set(node.id, fork);
    const inner = (part: Code, where = around): Recursion<Term> => this.emit(part, where);
    switch (code.kind) {
      case 'int':
      case 'unit':
      case 'nil':
        return { ...code, ...node };
      case 'local': {
        const binding = around.binders.get(code);
        if (!binding)
          return yield inner(giveUp(`code that holi could not read (${code.name} is used outside its scope)`));
        return { kind: 'name', ...node, name: code.name, binding };
      }
      case 'global':
        return { kind: 'name', ...node, name: code.global.name, binding: this.declarationOf(code.global) };
      case 'unary':
        return {
          kind: 'unary',
          ...node,
          operator: code.operator,
          operand: yield inner(code.operand),
          isAmbient: around.isAmbient,
          ...code.details,
        };
      // The lowering indexes only maps, and checks each divisor itself.
      case 'binary':
        return {
          kind: 'binary',
          ...node,
          operator: code.operator,
          left: yield inner(code.left),
          right: yield inner(code.right),
          isTotal: true,
          isAmbient: around.isAmbient,
        };
      case 'if':
        return {
          kind: 'if',
          ...node,
          condition: yield inner(code.condition),
          yes: yield inner(code.yes),
          no: yield inner(code.no),
        };
      case 'let': {
        const bound = yield inner(code.bound);
        const [binder, inside] = code.local ? this.bind(code.local, around) : [undefined, around];
        return { kind: 'let', ...node, binder, bound, body: yield inner(code.body, inside) };
      }
      case 'fun': {
        const [parameter, inside] = this.bind(code.parameter, around);
        return {
          kind: 'fun',
          ...node,
          parameter,
          type: code.type,
          label: code.label,
          isFree: code.isFree,
          body: yield inner(code.body, inside),
        };
      }
      case 'loop':
        return {
          kind: 'loop',
          ...node,
          round: (yield inner({
            kind: 'if',
            condition: code.condition,
            yes: code.body,
            no,
            fork: code.fork,
          })) as Conditional,
        };
      case 'try': {
        const [binder, inside] = this.bind(code.local, around);
        return {
          kind: 'try',
          ...node,
          body: yield inner(code.body),
          binder,
          handler: yield inner(code.handler, inside),
          isFinally: false,
        };
      }
      default:
        return unreachable(code);
    }
  }
}
