// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

// Each kind of field and of value that a trace must spell.

interface Hook {
    function onTokens(address from, uint256 amount) external returns (bool);
    function quote() external view returns (int8, string memory);
}

contract Counter {
    uint256 public count;

    function next() external returns (uint256) {
        return ++count;
    }

    function tell(Hook hook) external {
        hook.onTokens(msg.sender, count);
    }
}

contract Main {
    enum State { Open, Closed }
    struct Point { int16 x; bool isSeen; }
    error Late(uint256 by, address who);

    uint256 public cap;
    uint256 transient visits;
    mapping(address => uint256) public paid;

    constructor(uint256 first) {
        cap = first;
    }

    receive() external payable {
        paid[msg.sender] += msg.value;
    }

    fallback(bytes calldata input) external returns (bytes memory) {
        return input;
    }

    function echo(State state, Point memory point, bytes4 tag) external pure returns (State, Point memory, bytes4) {
        return (state, point, tag);
    }

    function say(string memory text, uint8[] memory list) external pure returns (string memory, uint256) {
        return (text, list.length);
    }

    function pick(uint8 small) external pure returns (uint256) {
        return small + 1;
    }

    function pick(int256 large) external pure returns (int256) {
        return -large;
    }

    function pick(bool a, bool b) external pure returns (bool) {
        return a && b;
    }

    function make() external returns (Counter) {
        return new Counter();
    }

    function late(uint256 deadline) external view {
        if (block.timestamp > deadline) revert Late(block.timestamp - deadline, msg.sender);
        require(deadline != 7, "not \"7\" // ever");
    }

    function look() external returns (uint256, uint256, address, uint256, uint256) {
        return (block.timestamp, block.number, tx.origin, address(this).balance, ++visits);
    }

    function inspect(address who) external view returns (uint256, bool) {
        return (who.balance, who.code.length > 0);
    }

    function pay(address to) external payable returns (bool ok, bytes memory data) {
        (ok, data) = to.call{value: msg.value}(abi.encodeCall(Hook.onTokens, (msg.sender, msg.value)));
    }

    function ask(Hook hook) external view returns (int8) {
        try hook.quote() returns (int8 price, string memory) {
            return price;
        } catch Error(string memory) {
            return -1;
        }
    }

    function guess(uint256 word) external pure {
        assert(uint256(keccak256(abi.encode(word))) % 2 == 0 || word < 10);
    }

    function invariant_poor() external view returns (bool) {
        return address(this).balance < 1000 ether;
    }
}
