// A block of assembly is run while lowering, along each of its paths in turn, and leaves the code for what the text does
// not settle. So memory and the block's own variables never reach the machine.

import type {
  InlineAssembly,
  VariableDeclaration,
  YulExpression,
  YulFunctionCall,
  YulIdentifier,
  YulLiteral,
  YulStatement,
  YulSwitch,
} from 'solidity-ast';
import { OutOfScope } from '../../data/wire.js';
import { objectsIn } from '../../syntax.js';
import { isInStorage, isValueType, uint256 } from '../../types.js';
import { codeSizeOf } from '../accounts.js';
import type { Code } from '../code.js';
import { noValue, numberIn, op, read } from '../code.js';
import { hashOf } from '../encoding.js';
import { newCell } from '../layout.js';
import type { Operand } from '../operand.js';
import { storageOperand } from '../operand.js';
import type { Place } from '../places.js';
import { lastReturnData } from '../return-data.js';
import { revertWith } from '../reverts.js';
import type { Scope } from '../scope.js';
import { typeOf } from '../scope.js';
import { ensureWritable } from '../state.js';
import { variableTarget } from '../targets.js';
import type { Answer } from './calls.js';
import { makeCall, receive } from './calls.js';
import { Memory } from './memory.js';
import { compute, onlyComputes } from './operations.js';
import { storageSlot, transientSlot } from './slots.js';
import type { Word } from './words.js';
import { accountIn, lengthWord, literalWord, plain, truthIn, valueOfWord, wordOf, wordOfValue } from './words.js';

/** What is known on the path being followed. */
interface Path {
  readonly memory: Memory;
  /** By name, since assembly lets no name hide another. Solidity's variables are here once they have been used. */
  readonly words: Map<string, Word>;
  /** Solidity's variables, which get their new values when the block ends. */
  readonly assigned: Map<string, YulIdentifier>;
  answer?: Answer;
  /** The calls that are known to have succeeded. */
  readonly successes: Set<Answer>;
}

const mostBranches = 64;

export function lowerAssembly(scope: Scope, node: InlineAssembly): void {
  const { builder } = scope;
  builder.run(builder.nested(() => new Block(scope, node).run(node.AST.statements)));
}

/** What a block that only assigns to a `.slot` makes of its variable. Its place is known, so no pointer has to be followed to use it. */
export function slotGivenBy(scope: Scope, node: InlineAssembly): Operand {
  return new Block(scope, node).onlyAssigned();
}

class Block {
  private path: Path;
  private branches = 0;

  constructor(
    private readonly scope: Scope,
    private readonly node: InlineAssembly,
  ) {
    this.path = { memory: Memory.atStart(scope.builder), words: new Map(), assigned: new Map(), successes: new Set() };
  }

  onlyAssigned(): Operand {
    const [only] = this.node.AST.statements;
    if (only?.nodeType !== 'YulAssignment') throw new Error('the block is no assignment');
    return this.operandFor(only.variableNames[0] as YulIdentifier, this.evaluate(only.value));
  }

  /** These statements, and then the end of the block. */
  run([statement, ...rest]: readonly YulStatement[]): Code {
    switch (statement?.nodeType) {
      case undefined:
        return this.end();
      case 'YulBlock':
        return this.run([...statement.statements, ...rest]);
      case 'YulVariableDeclaration':
        return this.assign(statement.variables, statement.value, rest);
      case 'YulAssignment':
        for (const name of statement.variableNames) if (this.referenceAt(name)) this.path.assigned.set(name.name, name);
        return this.assign(statement.variableNames, statement.value, rest);
      case 'YulIf':
        return this.fork(
          truthIn(this.evaluate(statement.condition)),
          () => this.run([statement.body, ...rest]),
          () => this.run(rest),
        );
      case 'YulSwitch':
        return this.among(statement.cases, plain(this.evaluate(statement.expression)), rest);
      case 'YulExpressionStatement':
        return this.act(statement.expression as YulFunctionCall) ?? this.run(rest);
      default:
        throw new OutOfScope('a loop or a function in assembly');
    }
  }

  private fork(condition: Code, then: () => Code, otherwise: () => Code): Code {
    if (numberIn(condition) === undefined && ++this.branches > mostBranches)
      throw new OutOfScope(`assembly with more than ${mostBranches} paths`);
    const { memory, words, assigned, answer, successes } = this.path;
    const side = (build: () => Code) => (): Code => {
      const copies = { words: new Map(words), assigned: new Map(assigned), successes: new Set(successes) };
      this.path = { memory: memory.copy(), answer, ...copies };
      return build();
    };
    return this.scope.builder.choose(condition, side(then), side(otherwise));
  }

  private among([first, ...others]: YulSwitch['cases'], word: Word, rest: readonly YulStatement[]): Code {
    if (!first) return this.run(rest);
    const taken = (): Code => this.run([first.body, ...rest]);
    if (first.value === 'default') return taken();
    return this.fork(op(word.code, '==', wordOfLiteral(first.value).code), taken, () => this.among(others, word, rest));
  }

  /** Whether a call succeeded is decided at once, since most of what follows is then settled. */
  private assign(
    names: readonly { name: string }[],
    value: YulExpression | null | undefined,
    rest: readonly YulStatement[],
  ): Code {
    const goOn = (word: Word): Code => {
      for (const { name } of names) this.path.words.set(name, word);
      return this.run(rest);
    };
    const word = value ? this.evaluate(value) : literalWord(0);
    const { answer } = this.path;
    if (word.code !== answer?.succeeded) return goOn(word);
    const succeed = (): Code => {
      this.path.successes.add(answer);
      return goOn(literalWord(1));
    };
    return this.fork(word.code, succeed, () => goOn(literalWord(0)));
  }

  private end(): Code {
    const { memory, words, assigned } = this.path;
    memory.ensureTidy();
    const changes = [...assigned.values()].map((name) => [name, words.get(name.name) as Word] as const);
    if (changes.filter(([, { base }]) => base === 'free').length > 1)
      throw new OutOfScope('assembly that makes several values in memory');
    for (const [name, word] of changes)
      variableTarget(this.scope, this.declarationAt(name)).set(this.operandFor(name, word));
    return noValue;
  }

  // Solidity's variables.

  private referenceAt({ src }: YulIdentifier): InlineAssembly['externalReferences'][number] | undefined {
    return this.node.externalReferences.find((reference) => reference.src === src);
  }

  private declarationAt(name: YulIdentifier): VariableDeclaration {
    return this.scope.lowering.project.syntax.get(this.referenceAt(name)?.declaration ?? -1, 'VariableDeclaration');
  }

  private wordNamed(name: YulIdentifier): Word {
    const { scope } = this;
    const declaration = this.declarationAt(name);
    const { type, code } = variableTarget(scope, declaration).get();
    if (this.referenceAt(name)?.suffix) throw new OutOfScope(`\`${name.name}\` in assembly`);
    if (isValueType(type)) return wordOfValue(scope, code, type);
    if (type.kind !== 'bytes' || type.location !== 'memory') throw new OutOfScope(`\`${name.name}\` in assembly`);
    return { ...literalWord(0), base: { cell: code, bytes: scope.builder.bind(read(code)) } };
  }

  private operandFor(name: YulIdentifier, word: Word): Operand {
    const { scope } = this;
    const type = typeOf(scope, this.declarationAt(name));
    const suffix = this.referenceAt(name)?.suffix;
    if (suffix === 'slot' && isInStorage(type)) return storageOperand(type, storageSlot(scope, word, type));
    if (!suffix && isValueType(type)) return { type, code: valueOfWord(scope, word, type) };
    if (suffix || type.kind !== 'bytes' || type.location !== 'memory')
      throw new OutOfScope(`assembly that assigns to \`${name.name}\``);
    if (typeof word.base === 'object' && numberIn(word.code) === 0n) return { type, code: word.base.cell };
    return { type, code: scope.builder.bind(newCell(this.path.memory.allocatedAt(word))) };
  }

  // Expressions and instructions.

  private evaluate(node: YulExpression): Word {
    if (node.nodeType === 'YulLiteral') return wordOfLiteral(node);
    if (node.nodeType === 'YulFunctionCall') return this.apply(node);
    const word = this.path.words.get(node.name) ?? this.wordNamed(node);
    this.path.words.set(node.name, word);
    return word;
  }

  /** From the last to the first. */
  private operands(nodes: readonly YulExpression[]): [Word, Word, Word, ...Word[]] {
    return nodes
      .toReversed()
      .map((node) => this.evaluate(node))
      .reverse() as [Word, Word, Word];
  }

  private apply(node: YulFunctionCall): Word {
    const { scope } = this;
    const { name } = node.functionName;
    if (name === 'call' || name === 'staticcall') return this.call(node);
    if ((name === 'and' || name === 'mul') && onlyReads(node)) return this.product(node);
    const operands = this.operands(node.arguments);
    const [first, second] = operands;
    switch (name) {
      case 'mload':
        return this.path.memory.load(first);
      case 'keccak256':
        return wordOf(hashOf(scope, this.path.memory.bytesAt(first, second)));
      case 'sload':
        return wordOf(scope.builder.bind(storageSlot(scope, first, uint256).read));
      case 'tload':
        return wordOf(scope.builder.bind(transientSlot(scope, first).read));
      case 'extcodesize':
        return wordOf(codeSizeOf(scope, accountIn(scope, first)));
      case 'returndatasize':
        this.lookAt(this.path.answer);
        return lengthWord(this.returnData());
      default:
        return compute(scope, name, operands);
    }
  }

  /** Where the left side is 0, the right one is not read, which may spare O some choices. */
  private product({ functionName, arguments: nodes }: YulFunctionCall): Word {
    const [left, right] = nodes as [YulExpression, YulExpression];
    const word = this.evaluate(left);
    const isZero = word.most === 0n && !word.base && !word.dirtyAs;
    return isZero ? word : compute(this.scope, functionName.name, [word, this.evaluate(right)]);
  }

  /** Gives code only for an instruction that ends the path. */
  private act({ functionName: { name }, arguments: nodes }: YulFunctionCall): Code | undefined {
    const { scope } = this;
    const isPassingOn = name === 'revert' || name === 'returndatacopy';
    const isWhole = isPassingOn && isCallOf(nodes.at(-1), 'returndatasize') && nodes.every(onlyReads);
    const operands = this.operands(isWhole ? nodes.slice(0, -1) : nodes);
    if (isWhole) operands.push(lengthWord(this.returnData()));
    const [first, second, third] = operands;
    if (name === 'revert') return revertWith(this.path.memory.bytesAt(first, second));
    if (name === 'mstore') this.path.memory.store(first, second);
    else if (name === 'sstore') this.write(storageSlot(scope, first, uint256), plain(second));
    // Junk in the word of a narrow value is dropped here, as it would be by a `tload` into a variable of that type.
    else if (name === 'tstore') this.write(transientSlot(scope, first), plain({ ...second, dirtyAs: undefined }));
    else if (name === 'returndatacopy') this.copyReturnData(first, second, third);
    else if (name !== 'pop') throw new OutOfScope(`\`${name}\` in assembly`);
    return undefined;
  }

  private write(place: Place, { code }: Word): void {
    ensureWritable(this.scope, place);
    this.scope.builder.run(place.write(code));
  }

  private call({ functionName, arguments: [gas, ...nodes] }: YulFunctionCall): Word {
    const { scope, node } = this;
    if (!isCallOf(gas, 'gas')) throw new OutOfScope('a call in assembly that does not pass on all its gas');
    const mode = functionName.name === 'call' ? 'call' : 'static';
    const [target, ...others] = this.operands(nodes);
    const [ether, ...places] = mode === 'call' ? others : [literalWord(0), ...others];
    const [address, size, ...output] = places as [Word, Word, Word, Word];
    const usesData =
      output[1].most > 0n ||
      scope.lowering.has('return data') ||
      objectsIn(node.AST).some((each) => isCallOf(each, 'returndatasize'));
    const { memory } = this.path;
    const answer = makeCall(scope, memory, { mode, target, ether: ether as Word, input: [address, size], usesData });
    this.path.answer = answer;
    receive(scope, memory, answer.data, output, () => this.lookAt(answer));
    return wordOf(answer.succeeded, 1n);
  }

  private returnData(): Code {
    this.path.answer ??= { succeeded: noValue, data: lastReturnData(this.scope) };
    return this.path.answer.data;
  }

  private lookAt(answer: Answer | undefined): void {
    if (!answer || !this.path.successes.has(answer)) this.scope.lowering.use('revert data');
  }

  private copyReturnData(address: Word, from: Word, size: Word): void {
    const data = this.returnData();
    if (plain(from).most > 0n || size.measures !== data)
      throw new OutOfScope('assembly that copies a part of the data returned');
    this.path.memory.storeBytes(address, data);
  }
}

function isCallOf(node: object | undefined, name: string): boolean {
  return node !== undefined && 'functionName' in node && (node as YulFunctionCall).functionName.name === name;
}

function onlyReads(node: YulExpression): boolean {
  if (node.nodeType !== 'YulFunctionCall') return true;
  const { name } = node.functionName;
  const reads = onlyComputes(name) || ['mload', 'returndatasize', 'extcodesize'].includes(name);
  return reads && node.arguments.every(onlyReads);
}

function wordOfLiteral(literal: YulLiteral): Word {
  if (literal.kind === 'bool') return literalWord(literal.value === 'true' ? 1 : 0);
  if (literal.kind === 'number') return literalWord(BigInt(literal.value ?? 0));
  return literalWord(BigInt(`0x${('hexValue' in literal ? literal.hexValue : '').padEnd(64, '0')}`));
}
