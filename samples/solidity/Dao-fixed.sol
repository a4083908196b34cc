// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

/// Keeps ether for its members. It clears the credit before it pays, so a member who asks again gets nothing.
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
        owed -= credit[msg.sender];
        credit[msg.sender] = 0;
        (bool paid, ) = msg.sender.call{value: amount}("");
        require(paid, "payment refused");
        assert(address(this).balance >= owed);
    }
}
