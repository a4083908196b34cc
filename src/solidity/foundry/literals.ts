import { unreachable } from '../../core/unreachable.js';
import type { Answer, OpponentCall, TypedValue } from '../play/contract-play.js';
import type { Cast } from './cast.js';
import { namesIn, type Subject } from './subject.js';
import { block, type Lines, quotedBytes } from './text.js';

const builtInWord = /^(u?int\d*|bytes\d*|bool|string|address|payable)$/;

/** Writes O's values as Solidity. What has a type that the test cannot name is written as its encoding. */
export class Literals {
  /** Solidity has no literal for a dynamic array, so each is built by one of these functions. */
  readonly lists: Lines[] = [];
  /** It takes literals since 0.8.13, and a project may be pinned to an earlier release. */
  readonly hasEncodeCall: boolean;

  constructor(
    private readonly subject: Subject,
    private readonly cast: Cast,
  ) {
    this.hasEncodeCall = subject.admitsRelease(13);
  }

  calldata({ target, name, data, arguments: values }: OpponentCall): string {
    const selector = data.slice(0, 8);
    const members = this.subject
      .membersOf(this.subject.contractAt(target))
      .filter((member) => member.nodeType === 'FunctionDefinition' || member.nodeType === 'VariableDeclaration')
      .filter((member) => member.name === name && member.functionSelector);
    const isCall = members.some((member) => member.functionSelector === selector);
    if (!isCall || !this.canWrite(values) || (values.length === 0 && data !== selector))
      return `/* ${name} */ ${this.cast.bytes(data)}`;
    const instance = this.cast.instance(target);
    const isOverloaded = members.some((member) => member.functionSelector !== selector);
    const member = instance && !isOverloaded ? `${instance}.${name}` : undefined;
    if (member && this.hasEncodeCall) return `abi.encodeCall(${member}, (${this.all(values)}))`;
    const chosen = member ? `${member}.selector` : `/* ${name} */ bytes4(0x${selector})`;
    return `abi.encodeWithSelector(${[chosen, ...values.map((value) => this.typed(value))].join(', ')})`;
  }

  answer({ kind, data = '', values = [] }: Answer): string {
    if (kind === 'revert' || values.length === 0 || !this.canWrite(values)) return this.cast.bytes(data);
    return `abi.encode(${values.map((value) => this.typed(value)).join(', ')})`;
  }

  all(values: readonly TypedValue[]): string {
    return values.map((value) => this.literal(value)).join(', ');
  }

  canWrite(values: readonly TypedValue[]): boolean {
    return values.every(
      (value) =>
        value.kind !== 'function' &&
        [...namesIn(value.type)].every((name) => builtInWord.test(name) || this.subject.exports(name)) &&
        (!('items' in value) || this.canWrite(value.items)),
    );
  }

  /** Where nothing else says what the type is. */
  private typed(value: TypedValue): string {
    const isBare = value.kind === 'integer' || value.kind === 'bytes' || value.kind === 'string';
    return isBare ? `${value.type}(${this.literal(value)})` : this.literal(value);
  }

  private literal(value: TypedValue): string {
    const { type } = value;
    switch (value.kind) {
      case 'integer':
        return this.integer(type, value.value);
      case 'bool':
        return `${value.value !== 0n}`;
      case 'address':
        return type === 'address' ? this.cast.address(value.value) : `payable(${this.cast.address(value.value)})`;
      case 'contract':
        return `${type}(payable(${this.cast.address(value.value)}))`;
      case 'enum': {
        const member = this.subject.memberOfEnum(type, value.value);
        return member ? `${type}.${member}` : `${type}(${value.value})`;
      }
      case 'fixedBytes':
        return `${type}(${this.cast.bytes(value.value.toString(16).padStart(2 * Number(type.slice(5)), '0'))})`;
      case 'wrapped':
        return `${type}.wrap(${this.literal(value.inner)})`;
      case 'bytes':
        return this.cast.bytes(value.data);
      case 'string':
        return isText(value.data) ? quotedBytes(value.data) : `string(bytes(${this.cast.bytes(value.data)}))`;
      case 'struct':
        return `${type}(${this.all(value.items)})`;
      case 'fixedArray':
        return `[${value.items.map((item) => this.typed(item)).join(', ')}]`;
      case 'array':
        return value.items.length === 0 ? `new ${type}(0)` : this.list(type, value.items);
      case 'function':
        throw new Error('a function has no literal');
      default:
        return unreachable(value);
    }
  }

  private integer(type: string, value: bigint): string {
    if (!this.cast.contracts.includes(value)) return `${value}`;
    return `${type}(uint256(uint160(${this.cast.address(value)})))`;
  }

  private list(type: string, items: readonly TypedValue[]): string {
    const filling = items.map((item, index) => `items[${index}] = ${this.literal(item)};`);
    const name = `list${this.lists.length + 1}`;
    const used = namesIn(filling.join('\n'));
    const isView =
      [...used].some((word) => /^list\d+$/.test(word)) ||
      this.cast.contracts.some((address) => used.has(this.cast.name(address)));
    const head = `function ${name}() internal ${isView ? 'view' : 'pure'} returns (${type} memory items)`;
    this.lists.push(block(head, [`items = new ${type}(${items.length});`, ...filling]));
    return `${name}()`;
  }
}

/** A string literal has to be UTF-8. */
function isText(data: string): boolean {
  return Buffer.from(Buffer.from(data, 'hex').toString()).toString('hex') === data;
}
