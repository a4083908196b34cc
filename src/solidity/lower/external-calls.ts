// The calls that send a message: to a contract's function, with `new`, and the low-level ones.

import type { Expression, FunctionCall } from 'solidity-ast';
import { OutOfScope } from '../data/wire.js';
import type { SyntaxNode } from '../syntax.js';
import { selectorIn, withoutParentheses } from '../syntax.js';
import type { FunctionType, SolidityType } from '../types.js';
import { boolean, located } from '../types.js';
import { evaluateArguments } from './arguments.js';
import type { Code } from './code.js';
import { int, no, not, op } from './code.js';
import { create } from './construct.js';
import { bytesIn } from './convert.js';
import { allFromWire, allOnWire } from './encoding.js';
import { selectors } from './internal-calls.js';
import type { Message, Payload } from './messages.js';
import { send, sendLowLevel } from './messages.js';
import type { Operand } from './operand.js';
import { noOperand, resultsOperand, textOperand } from './operand.js';
import { noBytes, revertWith } from './reverts.js';
import type { Scope } from './scope.js';
import { declarationOf, evaluate, typeOf } from './scope.js';
import { ensureAllowed } from './state.js';

interface ExternalFunction {
  readonly target: Code;
  readonly selector: Code;
  /** Left out for a function value. */
  readonly declaration?: SyntaxNode;
}

export function externalFunction(scope: Scope, written: Expression): ExternalFunction {
  const { builder } = scope;
  const node = withoutParentheses(written);
  const declaration = declarationOf(scope, node);
  if (node.nodeType === 'MemberAccess' && typeOf(scope, node.expression).kind === 'address')
    return { target: evaluate(scope, node.expression).code, selector: int(selectorIn(declaration) ?? 0n), declaration };
  const { code } = evaluate(scope, node);
  return { target: builder.bind(op(code, '/', selectors)), selector: builder.bind(op(code, '%', selectors)) };
}

/** Also of an error, an event, and a function that is only named, as in `IERC20.transfer`. */
export function selectorOfFunction(scope: Scope, node: Expression): Code {
  const type = typeOf(scope, node);
  if (type.kind === 'function' && type.form === 'external') return externalFunction(scope, node).selector;
  const selector = selectorIn(declarationOf(scope, node));
  if (selector === undefined) throw new OutOfScope('the selector of this');
  return int(selector);
}

/** Evaluates the callee with `inner`, and then its options. Gives that, and the ether. */
function withOptions<Callee>(scope: Scope, written: Expression, inner: (node: Expression) => Callee): [Callee, Code] {
  const node = withoutParentheses(written);
  if (node.nodeType !== 'FunctionCallOptions') return [inner(node), no];
  if (node.names.includes('salt')) throw new OutOfScope('`salt`');
  const [callee, ether] = withOptions(scope, node.expression, inner);
  const options = node.options.map((option) => evaluate(scope, option).code);
  return [callee, options[node.names.indexOf('value')] ?? ether];
}

/** A call whose parts have been evaluated. */
export interface PreparedCall {
  readonly returns: readonly SolidityType[];
  /** Gives the results in the wire form. `onMalformed` runs where the caller itself is to revert. */
  run(onMalformed: Code, isCaught: boolean): Code;
}

export function prepareCall(scope: Scope, node: FunctionCall): PreparedCall {
  const type = typeOf(scope, node.expression) as FunctionType;
  const returns = type.returns.map((each) => located(each, 'memory'));
  const values = (): Code[] => allOnWire(scope, evaluateArguments(scope, node), type.parameters);
  const [created] = returns;
  if (type.form === 'creation' && created?.kind === 'address' && created.contract) {
    const { contract } = created;
    const [, ether] = withOptions(scope, node.expression, () => undefined);
    const given = values();
    ensureAllowed(scope, 'lasting');
    return { returns, run: () => create(scope, contract, ether, given) };
  }
  if (type.form !== 'external') throw new OutOfScope("`try` on a library's function");
  const [{ target, selector, declaration }, ether] = withOptions(scope, node.expression, (callee) =>
    externalFunction(scope, callee),
  );
  const named = declaration?.nodeType === 'FunctionDefinition' ? declaration : undefined;
  const parameters = type.parameters.map((each, at) => ({
    name: named?.parameters.parameters[at]?.name ?? '',
    type: each,
  }));
  const name = (declaration && 'name' in declaration && declaration.name) || 'call';
  const payload: Payload = { selector, parameters, values: values() };
  const mode = type.mutability === 'view' || type.mutability === 'pure' ? 'static' : 'call';
  ensureAllowed(scope, 'lasting', not(ether));
  const run: PreparedCall['run'] = (onMalformed, isCaught) =>
    send(scope, { name, target, ether, mode, payload, expects: { returns, onMalformed, isCaught } });
  return { returns, run };
}

export function externalCall(scope: Scope, node: FunctionCall): Operand[] {
  const { returns, run } = prepareCall(scope, node);
  return allFromWire(scope, run(revertWith(noBytes), false), returns);
}

const lowLevel = {
  barecall: ['call', 'call'],
  barestaticcall: ['staticcall', 'static'],
  send: ['send', 'stipend'],
  transfer: ['transfer', 'stipend'],
} as const;

export function lowLevelCall(scope: Scope, node: FunctionCall, form: keyof typeof lowLevel): Operand {
  const [name, mode] = lowLevel[form];
  const [target, option] = withOptions(scope, node.expression, (callee) => {
    if (callee.nodeType !== 'MemberAccess') throw new OutOfScope('this call');
    return evaluate(scope, callee.expression).code;
  });
  const [argument] = evaluateArguments(scope, node) as [Operand];
  const ether = mode === 'stipend' ? argument.code : option;
  const payload =
    mode === 'stipend' ? { data: noBytes } : { data: bytesIn(scope, argument), selector: argument.selector };
  const { lowering } = scope;
  const usesData =
    mode !== 'stipend' && (lowering.project.syntax.usesSecondResult(node) || lowering.has('return data'));
  const message: Message = { name, target, ether, mode, payload, expects: usesData ? 'data' : 'nothing' };
  ensureAllowed(scope, 'lasting', not(ether));
  if (form === 'transfer') {
    send(scope, message);
    return noOperand;
  }
  const [succeeded, data] = sendLowLevel(scope, message);
  const success = { type: boolean, code: succeeded };
  return form === 'send' ? success : resultsOperand([success, textOperand(data)]);
}
