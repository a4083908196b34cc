// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

interface Holder {
    function beforeSending(address to, uint256 amount) external;
}

/// A token that tells a holder before its tokens move. It reads the balance only after the hook,
/// so tokens that the hook sends away are gone.
contract HookToken {
    uint256 public constant SUPPLY = 100;
    mapping(address => uint256) public balanceOf;
    mapping(address => bool) public wantsHook;

    constructor() {
        balanceOf[msg.sender] = SUPPLY;
    }

    function askForHook() external {
        wantsHook[msg.sender] = true;
    }

    function transfer(address to, uint256 amount) external {
        require(to != msg.sender, "same account");
        if (wantsHook[msg.sender]) Holder(msg.sender).beforeSending(to, amount);
        uint256 held = balanceOf[msg.sender];
        require(held >= amount, "too few tokens");
        balanceOf[msg.sender] = held - amount;
        balanceOf[to] += amount;
        assert(balanceOf[msg.sender] + balanceOf[to] <= SUPPLY);
    }
}
