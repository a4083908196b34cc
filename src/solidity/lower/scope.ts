import type {
  ContractDefinition,
  Expression,
  FunctionDefinition,
  ModifierDefinition,
  Statement,
  TypeDescriptions,
  VariableDeclaration,
} from 'solidity-ast';
import { ownAddress } from '../addresses.js';
import type { SyntaxNode } from '../syntax.js';
import { withoutParentheses } from '../syntax.js';
import type { SolidityType } from '../types.js';
import { Builder } from './builder.js';
import type { Code, Holding } from './code.js';
import { int, local, no, numberIn } from './code.js';
import { Layouts, newCell } from './layout.js';
import type { Lowering, Unit } from './lowering.js';
import type { Operand } from './operand.js';
import { noBytes } from './reverts.js';

/** What a running function knows of the call that it serves. A part that no code reads is 0. */
export interface Context {
  readonly self: Code;
  readonly sender: Code;
  readonly value: Code;
  readonly sig: Code;
  readonly data: Code;
}

/** A local variable. It is in a cell only if some code assigns to it. */
export type Variable = { readonly operand: Operand } | { readonly type: SolidityType; readonly cell: Code };

/** Where a piece of source stands. */
export interface Scope {
  readonly lowering: Lowering;
  readonly unit: Unit;
  readonly builder: Builder;
  readonly layouts: Layouts;
  readonly context: Context;
  /** By the id of each one's declaration. */
  readonly variables: Map<number, Variable>;
  readonly isUnchecked: boolean;
  /** Whether a play comes here at most once. */
  readonly runsOnce?: boolean;
  /** The functions whose bodies have been written out around this place, the innermost last. */
  readonly around: readonly (FunctionDefinition | ModifierDefinition)[];
  /** In a function that calls itself: how many of its calls are open. */
  readonly depth?: Code;
  /** The contract in whose text it stands. */
  readonly owner?: ContractDefinition;
  /** In a modifier: lowers what `_` stands for. */
  readonly placeholder?: (runsOnce: boolean) => void;
}

export const noContext: Context = { self: int(ownAddress), sender: no, value: no, sig: no, data: noBytes };

export function newScope(lowering: Lowering, unit: Unit): Scope {
  const builder = new Builder();
  const layouts = new Layouts(builder);
  return { lowering, unit, builder, layouts, context: noContext, variables: new Map(), isUnchecked: false, around: [] };
}

export function typeOf({ lowering }: Scope, node: { readonly typeDescriptions: TypeDescriptions }): SolidityType {
  return lowering.project.types.of(node);
}

export function declarationOf({ lowering }: Scope, node: Expression): SyntaxNode | undefined {
  const bare = withoutParentheses(node);
  return 'referencedDeclaration' in bare ? lowering.project.syntax.find(bare.referencedDeclaration) : undefined;
}

/** Bytes that have just been made may come as `text`, in no cell yet. */
export function evaluate(scope: Scope, node: Expression): Operand {
  return scope.lowering.lowerers.evaluate(scope, node);
}

/** Adds the statement's steps but the last, which it gives. The value of that is a `status`. */
export function execute(scope: Scope, node: Statement): Code {
  return scope.lowering.lowerers.execute(scope, node);
}

/** How a statement ended. */
export const status = { normal: int(0), break: int(1), continue: int(2), return: int(3) } as const;

export function fromMessage(scope: Scope, member: Exclude<keyof Context, 'self'>): Code {
  scope.lowering.use(`msg.${member}`);
  return scope.context[member];
}

export function declare(scope: Scope, declaration: VariableDeclaration, operand: Operand, isInCell?: boolean): void {
  const { builder, lowering, variables } = scope;
  const { id, name } = declaration;
  const { type, code, place } = operand;
  const needsCell = isInCell ?? lowering.project.syntax.isAssigned(id);
  const holding: Holding | undefined = name ? { type, form: 'natural', isInCell: needsCell } : undefined;
  const variable = local(name || 'result', { holding, span: lowering.span(declaration) });
  builder.declare(variable, needsCell ? newCell(code, variable.name) : code);
  // A number or a place that the text settles stays known, so that the code that uses it is simpler.
  const known = { type, code: numberIn(code) === undefined ? variable : code, place };
  variables.set(id, needsCell ? { type, cell: variable } : { operand: known });
}
