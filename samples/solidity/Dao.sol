// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

/// Keeps ether for its members. It pays before it clears the credit, so a member can ask again while being paid.
contract Dao {
    mapping(address => uint256) public credit;
    uint256 public owed;

    function deposit() external payable {
        credit[msg.sender] += msg.value;
        owed += msg.value;
    }

    function withdraw() external {
        uint256 amount = credit[msg.sender];
        require(amount > 0, "no credit");
        (bool paid, ) = msg.sender.call{value: amount}("");
        require(paid, "payment refused");
        owed -= credit[msg.sender];
        credit[msg.sender] = 0;
        assert(address(this).balance >= owed);
    }
}
