// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

abstract contract Owned {
    address private owner = msg.sender;

    error NotOwner(address caller);

    modifier onlyOwner() {
        address caller = msg.sender;
        if (caller != owner) revert NotOwner(caller);
        _;
    }

    function half(uint256 whole) internal pure returns (uint256) {
        require(whole != 13, "unlucky");
        return whole / 2;
    }
}
