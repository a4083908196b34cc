import type { ContractDefinition, TypeName, VariableDeclaration } from 'solidity-ast';
import { plural } from '../../../core/text.js';
import { type FlagSource, nestingChange, piecesOf, placeOfAll, type Token } from './flag-text.js';
import type { Names } from './names.js';
import type { Piece } from './patchwork.js';

export const deployName = '$deploy';

/** Writes the function that returns the constructor's arguments. */
export class DeployWriter {
  constructor(
    private readonly flag: FlagSource,
    private readonly names: Names,
    /** A type as the contract's own source spells it. */
    private readonly spell: (type: TypeName) => string,
  ) {}

  /** Throws an `InputError`. */
  write(tokens: readonly Token[], contract: ContractDefinition): Piece[] {
    const place = placeOfAll(tokens);
    const parameters = parametersOf(contract);
    const given = this.split(tokens);
    const types = parameters.flatMap(({ typeName }) => typeName ?? []);
    if (given.length !== parameters.length) {
      const listed = parameters.map(({ name }, at) => `${this.spell(types[at] as TypeName)} ${name}`.trim()).join(', ');
      const takes = `takes ${plural(parameters.length, 'argument')}${listed && ` (${listed})`}`;
      this.flag.refuse(place, `The constructor of \`${contract.name}\` ${takes}, and this gives ${given.length}.`);
    }
    const early = tokens.find((_, at) => this.names.variableAt(tokens, at));
    if (early) this.flag.refuse(early.place, `\`${early.text}\` has no value before the constructor has run.`);
    const results = types.map((type, at) => {
      const location = parameters[at]?.storageLocation === 'default' ? '' : ' memory';
      return `${this.spell(type)}${location} $${at}`;
    });
    return [
      { text: `function ${deployName}() private view returns (${results.join(', ')}) { `, place },
      ...types.flatMap((type, at) => this.assign(`$${at}`, type, given[at] ?? [])),
      { text: '} ', place },
    ];
  }

  /** It is more lenient than Solidity: `[alice, bob]` fills any array, and an account or a number is any address. */
  private assign(target: string, type: TypeName, tokens: readonly Token[]): Piece[] {
    const place = placeOfAll(tokens);
    if (type.nodeType === 'ArrayTypeName' && isBracketed(tokens)) {
      const items = this.split(tokens.slice(1, -1));
      const length = /\[(\d+)\]$/.exec(type.typeDescriptions.typeString ?? '')?.[1];
      if (length !== undefined && Number(length) !== items.length)
        this.flag.refuse(place, `This must have ${plural(Number(length), 'item')}, and has ${items.length}.`);
      const made = length === undefined ? `${target} = new ${this.spell(type)}(${items.length}); ` : '';
      const filled = items.flatMap((item, at) => this.assign(`${target}[${at}]`, type.baseType, item));
      return [{ text: made, place }, ...filled];
    }
    const isAccount = tokens.length === 1 && (/^\d/.test(tokens[0]?.text ?? '') || this.names.respell(tokens, 0));
    const kind = /^(address|contract)\b[^[]*$/.exec(type.typeDescriptions.typeString ?? '')?.[1];
    const conversions = isAccount && kind ? [kind === 'contract' ? this.spell(type) : '', 'payable', 'address'] : [];
    return [
      { text: `${target} = ${conversions.map((each) => `${each}(`).join('')}`, place },
      ...piecesOf(tokens, (at) => this.names.respell(tokens, at)),
      { text: `${')'.repeat(conversions.length)}; `, place },
    ];
  }

  /** At the commas that are in no bracket. */
  private split(tokens: readonly Token[]): Token[][] {
    const parts: Token[][] = tokens.length > 0 ? [[]] : [];
    let depth = 0;
    for (const token of tokens) {
      depth += nestingChange(token);
      if (depth > 0 || token.text !== ',') parts.at(-1)?.push(token);
      else if (parts.at(-1)?.length && token !== tokens.at(-1)) parts.push([]);
      else this.flag.refuse(token.place, 'A value is missing beside this comma.');
    }
    return parts;
  }
}

function parametersOf({ nodes }: ContractDefinition): VariableDeclaration[] {
  const found = nodes
    .filter((node) => node.nodeType === 'FunctionDefinition')
    .find(({ kind }) => kind === 'constructor');
  return found?.parameters.parameters ?? [];
}

/** `[1, 2]` is, and `[1, 2][0]` is not. */
function isBracketed(tokens: readonly Token[]): boolean {
  let depth = 0;
  const closing = tokens.findIndex((token) => {
    depth += nestingChange(token);
    return depth === 0;
  });
  return tokens[0]?.text === '[' && closing === tokens.length - 1;
}
