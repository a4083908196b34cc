// `where`, which gives a trace's symbols their numbers.

import { excerpt, type Span } from '../../core/source.js';
import type { WrittenValue } from '../../front-end/written.js';
import { accountNamed, accounts, ownAddress } from '../addresses.js';
import { type Phrase, Phrases, refuseText } from './phrases.js';

const constants = new Map(Object.entries({ false: 0n, true: 1n, this: ownAddress }));

function numberOf(phrase: Phrase): bigint {
  if (phrase.kind === 'number') return phrase.value;
  const name = phrase.kind === 'name' ? phrase.name : '';
  const number = accounts.includes(name) ? accountNamed(name) : constants.get(name);
  return number ?? refuseText(phrase, `\`${excerpt(phrase.span)}\` is no number.`);
}

export function parseValues(span: Span): (readonly [label: string, value: WrittenValue])[] {
  const words = new Phrases(span);
  const values: (readonly [string, WrittenValue])[] = [];
  do {
    const label = words.name();
    words.expect('=');
    const phrase = words.expression();
    values.push([label, { kind: 'int', value: numberOf(phrase), span: phrase.span }]);
  } while (words.takes(','));
  words.expect('');
  return values;
}
