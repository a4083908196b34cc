import { type Diagnostic, refuse } from '../core/diagnostic.js';
import { fitsBool, type ListType, sameType, showType, type Type } from '../core/type.js';
import { unreachable } from '../core/unreachable.js';
import { Constants, firstMistake } from './constants.js';
import type { BinarySyntax, ModuleSyntax, ReferenceSyntax, Syntax } from './syntax/tree.js';
import { declaredType } from './typecheck.js';

/**
 * Brings the first value of each global with a declared type to a form that takes no step to evaluate: numbers, `()`,
 * methods, globals, and pairs, lists and maps of those. The cell of a `ref M` becomes one more global.
 */
export function settleFirstValues(module: ModuleSyntax): Diagnostic[] {
  const constants = new Constants();
  const mistakes = constants.settle(module.constants);
  if (mistakes.length > 0) return mistakes;
  const values = new FirstValues(module, constants);
  return firstMistake(() => {
    // This also comes to the globals that are added on the way.
    for (const declaration of module.declarations) {
      if (declaration.kind === 'reference' && declaration.content)
        declaration.initial = values.of(declaration.initial, declaration.content, declaration.name);
    }
  });
}

class FirstValues {
  private readonly taken: Set<string>;

  constructor(
    private readonly module: ModuleSyntax,
    private readonly constants: Constants,
  ) {
    this.taken = new Set([...module.declarations, ...module.constants].map(({ name }) => name));
  }

  of(term: Syntax, type: Type, owner: string): Syntax {
    switch (type.kind) {
      case 'int': {
        const value = this.constants.numberOf(term);
        return fitsBool(value, type)
          ? { kind: 'int', value, span: term.span }
          : misfit(term, type, '`true` or `false`');
      }
      case 'unit':
        return term.kind === 'unit' ? term : misfit(term, type, '`()`');
      case 'pair':
        if (term.kind !== 'binary' || term.operator !== ',') return misfit(term, type, 'a pair, as in `(0, 0)`');
        return { ...term, left: this.of(term.left, type.left, owner), right: this.of(term.right, type.right, owner) };
      case 'method':
        return isWrittenAs(term, type) ? term : misfit(term, type, "a method's name or a `fun` of that type");
      case 'ref':
        if (term.kind === 'unary' && term.operator === 'ref') return this.newCell(term.operand, type.content, owner);
        return isWrittenAs(term, type) ? term : misfit(term, type, 'a `ref M`, or a global of that type');
      case 'list':
        return this.list(term, type, owner);
      case 'map':
        if (term.kind !== 'unary' || term.operator !== 'map') return misfit(term, type, 'a `map(M)`');
        return { ...term, operand: this.of(term.operand, type.item, owner) };
      default:
        return unreachable(type);
    }
  }

  private list(term: Syntax, type: ListType, owner: string): Syntax {
    const appends: BinarySyntax[] = [];
    let rest = term;
    for (; rest.kind === 'binary' && rest.operator === 'append'; rest = rest.left) appends.push(rest);
    if (rest.kind !== 'nil') return misfit(term, type, 'a list that is written out, as in `[]` or `[1, 2]`');
    return appends
      .reverse()
      .reduce<Syntax>((left, append) => ({ ...append, left, right: this.of(append.right, type.item, owner) }), rest);
  }

  private newCell(initial: Syntax, content: Type, owner: string): Syntax {
    let name = `${owner}_cell`;
    for (let number = 2; this.taken.has(name); number++) name = `${owner}_cell${number}`;
    this.taken.add(name);
    const binding: ReferenceSyntax = { kind: 'reference', name, span: initial.span, initial, content };
    this.module.declarations.push(binding);
    return { kind: 'name', name, span: initial.span, binding };
  }
}

function isWrittenAs(term: Syntax, type: Type): boolean {
  if (term.kind === 'fun') return sameType(term.type, type);
  const binding = term.kind === 'name' ? term.binding : undefined;
  const found = binding && binding.kind !== 'local' && binding.kind !== 'outer' && declaredType(binding);
  return Boolean(found && sameType(found, type));
}

function misfit({ span }: Syntax, type: Type, wanted: string): never {
  return refuse('bad-first-value', span, `A first value of type \`${showType(type)}\` must be ${wanted}.`);
}
