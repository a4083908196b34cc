import type { Exit, UnaryCollectionOperator } from '../core/primitives.js';
import type { Span } from '../core/source.js';
import { isExit } from '../machine/configuration.js';
import type { BinarySyntax, Syntax } from './syntax/tree.js';

// Words that are no keywords, and have their meaning wherever no variable or declaration of that name is in scope.

type Expansion = (argument: Syntax, call: BinarySyntax) => Syntax | undefined;

function unary(operator: UnaryCollectionOperator): Expansion {
  return (operand, { span }) => ({ kind: 'unary', operator, operand, span });
}

function slicing(operator: 'take' | 'drop'): Expansion {
  return (argument, { span }) =>
    argument.kind === 'binary' && argument.operator === ',' ? { ...argument, operator, span } : undefined;
}

function exit(operator: Exit, span: Span): Syntax {
  return { kind: 'unary', operator, operand: { kind: 'unit', span }, span };
}

/** Each with the way to write it. */
const calls: ReadonlyMap<string, readonly [form: string, expand: Expansion]> = new Map([
  ['len', ['len(xs)', unary('len')]],
  ['sum', ['sum(m)', unary('sum')]],
  ['map', ['map(M)', unary('map')]],
  ['take', ['take(xs, n)', slicing('take')]],
  ['drop', ['drop(xs, n)', slicing('drop')]],
  [
    'require',
    [
      'require(C)',
      (condition, { span }) => ({ kind: 'if', condition, yes: { kind: 'unit', span }, no: exit('revert', span), span }),
    ],
  ],
]);

export const builtInNames: readonly string[] = [...calls.keys(), 'throw', 'revert'];

/** All that has a meaning of its own without being a keyword: those, the types and the truth values. */
export const builtInWords: ReadonlySet<string> = new Set([...builtInNames, 'list', 'bool', 'true', 'false']);

/** `holi.throw` and `holi.revert` are for a client, which has to declare whatever names its library imports. */
const fullName = /^holi\./;

/** What a term stands for, if it is the use of a built-in word that `isFree`. */
export function expansionOf(term: Syntax, isFree: (name: string) => boolean): Syntax | undefined {
  if (term.kind === 'name') {
    const word = term.name.replace(fullName, '');
    return isExit(word) && isFree(term.name) ? exit(word, term.span) : undefined;
  }
  if (term.kind !== 'binary' || term.operator !== 'apply' || term.left.kind !== 'name') return undefined;
  const { name } = term.left;
  if (!builtInNames.includes(name) || !isFree(name)) return undefined;
  if (isExit(name)) return term.right.kind === 'unit' ? exit(name, term.span) : undefined;
  return calls.get(name)?.[1](term.right, term);
}

/** For a built-in word that is not used as it must be. */
export function adviceOnBuiltIn(name: string): string | undefined {
  const form = calls.get(name)?.[0];
  return form && `The built-in \`${name}\` is written \`${form}\`, and is no value.`;
}
