// The well-typed expressions of random-contract.ts.

import type { Dice } from '../../support/random-dice.js';

export const words = ['uint8', 'uint256', 'int16', 'int256', 'uint64'];
export const valueTypes = [...words, 'bool', 'address', 'bytes1', 'bytes4', 'Colour'];
export const referenceTypes = ['bytes', 'uint8[]', 'Item', 'Item[]'];

export interface Place {
  readonly text: string;
  readonly type: string;
  readonly isStored: boolean;
  readonly isPointer?: boolean;
}

type Options = readonly (readonly [weight: number | false, make: () => string])[];

/** Where a place of each type may lie: in a member of a struct, or else in an item. */
const parts: Readonly<Record<string, readonly (readonly [whole: string, member?: string])[]>> = {
  uint8: [['Item', 'small'], ['uint8[]']],
  int16: [['Item', 'signed']],
  bytes1: [['bytes']],
  bytes: [['Item', 'text']],
  'uint8[]': [['Item', 'list']],
  Item: [['Item[]']],
};

export class Expressions {
  constructor(
    private readonly dice: Dice,
    private readonly variables: readonly Place[],
    private readonly helpers: readonly Place[],
  ) {}

  with(variable: Place): Expressions {
    return new Expressions(this.dice, [...this.variables, variable, variable, variable], this.helpers);
  }

  /** Of just this type. A reference is in storage or in memory. */
  of(type: string, depth: number): string {
    if (depth <= 0) return this.dice.percent(75) ? this.place(type, 0).text : this.literal(type);
    const inner = (): string => this.of(type, depth - 1);
    const helpers = this.helpers.filter((helper) => helper.type === type);
    const isValue = valueTypes.includes(type);
    const helper = (): string => this.dice.pick(helpers).text;
    return this.dice.weighted([
      [5, () => this.place(type, depth).text],
      [1, () => `(${this.of('bool', depth - 1)} ? ${inner()} : ${inner()})`],
      [isValue && 1, () => `(${this.place(type, depth - 1).text} = ${inner()})`],
      [helpers.length > 0 && 2, () => `${helper()}(${inner()})`],
      [helpers.length > 0 && 1, () => `(${this.of('bool', 0)} ? ${helper()} : ${helper()})(${inner()})`],
      [1, () => `abi.decode(abi.encode(${inner()}), (${type}))`],
      ...(words.includes(type) ? this.arithmetic(type, depth - 1) : []),
      ...this.special(type, depth - 1),
    ]);
  }

  /** What is run for its effect alone. */
  effect(depth: number): string {
    const { dice } = this;
    const type = dice.pick([...words, ...valueTypes, ...referenceTypes]);
    const other = dice.pick([type, type, dice.pick(referenceTypes)]);
    const assignable = (kind: string): string => this.assignable(kind, depth - 1).text;
    // The legacy compiler cannot copy an array of structs from memory to storage.
    const value = (kind: string, most: number): string =>
      kind === 'Item[]' ? this.stored(kind, most) : this.of(kind, most);
    const list = dice.pick(['bytes', 'uint8[]', 'Item[]']);
    const item = list === 'bytes' ? 'bytes1' : list.slice(0, -2);
    const pointer = this.variables.findLast(({ isPointer }) => isPointer);
    return dice.weighted([
      [8, () => `${assignable(type)} = ${value(type, depth)}`],
      [
        3,
        () => `(${assignable(type)}, ${assignable(other)}) = (${value(type, depth - 1)}, ${value(other, depth - 1)})`,
      ],
      [1, () => `delete ${assignable(type)}`],
      [5, () => `${this.stored(list, depth - 1)}.push(${dice.percent(85) ? this.of(item, depth - 1) : ''})`],
      [1, () => `${this.stored(list, 0)}.pop()`],
      [pointer !== undefined && 2, () => `${pointer?.text} = ${this.stored(pointer?.type ?? '', 1)}`],
      [1, () => `(${assignable('bool')}, ${assignable('bytes')}) = ${this.lowLevelCall(depth - 1)}`],
      [1, () => `payable(${this.of('address', depth - 1)}).transfer(${this.of('uint8', 0)} % 3)`],
    ]);
  }

  stored(type: string, depth: number): string {
    return this.place(type, depth, true).text;
  }

  poke(depth: number): string {
    const ether = this.dice.percent(30) ? `{value: ${this.of('uint8', 0)} % 3}` : '';
    return `${this.other(depth)}.poke${ether}(${this.of('uint256', depth)})`;
  }

  private other(depth: number): string {
    return `Other(${this.dice.percent(50) ? 'msg.sender' : this.of('address', depth)})`;
  }

  private lowLevelCall(depth: number): string {
    const data = this.dice.percent(50)
      ? `abi.encodeCall(Other.poke, (${this.of('uint256', depth)}))`
      : this.of('bytes', depth);
    return `${this.of('address', depth)}.${this.dice.pick(['call', 'call{value: 1}', 'staticcall'])}(${data})`;
  }

  private assignable(type: string, depth: number): Place {
    const place = this.place(type, depth);
    return place.isPointer ? this.assignable(type, depth) : place;
  }

  private place(type: string, depth: number, mustBeStored = false): Place {
    const { dice } = this;
    const variables = this.variables.filter((each) => each.type === type && (each.isStored || !mustBeStored));
    const stored = (text: string): Place => ({ text, type, isStored: true });
    const key = (kind: string): string => this.of(kind, depth - 1);
    const inside = (): Place => {
      const [kind, member] = dice.pick(parts[type] ?? []);
      const whole = this.place(kind, depth - 1, mustBeStored);
      const index = (): string => (dice.percent(70) ? '0' : `${key('uint8')} % 2`);
      return { type, isStored: whole.isStored, text: member ? `${whole.text}.${member}` : `${whole.text}[${index()}]` };
    };
    return dice.weighted([
      [4, () => dice.pick(variables)],
      [depth > 0 && type in parts && (type === 'Item' || type === 'bytes1' ? 1 : 3), inside],
      [type === 'Item' && 3, () => stored(depth > 0 ? `items[${key('uint8')} % 2]` : 'items[0]')],
      [depth > 0 && type === 'uint256' && 1, () => stored(`table[${key('bytes')}][${key('address')}]`)],
      [type === 'uint256' && 1, () => stored('passing')],
      [depth > 0 && type === 'int16' && 1, () => stored(`fixedList[${key('uint8')} % 3]`)],
    ]);
  }

  private literal(type: string): string {
    const { dice } = this;
    if (words.includes(type))
      return dice.percent(15)
        ? `type(${type}).${dice.pick(['min', 'max'])}`
        : `${type}(${dice.between(type.startsWith('int') ? -3 : 0, 7)})`;
    const literals: Record<string, string[]> = {
      bool: ['true', 'false'],
      address: ['address(this)', 'address(child)', 'msg.sender', 'tx.origin', 'address(0)'],
      bytes1: ['bytes1(0x80)', 'bytes1("a")'],
      bytes4: ['bytes4("ab")', 'Other.poke.selector'],
      Colour: ['Colour.Green', 'type(Colour).max'],
      bytes: ['bytes("")', 'bytes("xy")', 'new bytes(33)'],
      Item: ['Item(1, -1, new uint8[](1), "q")'],
    };
    return dice.pick(literals[type] ?? [`new ${type}(${dice.between(1, 2)})`]);
  }

  private arithmetic(type: string, depth: number): Options {
    const { dice } = this;
    const inner = (): string => this.of(type, depth);
    const target = (): string => this.place(type, depth).text;
    const divisor = (): string => (dice.percent(85) ? `(${inner()} | 1)` : this.place(type, 0).text);
    return [
      [6, () => `(${inner()} ${dice.pick(['+', '+', '-', '*', '&', '|', '^'])} ${inner()})`],
      [2, () => `(${inner()} ${dice.pick(['/', '%'])} ${divisor()})`],
      [2, () => `(${inner()} ${dice.pick(['<<', '>>', '>>', '**'])} ${this.of('uint8', depth)})`],
      [1, () => `(${type.startsWith('int') ? dice.pick(['-', '~']) : '~'}${inner()})`],
      [2, () => `(${target()} ${dice.pick(['+=', '-=', '*=', '^=', '|='])} ${inner()})`],
      [2, () => dice.pick([`(${target()}++)`, `(++${target()})`, `(${target()}--)`])],
      [3, () => this.converted(type, dice.pick(words), depth)],
    ];
  }

  /** One conversion may change the sign or the width, but not both. */
  private converted(type: string, from: string, depth: number): string {
    return `${type}(${type.replace(/\d+/, from.replace(/\D+/, ''))}(${this.of(from, depth)}))`;
  }

  private special(type: string, depth: number): Options {
    const { dice } = this;
    const of = (kind: string): string => this.of(kind, depth);
    const any = (): string => of(dice.pick(valueTypes));
    const compared = dice.pick(valueTypes.filter((kind) => kind !== 'bool'));
    const options: Record<string, Options> = {
      uint256: [
        [2, () => `${of(dice.pick(['bytes', 'uint8[]', 'Item[]']))}.length`],
        [2, () => this.poke(depth)],
        [2, () => dice.pick(['block.timestamp', 'block.number', 'address(this).balance', 'child.count()'])],
        [1, () => `${of('address')}.${dice.pick(['balance', 'code.length'])}`],
        [1, () => `${dice.pick(['addmod', 'mulmod'])}(${of(type)}, ${of(type)}, ${of(type)} | 2)`],
        [1, () => `uint256(keccak256(${of('bytes')}))`],
      ],
      uint8: [
        [1, () => `${this.stored('uint8[]', depth)}${dice.percent(50) ? `.grown(${of(type)})` : ''}.last()`],
        [1, () => `uint8(${of(dice.pick(['Colour', 'bytes1']))})`],
      ],
      int16: [[2, () => `${this.other(depth)}.look(${of(type)})`]],
      bool: [
        [8, () => `(${of(compared)} ${dice.pick(['<', '<=', '==', '!=', '>', '>='])} ${of(compared)})`],
        [3, () => `(${of(type)} ${dice.pick(['&&', '||', '=='])} !${of(type)})`],
        [1, () => `payable(${of('address')}).send(${of('uint8')} % 3)`],
      ],
      bytes1: [
        [2, () => `${of('bytes4')}[${of('uint8')} % 4]`],
        [1, () => `bytes1(${of(dice.pick(['bytes4', 'uint8']))})`],
      ],
      bytes4: [
        [2, () => `bytes4(${of(dice.pick(['bytes', 'bytes1']))})`],
        [3, () => `(${of(type)} ${dice.pick(['&', '|', '^'])} ~${of(dice.pick([type, 'bytes1']))})`],
        [2, () => `(${of(type)} ${dice.pick(['<<', '>>'])} ${of('uint8')})`],
      ],
      Colour: [[2, () => `Colour(${of('uint8')} % 4)`]],
      bytes: [
        [3, () => `abi.encodePacked(${any()}, ${of('bytes')})`],
        [1, () => `abi.encode(${any()}, ${of(dice.pick(referenceTypes))})`],
        [1, () => `bytes.concat(${of(type)}, ${of('bytes4')})`],
      ],
      'uint8[]': [[2, () => `Lists.bumped(${of(type)})`]],
      Item: [
        [2, () => `Item(${of('uint8')}, ${of('int16')}, ${of('uint8[]')}, ${of('bytes')})`],
        [1, () => `${this.other(depth)}.swap(${of(type)})`],
      ],
    };
    return options[type] ?? [];
  }
}
