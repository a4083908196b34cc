// What follows a dot.

import type { ContractDefinition } from 'solidity-ast';
import { refuse } from '../../../core/diagnostic.js';
import { excerpt } from '../../../core/source.js';
import { didYouMean } from '../../../core/text.js';
import { intType } from '../../../core/type.js';
import type { ForeignOperation } from '../../../machine/foreign.js';
import { byOwner, circumstancePlace, etherPlace, isOfKind } from '../../lower/accounts.js';
import { type Code, foreign, int, noValue } from '../../lower/code.js';
import { type Operand, textOperand } from '../../lower/operand.js';
import { ensure } from '../../lower/reverts.js';
import type { Scope } from '../../lower/scope.js';
import { lengthOf, memberTarget, variableTarget } from '../../lower/targets.js';
import type { SyntaxNode } from '../../syntax.js';
import { address, isValueType, rangeOf, type SolidityType, uint256 } from '../../types.js';
import { membersOf, typeDeclaredBy } from './names.js';
import type { Phrase, PhraseOf } from './parse.js';
import type { Site } from './site.js';

/** Has no value, for this reason. */
function lacking(message: string): Code {
  const operation: ForeignOperation = {
    name: message,
    result: intType,
    apply: (_, context) => context.getStuck(message),
  };
  return foreign(operation);
}

export function typeOperand(named: SolidityType, isMeta = false): Operand {
  return { type: { kind: 'typeName', named, isMeta }, code: noValue };
}

/** A variable, a constant or a type. */
export function declared(site: Site, phrase: Phrase, node: SyntaxNode, scope: Scope): Operand {
  if (node.nodeType === 'VariableDeclaration') return variableTarget(scope, node).get();
  const type = typeDeclaredBy(node, site.model);
  const text = excerpt(phrase.span, 30);
  return type
    ? typeOperand(type)
    : refuse('evaluation', phrase.span, `\`${text}\` is a function. Call it, as in \`${text}()\`.`);
}

/** The members with this name of one of P's contracts, or of a contract's name, and the scope in which they run. */
export function membersNamed(site: Site, name: string, { type, code }: Operand): [SyntaxNode[], Scope] {
  const { model, scope } = site;
  const named = (contract: ContractDefinition): SyntaxNode[] =>
    membersOf(contract, model).filter((node) => node.name === name);
  if (type.kind === 'typeName' && type.named.kind === 'address' && type.named.contract)
    return [named(type.named.contract), scope];
  if (type.kind !== 'address' || !type.contract) return [[], scope];
  const { id } = type.contract;
  const exact = model.contracts.indexOf(type.contract);
  const kind = exact >= 0 ? exact : model.contracts.findLastIndex((each) => each.linearizedBaseContracts.includes(id));
  const contract = model.contracts[kind];
  const notOurs = lacking(
    `that address has no ${contract?.name ?? type.contract.name} of P's, and O's code is not known`,
  );
  const found = named(contract ?? type.contract);
  if (found.length > 0) scope.builder.run(contract ? ensure(isOfKind(kind, code), notOurs) : notOurs);
  return [found, site.scopeOf(Math.max(0, kind), code)];
}

export function memberOf(site: Site, phrase: PhraseOf<'member'>, base: Operand): Operand {
  const { scope } = site;
  const { name } = phrase;
  const { type } = base;
  if (type.kind === 'other') return memberOfGlobal(site, phrase, type.name);
  const [[node], inner] = membersNamed(site, name, base);
  if (node) return declared(site, phrase, node, inner);
  const listed = namesIn(type);
  const index = listed.indexOf(name);
  if (index < 0) {
    const contract = type.kind === 'address' ? type.contract : undefined;
    const others = contract ? membersOf(contract, site.model).map((each) => each.name) : [];
    refuse(
      'evaluation',
      phrase.span,
      `\`${excerpt(phrase.base.span, 30)}\` has no member ${name}.${didYouMean(name, [...listed, ...others])}`,
    );
  }
  if (type.kind === 'struct') return memberTarget(scope, base, index).get();
  if (type.kind === 'typeName' && isValueType(type.named))
    return { type: type.named, code: int(type.isMeta ? (rangeOf(type.named)[index] ?? 0n) : index) };
  return { type: uint256, code: name === 'length' ? lengthOf(scope, base) : balanceOf(scope, base.code) };
}

function namesIn(type: SolidityType): string[] {
  const definition =
    type.kind === 'struct'
      ? type.definition
      : type.kind === 'typeName' && type.named.kind === 'enum' && type.named.definition;
  if (type.kind === 'typeName' && type.isMeta)
    return ['integer', 'enum'].includes(type.named.kind) ? ['min', 'max'] : [];
  if (definition) return definition.members.map(({ name }) => name);
  if (type.kind === 'address') return ['balance'];
  return ['array', 'bytes', 'fixedBytes', 'text'].includes(type.kind) ? ['length'] : [];
}

function balanceOf(scope: Scope, account: Code): Code {
  return byOwner(
    scope,
    account,
    ({ kind }, self) => etherPlace(scope.lowering, kind, self).read,
    () => lacking('O has all the ether that it needs, so its balances are not kept'),
  );
}

const circumstances: Readonly<Record<string, readonly string[]>> = {
  msg: ['sender', 'value', 'sig', 'data'],
  tx: ['origin', 'gasprice'],
  block: ['timestamp', 'number', 'chainid', 'coinbase', 'basefee', 'blobbasefee', 'gaslimit', 'prevrandao'],
};

export function isGlobal(name: string): boolean {
  return Object.hasOwn(circumstances, name);
}

function memberOfGlobal(site: Site, { name, span }: PhraseOf<'member'>, global: string): Operand {
  const { lowering, builder } = site.scope;
  const names = circumstances[global] ?? [];
  if (!names.includes(name))
    refuse('evaluation', span, `\`${global}\` has no member ${name}.${didYouMean(name, names)}`);
  const type = ['sender', 'origin', 'coinbase'].includes(name) ? address : uint256;
  if (global !== 'msg') return { type, code: builder.bind(circumstancePlace(lowering, name).read) };
  const code = site.fromMessage(name as 'sender' | 'value' | 'sig' | 'data');
  if (!code) refuse('evaluation', span, `There is no msg.${name} here: no call is open, or its code never reads that.`);
  if (name === 'data') return textOperand(code);
  return { type: name === 'sig' ? { kind: 'fixedBytes', size: 4 } : type, code };
}
