import { block, type Lines, linesOf } from './text.js';

// A test of re-entrancy tries every order, as the definition does. After a fix, the order that agrees need not be the
// one that was closest, and calls that a lock now refuses are left out.

/** `reentered` makes the steps in the order of the play. */
export function compareOrders(reentered: Lines, message: string): Lines {
  return [
    'uint256 start = vm.snapshotState();',
    ...reentered,
    '(uint256 reentered, uint256 calls) = (state(), made);',
    'vm.revertToState(start);',
    `require(someOrderLeaves(reentered, calls), ${message});`,
  ];
}

/** Each step is an expression that says whether it succeeded, or else the statements that force some ether. */
export function orderFunctions(steps: readonly (string | Lines)[], contracts: readonly string[]): Lines[] {
  const cases = steps.flatMap((step, index) => {
    const head = `if (number == ${index + 1})`;
    return typeof step === 'string' ? [`${head} ok = ${step};`] : block(head, step);
  });
  return [
    block('function step(uint256 number) internal', [
      'uint256 outerStep = noted("step");',
      'note("step", number);',
      'bool ok = true;',
      ...cases,
      'if (ok) made |= 1 << number;',
      'note("step", outerStep);',
    ]),
    linesOf(`/// Whether the steps in \`calls\`, made one after another in some order, leave the state \`expected\`.
function someOrderLeaves(uint256 expected, uint256 calls) internal returns (bool) {
    if (calls == 0) return state() == expected;
    for (uint256 number = 1; number <= ${steps.length}; number++) {
        if (calls & (1 << number) == 0) continue;
        uint256 start = vm.snapshotState();
        note("plain steps", noted("plain steps") + 1);
        step(number);
        if (someOrderLeaves(expected, calls ^ (1 << number))) return true;
        vm.revertToState(start);
    }
    return false;
}`),
    linesOf(`/// In a plain order nobody calls back. A request that a step made before gets the same answer, and any other zeros.
function answer(address account, bytes32 request) external returns (bool ok, bytes memory data) {
    bytes32 count = keccak256(abi.encode(noted("plain steps"), noted("step"), request));
    note(count, noted(count) + 1);
    bytes memory key = abi.encode(keccak256(abi.encode(noted("step"), request, noted(count), "answer")));
    if (noted("plain steps") == 0) {
        (ok, data) = callback(account);
        vm.mockCall(NOTES, key, abi.encode(ok, data));
    } else {
        (, data) = NOTES.staticcall(key);
        (ok, data) = data.length == 0 ? (true, new bytes(1024)) : abi.decode(data, (bool, bytes));
    }
}`),
    block('function state() internal returns (uint256)', [
      `return ${contracts.map((contract) => `stateOf(${contract})`).join(' ^ ')};`,
    ]),
    linesOf(`/// A hash of a contract's ether and of all its storage.
function stateOf(address target) internal returns (uint256 hash) {
    hash = uint256(keccak256(abi.encode(target, target.balance)));
    (, bytes32[] memory slots) = vm.accesses(target);
    for (uint256 i; i < slots.length; i++) {
        uint256 first;
        while (slots[first] != slots[i]) first++;
        if (first < i) continue;
        bytes32 word = vm.load(target, slots[i]);
        if (word != 0) hash ^= uint256(keccak256(abi.encode(target, slots[i], word)));
    }
}`),
  ];
}
