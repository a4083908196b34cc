// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

uint256 constant SCALE = 3;
error Odd(uint256 value, string why);
function twice(function(uint256) internal returns (uint256) f, uint256 x) returns (uint256) { return f(f(x)); }

library Sets {
    struct Set { uint256[] items; mapping(uint256 => bool) has; }
    modifier fresh(Set storage set, uint256 x) { if (!set.has[x]) _; }
    function add(Set storage set, uint256 x) public fresh(set, x) returns (bool) { set.items.push(x); return set.has[x] = true; }
    function itemsOf(Set storage set) external view returns (uint256[] storage) { return set.items; }
    function spoil(uint256[] memory a) public view returns (address) { a[0] = 9; return msg.sender; }
    function spoilHere(uint256[] memory a) internal pure { a[1] = 9; }
}

abstract contract Root {
    uint256 public trail = t(1);
    uint256 internal immutable first;
    constructor(uint256 x) noted(2) { first = x + who(); }
    modifier noted(uint256 k) virtual { t(k); _; }
    function t(uint256 k) internal returns (uint256) { trail = (trail * 10 + k) % 1e60; return trail; }
    function who() internal virtual returns (uint256) { return t(3); }
    function size() external view virtual returns (uint256);
    function hidden(uint256[] calldata a) external virtual returns (uint256) { return a.length; }
}
abstract contract Left is Root {
    uint256 left = t(4);
    constructor(uint256) { t(5); }
    function who() internal virtual override returns (uint256) { t(6); return super.who(); }
}
abstract contract Right is Root {
    constructor(uint256 x) Root(t(x % 10)) { x = 0; if (x == 0) return; t(7); }
    function who() internal virtual override returns (uint256) { function() internal returns (uint256) f = super.who; t(8); return f(); }
}

contract Main is Left(SCALE), Right {
    using Sets for *;

    uint256 public override size = t(9);
    Sets.Set set;
    function(uint256) internal returns (uint256) stored;
    function(uint256) internal returns (uint256)[] chain;

    constructor(uint8 x) Right(x++) noted(x % 10) { chain.push(t); chain.push(half); }

    modifier noted(uint256 k) override { _; t(k); }
    modifier repeated(uint256 n) { for (uint256 i; i < n; i++) { _; if (i == 1) return; } }
    modifier both() { uint256 before = trail; _; _; trail = before; }
    modifier skipped(bool skip) { if (skip) return; _; }

    function who() internal override(Left, Right) returns (uint256) { return super.who() + Root.who(); }
    function half(uint256 x) internal pure returns (uint256) { return x / 2; }
    function hidden(uint256[] memory a) public override returns (uint256) { return a.length + first + who(); }
    function modified(uint8 n) external repeated(n++ % 4) both noted(r) Root.noted(1) returns (uint256 r) { uint256 local; local += 1; r += n++ + local; if (r > 6) return r * 2; }
    function defaults(bool skip) external pure skipped(skip) returns (uint256[2] memory a, string memory s) { a[0] = 1; s = "s"; }
    function loops(uint8 n) external pure returns (uint256 r) {
        uint256 i;
        do { if (++i % 2 == 0) continue; r += i; } while (i < n % 5);
        for (;;) { uint256 z; while (true) { if (++z > 2) break; if (r > 9 + n % 9) return r + z; r++; } if (n % 2 == 0) break; }
        for (i = 0; i < 3; i++) { if (i == n) continue; unchecked { r -= 5; } }
    }
    function uncheckedIsLexical(uint8 x) external pure returns (uint8) { unchecked { return less(x - 1) - 3; } }
    function less(uint8 x) internal pure returns (uint8) { return x - 1; }
    function factorial(uint8 n) public pure returns (uint8) { return n < 2 ? 1 : (n % 8) * factorial(n % 8 - 1); }
    function endless(uint256 n) public pure returns (uint256) { return n < 4 ? n : 1 + endless(n); }
    function values(uint8 x) external returns (uint256 r) { if (x > 0) stored = chain[x % 2]; r = twice(stored, x); if (x == 3) delete stored; }
    function sameValue(bool c) external view returns (bool) { return (c ? t : half) == chain[0]; }
    function libraries(uint8 x) external returns (bool, uint256, uint256[] memory a, address sender) {
        a = new uint256[](2); sender = a.spoil(); a.spoilHere();
        return (set.add(x), set.itemsOf().length, a, sender);
    }
    function reasons(uint8 x) external pure { require(x != 0); require(x != 1, "one"); if (x == 2) revert Odd({why: "two", value: x}); if (x > 99) revert(string.concat("a", "b")); }
    function signed(int8 a, int8 b) external pure returns (int8, int8, int8, int8) { unchecked { return (a / b, a % b, -a, a ** uint8(b)); } }
    function checked(int8 a, uint8 b) external pure returns (int8, int256, uint256, int8) { return (a ** b, (-2) ** b, 1 << b, a >> b); }
    function nothing(bool c) external { c ? doNothing() : doNothing(); uint256; Sets; this.nothing; abi.encode; return doNothing(); }
    function doNothing() internal { t(0); }
    function nestedTuples(uint8 x) external pure returns (uint256 a, uint256 b, uint256 c) { (a, (b, c)) = (x, x > 1 ? (1, 2) : (3, 400)); ((a, b)) = (b, a); (c, c) = (c, 7); }
    function refusedDelegation(address to) external { (bool ok,) = to.delegatecall(""); require(ok); }
    function refusedGas() external view returns (uint256) { return gasleft(); }
}
