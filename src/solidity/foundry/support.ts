import { namesIn } from './subject.js';
import { block, type Lines, linesOf } from './text.js';

// The Solidity that is much the same in every test. A test gets only the parts that it uses.

/** Parts, by the name through which each is used. */
export type Parts = Readonly<Record<string, Lines>>;

/** The names of the test's own contracts. */
export type OwnNames = Readonly<Record<'test' | 'vm' | 'attacker' | 'gift' | 'spy' | 'harness', string>>;

export interface Needs {
  readonly names: OwnNames;
  /** The start of a call, as in `vm.prank(sender);`. */
  readonly prank: string;
  readonly sendsEther: boolean;
  readonly awaitsCallbacks: boolean;
  readonly comparesOrders: boolean;
  readonly isAttackerOnStipend: boolean;
}

/** The parts that `code` uses, and those that they use in turn. */
export function usedParts(code: Lines, parts: Parts): Set<string> {
  const used = namesIn(code.join('\n'));
  // A loop over a set also visits what is added on the way.
  for (const name of used) {
    if (Object.hasOwn(parts, name)) for (const inner of namesIn(parts[name]?.join('\n') ?? '')) used.add(inner);
  }
  return used;
}

export function supportVariables({ names }: Needs): Parts {
  return {
    NOTES: ['address constant NOTES = address(uint160(uint256(keccak256("notes"))));'],
    attacker: [`address attacker = address(new ${names.attacker}());`],
    origin: ['address origin = tx.origin;'],
    made: ['/// A bit for each step that succeeded, and that no revert has undone.', 'uint256 made;'],
  };
}

export function supportFunctions(needs: Needs): Parts {
  return {
    call: callFunction(needs),
    awaitCallback: block('function awaitCallback(uint256 number) internal', ['note("callback", number);']),
    watch: block('function watch(bytes memory reason) public', ['if (isPanic(reason)) note("panicked", 1);']),
    isPanic: block('function isPanic(bytes memory reason) internal pure returns (bool)', [
      'return keccak256(reason) == keccak256(abi.encodeWithSignature("Panic(uint256)", 1));',
    ]),
    retryCreations:
      linesOf(`/// The contract may catch the panic of a constructor. So each creation that failed is tried again, in the open.
function retryCreations(${needs.names.vm}.Access[] memory accesses) internal {
    for (uint256 i; i < accesses.length; i++) {
        if (accesses[i].kind != 4 || !accesses[i].reverted) continue;
        (address sender, uint256 value, bytes memory code) = (accesses[i].accessor, accesses[i].value, accesses[i].data);
        vm.deal(sender, sender.balance + value);
        ${needs.prank}
        bytes memory reason = new bytes(36);
        assembly {
            pop(create(value, add(code, 32), mload(code)))
            if eq(returndatasize(), 36) { returndatacopy(add(reason, 32), 0, 36) }
        }
        watch(reason);
    }
}`),
    note: linesOf(`/// Forge keeps the notes, so no revert undoes one, and a static call can write one.
function note(bytes32 key, uint256 value) internal {
    vm.mockCall(NOTES, abi.encode(key), abi.encode(value));
}`),
    noted: linesOf(`function noted(bytes32 key) internal view returns (uint256) {
    (, bytes memory value) = NOTES.staticcall(abi.encode(key));
    return value.length == 0 ? 0 : abi.decode(value, (uint256));
}`),
  };
}

function callFunction({ prank, sendsEther, awaitsCallbacks, comparesOrders }: Needs): Lines {
  const result = comparesOrders ? 'bool' : 'bytes memory';
  return [
    `/// A call may revert, since that is how a fix refuses it. Returns ${comparesOrders ? 'whether it did not' : 'the reason'}.`,
    ...block(
      `function call(address sender, address target, uint256 value, bytes memory data) internal returns (${result})`,
      [
        ...(sendsEther ? ['vm.deal(sender, sender.balance + value);'] : []),
        prank,
        `(bool ok,${comparesOrders ? '' : ' bytes memory reason'}) = target.call{value: value}(data);`,
        ...(awaitsCallbacks ? ['awaitCallback(0);'] : []),
        comparesOrders ? 'return ok;' : 'return ok ? bytes("") : reason;',
      ],
    ),
  ];
}

export function supportContracts(needs: Needs): Parts {
  const { attacker, spy, gift } = needs.names;
  return {
    [attacker]: ['/// The code of each account that is called.', ...relay(attacker, attackerBody(needs), needs)],
    [spy]: [
      "/// Runs a call between the contract's own functions, and shows the test a revert that the caller may hide.",
      ...relay(spy, spyBody, needs, spyState),
    ],
    [gift]: [
      '/// Pays a contract without running its code.',
      ...block(`contract ${gift}`, block('constructor(address to) payable', ['selfdestruct(payable(to));'])),
    ],
  };
}

function attackerBody({ isAttackerOnStipend, awaitsCallbacks, comparesOrders }: Needs): Lines {
  if (!awaitsCallbacks && !comparesOrders) return [];
  const asked = comparesOrders
    ? 'answer(address(this), keccak256(abi.encode(address(this), msg.value, data)))'
    : 'callback(address(this))';
  return [
    '// `transfer` and `send` give too little gas to reach the test.',
    `if (gasleft() <= 2300) ${isAttackerOnStipend ? 'vm.pauseGasMetering()' : 'return ""'};`,
    `(bool ok, bytes memory answer) = test.${asked};`,
  ];
}

const spyState = ['address immutable target;', '', ...block('constructor(address watched)', ['target = watched;'])];

const spyBody = [
  'address copy = address(uint160(uint256(keccak256("copy"))));',
  'vm.etch(copy, target.code);',
  '(bool ok, bytes memory answer) = copy.delegatecall(data);',
  'if (!ok) test.watch(answer);',
];

/** A contract that takes any call, and ends it as the `ok` and the `answer` of `body` say. */
function relay(name: string, body: Lines, { names }: Needs, state: Lines = []): Lines {
  if (body.length === 0) return block(`contract ${name}`, ['fallback() external payable {}']);
  const parameter = namesIn(body.join('\n')).has('data') ? ' data' : '';
  return block(`contract ${name}`, [
    `${names.test} immutable test = ${names.test}(msg.sender);`,
    ...state,
    '',
    ...block(`fallback(bytes calldata${parameter}) external payable returns (bytes memory)`, [
      ...body,
      'if (ok) return answer;',
      ...block('assembly', ['revert(add(answer, 32), mload(answer))']),
    ]),
  ]);
}
