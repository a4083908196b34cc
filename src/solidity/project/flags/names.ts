import type { ContractDefinition, FunctionDefinition, VariableDeclaration } from 'solidity-ast';
import { accountNamed, accounts } from '../../addresses.js';
import type { Compilation } from '../compilation.js';
import { contractsIn } from '../contracts.js';
import { placeOf } from '../place.js';
import type { FlagSource, Token } from './flag-text.js';
import type { Edit } from './patchwork.js';
import { sumName } from './sums.js';

type Member = VariableDeclaration | FunctionDefinition;

/** What the words of a flag mean in a contract, where that is more than Solidity would have them mean. */
export class Names {
  /** The contract itself, and then its bases. */
  readonly hierarchy: readonly ContractDefinition[];
  private readonly ofFile: ReadonlySet<string>;

  constructor(
    private readonly compilation: Compilation,
    contract: ContractDefinition,
  ) {
    const all = compilation.sources.flatMap(contractsIn);
    this.hierarchy = contract.linearizedBaseContracts.flatMap((id) => all.filter((each) => each.id === id));
    const file = compilation.sources.find(({ tree }) => tree.id === contract.scope);
    this.ofFile = new Set(Object.keys(file?.tree.exportedSymbols ?? {}));
  }

  /** The code for an account's name or for `sum`. What the contract declares comes first. */
  respell(tokens: readonly Token[], at: number): string | undefined {
    const word = tokens[at]?.text ?? '';
    if (tokens[at - 1]?.text === '.') return undefined;
    if (word === 'sum' && tokens[at + 1]?.text === '(')
      return this.isOurSum(tokens.slice(at + 2)) ? sumName : undefined;
    const isField = tokens[at + 1]?.text === ':' && ['{', ','].includes(tokens[at - 1]?.text ?? '');
    if (!accounts.includes(word) || isField || this.ofFile.has(word) || this.members(word).length > 0) return undefined;
    return `payable(address(${accountNamed(word)}))`;
  }

  /** The state variable that a word names, unless it is a constant. */
  variableAt(tokens: readonly Token[], at: number): Member | undefined {
    return this.meant(tokens, at).find((each) => each.nodeType === 'VariableDeclaration' && !each.constant);
  }

  /** The private members of bases that these tokens name. Throws an `InputError`. */
  hiddenIn(tokens: readonly Token[], flag: FlagSource): Member[] {
    return tokens.flatMap(({ text, place }, at) => {
      const meant = this.meant(tokens, at);
      const hidden = meant.filter(
        ({ visibility, scope }) => visibility === 'private' && scope !== this.hierarchy[0]?.id,
      );
      if (hidden.length === 0 || hidden.length < meant.length) return [];
      // The user's own code may mean the other one, and would silently change its meaning.
      if (this.compilation.sources.some(({ tree }) => Object.hasOwn(tree.exportedSymbols, text)))
        flag.refuse(place, `\`${text}\` is both private in a base and declared outside it. Rename one of them.`);
      const owners = this.hierarchy.filter(({ id }) => hidden.some(({ scope }) => scope === id));
      const choices = owners.map(({ name }) => `\`${name}.${text}\``).join(' or ');
      return owners.length > 1 ? flag.refuse(place, `Several bases have a \`${text}\`. Write ${choices}.`) : hidden;
    });
  }

  /** The edit that lets the contract see a private member of a base. */
  reveal(member: Member): Edit {
    const { id, end } = placeOf(member);
    const after = placeOf(
      member.nodeType === 'FunctionDefinition' ? member.parameters : (member.typeName ?? member),
    ).end;
    const bytes = Buffer.from(this.compilation.sources.find((source) => source.id === id)?.text ?? '');
    const words = bytes.toString('latin1', after, end).matchAll(/\/\/.*|\/\*[\s\S]*?\*\/|[\w$]+/g);
    const start = after + ([...words].find(([word]) => word === 'private')?.index ?? 0);
    const place = { id, start, end: start + 'private'.length };
    return { ...place, pieces: [{ text: 'internal', place }] };
  }

  private isOurSum([first, second]: readonly Token[]): boolean {
    const isMapping = (each: Member): boolean =>
      each.nodeType === 'VariableDeclaration' && each.typeName?.nodeType === 'Mapping';
    if (second?.text === ')' && this.members(first?.text ?? '').some(isMapping)) return true;
    return !this.ofFile.has('sum') && !this.members('sum').some(({ nodeType }) => nodeType === 'FunctionDefinition');
  }

  /** A word names members by itself, or after the name of their contract. */
  private meant(tokens: readonly Token[], at: number): Member[] {
    const all = this.respell(tokens, at) === undefined ? this.members(tokens[at]?.text ?? '') : [];
    if (tokens[at - 1]?.text !== '.') return all;
    const owner = this.hierarchy.find(({ name }) => name === tokens[at - 2]?.text);
    return all.filter(({ scope }) => scope === owner?.id);
  }

  private members(name: string): Member[] {
    return this.hierarchy
      .flatMap(({ nodes }) => nodes)
      .filter((node) => node.nodeType === 'VariableDeclaration' || node.nodeType === 'FunctionDefinition')
      .filter((member) => member.name === name);
  }
}
