import { choice, coroutine, many, type Parser, possibly, recursiveParser } from 'arcsecond';
import { refuse } from '../../core/diagnostic.js';
import { limits, showCount } from '../../core/limits.js';
import {
  boolType,
  intType,
  isKeyType,
  listType,
  mapType,
  methodType,
  pairType,
  refType,
  type Type,
  unitType,
} from '../../core/type.js';
import { closing, cursor, nested, required, token, tokenAt } from './tokens.js';

const inner: Parser<Type> = nested(recursiveParser(() => type));

const bracketed: Parser<Type> = coroutine((run) => {
  const open = run(token('('));
  const inside = run(inner);
  run(closing(open));
  return inside;
});

const foreignTypes: ReadonlyMap<string, string> = new Map([
  ['bool', 'Write `bool`.'],
  ['boolean', 'Write `bool`.'],
  ['number', 'Write `int`.'],
  ['uint', 'Write `int`, and `assume(x >= 0)` where it matters.'],
  ['uint256', 'Write `int`, and `assume(x >= 0)` where it matters.'],
  ['address', 'Write `int`.'],
  ['void', 'Write `unit`.'],
  [')', 'The type of `()` is `unit`.'],
]);

const simple: Parser<Type> = required(
  choice([
    token('unit').map(() => unitType),
    token('int').map(() => intType),
    token('bool').map(() => boolType),
    bracketed,
  ]),
  'a type, such as `int`, `unit` or `int -> unit`',
  ({ text }) => foreignTypes.get(text.toLowerCase()),
);

const map: Parser<Type> = coroutine((run) => {
  run(token('map'));
  const start = tokenAt(run(cursor));
  const key = run(simple);
  if (!isKeyType(key))
    refuse('syntax', start, "A map's key is an `int` or a tuple of them, as in `map (int * int) bool`.");
  return mapType(key, run(innerApplied));
});

/** `ref`, `list` and `map` bind tighter than `*`. */
const reference: Parser<Type> = coroutine((run) => {
  const prefixes = run(many(token('ref', 'list')));
  const inside = run(tokenAt(run(cursor)).text === 'map' ? map : simple);
  return prefixes.reduceRight((item, { text }) => (text === 'ref' ? refType(item) : listType(item)), inside);
});
const innerApplied: Parser<Type> = nested(reference);

function limited(parser: Parser<Type>): Parser<Type> {
  return coroutine((run) => {
    const start = tokenAt(run(cursor));
    const result = run(parser);
    if (result.size <= limits.parts) return result;
    return refuse('limit', start, `This type is past the limit of ${showCount(limits.parts)} parts.`);
  });
}

/** A type with no arrow outside brackets: what stands before the `->` of a `fun`. */
export const productType: Parser<Type> = limited(
  coroutine((run) => {
    const first = run(reference);
    return run(many(token('*').chain(() => reference))).reduce((left, right) => pairType(left, right), first);
  }),
);

export const type: Parser<Type> = limited(
  coroutine((run) => {
    const parameter = run(productType);
    const late = run(possibly(token('ref')));
    if (late) refuse('syntax', late, '`ref` comes before the type that it holds, as in `ref int`.');
    const isLateList = tokenAt(run(cursor)).text === 'list' && /^(?:[),=*]|:=|->)$/.test(tokenAt(run(cursor), 1).text);
    if (isLateList)
      refuse('syntax', tokenAt(run(cursor)), '`list` comes before the type of its items, as in `list int`.');
    return run(possibly(token('->'))) ? methodType(parameter, run(inner)) : parameter;
  }),
);
