import type { VariableDeclaration } from 'solidity-ast';
import { refuse } from '../../core/diagnostic.js';
import { typeIn } from '../evm/cells.js';
import type { Hex, OpponentCall, StoredValue } from '../play/contract-play.js';
import type { StorageLayout, StorageType } from '../project/compilation.js';
import { Spans } from '../project/spans.js';
import type { Cast } from './cast.js';
import { Invariant } from './invariant.js';
import { namesIn, type Subject } from './subject.js';
import { addressLiteral, block, type Lines, paragraphs } from './text.js';

// An `--invariant` is written in the contract's own scope. So the test deploys an heir of the contract, which has the
// expression as a view. An heir does not see what is private: that gets a local variable, which is found by its slot.

export interface HarnessSetting {
  readonly subject: Subject;
  readonly cast: Cast;
  readonly name: string;
  readonly expression: string;
  readonly construction: OpponentCall;
  readonly immutables: ReadonlyMap<number, Hex>;
  readonly storage: ReadonlyMap<number, StoredValue>;
}

export class Harness {
  /** The name of its view. */
  readonly view: string;
  /** Forge would run the contract's `invariant_…` and `test…` functions in an heir whose constructor takes nothing. */
  readonly takesDummy: boolean;
  readonly sums: readonly Lines[];
  private readonly finders: Lines[] = [];
  private readonly expression: Invariant;
  private readonly layout: StorageLayout;

  constructor(private readonly setting: HarnessSetting) {
    const { subject, construction, expression } = setting;
    const members = subject.membersOf(subject.deployed);
    this.layout = subject.compilation.artifacts[subject.deployed.id]?.storageLayout ?? { storage: [], types: null };
    this.view = subject.unused('holds');
    this.takesDummy =
      construction.arguments.length === 0 &&
      members.some((member) => 'name' in member && /^(test|invariant|statefulFuzz|table)/.test(member.name));
    this.expression = new Invariant(subject, expression);
    this.sums = this.expression.hasSum ? this.summedTypes().map((type) => this.sumOver(type)) : [];
  }

  contract(): Lines {
    const { subject, name, construction } = this.setting;
    const { code, accounts } = this.expression;
    const base = subject.deployed.name;
    const given = construction.arguments.map((_, index) => `argument${index + 1}`);
    const parameters = construction.arguments.map(
      (value, index) => `${value.type}${'items' in value || 'data' in value ? ' memory' : ''} ${given[index]}`,
    );
    const construct = this.takesDummy
      ? ['/// With no parameter, forge would take this contract for a test suite.', 'constructor(bool) payable {}']
      : [`constructor(${parameters.join(', ')}) payable ${base}(${given.join(', ')}) {}`];
    const holds = block(`function ${this.view}() external view returns (bool)`, [
      ...accounts.map(([account, address]) => `address payable ${account} = payable(${addressLiteral(address)});`),
      ...this.localsFor(code, new Set()),
      `return ${code}${code.includes('//') ? '\n' : ''};`,
    ]);
    return [
      `/// ${base}, with the invariant as a view.`,
      ...block(`contract ${name} is ${base}`, paragraphs([construct, holds, ...this.finders, ...this.sums])),
    ];
  }

  private localsFor(code: string, declared: Set<string>): Lines {
    return [...namesIn(code)].flatMap((name) => {
      const member = this.expression.privateMember(name);
      if (!member || declared.has(name)) return [];
      declared.add(name);
      return member.nodeType === 'VariableDeclaration' ? this.local(name, member, declared) : this.cannotReach(member);
    });
  }

  private local(name: string, variable: VariableDeclaration, declared: Set<string>): Lines {
    const { subject, cast, immutables } = this.setting;
    const { id, value, mutability } = variable;
    const type = withoutKinds(variable.typeDescriptions.typeString ?? '');
    if (mutability === 'constant' && value) {
      const text = subject.textOf(value);
      return [
        ...this.localsFor(text, declared),
        `${type}${/^(string|bytes)$/.test(type) ? ' memory' : ''} ${name} = ${text};`,
      ];
    }
    if (mutability === 'immutable') {
      const word = immutables.get(id) ?? this.cannotReach(variable);
      const decoded = `abi.decode(${cast.bytesInside(word)}, (${type.replace(/ payable$/, '')}))`;
      return [`${type} ${name} = ${decoded}; // It is private, so this is the value that it had.`];
    }
    const entry = this.layout.storage.find(({ astId }) => astId === id);
    // A transient variable is 0 between transactions.
    if (!entry) return [`${type} ${name};`];
    const stored = typeIn(this.layout, entry.type);
    const remark = '// It is private, so it is found by its slot.';
    if (stored.encoding === 'inplace' && !stored.members && !stored.base)
      return [`${type} ${name}; ${remark}`, `assembly { ${name} := ${this.load(entry.slot, entry.offset, stored)} }`];
    // A local mapping cannot be declared without a value.
    const finder = subject.unused(`find_${name}`);
    const head = `function ${finder}() private pure returns (${type} storage pointer)`;
    this.finders.push(block(head, [`assembly { pointer.slot := ${entry.slot} }`]));
    return [`${type} storage ${name} = ${finder}(); ${remark}`];
  }

  /** Yul for a value that may share its slot. */
  private load(slot: string, offset: number, { label, numberOfBytes }: StorageType): string {
    const spare = 256 - 8 * Number(numberOfBytes);
    if (spare === 0) return `sload(${slot})`;
    const lowest = `shr(${spare}, shl(${spare - 8 * offset}, sload(${slot})))`;
    const kind = this.setting.subject.underlyingType(label);
    if (kind.startsWith('bytes')) return `shl(${spare}, ${lowest})`;
    return kind.startsWith('int') ? lowest.replace('shr', 'sar') : lowest;
  }

  private cannotReach({ name, src }: { readonly name: string; readonly src: string }): never {
    const span = new Spans(this.setting.subject.compilation).of(src);
    return refuse(
      'client',
      span,
      `A Foundry test cannot reach the private \`${name}\`. Make it internal, or write the invariant without it.`,
    );
  }

  /** The mappings to integers in the variables that the expression names. */
  private summedTypes(): StorageType[] {
    const named = new Set(this.setting.expression.match(/[\w$]+/g));
    const reached = new Set(this.layout.storage.filter(({ label }) => named.has(label)).map(({ type }) => type));
    for (const name of reached) {
      const { value, base, members = [] } = typeIn(this.layout, name);
      for (const part of [value, base, ...members.map(({ type }) => type)]) if (part) reached.add(part);
    }
    return [...reached]
      .map((name) => typeIn(this.layout, name))
      .filter(({ value }) => value && /^u?int\d+$/.test(typeIn(this.layout, value).label));
  }

  private sumOver({ label, value }: StorageType): Lines {
    const item = typeIn(this.layout, value).label;
    const at = (entry: string): string => {
      const word = `uint256(vm.load(address(this), ${entry}))`;
      return item.startsWith('u') ? word : `${item}(int256(${word}))`;
    };
    const keys = [...new Set([...this.setting.storage.values()].flatMap(keysIn))].map((key) => this.keyLiteral(key));
    const unrecorded = [
      '// Forge records no key that is a string, or whose slot the optimizer works out.',
      `bytes[${keys.length}] memory keys = [${keys.join(', ')}];`,
      ...block('for (uint256 i; i < keys.length; i++)', [
        'bytes32 entry = keccak256(abi.encodePacked(keys[i], slot));',
        '(bool isRecorded,,) = vm.getMappingKeyAndParentOf(address(this), entry);',
        `if (!isRecorded) total += ${at('entry')};`,
      ]),
    ];
    const type = withoutKinds(label);
    return block(
      `function ${this.expression.sumName}(${type} storage map) internal view returns (${item.replace(/\d+/, '256')} total)`,
      [
        'bytes32 slot;',
        'assembly { slot := map.slot }',
        ...block('for (uint256 i; i < vm.getMappingLength(address(this), slot); i++)', [
          `total += ${at('vm.getMappingSlotAt(address(this), slot, i)')};`,
        ]),
        ...(keys.length > 0 ? unrecorded : []),
      ],
    );
  }

  private keyLiteral(key: Hex): string {
    return /^0{48}.{16}$/.test(key)
      ? `abi.encode(${BigInt(`0x${key}`)})`
      : `bytes(${this.setting.cast.bytesInside(key)})`;
  }
}

function keysIn(value: StoredValue): Hex[] {
  if (value.kind === 'struct') return value.members.flatMap(keysIn);
  if (value.kind === 'array') return value.items.flatMap(([, item]) => keysIn(item));
  return value.kind === 'mapping' ? value.items.flatMap(([key, item]) => [key, ...keysIn(item)]) : [];
}

/** The compiler's name for a type, as source spells it. */
function withoutKinds(type: string): string {
  return type.replace(/\b(contract|enum|struct) /g, '');
}
