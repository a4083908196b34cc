// What the debugger asks for, one value at a time, to make a move of O's.

import type { Blank, MoveForm } from '../../front-end/dialect.js';
import type { Configuration } from '../../machine/configuration.js';
import { methodOf, type Opening } from '../../machine/opponent.js';
import { accounts } from '../addresses.js';
import type { ContractModel, Entry, Field } from '../model.js';
import { meaningOf, modelOfProgram } from '../models.js';
import { type SolidityType, typeName } from '../types.js';
import { calledAs } from './outline.js';

export function formFor(opening: Opening, at: Configuration): MoveForm {
  const model = modelOfProgram(at.build.program);
  const meaning = meaningOf({ method: methodOf(opening) }, model);
  if ('form' in meaning) return callForm(meaning, model);
  if (opening.kind !== 'question') {
    const reason = { name: 'reason', type: 'an error or bytes', usual: '', examples: ['"no"', 'Panic(1)', '0x12'] };
    return { head: 'revert', blanks: [reason], line: ([text]) => `revert ${text}` };
  }
  const blanks = meaning.results.filter(isValue).map(blankFor);
  const line = (texts: readonly string[]): string => (texts.length === 0 ? 'ret' : `ret (${texts.join(', ')})`);
  return { head: 'ret', blanks, line };
}

function callForm(entry: Entry, model: ContractModel): MoveForm {
  const contract = model.contracts[entry.kind]?.name ?? '';
  const first = `${contract}#1`;
  const target = entry.kind > 0 ? [{ name: 'target', type: contract, usual: first, examples: [first] }] : [];
  const values = entry.fields.filter(isValue).map(blankFor);
  const sender = { name: 'sender', type: 'address', usual: 'alice', examples: ['bob'] };
  const isPayable = entry.fields.some(({ role, isNeedless }) => role === 'ether' && !isNeedless);
  const ether = isPayable ? [{ name: 'ether', type: 'wei', usual: '0', examples: ['5', '1 ether'] }] : [];
  const name = calledAs(entry, model);
  const line = (texts: readonly string[]): string => {
    const owner = target.length > 0 ? `${contract}(${texts[0]}).` : '';
    const given = texts.slice(target.length, target.length + values.length);
    const [from, value = '0'] = texts.slice(target.length + values.length);
    return `call ${owner}${name}(${given.join(', ')}) from ${from} value ${value}`;
  };
  const head = `call ${entry.kind > 0 ? `${first}.` : ''}${name}`;
  return { head, blanks: [...target, ...values, sender, ...ether], line };
}

function isValue({ role }: Field): boolean {
  return role === 'argument' || role === 'data';
}

function blankFor({ name, type }: Field): Blank {
  return { name, type: typeName(type), usual: '_', examples: examplesOf(type) };
}

function examplesOf(type: SolidityType): readonly string[] {
  if (type.kind === 'address') return [...accounts.slice(0, 2), 'this'];
  if (type.kind === 'bool') return ['true', 'false'];
  if (type.kind === 'enum') return type.definition.members.map(({ name }) => name);
  if (type.kind === 'bytes') return [type.isString ? '"text"' : '0x12'];
  if (type.kind === 'array') return type.length === undefined ? ['[]', '[_, _]'] : [];
  if (type.kind === 'struct') return [`(${type.definition.members.map(() => '_').join(', ')})`];
  return type.kind === 'integer' ? ['100'] : [];
}
