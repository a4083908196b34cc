// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

/// A bidder who is beaten can take the bid back. A bid becomes refundable only when a higher one comes.
contract Auction {
    address public leader;
    uint256 public highestBid;
    mapping(address => uint256) public refunds;

    function bid() external payable {
        require(msg.value > highestBid, "bid too low");
        refunds[leader] += highestBid;
        leader = msg.sender;
        highestBid = msg.value;
    }

    function withdraw() external {
        uint256 amount = refunds[msg.sender];
        refunds[msg.sender] = 0;
        (bool paid, ) = msg.sender.call{value: amount}("");
        require(paid, "payment refused");
    }

    function invariant_holdsHighestBid() external view returns (bool) {
        return address(this).balance >= highestBid;
    }
}
