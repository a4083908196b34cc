import type { Expression, FunctionCall } from 'solidity-ast';
import { isSwallowed, outOfScope } from '../data/effects.js';
import { OutOfScope } from '../data/wire.js';
import type { Project } from '../model.js';
import type { SyntaxNode } from '../syntax.js';
import { nodesIn } from '../syntax.js';
import type { Code } from './code.js';
import { branch, foreign, helper, local, no, op, unary, yes } from './code.js';
import type { Lowering } from './lowering.js';
import { codeWithinReach } from './reach.js';
import { noBytes, panic, revertWith } from './reverts.js';
import type { Scope } from './scope.js';
import { evaluate } from './scope.js';

export function isAssert({ types }: Project, node: SyntaxNode): node is FunctionCall {
  const callee = node.nodeType === 'FunctionCall' && types.of(node.expression);
  return callee && callee.kind === 'function' && callee.form === 'assert';
}

export function assertionAt(lowering: Lowering, node: FunctionCall, condition: Code): Code {
  const span = lowering.span(node);
  lowering.asserts.set(span, node.src);
  return { kind: 'at', origin: { span }, code: unary('assert', condition) };
}

export function lowerAssert(scope: Scope, node: FunctionCall): void {
  const { builder, lowering } = scope;
  const condition = builder.nested(() => evaluate(scope, node.arguments[0] as Expression).code);
  // The contract may catch its own panic and go on, to a failure that it could not come to otherwise.
  const mayGoOn = lowering.catchesItself;
  const panics = branch(op(foreign(isSwallowed), '==', no), no, panic('assertion'), {
    sides: ['fails here', 'goes on past the panic'],
    usual: 'yes',
  });
  builder.run(
    assertionAt(
      lowering,
      node,
      mayGoOn ? branch(condition, yes, panics, { test: lowering.span(node.arguments[0] as Expression) }) : condition,
    ),
  );
}

/**
 * Ends the path at a construct that is out of scope. The assertions that it might have led to stand after it, so that
 * they are listed, and are known to be within its reach.
 */
function giveUpAt(scope: Scope, node: SyntaxNode, { message }: OutOfScope): void {
  const { builder, lowering } = scope;
  builder.from(lowering.span(node), () => {
    builder.run(foreign(outOfScope(message)));
    for (const assert of codeRunBy(scope, node).filter((each) => isAssert(lowering.project, each)))
      builder.run(assertionAt(lowering, assert, no));
    builder.run(revertWith(noBytes));
  });
}

/** In a modifier, `_` runs the function that it modifies. */
function codeRunBy({ lowering, around }: Scope, node: SyntaxNode): SyntaxNode[] {
  const hasPlaceholder = nodesIn(node).some(({ nodeType }) => nodeType === 'PlaceholderStatement');
  const modified = hasPlaceholder ? around.findLast(({ nodeType }) => nodeType === 'FunctionDefinition') : undefined;
  return codeWithinReach(lowering, modified ?? node);
}

/** The asserts of the contracts' own text that no code calls. They get a method, so that reports list them. */
export function listUncalledAsserts(lowering: Lowering): void {
  const { project } = lowering;
  const lowered = new Set(lowering.asserts.values());
  const texts = new Set(lowering.contracts.flatMap((contract) => project.syntax.hierarchyOf(contract)));
  for (const node of nodesIn([...texts]).filter((each) => isAssert(project, each)))
    if (!lowered.has(node.src))
      lowering.method(`uncalled ${node.id}`, 'uncalled', { span: lowering.span(node) }, () =>
        helper('uncalled', local('tmp'), assertionAt(lowering, node, no)),
      );
}

/** A fault of the lowering's own costs only the verdicts that depend on the code that it met. */
function asOutOfScope(thrown: unknown): OutOfScope {
  if (thrown instanceof OutOfScope) return thrown;
  return new OutOfScope(`code that holi could not read (${thrown instanceof Error ? thrown.message : thrown})`);
}

/** Builds some code, or as much of it as is in scope. */
export function guarded<Result>(scope: Scope, node: SyntaxNode, build: () => Result): Result | undefined {
  try {
    return scope.builder.from(scope.lowering.span(node), build);
  } catch (thrown) {
    giveUpAt(scope, node, asOutOfScope(thrown));
    return undefined;
  }
}
