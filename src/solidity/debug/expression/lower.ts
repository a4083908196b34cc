// Types an expression and lowers it, in one pass, with the pieces that lower the contract itself.

import { refuse } from '../../../core/diagnostic.js';
import { didYouMean } from '../../../core/text.js';
import { unreachable } from '../../../core/unreachable.js';
import { binary, branch, int, no, yes } from '../../lower/code.js';
import { mobileType } from '../../lower/convert.js';
import { type Operand, textOperand } from '../../lower/operand.js';
import { onlyReads } from '../../lower/operators.js';
import { bytesCode } from '../../lower/reverts.js';
import { address, boolean, isReference, isValueType, typeName } from '../../types.js';
import { type Argument, builtInCall, callAmong, conversion, itemAt } from './calls.js';
import { declared, isGlobal, memberOf, membersNamed, typeOperand } from './members.js';
import { createdNamed, elementaryType, globalNames, membersOf } from './names.js';
import { binaryOperation, commonType, literal, misfit, truthOf, unaryOperation } from './operators.js';
import type { Phrase, PhraseOf } from './parse.js';
import { phrasesIn } from './parse.js';
import type { Site } from './site.js';

export function lowerPhrase(site: Site, phrase: Phrase): Operand {
  const inner = (part: Phrase): Operand => lowerPhrase(site, part);
  switch (phrase.kind) {
    case 'number':
      return literal(phrase.value);
    case 'string':
      return textOperand(bytesCode(phrase.hex));
    case 'name':
      return named(site, phrase);
    case 'member':
      return memberOf(site, phrase, inner(phrase.base));
    case 'index':
      return itemAt(site, [phrase.base, inner(phrase.base)], [phrase.key, inner(phrase.key)]);
    case 'call':
      return call(site, phrase);
    case 'unary':
      return unaryOperation(site, phrase, inner(phrase.base));
    case 'binary':
      return phrase.operator === '&&' || phrase.operator === '||'
        ? connective(site, phrase, phrase.operator)
        : binaryOperation(site, phrase, inner(phrase.left), inner(phrase.right));
    case 'conditional':
      return conditional(site, phrase);
    default:
      return unreachable(phrase);
  }
}

function named(site: Site, phrase: PhraseOf<'name'>): Operand {
  const { name, span } = phrase;
  const variable = name === 'this' ? undefined : site.variable(name, false);
  if (variable) return variable;
  const [[node], scope] = site.declarations(name);
  const found = node ? declared(site, phrase, node, scope) : (builtInName(site, name) ?? site.variable(name, true));
  if (found) return found;
  const owner = site.model.contracts
    .slice(1)
    .find((contract) => membersOf(contract, site.model).some((each) => each.name === name));
  const advice = owner
    ? ` Write ${owner.name}#1.${name}.`
    : didYouMean(name, [...site.variableNames, ...globalNames(site.model)]);
  return refuse('unbound-name', span, `There is no ${name} here.${advice}`);
}

function builtInName(site: Site, name: string): Operand | undefined {
  const { context, unit } = site.scope;
  if (name === 'true' || name === 'false') return { type: boolean, code: name === 'true' ? yes : no };
  if (name === 'this') return { type: { ...address, contract: unit.contract }, code: context.self };
  if (isGlobal(name)) return { type: { kind: 'other', name }, code: no };
  const type = elementaryType(name);
  if (type) return typeOperand(type);
  const [account = site.account(name), contract] = createdNamed(name, site.model) ?? [];
  return account === undefined ? undefined : { type: { ...address, contract }, code: int(account) };
}

function call(site: Site, phrase: PhraseOf<'call'>): Operand {
  const { base } = phrase;
  const values = phrase.values.map((value): Argument => [value, lowerPhrase(site, value)]);
  const owner = base.kind === 'member' ? lowerPhrase(site, base.base) : undefined;
  const name = 'name' in base ? base.name : '';
  const [nodes, scope] = owner ? membersNamed(site, name, owner) : site.declarations(name);
  const [first] = nodes;
  if (first?.nodeType === 'FunctionDefinition' || first?.nodeType === 'VariableDeclaration')
    return callAmong(site, phrase, nodes, scope, values);
  const wrapper =
    owner?.type.kind === 'typeName' && isValueType(owner.type.named) && owner.type.named.wrapper && owner.type.named;
  if (wrapper && (name === 'wrap' || name === 'unwrap'))
    return conversion(site, phrase, name === 'wrap' ? wrapper : { ...wrapper, wrapper: undefined }, values);
  const builtIn = owner || first ? undefined : builtInCall(site, phrase, name, values);
  if (builtIn) return builtIn;
  const callee = lowerPhrase(site, base);
  return callee.type.kind === 'typeName'
    ? conversion(site, phrase, callee.type.named, values)
    : misfit(base, callee, 'a view');
}

/** The right side is evaluated in any case unless it might revert, so that a condition on symbols stays one formula. */
function connective(site: Site, { left, right }: PhraseOf<'binary'>, operator: '&&' | '||'): Operand {
  const { builder } = site.scope;
  const first = truthOf(site, left, lowerPhrase(site, left));
  const second = builder.nested(() => truthOf(site, right, lowerPhrase(site, right)));
  if (site.isLoose ? !mayRevert(right) : onlyReads(second))
    return { type: boolean, code: builder.bind(binary(first, operator, second)) };
  return {
    type: boolean,
    code: builder.bind(operator === '&&' ? branch(first, second, no) : branch(first, yes, second)),
  };
}

/** A saved formula has only numbers and symbols, and must come back as the one formula that it was. */
function mayRevert(phrase: Phrase): boolean {
  return phrasesIn(phrase).some(({ kind }) => kind === 'index' || kind === 'call');
}

function conditional(site: Site, phrase: PhraseOf<'conditional'>): Operand {
  const { builder } = site.scope;
  const test = truthOf(site, phrase.test, lowerPhrase(site, phrase.test));
  const operands: Operand[] = [];
  const [then = no, otherwise = no] = [phrase.yes, phrase.no].map((side) =>
    builder.nested(() => {
      const operand = lowerPhrase(site, side);
      operands.push(operand);
      return operand.code;
    }),
  );
  const [a, b] = operands as [Operand, Operand];
  const common = commonType(site, phrase, a, b);
  const isHeldAlike = ({ type }: Operand): boolean =>
    type.kind === 'rational' ||
    (isReference(type)
      ? isReference(common) && type.location === common.location
      : typeName(type) === typeName(common) || (isValueType(type) && type.kind !== 'fixedBytes'));
  if (!operands.every(isHeldAlike))
    refuse('evaluation', phrase.span, 'The two sides of `?` must have one type, in one location.');
  return {
    type: common.kind === 'rational' ? mobileType(common) : common,
    code: builder.bind(branch(test, then, otherwise)),
  };
}
