// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

// The order of evaluation. Each function leaves its steps in `trail`, and most return that.
type Amount is uint8;
using {plus as +, minus as -, same as ==} for Amount global;
function plus(Amount a, Amount b) pure returns (Amount) { return Amount.wrap(Amount.unwrap(a) * 2 + Amount.unwrap(b)); }
function minus(Amount a) pure returns (Amount) { return Amount.wrap(~Amount.unwrap(a)); }
function same(Amount a, Amount b) pure returns (bool) { return Amount.unwrap(a) >= Amount.unwrap(b); }

library Lib {
    function inner(uint256 a, uint256 b) internal pure returns (uint256) { return a * 10 + b; }
    function outer(uint256 a, uint256 b) public pure returns (uint256) { return a * 10 + b; }
    function count(uint256[] memory a, uint256) internal pure returns (uint256) { return a.length; }
    function countOutside(uint256[] memory a, uint256) public pure returns (uint256) { return a.length; }
}

contract Child { constructor(uint256, uint256) payable {} }
contract Counter { uint256 public count; constructor(uint256[] memory a, uint256) { count = a.length; } }

contract Main {
    using Lib for *;

    struct Pair { uint256 a; uint256 b; }
    struct Holder { uint256[] list; uint256 n; }
    event Logged(uint256 indexed a, uint256 b, uint256 indexed c, uint256 d);
    error Failed(uint256 a, uint256 b);
    error Listed(uint256[] a, uint256 b);

    uint256 trail;
    uint256[] list;
    uint256[][9] grid;
    uint256[][] stack;
    bytes data;
    mapping(uint256 => mapping(uint256 => uint256)) table;

    modifier traced() { trail = 0; _; }
    modifier given(uint256[] memory copy, uint256) { trail = copy.length; _; }

    function t(uint256 k) internal returns (uint256) { trail = trail * 10 + k; return k; }
    function grow() internal returns (uint256) { list.push(list.length); data.push("x"); return 0; }
    function grown() internal returns (uint256[] memory) { grow(); return list; }
    function both() internal returns (uint256[] memory, uint256) { return (list, grow()); }
    function self(uint256 k) internal returns (Main) { t(k); return this; }
    function pick(uint256 k) internal returns (function(uint256, uint256) internal pure returns (uint256)) { t(k); return Lib.inner; }
    function two(uint256 a, uint256 b) external payable returns (uint256) { return a ^ b; }
    function countOf(uint256[] memory a, uint256) external pure returns (uint256) { return a.length; }

    function operators() external traced returns (uint256) { t(1) + t(2) * t(3) < t(4) ** t(1) << t(2); return trail; }
    function variables(uint8 a) external pure returns (uint256 x, uint256 y) { x = a; y = x++ + x * ++x; x += x++; y -= (y = 1); }
    function arguments(uint8 a) external pure returns (uint256) { uint256 x = a; return Lib.inner(x, x++) + Lib.inner({b: x++, a: x}); }
    function indices() external traced returns (uint256) { table[t(1)][t(2)] += t(3); table[t(4)][t(5)] = t(6); delete table[t(1)][t(2)]; return trail; }
    function tuples() external traced returns (uint256) { (table[t(1)][0], , table[t(1)][0]) = (t(3), t(4), t(5)); [t(6), t(7)][t(1)]; return trail; }
    function structs() external traced returns (uint256) { Pair({b: t(1), a: t(2)}); return trail; }
    function events() external traced returns (uint256) { emit Logged(t(1), t(2), t(3), t(4)); emit Logged({d: t(5), c: t(6), b: t(7), a: t(8)}); return trail; }
    function errors(bool ok) external traced returns (uint256) { require(t(1) > 0 && ok, Failed({b: t(2) + trail, a: t(3)})); return trail; }
    function modular(uint8 m) external traced returns (uint256) { addmod(t(1), t(2), t(3)); mulmod(t(4), t(5), t(m % 3)); return trail; }
    function bound() external traced returns (uint256) { t(1).inner(t(2)); t(3).outer(t(4)); pick(5)(t(6), t(7)); return trail; }
    function options() external payable traced returns (uint256) { self(1).two{value: t(2) - 2, gas: t(3) * 1e6}({b: t(4), a: t(5)}); return trail; }
    function creation() external traced returns (uint256) { new Child{value: t(1) - 1}(t(2), t(3)); return trail; }
    function lowLevel() external traced returns (uint256) {
        (bool ok,) = address(self(1)).call{value: t(2) - 2}(abi.encode(t(3)));
        ok = payable(address(self(4))).send(t(5) - 5);
        return trail;
    }
    function encodings() external traced returns (uint256) {
        abi.encodeCall(self(1).two, (t(2), t(3)));
        abi.encodeWithSelector(self(4).two.selector, t(5));
        bytes.concat(bytes32(t(6)), abi.encodePacked(t(7), t(8)));
        return trail;
    }
    function user() external traced returns (uint256, Amount) { Amount a = Amount.wrap(uint8(t(1))) + Amount.wrap(uint8(t(2))); return (trail, a == -a ? a : -a); }
    function pushes() external traced returns (uint256) { grid[t(1)].push(t(2)); grid[t(3)].push() = t(4); list.push(grow() + list.length); return trail; }
    function slices(bytes calldata b) external traced returns (uint256) { b[t(0):t(1)][t(0)]; return trail; }
    function shortCircuits(bool a, bool b) external traced returns (uint256) { (a && t(1) > 0) || (b ? t(2) > 5 : t(3) > 0) || t(4) > 0; return trail; }

    // Which part fails first, where none has an effect.
    function stop(uint256 k, uint8 at) internal pure returns (uint256) { if (at % 4 <= k) revert Failed(k, 0); return k; }
    function stopInOperator(uint8 at) external pure returns (uint256) { return stop(1, at) + stop(2, at); }
    function stopInNames(uint8 at) external pure returns (uint256) { return Lib.inner({b: stop(1, at), a: stop(2, at)}); }
    function stopInStruct(uint8 at) external pure returns (uint256) { return Pair({b: stop(1, at), a: stop(2, at)}).a; }
    function stopInBound(uint8 at) external pure returns (uint256) { return stop(1, at).inner(stop(2, at)); }
    function stopInModular(uint8 at) external pure returns (uint256) { return addmod(stop(0, at), stop(1, at), at % 4 / 2); }
    function stopInEvent(uint8 at) external { emit Logged(stop(0, at), stop(1, at), stop(2, at), 0); }
    function stopInIndices(uint8 at) external { table[stop(1, at)][stop(0, at)] += stop(2, at); }

    // A constant is evaluated where it is used, checked or not.
    uint8 constant HALF = 200;
    uint8 constant TWICE = HALF + HALF;
    function constantFirst(bool again) external pure returns (uint256 x) { unchecked { x = TWICE; } if (again) x += TWICE; }
    function constantLast(bool first) external pure returns (uint256 x) { if (first) x = TWICE; unchecked { x += TWICE; } }

    // When storage is copied to memory.
    function copyToLocals() external view returns (uint256) { uint256[] memory a; bytes memory b; (a, b) = (list, data); return a.length + b.length; }
    function copyInAssignment() external returns (uint256) { uint256[][1] memory m; m[grow()] = list; return m[0].length; }
    function copyInSwap() external returns (uint256, uint256) { uint256[] memory m = new uint256[](1); (m, list) = (list, m); return (m.length, list.length); }
    function copyInTuple() external returns (uint256) { (uint256[] memory m,) = (list, grow()); return m.length; }
    function copyInResult() external returns (uint256[] memory, uint256) { return (list, grow()); }
    function copyInCall() external returns (uint256, uint256, uint256) { return (Lib.count(list, grow()), list.count(grow()), list.countOutside(grow())); }
    function copyInPlainCall() external returns (uint256) { return Lib.count(list, grow()); }
    function copyInLibrary() external returns (uint256) { return Lib.countOutside(list, grow()); }
    function copyInArray() external returns (uint256) { uint256[][2] memory m = [list, grown()]; return m[0].length; }
    function copyInChoice(bool a) external returns (uint256) { return Lib.count(a ? list : grown(), grow()); }
    function copyInInnerResult() external returns (uint256 n) { (uint256[] memory m,) = both(); n = m.length; }
    function copyInStorageSwap() external returns (uint256, uint256) { (grid[0], list) = (list, grid[0]); return (grid[0].length, list.length); }
    function copyToStorage() external returns (uint256) { grid[grow()] = list; return grid[0].length; }
    function copyInPush() external returns (uint256) { stack.push(list); stack.push() = list; return stack.length + stack[0].length; }
    function copyInError() external { revert Listed(list, grow()); }
    function copyInCreation() external returns (uint256) { return new Counter(list, grow()).count(); }
    function copyInMessage() external returns (uint256) { return this.countOf(list, grow()); }
    function copyInModifier() external given(list, grow()) returns (uint256) { return trail; }
    function copyInStruct() external returns (uint256) { return Holder(list, grow()).list.length; }
    function copyInEncoding() external returns (bytes memory, bytes memory) { return (abi.encode(data, grow()), bytes.concat(data, bytes32(grow()))); }
    function copyInRequire(bool ok) external { require(ok, string(data)); }
    function shrink() external { delete list; delete data; }
}
