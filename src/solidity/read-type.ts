import type { TypeDescriptions } from 'solidity-ast';
import type { Syntax } from './syntax.js';
import { boolean, type FunctionType, type Location, located, type SolidityType, type ValueType } from './types.js';

/** Reads the compiler's `typeIdentifier`s, such as `t_array$_t_uint256_$dyn_memory_ptr`. */
export class Types {
  private readonly known = new Map<string, SolidityType>();

  constructor(private readonly syntax: Syntax) {}

  of({ typeDescriptions }: { readonly typeDescriptions: TypeDescriptions }): SolidityType {
    const text = typeDescriptions.typeIdentifier ?? 't_none';
    const type = this.known.get(text) ?? new TypeReader(text, this.syntax, this).type();
    this.known.set(text, type);
    return type;
  }
}

class TypeReader {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly syntax: Syntax,
    private readonly types: Types,
  ) {}

  type(): SolidityType {
    const [, word = ''] = this.take(/t_([a-zA-Z]+)/y) ?? [];
    switch (word) {
      case 'uint':
      case 'int':
        return { kind: 'integer', bits: Number(this.take(/\d+/y)), isSigned: word === 'int' };
      case 'bool':
        return boolean;
      case 'address':
        return { kind: 'address', isPayable: Boolean(this.take(/_payable/y)) };
      case 'contract':
        return { kind: 'address', contract: this.syntax.get(this.definition(), 'ContractDefinition') };
      case 'enum':
        return { kind: 'enum', definition: this.syntax.get(this.definition(), 'EnumDefinition') };
      case 'userDefinedValueType': {
        const wrapper = this.syntax.get(this.definition(), 'UserDefinedValueTypeDefinition');
        return { ...(this.types.of(wrapper.underlyingType) as ValueType), wrapper };
      }
      case 'bytes':
      case 'string': {
        const size = this.take(/\d+/y);
        return size
          ? { kind: 'fixedBytes', size: Number(size) }
          : { kind: 'bytes', isString: word === 'string', location: this.location() };
      }
      default:
        return this.compound(word);
    }
  }

  private compound(word: string): SolidityType {
    switch (word) {
      case 'array': {
        const [item] = this.list();
        const [length] = this.take(/dyn|\d+/y) ?? [];
        return located(
          {
            kind: 'array',
            item: item as SolidityType,
            length: length === 'dyn' ? undefined : BigInt(length ?? 0),
            location: 'memory',
          },
          this.location(),
        );
      }
      case 'struct': {
        const definition = this.syntax.get(this.definition(), 'StructDefinition');
        const members = (): SolidityType[] => definition.members.map((member) => this.types.of(member));
        return located({ kind: 'struct', definition, members, location: 'storage' }, this.location());
      }
      case 'mapping': {
        const [key, item] = this.list() as [SolidityType, SolidityType];
        return { kind: 'mapping', key, item, location: 'storage' };
      }
      case 'tuple':
        return { kind: 'tuple', parts: this.list() };
      case 'function':
        return this.function();
      default:
        return this.valueless(word);
    }
  }

  private valueless(word: string): SolidityType {
    if (word === 'rational') {
      const [, minus, numerator = '0', denominator = '1'] = this.take(/_(minus_)?(\d+)_by_(\d+)/y) ?? [];
      return { kind: 'rational', numerator: BigInt(numerator) * (minus ? -1n : 1n), denominator: BigInt(denominator) };
    }
    if (word === 'type') return { kind: 'typeName', named: this.list()[0] as SolidityType, isMeta: false };
    if (word === 'magic' && this.take(/_meta_type_/y)) return { kind: 'typeName', named: this.type(), isMeta: true };
    if (word === 'super') this.definition();
    const [rest = ''] = this.take(/(?:[_a-zA-Z0-9]*[a-zA-Z0-9])?/y) ?? [];
    return word === 'stringliteral' ? { kind: 'text' } : { kind: 'other', name: word + rest };
  }

  private function(): FunctionType {
    const [, form = '', mutability = ''] = this.take(/_([a-z0-9]+)_([a-z]+)/y) ?? [];
    const parameters = this.list() as SolidityType[];
    this.take(/returns/y);
    const returns = this.list() as SolidityType[];
    this.take(/(?:gas)?(?:value)?(?:salt)?/y);
    const receiver = this.take(/attached_to|bound_to/y) ? this.list()[0] : undefined;
    return { kind: 'function', form, mutability, parameters, returns, receiver };
  }

  /** `$_a_$_b_$`. A part of a tuple may be empty. */
  private list(): (SolidityType | undefined)[] {
    this.take(/\$_/y);
    if (this.take(/_\$(?!_t_|__\$)/y)) return [];
    const parts: (SolidityType | undefined)[] = [];
    do parts.push(this.text.startsWith('t_', this.at) ? this.type() : undefined);
    while (this.take(/_\$_(?=t_|_\$)/y));
    this.take(/_\$/y);
    return parts;
  }

  /** `$_Name_$12`. */
  private definition(): number {
    return Number(this.take(/\$_.*?_\$(\d+)/y)?.[1]);
  }

  private location(): Location {
    const [, location] = this.take(/_(storage|memory|calldata|transient)(?:_ptr)?(?:_slice)?/y) ?? [];
    return location === 'memory' || location === 'calldata' ? location : 'storage';
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }
}
