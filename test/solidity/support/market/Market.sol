// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

import "./Owned.sol";

contract Till {
    uint256 public rung;

    function ring(uint256 amount) external {
        rung += amount;
    }
}

contract Market is Owned {
    enum Phase { Closed, Open }
    struct Offer { address seller; uint256 price; bool isTaken; }

    uint256 constant FEE = 2 gwei;
    Phase public phase;
    string public name = "fair";
    Offer[] public offers;
    mapping(address => mapping(uint256 => Offer)) private kept;
    mapping(address => uint256) public earned;
    Till public till = new Till();
    uint256 public opened;

    event Offered(address indexed seller, uint256 price);

    function open() external onlyOwner {
        phase = Phase.Open;
        opened = block.timestamp;
    }

    function offer(uint256 price) external payable {
        Offer memory made = Offer(msg.sender, price, false);
        uint256 share = half(price);
        share += 1;
        offers.push(made);
        Offer storage copy = kept[msg.sender][1];
        setPrice(copy, share);
        copy.seller = msg.sender;
        earned[msg.sender] += share;
        till.ring(share);
        emit Offered(msg.sender, price);
        assert(copy.price != 4 || made.isTaken);
    }

    function total(uint256 extra) public view returns (uint256, Phase) {
        return (half(offers.length * 10) + extra + address(this).balance, phase);
    }

    function setPrice(Offer storage it, uint256 to) private {
        it.price = to;
    }
}
