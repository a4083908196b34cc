// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

type Price is int40;

contract Main {
    enum Colour { Red, Green, Blue }
    struct Inner { uint8 small; bytes text; int16[2] pair; }
    struct Outer { Inner inner; Inner[] more; Colour colour; }
    struct Account { uint256 total; mapping(address => uint256) parts; uint8[] marks; }
    struct Tree { uint256 value; Tree[] children; }

    Outer public outer;
    Inner[] public inners;
    Account[] public accounts;
    Tree tree;
    uint8[] narrow;
    uint256[5] public wide;
    bytes2[] public shorts;
    bytes4[] public longs;
    uint16[2][] public rows;
    uint256[][] jagged;
    string[] public names;
    bytes public blob;
    mapping(string => Price) public prices;
    mapping(bytes2 => mapping(int8 => Inner)) public nested;
    function(uint256) external view returns (uint256) public getter;
    uint128 public transient passing;
    string public constant GREETING = unicode"héllo";
    bytes3 constant TAG = "ab";

    function setInner(Inner calldata value) external { outer.inner = value; inners.push(value); outer.more.push(outer.inner); }
    function setOuter(Outer memory value) external returns (Outer memory old) { old = outer; outer.inner = value.inner; outer.colour = value.colour; outer.more = inners; }
    function swapInStorage() external { if (inners.length > 0) (outer.inner, inners[0]) = (inners[0], outer.inner); }
    function pointers(bool which, uint8 x) external returns (uint8) {
        inners.push();
        Inner storage p = which ? outer.inner : inners[0];
        Inner storage q = p;
        p = nested["k"][-1];
        (p, q) = (q, p);
        p.small = x; q.pair[x % 2] -= 1; q.text.push(bytes1(x));
        return chosen(!which).small;
    }
    function chosen(bool which) internal view returns (Inner storage) { if (which) return outer.inner; return inners[inners.length - 1]; }
    function aliases(uint8 x) external pure returns (Outer memory a, Inner memory b, Inner[2] memory c) {
        a.inner = b; c[1] = b; b.small = x; a.more = new Inner[](2); a.more[0].pair = b.pair; b.pair[1] = -1;
        delete b; c[0].text = "z"; delete c[1].pair;
    }
    function deletes(uint8 x) external { if (x == 0) delete outer; if (x == 1) delete inners; if (x == 2) delete accounts; if (x == 3) delete outer.inner.pair; delete wide[x % 5]; }
    function withMappings(uint8 x) external returns (uint256 kept) {
        Account storage a = accounts.push();
        kept = a.parts[msg.sender] += x; a.total += x; a.marks.push(x);
        if (x % 2 == 0) accounts.pop();
    }
    function trees(uint8 x) external returns (uint256) { tree.children.push().value = x; Tree memory m = tree; if (x == 0) delete tree; return m.children.length; }
    function widen(uint8 x) external returns (uint256[][] memory) {
        narrow.push(x); shorts.push(bytes2(uint16(x) + 1)); longs = shorts; wide = [x, 2]; rows.push([x, 7]); jagged = rows; jagged.push(narrow);
        return jagged;
    }
    function pops() external { narrow.pop(); rows.pop(); }
    function strings(string calldata a, string memory b) external returns (string memory, bool) {
        names.push(a); names.push(); names[0] = string.concat(b, "-", names[names.length - 2]);
        prices[a] = Price.wrap(Price.unwrap(prices[b]) - 1);
        return (names[0], keccak256(bytes(a)) == keccak256(abi.encodePacked(b)));
    }
    function bytesInStorage(bytes calldata b, uint8 i) external returns (bytes1, bytes4, bytes memory) {
        blob = b; blob.push(0x01); blob.push() = 0x02; blob[i % 2] |= 0x80; delete blob[1]; blob.pop();
        return (blob[i], bytes4(blob), blob);
    }
    function calldataIsCopied(bytes calldata b) external pure returns (bytes1, bytes1, bytes1) {
        bytes calldata rest = b[1:];
        bytes calldata whole = msg.data;
        bytes memory m = rest; bytes memory n = whole; bytes memory o = b;
        m[0] = 0xee; n[0] = 0xee; o[0] = 0xee;
        return (rest[0], whole[0], b[0]);
    }
    function calldataArrays(uint16[] calldata a, Inner[] calldata b) external pure returns (uint16[] memory m, uint256, bytes memory) {
        m = a[a.length / 2:];
        if (m.length > 0) m[0] = 9;
        Inner[] memory c = b;
        if (c.length > 0) c[0].pair[0] = 4;
        return (m, a.length > 0 ? a[a.length / 2] : 0, abi.encode(b, c));
    }
    function sharedBytes(string memory s) external pure returns (string memory, bytes memory b, bytes memory c) {
        b = bytes(s); c = new bytes(2); if (b.length > 0) b[0] = "q"; c[1] = TAG[1]; bytes(GREETING)[0] = "j";
        return (s, b, bytes.concat(c, TAG, bytes(GREETING), hex"00ff", ""));
    }
    function packed(int8 a, Colour c, address d, int16[2] memory e, bool f) external view returns (bytes memory) {
        return bytes.concat(abi.encodePacked(a, c, d, e, f), abi.encodePacked(shorts, Price.wrap(-2), this.wide, "x"));
    }
    function roundTrip(Outer memory o, string[2] memory s) external pure returns (Outer memory, string[2] memory, int256) {
        return abi.decode(abi.encode(o, s, -3), (Outer, string[2], int256));
    }
    function decodeWord(bytes memory b) external pure returns (bool) { return abi.decode(b, (bool)); }
    function decodeText(bytes memory b) external pure returns (string memory) { return abi.decode(b.length == 96 ? b : abi.encode("ok"), (string)); }
    function signatures(string memory s, uint8 x) external view returns (bytes memory, bytes memory) {
        return (abi.encodeWithSignature(s, x, s), abi.encodeCall(this.nested, ("a", -1)));
    }
    function conversions(int16 a, bytes4 b) external pure returns (uint8, int256, bytes2, bytes8) {
        return (uint8(uint16(a)), int8(a), bytes2(b) << 4, ~bytes8(b) >> 12);
    }
    function moreConversions(bytes4 b, uint256 c) external pure returns (address, Colour, uint32) { return (address(bytes20(bytes32(c))), Colour(c % 4), uint32(b)); }
    function limits() external pure returns (int8, uint256, Colour, bytes4, string memory) { return (type(int8).min, 1.5 ether / 2 gwei + 1 days, type(Colour).max, this.wide.selector, type(Main).name); }
    function values(uint256 i) external returns (uint256, address, bool) { getter = this.wide; return (getter(i), getter.address, getter == this.wide); }
    function pass(uint128 x) external returns (uint128) { if (x == 0) delete passing; return passing += x; }
    function allocate(uint8 n) external pure returns (uint8[2][] memory a, bytes[] memory b) { a = new uint8[2][](n % 3); b = new bytes[](2); a[1][0] = 1; b[0] = "a"; }
    function literals(bool c) external pure returns (string[2] memory, bytes2, int256[2] memory, string memory) { return (["a", "bc"], c ? bytes2("a") : bytes1(0x01), [int256(-1), 2], c ? "yes" : "no"); }
}
