import type { Expression, MemberAccess } from 'solidity-ast';
import { OutOfScope } from '../data/wire.js';
import { selectorIn, withoutParentheses } from '../syntax.js';
import type { FunctionType, SolidityType } from '../types.js';
import { isValueType, rangeOf } from '../types.js';
import { balanceOf, codeSizeOf } from './accounts.js';
import type { Code } from './code.js';
import { int, no, op } from './code.js';
import { externalFunction, selectorOfFunction } from './external-calls.js';
import { pointerToFunction, selectors } from './internal-calls.js';
import type { Operand } from './operand.js';
import { textOperand } from './operand.js';
import { bytesCode } from './reverts.js';
import type { Context, Scope } from './scope.js';
import { declarationOf, evaluate, fromMessage, typeOf } from './scope.js';
import { lengthOf, locate } from './targets.js';
import { readCircumstance } from './transactions.js';

export function memberAccess(scope: Scope, node: MemberAccess): Operand {
  const { expression, memberName } = node;
  const type = typeOf(scope, node);
  const owner = typeOf(scope, expression);
  const declaration = declarationOf(scope, node);
  // On a contract's value, a variable's name stands for its getter.
  if (declaration?.nodeType === 'VariableDeclaration' && owner.kind !== 'address') return locate(scope, node).get();
  if (type.kind === 'function') return { type, code: functionMember(scope, node, type) };
  if (owner.kind === 'typeName') return memberOfType(owner, memberName, type);
  if (owner.kind === 'other') return memberOfGlobal(scope, owner.name, memberName, type);
  if (owner.kind === 'function')
    return {
      type,
      code:
        memberName === 'selector' ? selectorOfFunction(scope, expression) : externalFunction(scope, expression).target,
    };
  if (memberName === 'length') return { type, code: lengthMember(scope, expression) };
  if (memberName === 'balance') return { type, code: balanceOf(scope, evaluate(scope, expression).code) };
  throw new OutOfScope(`\`.${memberName}\``);
}

function functionMember(scope: Scope, node: MemberAccess, { form, receiver }: FunctionType): Code {
  if (form === 'internal' && !receiver) return pointerToFunction(scope, node);
  const owner = evaluate(scope, node.expression);
  const selector = selectorIn(declarationOf(scope, node));
  return form === 'external' && selector !== undefined ? op(op(owner.code, '*', selectors), '+', int(selector)) : no;
}

function lengthMember(scope: Scope, expression: Expression): Code {
  const bare = withoutParentheses(expression);
  const isCode =
    bare.nodeType === 'MemberAccess' && bare.memberName === 'code' && typeOf(scope, bare.expression).kind === 'address';
  return isCode
    ? codeSizeOf(scope, evaluate(scope, bare.expression).code)
    : lengthOf(scope, evaluate(scope, expression));
}

function memberOfType(
  { named, isMeta }: Extract<SolidityType, { kind: 'typeName' }>,
  name: string,
  type: SolidityType,
): Operand {
  const member = named.kind === 'enum' ? named.definition.members.findIndex((each) => each.name === name) : -1;
  const contract = named.kind === 'address' ? named.contract : undefined;
  if (member >= 0 && !isMeta) return { type, code: int(member) };
  if ((name === 'min' || name === 'max') && isValueType(named))
    return { type, code: int(rangeOf(named)[name === 'min' ? 0 : 1]) };
  if (contract && name === 'name') return textOperand(bytesCode(Buffer.from(contract.name).toString('hex')));
  if (contract && name === 'interfaceId')
    return {
      type,
      code: int(
        contract.nodes.reduce(
          (id, each) => id ^ (each.nodeType === 'FunctionDefinition' ? (selectorIn(each) ?? 0n) : 0n),
          0n,
        ),
      ),
    };
  throw new OutOfScope(`\`type(…).${name}\``);
}

function memberOfGlobal(scope: Scope, global: string, name: string, type: SolidityType): Operand {
  if (global !== 'magic_message')
    return { type, code: readCircumstance(scope, name === 'difficulty' ? 'prevrandao' : name) };
  const code = fromMessage(scope, name as Exclude<keyof Context, 'self'>);
  return name === 'data' ? textOperand(code) : { type, code };
}
