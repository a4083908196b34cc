// Every operator of the core, with what the analyses need to know of it. What each one computes is in
// machine/reductions.ts. The analyses dispatch on the role, so one more operation on integers needs nothing of them.

export type Comparison = '<' | '>' | '<=' | '>=' | '==' | '!=';
export type IntegerOperator = '+' | '-' | '*' | '/' | '%' | '&&' | '||' | Comparison;
export type UnaryIntegerOperator = 'not' | '-';

/** The two ways to leave a term before it has a value. `revert` also undoes its writes. */
export type Exit = 'throw' | 'revert';

/** `map` makes the map that holds its operand at every key. */
export type UnaryCollectionOperator = 'map' | 'sum' | 'len';
/** `append` adds one item to a list, and `[]` gives the item at an index or a key. `update` takes a map and `(key, item)`. */
export type CollectionOperator = 'append' | '++' | 'take' | 'drop' | '[]' | 'update';

export type UnaryOperator =
  UnaryIntegerOperator | UnaryCollectionOperator | Exit | '!' | 'assert' | 'assume' | 'fst' | 'snd' | 'ref' | 'foreign';
/** `r[a][b] := v` is `[]:=` on the cell `r` and the pair `((((), a), b), v)`. */
export type BinaryOperator = IntegerOperator | CollectionOperator | 'apply' | ',' | ':=' | '[]:=';

/** The kind of value that an operand must be. With any other, the term is stuck. */
export type Sort = 'int' | 'pair' | 'cell' | 'method' | 'list' | 'map' | 'collection' | 'any';

interface UnaryPrimitive {
  readonly role: 'calculate' | 'assert' | 'assume' | 'project' | 'read' | 'allocate' | 'raise' | 'collect' | 'foreign';
  readonly takes: Sort;
}

interface BinaryPrimitive {
  /** `divide` fails at a divisor of 0, and `equate` also takes two cells or two methods. */
  readonly role: 'calculate' | 'divide' | 'order' | 'equate' | 'pair' | 'call' | 'write' | 'write item' | 'collect';
  readonly takes: readonly [left: Sort, right: Sort];
  /** How tightly it binds in the paper's notation, if it is one of the infix operators that group to the left. */
  readonly precedence?: number;
}

export const unaryPrimitives: Readonly<Record<UnaryOperator, UnaryPrimitive>> = {
  not: { role: 'calculate', takes: 'int' },
  '-': { role: 'calculate', takes: 'int' },
  assert: { role: 'assert', takes: 'int' },
  assume: { role: 'assume', takes: 'int' },
  fst: { role: 'project', takes: 'pair' },
  snd: { role: 'project', takes: 'pair' },
  '!': { role: 'read', takes: 'cell' },
  ref: { role: 'allocate', takes: 'any' },
  throw: { role: 'raise', takes: 'any' },
  revert: { role: 'raise', takes: 'any' },
  map: { role: 'collect', takes: 'any' },
  sum: { role: 'collect', takes: 'map' },
  foreign: { role: 'foreign', takes: 'any' },
  len: { role: 'collect', takes: 'list' },
};

const integers = ['int', 'int'] as const;

export const binaryPrimitives: Readonly<Record<BinaryOperator, BinaryPrimitive>> = {
  ':=': { role: 'write', takes: ['cell', 'any'] },
  ',': { role: 'pair', takes: ['any', 'any'], precedence: 1 },
  '||': { role: 'calculate', takes: integers, precedence: 2 },
  '&&': { role: 'calculate', takes: integers, precedence: 3 },
  '<': { role: 'order', takes: integers, precedence: 4 },
  '>': { role: 'order', takes: integers, precedence: 4 },
  '<=': { role: 'order', takes: integers, precedence: 4 },
  '>=': { role: 'order', takes: integers, precedence: 4 },
  '==': { role: 'equate', takes: integers, precedence: 4 },
  '!=': { role: 'equate', takes: integers, precedence: 4 },
  '+': { role: 'calculate', takes: integers, precedence: 5 },
  '-': { role: 'calculate', takes: integers, precedence: 5 },
  '*': { role: 'calculate', takes: integers, precedence: 6 },
  '/': { role: 'divide', takes: integers, precedence: 6 },
  '%': { role: 'divide', takes: integers, precedence: 6 },
  '++': { role: 'collect', takes: ['list', 'list'], precedence: 5 },
  append: { role: 'collect', takes: ['list', 'any'] },
  take: { role: 'collect', takes: ['list', 'int'] },
  drop: { role: 'collect', takes: ['list', 'int'] },
  '[]': { role: 'collect', takes: ['collection', 'any'] },
  update: { role: 'collect', takes: ['map', 'pair'] },
  '[]:=': { role: 'write item', takes: ['cell', 'pair'] },
  apply: { role: 'call', takes: ['method', 'any'] },
};

/** By sign, for any text that may be one. */
export const precedence: ReadonlyMap<string, number> = new Map(
  Object.entries(binaryPrimitives).flatMap(([sign, { precedence: level }]) => (level ? [[sign, level]] : [])),
);

export function isComparison(operator: string): operator is Comparison {
  return precedence.get(operator) === binaryPrimitives['=='].precedence;
}
