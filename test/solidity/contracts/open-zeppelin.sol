// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "@openzeppelin/contracts/access/Ownable.sol";
import "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import "@openzeppelin/contracts/utils/Address.sol";
import "@openzeppelin/contracts/utils/Pausable.sol";
import "@openzeppelin/contracts/utils/ReentrancyGuard.sol";
import "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";

contract Tickets is ERC721("Ticket", "T"), ReentrancyGuardTransient {
    uint256 next;

    function mint(address to) external nonReentrant { _safeMint(to, next++); }
    function tokenURI(uint256) public pure override returns (string memory) { return ""; }
}

contract Main is ERC20("Share", "S"), Ownable(msg.sender), Pausable, ReentrancyGuard {
    using SafeERC20 for IERC20;

    Tickets tickets = new Tickets();

    function toggle() external onlyOwner { paused() ? _unpause() : _pause(); }
    function deposit(IERC20 token, uint256 amount) external payable nonReentrant whenNotPaused {
        token.safeTransferFrom(msg.sender, address(this), amount);
        _mint(msg.sender, amount);
    }
    function give(IERC20 token, address to, uint256 amount) external nonReentrant { token.safeTransfer(to, amount); }
    function tryGive(IERC20 token, address to, uint256 amount) external returns (bool) { return token.trySafeTransfer(to, amount); }
    function allow(IERC20 token, address to, uint256 amount) external { token.forceApprove(to, amount); }
    function decimalsOf(IERC20 token) external view returns (bool, uint8) { return token.tryGetDecimals(); }
    function pay(address payable to, uint8 amount) external payable { Address.sendValue(to, amount); }
    function forward(address to, bytes memory data) external returns (bytes memory) { return Address.functionCall(to, data); }
    function ask(address to) external view returns (bytes memory) {
        return Address.functionStaticCall(to, abi.encodeCall(IERC20.totalSupply, ()));
    }
    function verify(bool success, bytes memory data) external pure returns (bytes memory) { return Address.verifyCallResult(success, data); }
}
