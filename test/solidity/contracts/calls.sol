// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

interface Other {
    function poke(uint256 x) external payable returns (uint256);
    function look() external view returns (uint8, string memory);
    function tell(bytes calldata) external;
    function idle() external pure returns (uint256);
}

contract Child {
    uint256 immutable literal = 7;
    address public immutable parent = msg.sender;
    uint256 public count;
    uint256 transient visits;

    constructor(uint256 x) payable { require(x != 2, "two"); count = x % 9; if (x == 3) Main(payable(msg.sender)).poke(1); }
    receive() external payable { if (msg.value == 2) count++; }
    function poke(uint256 x) external payable returns (uint256) { count += 1 / x; return ++visits + address(this).balance; }
    function fromPure(Other o) external pure returns (uint256) { return o == Other(address(0)) ? inner() : ask(o); }
    function inner() internal pure returns (uint256) { return literal; }
    function ask(Other o) internal pure returns (uint256) { return o.idle(); }
    function drain(address payable to) external { to.transfer(address(this).balance); }
}

contract Main {
    event Paid(address from);

    Child public child;
    uint256 public count;
    uint256 transient depth;
    bytes32 seen;

    constructor() payable { child = new Child(1); (bool ok,) = address(this).call(abi.encodeCall(this.poke, (1))); require(ok); }
    receive() external payable { emit Paid(msg.sender); depth++; if (msg.value == 3) count++; }
    fallback(bytes calldata data) external payable returns (bytes memory) { require(data.length != 1); return abi.encodePacked(msg.sig, data); }

    function poke(uint256 x) external payable returns (uint256) { count++; require(x != 2, "two"); return 6 / x + depth + msg.value; }
    function typed(Other o, uint8 x) external payable returns (uint256) { depth++; count++; return o.poke{value: x % 3}(x) + count + depth; }
    function viewed(Other o) external view returns (uint8, string memory) { return o.look(); }
    function told(Other o, bytes calldata b) external { o.tell(b); }
    function tried(Other o, uint8 x) external payable returns (uint256, bytes memory) {
        count++;
        try o.poke{value: x % 2}(x) returns (uint256 r) { return (r, ""); }
        catch Panic(uint256 code) { return (code, "panic"); }
        catch (bytes memory data) { return (count, data); }
        catch Error(string memory why) { return (0, bytes(why)); }
    }
    function triedForError(Other o, uint8 x) external returns (uint256) { try o.poke(x) {} catch Error(string memory) { return 1; } return count; }
    function triedWithoutResults(Other o, uint8 x) external returns (uint256) { for (uint256 i; i < 2; i++) try o.tell("") { if (x > 1) break; } catch { continue; } return count; }
    function create(uint8 x) external payable returns (address, uint256) {
        try new Child{value: x % 2}(x) returns (Child made) { child = made; } catch Error(string memory) { count += 100; } catch { count += 1000; }
        return (address(child), address(child).code.length);
    }
    function toChild(uint8 x) external payable returns (bool sent, uint256) { sent = payable(child).send(x % 4); return (sent, child.poke(x)); }
    function lowLevel(address to, bytes memory data) external payable returns (bool, bytes memory) { return to.call{value: msg.value}(data); }
    function encoded(address to, uint256 x) external returns (bool, bytes memory) { return to.call(abi.encodeWithSignature("poke(uint256)", x)); }
    function staticPoke(address to) external view returns (bool, bytes memory) { return to.staticcall(abi.encodeCall(Other.poke, (1))); }
    function sends(address payable to, uint8 x) external payable returns (bool, uint256, uint256) { return (to.send(x), to.balance, address(this).balance); }
    function transfers(address payable to, uint8 x) external payable { to.transfer(x % 4); }
    function nobody() external returns (bool) { return callNobody(); }
    function callNobody() internal returns (bool ok) { address none; (ok,) = none.call(""); }
    function viaValue(function(uint256) external payable returns (uint256) f, bool own) external returns (uint256) { return (own ? this.poke : f)(1); }
    function sizes(address a) external view returns (bool) { return a.code.length > 0; }
    function circumstances() external returns (uint256, uint256, address, uint256) { seen = keccak256(msg.data); return (block.timestamp, block.number, tx.origin, block.chainid); }
}
