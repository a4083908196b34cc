import type {
  DoWhileStatement,
  Expression,
  ForStatement,
  Return,
  Statement,
  VariableDeclarationStatement,
  WhileStatement,
} from 'solidity-ast';
import type { Span } from '../../core/source.js';
import { unreachable } from '../../core/unreachable.js';
import type { NodeOf, SyntaxNode } from '../syntax.js';
import { nodesIn } from '../syntax.js';
import { lowerAssembly } from './assembly/block.js';
import { guarded } from './assertions.js';
import type { Code } from './code.js';
import { branch, no, not, numberIn, op, read, some, tailOf, write, yes } from './code.js';
import { convert } from './convert.js';
import { returnedValues } from './functions.js';
import { newCell } from './layout.js';
import type { Operand } from './operand.js';
import { partsOfResult } from './operand.js';
import { refuseIfViaIr } from './order.js';
import type { Scope } from './scope.js';
import { declare, evaluate, execute, status, typeOf } from './scope.js';
import { variableTarget } from './targets.js';
import { tryStatement } from './try.js';

export function lowerStatement(scope: Scope, node: Statement): Code {
  const { builder } = scope;
  const isWrapper =
    node.nodeType === 'Block' || node.nodeType === 'UncheckedBlock' || node.nodeType === 'PlaceholderStatement';
  if (!isWrapper) builder.markStatement(headOf(scope, node));
  return guarded(scope, node, () => byKind(scope, node)) ?? status.normal;
}

/** The part of a statement before the statements in it. */
function headOf({ lowering }: Scope, node: Statement): Span {
  const span = lowering.span(node);
  const inner =
    node.nodeType === 'IfStatement'
      ? node.trueBody
      : node.nodeType === 'TryStatement'
        ? node.clauses[0]
        : 'body' in node
          ? node.body
          : undefined;
  return inner ? { ...span, end: lowering.span(inner).start } : span;
}

function byKind(scope: Scope, node: Statement): Code {
  const { builder } = scope;
  switch (node.nodeType) {
    case 'Block':
      return builder.nested(() => sequence(scope, node.statements ?? []));
    case 'UncheckedBlock':
      return builder.nested(() => sequence({ ...scope, isUnchecked: true }, node.statements));
    case 'IfStatement': {
      const { condition, trueBody, falseBody } = node;
      const otherwise = (): Code => (falseBody ? execute(scope, falseBody) : status.normal);
      return builder.choose(evaluate(scope, condition).code, () => execute(scope, trueBody), otherwise, {
        test: scope.lowering.span(condition),
      });
    }
    case 'WhileStatement':
    case 'DoWhileStatement':
    case 'ForStatement':
      return builder.nested(() => loop({ ...scope, runsOnce: false }, node));
    case 'TryStatement':
      return tryStatement(scope, node);
    case 'Break':
      return status.break;
    case 'Continue':
      return status.continue;
    case 'Return':
      if (node.expression) setResults(scope, node, node.expression);
      return status.return;
    default:
      simple(scope, node);
      return status.normal;
  }
}

type Simple = NodeOf<
  | 'ExpressionStatement'
  | 'EmitStatement'
  | 'RevertStatement'
  | 'VariableDeclarationStatement'
  | 'PlaceholderStatement'
  | 'InlineAssembly'
>;

function simple(scope: Scope, node: Simple): unknown {
  switch (node.nodeType) {
    case 'ExpressionStatement':
      return evaluate(scope, node.expression);
    case 'EmitStatement':
      return evaluate(scope, node.eventCall);
    case 'RevertStatement':
      return evaluate(scope, node.errorCall);
    case 'VariableDeclarationStatement':
      return declareAll(scope, node);
    case 'PlaceholderStatement':
      refuseIfViaIr(
        scope,
        () => mayRepeatBody(scope.around.at(-1) ?? node),
        'a modifier that may run its function twice',
      );
      return scope.placeholder?.(scope.runsOnce === true);
    case 'InlineAssembly':
      return lowerAssembly(scope, node);
    default:
      return unreachable(node);
  }
}

function mayRepeatBody(modifier: SyntaxNode): boolean {
  const placeholders = (root: SyntaxNode): number =>
    nodesIn(root).filter(({ nodeType }) => nodeType === 'PlaceholderStatement').length;
  return (
    placeholders(modifier) > 1 ||
    nodesIn(modifier).some((node) => /(While|For)Statement/.test(node.nodeType) && placeholders(node) > 0)
  );
}

function sequence(scope: Scope, statements: readonly Statement[]): Code {
  const { builder } = scope;
  for (const [at, statement] of statements.entries()) {
    const ending = execute(scope, statement);
    if (at === statements.length - 1) return ending;
    if (!mayEndIn(ending, isLeaving)) builder.run(ending);
    else {
      const how = builder.bind(ending);
      return builder.choose(
        not(how),
        () => sequence(scope, statements.slice(at + 1)),
        () => how,
      );
    }
  }
  return status.normal;
}

function isLeaving(how: bigint): boolean {
  return how !== numberIn(status.normal);
}

function mayEndIn(code: Code, isSuch: (how: bigint) => boolean): boolean {
  const tail = tailOf(code);
  if (tail.kind === 'if') return mayEndIn(tail.yes, isSuch) || mayEndIn(tail.no, isSuch);
  return tail.kind === 'int' ? isSuch(tail.value) : tail.kind !== 'unary' || tail.operator !== 'revert';
}

function loop(scope: Scope, node: WhileStatement | DoWhileStatement | ForStatement): Code {
  const { builder, lowering } = scope;
  const isFor = node.nodeType === 'ForStatement';
  if (isFor && node.initializationExpression) builder.run(execute(scope, node.initializationExpression));
  const mayReturn = nodesIn(node.body).some(({ nodeType }) => nodeType === 'Return');
  const ending = mayReturn ? builder.bind(newCell(status.normal, 'ending')) : undefined;
  const fork = { test: lowering.span(node.condition ?? node) };
  const test = (): Code => {
    if (!node.condition) return yes;
    builder.markStatement(lowering.span(node.condition));
    return evaluate(scope, node.condition).code;
  };
  const goOn = (): Code => {
    if (isFor && node.loopExpression) builder.run(execute(scope, node.loopExpression));
    return node.nodeType === 'DoWhileStatement' ? branch(test(), yes, no, fork) : yes;
  };
  const round = (): Code => {
    const ended = execute(scope, node.body);
    const how = mayEndIn(ended, isLeaving) ? builder.bind(ended) : status.normal;
    if (how === status.normal) builder.run(ended);
    const leave = (): Code => {
      if (ending) builder.run(write(ending, op(op(how, '==', status.return), '*', status.return)));
      return no;
    };
    return builder.choose(some([op(how, '==', status.break), op(how, '==', status.return)]), leave, goOn);
  };
  const condition = node.nodeType === 'DoWhileStatement' ? yes : builder.nested(test);
  builder.run({ kind: 'loop', condition, body: builder.nested(round), fork });
  return ending ? read(ending) : status.normal;
}

function setResults(scope: Scope, node: Return, expression: Expression): void {
  const { parameters } = scope.lowering.project.syntax.get(node.functionReturnParameters, 'ParameterList');
  const values = returnedValues(scope, expression, parameters);
  for (const [at, result] of parameters.entries()) variableTarget(scope, result).set(values[at] as Operand);
}

function declareAll(scope: Scope, { declarations, initialValue }: VariableDeclarationStatement): void {
  const whole = initialValue && evaluate(scope, initialValue);
  const parts = whole && (declarations.length === 1 && !whole.parts ? [whole] : partsOfResult(whole));
  for (const [at, declaration] of declarations.entries()) {
    if (!declaration) continue;
    const type = typeOf(scope, declaration);
    const value = parts?.[at];
    declare(scope, declaration, value ? convert(scope, value, type) : { type, code: scope.layouts.zero(type) });
  }
}
