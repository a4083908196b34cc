// Random contracts over the scope table. Many functions share each one, since compiling is the dear part.

import type { Dice } from '../../support/random-dice.js';
import { Expressions, type Place, referenceTypes, valueTypes, words } from './random-expressions.js';

const prelude = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;
enum Colour { Red, Green, Blue }
struct Item { uint8 small; int16 signed; uint8[] list; bytes text; }
error Refused(uint256 code, bytes why);
interface Other {
    function poke(uint256 x) external payable returns (uint256);
    function look(int16 x) external view returns (int16);
    function swap(Item memory x) external returns (Item memory);
}
library Lists {
    function last(uint8[] storage a) internal view returns (uint8) { return a.length > 0 ? a[a.length - 1] : 0; }
    function grown(uint8[] storage a, uint8 x) public returns (uint8[] storage) { a.push(x); return a; }
    function bumped(uint8[] memory a) internal pure returns (uint8[] memory) { if (a.length > 0) a[0] ^= 1; return a; }
}
contract Child {
    uint256 public count;
    constructor(uint256 x) payable { require(x != 2, "two"); count = x % 5; }
    receive() external payable { if (msg.value == 2) count++; }
    function poke(uint256 x) external payable returns (uint256) { return count += 6 / x; }
}`;

class Writer {
  private readonly state: Place[] = [...valueTypes, ...referenceTypes].map((type, at) => ({
    text: `s${at}`,
    type,
    isStored: true,
  }));
  /** Each has one parameter and one result, of its type. */
  private readonly helpers: Place[] = [];
  private names = 0;

  constructor(private readonly dice: Dice) {}

  contract(functions: number): string {
    const { dice } = this;
    const variables = this.state.map(({ text, type }) => `${type} ${dice.percent(30) ? 'public ' : ''}${text};`);
    const modifiers = [0, 1].map((at) => this.modifier(`m${at}`));
    const helpers = dice.some(5, 5, (at) => this.helper(`h${at}`));
    const overrides = this.helpers.slice(0, 2).map(({ text, type }) => this.override(text, type));
    const body = (code: Expressions): string => this.statements(code, 1, 2).join(' ');
    return [
      prelude,
      'abstract contract Base { using Lists for uint8[];',
      'event Logged(uint256 indexed a, int16 b, bool indexed c);',
      ...variables,
      'mapping(uint8 => Item) items; mapping(bytes => mapping(address => uint256)) table; int16[3] public fixedList;',
      'uint256 transient passing; Child child = new Child(1);',
      ...modifiers,
      ...helpers,
      '}',
      'contract Main is Base { using Lists for uint8[];',
      'constructor(uint8 x) payable { s0 = x; s10 = "st"; s11 = [x, 1]; s13.push(); s13.push(); items[0].list = [1, 2, x]; items[0].text = "abc"; }',
      `receive() external payable { ${dice.percent(50) ? 'passing++;' : body(this.code([]))} }`,
      'function poke(uint256 x) external payable returns (uint256) { require(x != 2, "two"); return passing += 6 / x; }',
      'function look(int16 x) external view returns (int16) { return x - fixedList[0]; }',
      'function swap(Item calldata x) external returns (Item memory old) { old = items[1]; items[1] = x; }',
      ...overrides,
      ...dice.some(functions, functions, (at) => this.entry(`f${at}`)),
      '}',
    ].join('\n');
  }

  private code(locals: readonly Place[]): Expressions {
    return new Expressions(this.dice, [...this.state, ...locals, ...locals], this.helpers);
  }

  private variable(type = this.dice.pick([...valueTypes, ...referenceTypes])): Place {
    return { text: `v${this.names++}`, type, isStored: false };
  }

  private modifier(name: string): string {
    const parameter = this.variable('uint8');
    const code = this.code([parameter]);
    const some = (): string => this.statements(code, 0, 1).join(' ');
    const middle = this.dice.pick(['_;', '_;', '_; _;', `if (${parameter.text} != 1) _;`]);
    return `modifier ${name}(${declared(parameter)}) { ${some()} ${middle} ${some()} }`;
  }

  private helper(name: string): string {
    const parameter = this.variable();
    const result = this.variable(parameter.type);
    const text = `function ${name}(${declared(parameter)}) internal virtual ${this.rest([parameter], [result])}`;
    this.helpers.push({ ...parameter, text: name });
    return text;
  }

  private override(name: string, type: string): string {
    const parameter = this.variable(type);
    const argument = new Expressions(this.dice, [...this.state, parameter], []).of(type, 2);
    return `function ${name}(${declared(parameter)}) internal override returns (${declared({ ...parameter, text: '' })}) { return super.${name}(${argument}); }`;
  }

  private entry(name: string): string {
    const parameters = this.dice.some(1, 2, () => this.variable());
    const results = this.dice.some(1, 2, () => this.variable());
    return `function ${name}(${parameters.map(declared)}) external payable ${this.rest(parameters, results)}`;
  }

  /** A function's modifier, results and body. */
  private rest(parameters: readonly Place[], results: readonly Place[]): string {
    const { dice } = this;
    const code = this.code([...parameters, ...results]);
    const modifier = dice.percent(20) ? `m${dice.below(2)}(${code.of('uint8', 1)})` : '';
    const leave = (): string => `return (${results.map(({ type }) => code.of(type, 2))});`;
    const body = [...this.statements(code, 2, 3, [leave]), dice.percent(80) ? leave() : ''];
    return `${modifier} returns (${results.map(declared)}) {\n  ${body.join('\n  ')}\n}`;
  }

  /** `exits` write the statements that leave what is around. */
  private statements(outer: Expressions, depth: number, most: number, exits: readonly (() => string)[] = []): string[] {
    let code = outer;
    return this.dice.some(1, most, () => {
      if (depth === 0 || !this.dice.percent(20)) return this.statement(code, depth, exits);
      const local = this.variable();
      const isStored = referenceTypes.includes(local.type) && this.dice.percent(50);
      const value = isStored ? code.stored(local.type, 1) : code.of(local.type, 2);
      code = code.with({ ...local, isStored, isPointer: isStored });
      return `${declared({ ...local, isStored })} = ${value};`;
    });
  }

  private statement(code: Expressions, depth: number, exits: readonly (() => string)[]): string {
    const { dice } = this;
    const block = (inside = code, ways = exits): string =>
      `{ ${this.statements(inside, depth - 1, 2, ways).join(' ')} }`;
    const loopExits = [...exits, () => 'break;', () => 'continue;'];
    const counter = `i${this.names++}`;
    const test = (): string => code.of('bool', 2);
    return dice.weighted([
      [12, () => `${code.effect(2)};`],
      [depth > 0 && 3, () => `if (${test()}) ${block()}${dice.percent(50) ? ` else ${block()}` : ''}`],
      [exits.length > 0 && 2, () => `if (${test()}) ${dice.pick(exits)()}`],
      [
        depth > 0 && 2,
        () => `for (uint8 ${counter}; ${counter} < ${code.of('uint8', 0)} % 3; ++${counter}) ${block(code, loopExits)}`,
      ],
      [depth > 0 && 1, () => `{ uint8 ${counter}; do ${block(code, loopExits)} while (++${counter} < 2); }`],
      [3, () => `unchecked { ${code.effect(3)}; }`],
      [
        1,
        () =>
          `require(${test()} || ${test()}${dice.pick(['', ', "no"', `, Refused(${code.of('uint256', 1)}, ${code.of('bytes', 1)})`])});`,
      ],
      [1, () => `emit Logged(${code.of('uint256', 1)}, ${code.of('int16', 1)}, ${code.of('bool', 1)});`],
      [depth > 0 && 2, () => this.attempt(code, block)],
    ]);
  }

  private attempt(code: Expressions, block: (inside?: Expressions) => string): string {
    const { dice } = this;
    const [result, reason] = [this.variable('uint256'), this.variable('bytes')];
    const made = `c${this.names++}`;
    const head = dice.percent(80)
      ? `${code.poke(1)} returns (${declared(result)}) ${block(code.with(result))}`
      : `new Child{value: ${code.of('uint8', 0)} % 2}(${code.of(dice.pick(words), 0)} == 0 ? 2 : 1) returns (Child ${made}) { child = ${made}; }`;
    const clauses = [
      dice.percent(40) ? `catch Error(string memory) ${block()}` : '',
      dice.percent(40) ? `catch Panic(${declared(result)}) ${block(code.with(result))}` : '',
      dice.percent(50) ? `catch (${declared(reason)}) ${block(code.with(reason))}` : `catch ${block()}`,
    ];
    return `try ${head} ${clauses.join(' ')}`;
  }
}

function declared({ text, type, isStored }: Place): string {
  return referenceTypes.includes(type) ? `${type} ${isStored ? 'storage' : 'memory'} ${text}` : `${type} ${text}`;
}

/** Its deployed contract is `Main`. */
export function randomContract(dice: Dice, functions: number): string {
  return new Writer(dice).contract(functions);
}
