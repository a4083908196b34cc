// `assume` and `where`, which speak of a trace's symbols.

import { calculate, choice, constant, type Formula, type Integer, nonZero } from '../../arithmetic/integer.js';
import { excerpt, type Span } from '../../core/source.js';
import type { KnownLabels } from '../../front-end/dialect.js';
import type { WrittenValue } from '../../front-end/written.js';
import { accountNamed, accounts, ownAddress } from '../addresses.js';
import { type Phrase, Phrases, refuseText } from './phrases.js';

export function readCondition(span: Span): (labels: KnownLabels) => Formula {
  const words = new Phrases(span);
  const condition = words.expression();
  words.expect('');
  return (labels) => nonZero(integerOf(condition, labels));
}

function integerOf(phrase: Phrase, labels: KnownLabels): Integer {
  const inner = (part: Phrase): Integer => integerOf(part, labels);
  if (phrase.kind === 'binary') return calculate(phrase.operator, inner(phrase.left), inner(phrase.right));
  if (phrase.kind === 'if') return choice(nonZero(inner(phrase.condition)), inner(phrase.yes), inner(phrase.no));
  return (phrase.kind === 'name' && labels.lookUp(phrase.name)) || constant(numberOf(phrase));
}

const constants = new Map(Object.entries({ false: 0n, true: 1n, this: ownAddress }));

function numberOf(phrase: Phrase): bigint {
  if (phrase.kind === 'number') return phrase.value;
  const name = phrase.kind === 'name' ? phrase.name : '';
  const number = accounts.includes(name) ? accountNamed(name) : constants.get(name);
  return number ?? refuseText(phrase, `\`${excerpt(phrase.span)}\` is no number, and no symbol of an earlier move.`);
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
