// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

// One of each thing that the front end vouches for, or that the prover does not look into.

interface Hook {
    function ask() external returns (uint8);
}

contract Counter {
    uint8 public count;

    function next() external returns (uint8) {
        return ++count;
    }
}

contract Mixed {
    enum Phase { Open, Shut }

    Phase phase;
    int8 level = -3;
    uint256[] stack;
    mapping(address => uint256) credit;
    Counter counter = new Counter();

    function give(uint8 amount) external {
        credit[msg.sender] += amount;
        stack.push(credit[msg.sender] & 6);
    }

    function turn(int8 by) external {
        unchecked { level -= by; }
        phase = level < 0 ? Phase.Shut : Phase.Open;
    }

    function ask() external {
        try Hook(msg.sender).ask() returns (uint8 answer) {
            credit[msg.sender] = answer;
        } catch {
            stack.push(counter.next());
        }
    }

    function take() external returns (uint256 top) {
        top = stack[stack.length - 1];
        stack.pop();
    }
}
