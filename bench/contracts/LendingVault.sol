// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {ReentrancyGuard} from "@openzeppelin/contracts/utils/ReentrancyGuard.sol";

interface Borrower {
    function onFlashLoan(uint256 amount, uint256 fee) external returns (bool);
}

/// lending-vault.holi as a contract. It has no assertion.
contract LendingVault is ERC20, Ownable, ReentrancyGuard {
    using SafeERC20 for IERC20;

    uint256 private constant BASIS = 10_000;
    uint256 private constant DELAY = 7 days;

    IERC20 public immutable asset;
    address public guardian;
    address public treasury;
    bool public paused;

    uint256 public totalAssets;
    uint256 public cap = 1_000_000 ether;
    uint256 public exitFee;
    uint256 public loanFee = 1;
    uint256 public fees;

    mapping(address => uint256) public staked;
    mapping(address => uint256) public rewards;
    uint256 public totalStaked;
    uint256 public rewardPool;

    mapping(address => uint256) public queued;
    mapping(address => uint256) public readyAt;

    mapping(address => uint256) public collateral;
    mapping(address => uint256) public debt;
    uint256 public totalDebt;

    mapping(address => bool) public blocked;

    event Deposited(address indexed account, uint256 amount);
    event Withdrawn(address indexed account, uint256 amount);

    error Closed();
    error NothingToDo();

    constructor(IERC20 token) ERC20("Vault", "VLT") Ownable(msg.sender) {
        require(address(token) != address(this), "own shares");
        asset = token;
        guardian = msg.sender;
        treasury = msg.sender;
    }

    modifier whenOpen() {
        if (paused || blocked[msg.sender]) revert Closed();
        _;
    }

    modifier onlyStaff() {
        require(msg.sender == owner() || msg.sender == guardian, "not staff");
        _;
    }

    // Deposits and withdrawals

    function deposit(uint256 amount, address receiver) external nonReentrant whenOpen {
        _positive(amount);
        uint256 before = asset.balanceOf(address(this));
        asset.safeTransferFrom(msg.sender, address(this), amount);
        uint256 received = asset.balanceOf(address(this)) - before;
        require(received > 0 && totalAssets + received <= cap, "over the cap");
        totalAssets += received;
        _mint(receiver, received);
        emit Deposited(receiver, received);
    }

    function withdraw(uint256 amount, address receiver) external nonReentrant whenOpen {
        _positive(amount);
        _burn(msg.sender, amount);
        uint256 fee = (amount * exitFee) / BASIS;
        fees += fee;
        totalAssets -= amount;
        asset.safeTransfer(receiver, amount - fee);
        emit Withdrawn(msg.sender, amount);
    }

    function withdrawFor(address holder, uint256 amount) external nonReentrant whenOpen {
        _positive(amount);
        if (msg.sender != holder) _spendAllowance(holder, msg.sender, amount);
        _burn(holder, amount);
        totalAssets -= amount;
        asset.safeTransfer(msg.sender, amount);
    }

    function withdrawAll() external nonReentrant whenOpen {
        uint256 amount = balanceOf(msg.sender);
        _positive(amount);
        totalAssets -= amount;
        _burn(msg.sender, amount);
        asset.safeTransfer(msg.sender, amount);
    }

    function requestExit(uint256 amount) external nonReentrant whenOpen {
        _positive(amount);
        _burn(msg.sender, amount);
        queued[msg.sender] += amount;
        readyAt[msg.sender] = block.timestamp + DELAY;
    }

    function cancelExit() external nonReentrant {
        uint256 amount = queued[msg.sender];
        _positive(amount);
        queued[msg.sender] = 0;
        _mint(msg.sender, amount);
    }

    function completeExit() external nonReentrant {
        uint256 amount = queued[msg.sender];
        _positive(amount);
        require(block.timestamp >= readyAt[msg.sender], "too early");
        asset.safeTransfer(msg.sender, amount);
        totalAssets -= amount;
        queued[msg.sender] = 0;
    }

    // Staking

    function stake(uint256 amount) external nonReentrant whenOpen {
        _positive(amount);
        _burn(msg.sender, amount);
        staked[msg.sender] += amount;
        totalStaked += amount;
    }

    function unstake(uint256 amount) external nonReentrant {
        _positive(amount);
        staked[msg.sender] -= amount;
        totalStaked -= amount;
        _mint(msg.sender, amount);
    }

    function grantReward(address account, uint256 amount) external nonReentrant {
        _positive(amount);
        asset.safeTransferFrom(msg.sender, address(this), amount);
        rewards[account] += amount;
        rewardPool += amount;
    }

    function claim() external nonReentrant {
        uint256 amount = rewards[msg.sender];
        _positive(amount);
        asset.safeTransfer(msg.sender, amount);
        rewards[msg.sender] = 0;
        rewardPool -= amount;
    }

    function compound() external nonReentrant {
        uint256 amount = rewards[msg.sender];
        _positive(amount);
        rewards[msg.sender] = 0;
        rewardPool -= amount;
        totalAssets += amount;
        _mint(msg.sender, amount);
    }

    // Loans

    function addCollateral() external payable nonReentrant whenOpen {
        _positive(msg.value);
        collateral[msg.sender] += msg.value;
    }

    function removeCollateral(uint256 value) external nonReentrant {
        _positive(value);
        require(collateral[msg.sender] - value >= 2 * debt[msg.sender], "in debt");
        collateral[msg.sender] -= value;
        (bool paid, ) = msg.sender.call{value: value}("");
        require(paid, "payment refused");
    }

    function borrow(uint256 amount) external nonReentrant whenOpen {
        _positive(amount);
        require(amount <= totalAssets - totalDebt, "too few assets");
        require(collateral[msg.sender] >= 2 * (debt[msg.sender] + amount), "too little collateral");
        asset.safeTransfer(msg.sender, amount);
        debt[msg.sender] += amount;
        totalDebt += amount;
    }

    function repay(address borrower, uint256 amount) external nonReentrant {
        _positive(amount);
        require(amount <= debt[borrower], "too much");
        asset.safeTransferFrom(msg.sender, address(this), amount);
        debt[borrower] -= amount;
        totalDebt -= amount;
    }

    function flashLoan(uint256 amount) external nonReentrant whenOpen {
        _positive(amount);
        uint256 fee = loanFee;
        asset.safeTransfer(msg.sender, amount);
        require(Borrower(msg.sender).onFlashLoan(amount, fee), "loan refused");
        asset.safeTransferFrom(msg.sender, address(this), amount + fee);
        fees += fee;
    }

    function headroom(address account) external view returns (uint256) {
        return collateral[account] - 2 * debt[account];
    }

    // Administration

    function collectFees() external nonReentrant onlyOwner {
        asset.safeTransfer(treasury, fees);
        fees = 0;
    }

    function setExitFee(uint256 fee) external onlyOwner {
        require(fee <= 500, "too high");
        exitFee = fee;
    }

    function setCap(uint256 limit) external nonReentrant onlyOwner {
        _positive(limit);
        cap = limit;
    }

    function setTreasury(address account) external onlyOwner {
        require(account != address(0), "no account");
        treasury = account;
    }

    function setBlocked(address account, bool value) external onlyStaff {
        blocked[account] = value;
    }

    function pause() external onlyStaff {
        paused = true;
    }

    function unpause() external onlyOwner {
        paused = false;
    }

    function _positive(uint256 amount) private pure {
        if (amount == 0) revert NothingToDo();
    }
}
