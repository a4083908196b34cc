import type { FunctionDefinition, VariableDeclaration } from 'solidity-ast';
import { accountNamed, accounts } from '../addresses.js';
import { bareCode, namesIn, type Subject } from './subject.js';

type Member = VariableDeclaration | FunctionDefinition;

/** An `--invariant` as plain Solidity. The flag also has `sum`, the names of accounts, and `Base.x` for a private `x`. */
export class Invariant {
  readonly code: string;
  /** What `sum` is called in `code`. */
  readonly sumName: string;
  readonly hasSum: boolean;
  readonly accounts: readonly (readonly [name: string, address: bigint])[];
  private readonly members: readonly Member[];
  /** By the name that stands for `Base.x` in `code`. */
  private readonly qualified = new Map<string, Member>();

  constructor(
    private readonly subject: Subject,
    text: string,
  ) {
    this.members = subject
      .membersOf(subject.deployed)
      .filter((member) => member.nodeType === 'VariableDeclaration' || member.nodeType === 'FunctionDefinition');
    this.sumName = subject.unused('sum');
    this.code = text
      .replace(/(?<![\w$.])sum(?=\s*\((?:\s*([\w$]+)\s*\))?)/g, (word, argument?: string) =>
        this.isOurSum(argument) ? this.sumName : word,
      )
      .replace(
        /(?<![\w$.])([\w$]+)\s*\.\s*([\w$]+)/g,
        (whole, base: string, name: string) => this.qualify(base, name) ?? whole,
      );
    const names = namesIn(this.code);
    this.hasSum = names.has(this.sumName);
    this.accounts = accounts
      .filter((name) => names.has(name) && subject.unused(name) === name)
      .map((name) => [name, accountNamed(name) ?? 0n]);
  }

  /** What a name in `code` means, if an heir of the contract cannot see that. */
  privateMember(name: string): Member | undefined {
    const named = this.members.filter((member) => member.name === name);
    return this.qualified.get(name) ?? (named.every((member) => this.isPrivate(member)) ? named[0] : undefined);
  }

  /** The tree says `internal` for a private member of a base that a flag names. */
  private isPrivate(member: Member): boolean {
    return /\bprivate\b/.test(bareCode(this.subject.textOf(member)));
  }

  private isOurSum(argument: string | undefined): boolean {
    const isMapping = (member: Member): boolean =>
      member.nodeType === 'VariableDeclaration' && member.typeName?.nodeType === 'Mapping';
    if (this.members.some((member) => member.name === argument && isMapping(member))) return true;
    const isDeclared = this.members.some(({ name, nodeType }) => name === 'sum' && nodeType === 'FunctionDefinition');
    return !isDeclared && !this.subject.exports('sum');
  }

  private qualify(base: string, name: string): string | undefined {
    const member = this.members.find((each) => each.name === name && this.subject.contract(each.scope).name === base);
    if (!member || !this.isPrivate(member)) return undefined;
    const local = this.subject.unused(`${base}_${name}`);
    this.qualified.set(local, member);
    return local;
  }
}
