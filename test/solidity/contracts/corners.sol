// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import "./nobody.sol" as Module;

type Small is int8;
type Flag is bool;
struct Point { int8 x; int8 y; }
using {norm} for Point global;
function norm(Point memory p) pure returns (int256) { return int256(p.x) * p.x + int256(p.y) * p.y; }
bytes constant BYTES = hex"0102";
uint8 constant WRAPS = 200;

interface Shape { enum Kind { A, B } struct Box { Kind kind; } event Seen(string indexed text, Point p); error Bad(Point p); function area() external view returns (uint256); function name() external returns (bytes4); }

library Util {
    uint256 constant K = 4;
    enum Mode { Off, On }
    function flip(Mode m) internal pure returns (Mode) { return m == Mode.On ? Mode.Off : Mode.On; }
    function first(bytes calldata b) public pure returns (bytes1) { return b[0]; }
    function put(mapping(uint256 => uint256) storage m, uint256 k) public returns (mapping(uint256 => uint256) storage) { m[k]++; return m; }
    function run(function(uint256) internal pure returns (uint256) f, uint256 x) internal pure returns (uint256) { return f(x); }
    function size(string memory s) internal pure returns (uint256) { return bytes(s).length; }
    function recurse(uint256 n) public pure returns (uint256) { return n == 0 ? 0 : 1 + recurse(n - 1); }
}

contract Base {
    uint256 internal shared = 1;
    uint256 private same = 2;
    function over(uint256) public pure virtual returns (uint256) { return 1; }
    function over(bytes memory) public pure virtual returns (uint256) { return 2; }
    function over(function(uint256) internal pure returns (uint256), uint256[] memory) internal pure virtual returns (uint256) { return 3; }
    function viaBase() public view returns (uint256) { return over(0) + over("") * 10 + same * 100 + over(triple, new uint256[](0)) * 1000; }
    function triple(uint256 x) internal pure returns (uint256) { return 3 * x; }
}

contract Main is Base {
    using Util for *;

    struct Callbacks { function(uint256) internal pure returns (uint256) inner; function() external view returns (uint256) outer; }
    struct Empty { mapping(uint256 => uint256) only; uint256 n; }
    struct Node { mapping(uint256 => Node) next; uint8 value; }

    uint256 private same = 5;
    function(uint256) internal pure returns (uint256) immutable chosen = triple;
    int8 immutable negative = -3;
    bytes32 constant HASH = keccak256(abi.encodePacked("a", uint8(1)));
    mapping(uint256 => uint256) counts;
    mapping(Small => mapping(Util.Mode => mapping(bool => bytes[2]))) public odd;
    mapping(Shape => Point[2]) public byShape;
    Callbacks callbacks;
    Empty public empty;
    Node root;
    uint256[2 ** 100] huge;
    Point[] points;
    Point[2] pair;
    uint8[][] lists;
    string text = "a string that is longer than thirty-two bytes";
    Flag transient flag;
    address transient visitor;

    function over(bytes memory) public pure override returns (uint256) { return 7; }
    function over(function(uint256) internal pure returns (uint256) f, uint256[] memory) internal pure override returns (uint256) { return f(2); }
    function area() external view returns (uint256) { return same + Base.shared; }
    function qualified(uint8 x) external returns (uint256) { Base.shared += x; same = Util.K; return Base.over("") + Main.over("") + super.over(1) + shared; }
    function constants() external view returns (bytes32, bytes1, uint256, int256) { unchecked { return (HASH, BYTES[1], WRAPS + WRAPS, negative * 50); } }
    function attached(Point memory p, bytes calldata b) external view returns (int256, bytes1, uint256, Util.Mode) { return (p.norm(), b.first(), "abc".size() + text.size() + chosen.run(2), Util.Mode.On.flip()); }
    function mappings(uint8 k) external returns (uint256) { mapping(uint256 => uint256) storage m = counts.put(k % 2).put(1); (k > 1 ? m : empty.only)[3] += 2; delete empty; return m[1] + empty.only[3] + Util.recurse(k % 3); }
    function keys(Small s, bool b, Shape shape) external { odd[s][Util.Mode.On][b][1].push(); byShape[shape][1] = Point(Small.unwrap(s), -1); byShape[Shape(address(0))] = byShape[shape]; }
    function members(bool own) external returns (uint256, bytes4) { Callbacks memory m = Callbacks(triple, this.area); if (own) callbacks = m; return (callbacks.inner(callbacks.outer()), m.outer.selector); }
    function unsetExternal() external view returns (bool ok) { (ok,) = address(this).staticcall(abi.encodeCall(this.failsOnUnset, ())); }
    function failsOnUnset() external view { function() external view f; f(); }
    function nodes(uint8 k) external returns (uint8) { return root.next[k % 2].next[1].value++; }
    function far(uint256 i) external returns (uint256) { return huge[i % 2 ** 100]++ + huge.length; }
    function dangling(int8 x) external returns (int8) { Point storage p = points.push(); points.pop(); p.x = x; points.push(); return p.x; }
    function danglingAfterCopy(uint8 x) external returns (uint256) { uint8[] storage p = lists.push(); p.push(x); lists = new uint8[][](0); return p.length; }
    function fixedToDynamic(int8 x) external returns (Point[] memory) { pair[1].x = x; points = pair; points = points; pair[0] = pair[0]; return points; }
    function pushOwnItem(uint8 x) external returns (uint256) { lists.push([x]); lists.push(lists[0]); lists[0].push(lists[0][0]); (lists.push(), lists.push().push()) = ([1, 2], 3); return lists.length; }
    function texts(uint8 x) external returns (string memory, uint256) { bytes(text)[0] = bytes1(x % 128); if (x == 1) bytes(text).pop(); if (x == 2) text = string(abi.encodePacked(text, "!")); return (text, bytes(text).length); }
    function transients(bool b) external returns (Flag old, address who) { (old, flag, who, visitor) = (flag, Flag.wrap(b), visitor, msg.sender); }
    function selectors() external pure returns (bytes4, bytes4, bytes32, bytes4) { return (type(Shape).interfaceId, Shape.Bad.selector, Shape.Seen.selector, Util.first.selector ^ Module.Main.nobody.selector); }
    function named(Point calldata p, bool b) external returns (Shape.Box memory) { emit Shape.Seen(text, p); if (b) revert Shape.Bad(p); return Shape.Box({kind: Shape.Kind.B}); }
    function rationals(uint8 x) external pure returns (uint256, int256, bool, uint256) { return (x > 1 ? 1e3 : 2 ** 200 / 2 ** 190, -7 / 2 * 2 + -7 % 2 + (-1 >> x), 0.5 * 4 > 1, 0x10 ** uint256(x % 4) + ~uint8(1)); }
    function mixed(uint8 a, int16 b, uint64 c) external pure returns (int256, uint256, bool) { uint16 d = a; d <<= c % 20; b >>= a; return (b * -2, a + c * d, a == c); }
    function bigShifts(int256 a, uint256 n) external pure returns (int256, int256, uint256, bytes32) { unchecked { return (a << n, a >> n, uint256(a) ** n, bytes32(n) >> n); } }
    function selects(int16 a, int16 b, int16 k) external pure returns (int16) { return b ^ ((a ^ b) * k); }
    function powers(int256 a, uint256 n) external pure returns (int256) { return a ** n; }
    function forms(bytes memory b) external pure returns (bytes32, bytes3, address, bytes memory) { return (bytes32(b), bytes3(0), 0xdCad3a6d3569DF655070DEd06cb7A1b2Ccd1D3AF, abi.encode(1, -1, "s", hex"", true, [1, 2])); }
    function decodeList(bytes memory b) external pure returns (uint256) { return abi.decode(bytes.concat(bytes32(uint256(32)), b), (uint8[])).length; }
    function decodeNothing(bytes memory b) external pure { abi.decode(b, ()); }
    function encodeCalls(Point memory p) external view returns (bytes memory, bytes memory) { return (abi.encodeCall(Shape.area, ()), abi.encodeCall(this.attached, (p, "ab"))); }
    function allocations(uint256 n) external pure returns (uint256) { return n > 3 && n < 2 ** 64 ? 0 : new Point[](n).length + new string(n).size(); }
    function calldataPointers(Point[2] calldata a, bool b) external pure returns (Point calldata p) { p = a[0]; Point calldata q = b ? p : a[1]; (p, q) = (q, p); }
    function deleteLocals(uint8[] memory a) external pure returns (uint256, uint8[] memory) { uint8[] memory b = a; function(uint256) internal pure returns (uint256) f = triple; delete a; delete f; return (a.length, b); }
    function shadows(uint256 x) external pure returns (uint256) { { x = x % 7; uint256 x = 2; x++; } for (uint256 x; x < 2; x++) {} return x; }
}
