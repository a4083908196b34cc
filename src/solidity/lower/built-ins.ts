import type { Expression, FunctionCall } from 'solidity-ast';
import { selectorType } from '../data/abi.js';
import { scaleOf } from '../data/bytes.js';
import { emission } from '../data/effects.js';
import { isDynamic, OutOfScope } from '../data/wire.js';
import { selectorIn, withoutParentheses } from '../syntax.js';
import type { FunctionType, SolidityType } from '../types.js';
import { abiName, isValueType, stringInMemory } from '../types.js';
import { argumentsOf, evaluateArguments } from './arguments.js';
import { lowerAssert } from './assertions.js';
import type { Code } from './code.js';
import { foreign, int, no, noValue, op, tuple } from './code.js';
import { bytesIn, convert, numberAs } from './convert.js';
import { allFromWire, allOnWire, decoded, encoded, encodedCall, hashOf, onWire, signerOf } from './encoding.js';
import { selectorOfFunction } from './external-calls.js';
import type { Operand } from './operand.js';
import { noOperand, partsOfResult, resultsOperand, textOperand } from './operand.js';
import { inCompilersOrder, isViaIr } from './order.js';
import { ensure, errorSelector, noBytes, panic, revertWith } from './reverts.js';
import type { Scope } from './scope.js';
import { declarationOf, evaluate, typeOf } from './scope.js';
import { ensureAllowed } from './state.js';
import { pop, pushTarget } from './targets.js';

/** A call of a function that the language itself has, but for those that send a message. */
export function builtIn(scope: Scope, node: FunctionCall, callee: FunctionType): Operand {
  const type = typeOf(scope, node);
  const operands = (): Operand[] => evaluateArguments(scope, node);
  switch (callee.form) {
    case 'assert':
    case 'require':
    case 'revert':
    case 'error':
    case 'event':
    case 'arraypop':
      act(scope, node, callee);
      return noOperand;
    case 'arraypush':
      return push(scope, node);
    case 'objectcreation':
      return allocate(scope, type, (operands()[0] as Operand).code);
    case 'wrap':
    case 'unwrap':
      return convert(scope, operands()[0] as Operand, type);
    case 'addmod':
    case 'mulmod':
      return { type, code: modular(scope, node, callee.form === 'addmod' ? '+' : '*') };
    case 'keccak256':
      return { type, code: hashOf(scope, bytesIn(scope, operands()[0] as Operand)) };
    case 'ecrecover':
      return { type, code: signerOf(scope, allOnWire(scope, operands(), callee.parameters)) };
    case 'abiencode':
      return textOperand(encoded(scope, operands(), 'padded'));
    case 'abiencodepacked':
    case 'bytesconcat':
    case 'stringconcat':
      return textOperand(encoded(scope, operands(), 'packed'));
    case 'abiencodewithselector':
    case 'abiencodewithsignature':
      return withSelector(scope, operands(), callee.form === 'abiencodewithsignature');
    case 'abiencodecall':
      return encodeCall(scope, node);
    case 'abidecode':
      return decode(scope, node.arguments[0] as Expression, type);
    default:
      throw new OutOfScope(`\`${nameOfCallee(node.expression)}\``);
  }
}

function nameOfCallee(callee: Expression): string {
  if (callee.nodeType === 'FunctionCallOptions') return nameOfCallee(callee.expression);
  if (callee.nodeType === 'MemberAccess') return callee.memberName;
  return callee.nodeType === 'Identifier' ? callee.name : 'this call';
}

function act(scope: Scope, node: FunctionCall, callee: FunctionType): void {
  const { builder } = scope;
  const [first, second] = node.arguments;
  if (callee.form === 'assert') lowerAssert(scope, node);
  else if (callee.form === 'event') emit(scope, node, callee);
  else if (callee.form === 'arraypop') pop(scope, receiverOf(scope, node));
  else if (callee.form === 'require') {
    const condition = evaluate(scope, first as Expression).code;
    const reason = reasonOf(scope, second);
    builder.run(
      builder.choose(
        condition,
        () => noValue,
        () => revertWith(reason()),
        { test: scope.lowering.span(first as Expression), sides: ['passes', 'reverts'] },
      ),
    );
  } else builder.run(revertWith(reasonOf(scope, callee.form === 'error' ? node : first)()));
}

/** Evaluates a message or an error's arguments now. Encoding them can wait until it is known to be needed. */
function reasonOf(scope: Scope, written: Expression | undefined): () => Code {
  if (!written) return () => noBytes;
  const node = withoutParentheses(written);
  const callee = node.nodeType === 'FunctionCall' ? typeOf(scope, node.expression) : undefined;
  if (node.nodeType !== 'FunctionCall' || callee?.kind !== 'function' || callee.form !== 'error') {
    const message = evaluate(scope, node);
    return () => encodedCall(scope, int(errorSelector), [message], [stringInMemory]).code;
  }
  const operands = evaluateArguments(scope, node);
  const selector = selectorIn(declarationOf(scope, node.expression)) ?? 0n;
  return () => encodedCall(scope, int(selector), operands, callee.parameters).code;
}

/** The indexed arguments are evaluated first, from the last. An array is not copied, since only the debugger would look. */
function emit(scope: Scope, node: FunctionCall, { parameters }: FunctionType): void {
  const event = declarationOf(scope, node.expression);
  if (event?.nodeType !== 'EventDefinition') throw new OutOfScope('this event');
  const written = argumentsOf(scope, node);
  const isIndexed = (argument: Expression): boolean =>
    event.parameters.parameters[written.indexOf(argument)]?.indexed === true;
  const ordered = [...written.filter(isIndexed).reverse(), ...written.filter((argument) => !isIndexed(argument))];
  const operands = inCompilersOrder(scope, ordered);
  const values = written.map((argument, at) => {
    const type = parameters[at] as SolidityType;
    return isValueType(type) || type.kind === 'bytes'
      ? onWire(scope, operands[ordered.indexOf(argument)] as Operand, type)
      : noValue;
  });
  ensureAllowed(scope, 'passing');
  scope.builder.run(foreign(emission(event.name, parameters), ...values));
}

function receiverOf(scope: Scope, { expression }: FunctionCall): Operand {
  const callee = withoutParentheses(expression);
  if (callee.nodeType !== 'MemberAccess') throw new OutOfScope('this call');
  return evaluate(scope, callee.expression);
}

function push(scope: Scope, node: FunctionCall): Operand {
  const array = receiverOf(scope, node);
  const [item] = evaluateArguments(scope, node);
  const target = pushTarget(scope, array);
  if (!item) return target.get();
  target.set(item);
  return noOperand;
}

/** Memory of this size costs a thousand times the gas of a block, so no call that asks for it ends well. */
const mostWords = 1n << 22n;
/** After the four words that the compiler reserves, and the length. */
const lowestStartOfItems = 160n;

/** `new T[](n)` and `new bytes(n)`. */
function allocate(scope: Scope, type: SolidityType, length: Code): Operand {
  const bytesPerItem = type.kind === 'array' ? 32n : 1n;
  // The legacy compiler tests the length against 2^64, and `via_ir` the address at which the items would end.
  const tooLong = isViaIr(scope) ? (2n ** 64n - lowestStartOfItems) / bytesPerItem : 2n ** 64n;
  scope.builder.run(ensure(op(length, '<', int(tooLong)), panic('tooMuchMemory')));
  scope.builder.run(ensure(op(length, '<', int((32n * mostWords) / bytesPerItem)), revertWith(noBytes)));
  return type.kind === 'array'
    ? { type, code: scope.layouts.zeroArray(type, length) }
    : textOperand(tuple([length, no]));
}

function modular(scope: Scope, node: FunctionCall, operator: '+' | '*'): Code {
  const { builder } = scope;
  const operands = inCompilersOrder(scope, node.arguments.toReversed(), (argument, at) => {
    const operand = evaluate(scope, argument);
    // The modulus is looked at as soon as it is known, which for the legacy compiler is before the others are.
    if (at === 0) builder.run(ensure(op(operand.code, '!=', no), panic('divisionByZero')));
    return operand;
  });
  const [modulus, right, left] = operands.map(({ code }) => code) as [Code, Code, Code];
  return builder.bind(op(op(left, operator, right), '%', modulus));
}

function withSelector(scope: Scope, [head, ...rest]: readonly Operand[], isSignature: boolean): Operand {
  const selector = isSignature
    ? op(hashOf(scope, bytesIn(scope, head as Operand)), '/', int(scaleOf(28)))
    : numberAs(scope, head as Operand, selectorType);
  return encodedCall(scope, selector, rest);
}

function encodeCall(scope: Scope, node: FunctionCall): Operand {
  const [callee, values] = node.arguments as [Expression, Expression];
  const type = typeOf(scope, callee) as FunctionType;
  const selector = selectorOfFunction(scope, callee);
  const operand = evaluate(scope, values);
  const operands = (type.parameters.length === 1 ? [operand] : partsOfResult(operand)) as Operand[];
  return encodedCall(scope, selector, operands, type.parameters);
}

function decode(scope: Scope, data: Expression, type: SolidityType): Operand {
  const types = (type.kind === 'tuple' ? type.parts : [type]) as SolidityType[];
  if (types.some((each) => abiName(each).includes('address'))) scope.lowering.use('decodes addresses');
  const [isValid, values] = decoded(scope, bytesIn(scope, evaluate(scope, data)), types, 0, types.some(isDynamic));
  scope.builder.run(ensure(isValid, revertWith(noBytes)));
  return resultsOperand(allFromWire(scope, values, types));
}
