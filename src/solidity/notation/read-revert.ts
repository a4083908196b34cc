import { didYouMean } from '../../core/text.js';
import type { Value } from '../../machine/value.js';
import { bytesInMemory } from '../types.js';
import { lastNameOf, type Phrase, refuseText } from './phrases.js';
import { inOrder, type ValueReader } from './read-value.js';
import { encodeNumbers, errorsOf, type Signature } from './signatures.js';

/** A string stands for `Error` of it, as in `require`. Undefined for raw data. */
export function errorIn(reason: Phrase): { name: string; items: readonly Phrase[] } | undefined {
  const isText = reason.kind === 'string' && !reason.span.source.text.startsWith('hex', reason.span.start);
  if (isText) return { name: 'Error', items: [reason] };
  const name = reason.kind === 'call' ? lastNameOf(reason.callee) : undefined;
  return reason.kind === 'call' && name && name !== 'bytes' ? { name, items: reason.items } : undefined;
}

/** The data of a revert of O's. Throws an `InputError`. */
export function readRevertData(reason: Phrase, reader: ValueReader): Value {
  const error = errorIn(reason);
  if (!error) return reader.value(reason, bytesInMemory);
  const errors = errorsOf(reader.model);
  const named = errors.filter(({ name }) => name === error.name);
  const signature: Signature | undefined =
    named.find(({ parameters }) => parameters.length === error.items.length) ?? named[0];
  const names = errors.map(({ name }) => name);
  if (!signature) refuseText(reason, `The sources declare no error \`${error.name}\`.${didYouMean(error.name, names)}`);
  const { name, parameters } = signature;
  const values = reader.all(inOrder(error.items, parameters), parameters, reason, `\`${name}\` takes`);
  const data = encodeNumbers(signature, values);
  return data ?? refuseText(reason, "An error's arguments cannot be left open. Write `revert _` for any data.");
}
