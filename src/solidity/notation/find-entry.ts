// Which way in a line calls.

import { isConcrete } from '../../arithmetic/integer.js';
import { InputError } from '../../core/diagnostic.js';
import { didYouMean } from '../../core/text.js';
import type { KnownLabels } from '../../front-end/dialect.js';
import { kindAt } from '../addresses.js';
import type { ContractModel, Entry } from '../model.js';
import { address } from '../types.js';
import type { CallLine } from './lines.js';
import { parametersOf, signatureOf } from './outline.js';
import { lastNameOf, refuseText } from './phrases.js';
import { inOrder, noLabels, ValueReader } from './read-value.js';

type Found = readonly [method: string, entry: Entry];

/** The kind of contract that a line calls. Undefined if its target is none of P's, so that the call is P's own. */
export function kindCalled({ target }: CallLine, model: ContractModel): number | undefined {
  if (!target) return 0;
  const converted = target.kind === 'call' ? lastNameOf(target.callee) : undefined;
  const kind = model.contracts.findIndex(({ name }, at) => at > 0 && name === converted);
  if (kind > 0) return kind;
  if (target.kind === 'name' && target.name !== 'this' && !target.name.includes('#')) return undefined;
  const account = new ValueReader(model, noLabels).integer(target, address);
  return isConcrete(account) ? kindAt(account.constant, model.contracts.length) : undefined;
}

/** Throws an `InputError`. */
export function findEntry(line: CallLine, kind: number, model: ContractModel, labels: KnownLabels): Found {
  const own = [...model.entries].filter(([, entry]) => entry.kind === kind && entry.form !== 'expression invariant');
  const wanted = line.name.replace(/\s/g, '').replace(/\bu?int\b(?!\()/g, '$&256');
  const named = own.filter(([, entry]) => entry.name === line.name || signatureOf(entry) === wanted);
  const fallbacks = line.name === 'receive' ? own.filter(([, { form }]) => form === 'fallback') : [];
  const special = named.filter(([, { form }]) => (form === 'function') === wanted.includes('('));
  const candidates = [special, named, fallbacks].find((each) => each.length > 0) ?? [];
  const [only] = candidates;
  const place = { span: line.nameSpan };
  if (!only) {
    const names = own.map(([, entry]) => (wanted.includes('(') ? signatureOf(entry) : entry.name));
    const advice = didYouMean(line.name, names);
    refuseText(place, `${model.contracts[kind]?.name} has no public function \`${line.name}\`.${advice}`);
  }
  if (only[1].form === 'view invariant')
    refuseText(place, `\`${line.name}\` is an invariant. It is checked between calls, and is not one of O's moves.`);
  return candidates.length === 1 ? only : overloadFor(line, candidates, model, labels);
}

function overloadFor(line: CallLine, candidates: readonly Found[], model: ContractModel, labels: KnownLabels): Found {
  const fitting = candidates.filter(([, entry]) => {
    const parameters = parametersOf(entry);
    try {
      return new ValueReader(model, labels).all(inOrder(line.values, parameters), parameters, line, '');
    } catch (thrown) {
      if (thrown instanceof InputError) return false;
      throw thrown;
    }
  });
  if (fitting.length === 1) return fitting[0] as Found;
  const listed = (fitting.length > 1 ? fitting : candidates).map(([, entry]) => `"${signatureOf(entry)}"`).join(' or ');
  const fault = fitting.length > 1 ? 'several functions of this name. In its place, write' : 'none of';
  return refuseText({ span: line.nameSpan }, `These arguments fit ${fault} ${listed}.`);
}
