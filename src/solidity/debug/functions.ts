// The machine's methods as Solidity's functions.

import { excerpt } from '../../core/source.js';
import type { Term } from '../../core/term.js';
import type { Routine } from '../../front-end/source-view.js';
import type { Method } from '../../machine/value.js';
import type { Field } from '../model.js';
import { type SyntaxNode, withoutParentheses } from '../syntax.js';
import { typeName } from '../types.js';
import type { Callable, SourceMap } from './source-map.js';

export function routineOf(method: Method, map: SourceMap): Routine | undefined {
  const { entries, callees, contracts, spans } = map.model;
  const meaning = (method.kind === 'closure' ? entries : callees).get(method.label);
  if (meaning) {
    const name =
      'kind' in meaning && meaning.kind > 0 ? `${contracts[meaning.kind]?.name}.${meaning.name}` : meaning.name;
    const results = listed(meaning.results);
    return { name, signature: `${name}(${listed(meaning.fields)})${results && ` returns (${results})`}` };
  }
  // A method that is made as the play goes is half of a storage pointer.
  if (method.kind !== 'closure' || method.id > 0) return undefined;
  const { label } = method.lambda;
  const node = map.nodeOf(method.lambda);
  if (node?.nodeType !== 'FunctionDefinition') return { name: label, signature: label };
  return { name: label, signature: label + excerpt(spans.of(node.parameters.src), 200) };
}

function listed(fields: readonly Field[]): string {
  return fields.flatMap(({ role, name, type }) => (role === 'argument' ? `${typeName(type)} ${name}` : [])).join(', ');
}

/** `msg.sender.call`, with no options and no arguments. */
export function calleeOf(call: Term, map: SourceMap): string {
  const node = map.nodeOf(call);
  let callee = node?.nodeType === 'TryStatement' ? node.externalCall : node;
  if (callee?.nodeType === 'FunctionCall') callee = withoutParentheses(callee.expression);
  while (callee?.nodeType === 'FunctionCallOptions') callee = withoutParentheses(callee.expression);
  return excerpt(callee ? map.model.spans.of(callee.src) : map.program.origins.span(call), 40);
}

/** Each by its own name, and with its contract's before it. */
export function functionNames(statement: Term | undefined, map: SourceMap): string[] {
  const { syntax, spans, callees } = map.model;
  const namesOf = (callable: Callable): string[] => {
    const name = callable.name || ('kind' in callable ? callable.kind : '');
    const owner = syntax.ownerOf(callable);
    return owner ? [name, `${owner.name}.${name}`] : [name];
  };
  if (!statement)
    return [
      ...map.callables.flatMap(([callable]) => (firstStatementOf(callable) ? namesOf(callable) : [])),
      ...Array.from(callees.values(), ({ name }) => name),
    ];
  const callable = map.callableAround(statement);
  const first = callable && firstStatementOf(callable);
  return first && spans.of(first.src).start === map.program.origins.span(statement).start ? namesOf(callable) : [];
}

const firstStatements = new WeakMap<Callable, SyntaxNode | undefined>();

function firstStatementOf(callable: Callable): SyntaxNode | undefined {
  const firstIn = (node: SyntaxNode): SyntaxNode[] => {
    if (node.nodeType === 'Block' || node.nodeType === 'UncheckedBlock')
      return (node.statements ?? []).flatMap(firstIn);
    return node.nodeType === 'PlaceholderStatement' ? [] : [node];
  };
  if (!firstStatements.has(callable))
    firstStatements.set(callable, callable.body ? firstIn(callable.body)[0] : undefined);
  return firstStatements.get(callable);
}
