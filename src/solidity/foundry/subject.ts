import type { ContractDefinition } from 'solidity-ast';
import type { Node } from 'solidity-ast/node.js';
import { addressesForKind, ownAddress } from '../addresses.js';
import type { Compilation } from '../project/compilation.js';
import { placeOf } from '../project/place.js';
import { parseRange } from '../project/pragmas.js';

/** What a test needs to know of the source that it tests. */
export class Subject {
  readonly deployed: ContractDefinition;
  private readonly topLevel: readonly Node[];
  /** What can be imported from the file. */
  private readonly exported: Readonly<Record<string, readonly number[] | undefined>>;

  constructor(
    readonly compilation: Compilation,
    private readonly definitions: readonly number[],
  ) {
    this.topLevel = compilation.sources.flatMap(({ tree }) => tree.nodes);
    this.exported = compilation.sources[0]?.tree.exportedSymbols ?? {};
    this.deployed = this.contractAt(ownAddress);
  }

  contractAt(address: bigint): ContractDefinition {
    return this.contract(this.definitions[Number((address - ownAddress) / addressesForKind)]);
  }

  /** Its own come first, and then those of its bases. */
  membersOf({ linearizedBaseContracts }: ContractDefinition): ContractDefinition['nodes'] {
    return linearizedBaseContracts.flatMap((id) => this.contract(id).nodes);
  }

  exports(name: string): boolean {
    return Object.hasOwn(this.exported, name);
  }

  canImport({ name, id }: ContractDefinition): boolean {
    return this.exports(name) && this.exported[name]?.includes(id) === true;
  }

  /** A name for something of the test's own, that hides nothing of the source's. */
  unused(name: string): string {
    const isMember = this.membersOf(this.deployed).some((member) => 'name' in member && member.name === name);
    return isMember || this.exports(name) ? this.unused(`${name}_`) : name;
  }

  memberOfEnum(type: string, index: bigint): string | undefined {
    const found = this.typeNamed(type);
    return found?.nodeType === 'EnumDefinition' ? found.members[Number(index)]?.name : undefined;
  }

  /** What a user's value type wraps. Any other type is its own. */
  underlyingType(type: string): string {
    const found = this.typeNamed(type);
    return found?.nodeType === 'UserDefinedValueTypeDefinition' ? this.textOf(found.underlyingType) : type;
  }

  textOf(node: { readonly src: string }): string {
    const { id, start, end } = placeOf(node);
    const text = this.compilation.sources.find((source) => source.id === id)?.text ?? '';
    return Buffer.from(text).toString('utf8', start, end);
  }

  /** Whether the sources can be compiled with the release of 0.8 that has this number, or a later one. */
  admitsRelease(least: number): boolean {
    const ranges = this.compilation.sources
      .flatMap(({ text }) => [...bareCode(text).matchAll(/\bpragma\s+solidity\b([^;]*)/g)])
      .flatMap(([, range = '']) => parseRange(range.replace(/\s+/g, ' ')) ?? []);
    const later = Array.from({ length: 100 }, (_, index) => [0, 8, least + index]);
    return later.some((release) => ranges.every((admits) => admits(release)));
  }

  /** Whether any of the sources has this in its code. */
  mentions(pattern: RegExp): boolean {
    return this.compilation.sources.some(({ text }) => pattern.test(bareCode(text)));
  }

  private typeNamed(name: string): Node | undefined {
    return this.topLevel
      .flatMap((node): Node[] => (node.nodeType === 'ContractDefinition' ? node.nodes : [node]))
      .find((node) => 'canonicalName' in node && node.canonicalName === name);
  }

  contract(id: number | undefined): ContractDefinition {
    const found = this.topLevel.find((node) => 'id' in node && node.id === id);
    if (found?.nodeType !== 'ContractDefinition') throw new Error(`definition ${id} is no contract`);
    return found;
  }
}

/** Without comments and strings. */
export function bareCode(code: string): string {
  return code.replace(/\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g, ' ');
}

/** The names that some code uses, other than as members. */
export function namesIn(code: string): Set<string> {
  return new Set(bareCode(code).match(/(?<![\w$.])[A-Za-z_$][\w$]*/g));
}
