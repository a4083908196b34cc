// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {ReentrancyGuard} from "@openzeppelin/contracts/utils/ReentrancyGuard.sol";

/// Holds one token for its depositors, who get a share for each unit. Shares can be locked for a bonus, or queued to
/// leave with no fee. The owner funds the bonuses, and collects the fees.
contract Vault is ERC20, ReentrancyGuard, Ownable {
    using SafeERC20 for IERC20;

    struct Lock {
        uint256 shares;
        uint256 until;
    }

    struct Exit {
        uint256 assets;
        uint256 readyAt;
    }

    uint256 public constant MOST_FEE = 1 ether;
    uint256 public constant LOCK_TIME = 30 days;
    uint256 public constant EXIT_TIME = 7 days;

    IERC20 public immutable asset;

    address public treasury;
    uint256 public cap = type(uint128).max;
    uint256 public exitFee;
    uint256 public lockBonus;
    bool public paused;

    /// What the vault owes to shares, to queued exits, to bonuses and to the treasury.
    uint256 public totalAssets;
    uint256 public totalQueued;
    uint256 public bonusPool;
    uint256 public fees;

    mapping(address => Lock) public locks;
    mapping(address => Exit) public exits;
    mapping(address => uint256) public bonuses;
    mapping(address => bool) public blocked;

    event Deposited(address indexed from, address indexed receiver, uint256 assets);
    event Withdrawn(address indexed owner, address indexed receiver, uint256 assets, uint256 fee);
    event Locked(address indexed owner, uint256 shares, uint256 until);
    event Unlocked(address indexed owner, uint256 shares);
    event ExitQueued(address indexed owner, uint256 assets, uint256 readyAt);
    event ExitCancelled(address indexed owner, uint256 assets);
    event ExitCompleted(address indexed owner, uint256 assets);
    event BonusClaimed(address indexed owner, uint256 assets);
    event BonusMoved(address indexed from, address indexed to, uint256 assets);
    event BonusesFunded(uint256 assets);
    event FeesCollected(address indexed treasury, uint256 assets);
    event SettingsChanged();

    error ZeroAmount();
    error ZeroAddress();
    error IsPaused();
    error IsBlocked(address account);
    error OverCap(uint256 wanted, uint256 cap);
    error FeeTooHigh(uint256 fee);
    error TooEarly(uint256 readyAt);
    error AlreadyLocked();
    error NothingThere();
    error NotForRescue();

    modifier whenOpen() {
        if (paused) revert IsPaused();
        if (blocked[msg.sender]) revert IsBlocked(msg.sender);
        _;
    }

    modifier nonZero(uint256 amount) {
        if (amount == 0) revert ZeroAmount();
        _;
    }

    constructor(IERC20 asset_) ERC20("Vault Share", "vSHARE") Ownable(msg.sender) {
        if (address(asset_) == address(0)) revert ZeroAddress();
        asset = asset_;
        treasury = msg.sender;
    }

    // Deposits and withdrawals

    function deposit(uint256 assets) external nonReentrant whenOpen {
        _deposit(assets, msg.sender);
    }

    function depositFor(uint256 assets, address receiver) external nonReentrant whenOpen {
        _deposit(assets, receiver);
    }

    function withdraw(uint256 shares) external nonReentrant whenOpen {
        _withdraw(shares, msg.sender, msg.sender);
    }

    function withdrawFrom(uint256 shares, address holder, address receiver) external nonReentrant whenOpen {
        _spendAllowance(holder, msg.sender, shares);
        _withdraw(shares, holder, receiver);
    }

    function _deposit(uint256 assets, address receiver) private nonZero(assets) {
        if (totalAssets + assets > cap) revert OverCap(totalAssets + assets, cap);
        totalAssets += assets;
        _mint(receiver, assets);
        emit Deposited(msg.sender, receiver, assets);
        asset.safeTransferFrom(msg.sender, address(this), assets);
    }

    function _withdraw(uint256 shares, address holder, address receiver) private nonZero(shares) {
        uint256 fee = exitFee;
        if (shares <= fee) revert FeeTooHigh(fee);
        _burn(holder, shares);
        totalAssets -= shares;
        fees += fee;
        emit Withdrawn(holder, receiver, shares - fee, fee);
        asset.safeTransfer(receiver, shares - fee);
    }

    // The queue, which is slow but has no fee

    function queueExit(uint256 shares) external nonReentrant whenOpen nonZero(shares) {
        _burn(msg.sender, shares);
        totalAssets -= shares;
        totalQueued += shares;
        Exit storage exit = exits[msg.sender];
        exit.assets += shares;
        exit.readyAt = block.timestamp + EXIT_TIME;
        emit ExitQueued(msg.sender, shares, exit.readyAt);
    }

    function cancelExit() external nonReentrant {
        uint256 assets = exits[msg.sender].assets;
        if (assets == 0) revert NothingThere();
        delete exits[msg.sender];
        totalQueued -= assets;
        totalAssets += assets;
        _mint(msg.sender, assets);
        emit ExitCancelled(msg.sender, assets);
    }

    function completeExit() external nonReentrant {
        Exit memory exit = exits[msg.sender];
        if (exit.assets == 0) revert NothingThere();
        if (block.timestamp < exit.readyAt) revert TooEarly(exit.readyAt);
        asset.safeTransfer(msg.sender, exit.assets);
        delete exits[msg.sender];
        totalQueued -= exit.assets;
        emit ExitCompleted(msg.sender, exit.assets);
    }

    // Locks and their bonuses

    function lock(uint256 shares) external nonReentrant whenOpen nonZero(shares) {
        if (locks[msg.sender].shares != 0) revert AlreadyLocked();
        _transfer(msg.sender, address(this), shares);
        locks[msg.sender] = Lock(shares, block.timestamp + LOCK_TIME);
        emit Locked(msg.sender, shares, block.timestamp + LOCK_TIME);
    }

    function unlock() external nonReentrant {
        Lock memory held = locks[msg.sender];
        if (held.shares == 0) revert NothingThere();
        if (block.timestamp < held.until) revert TooEarly(held.until);
        delete locks[msg.sender];
        _award(msg.sender, lockBonus);
        _transfer(address(this), msg.sender, held.shares);
        emit Unlocked(msg.sender, held.shares);
    }

    function claimBonus() external nonReentrant {
        uint256 assets = bonuses[msg.sender];
        if (assets == 0) revert NothingThere();
        asset.safeTransfer(msg.sender, assets);
        bonuses[msg.sender] = 0;
        emit BonusClaimed(msg.sender, assets);
    }

    function compoundBonus() external nonReentrant whenOpen {
        uint256 assets = bonuses[msg.sender];
        if (assets == 0) revert NothingThere();
        bonuses[msg.sender] = 0;
        totalAssets += assets;
        _mint(msg.sender, assets);
        emit Deposited(msg.sender, msg.sender, assets);
    }

    function moveBonus(address to, uint256 assets) external nonReentrant nonZero(assets) {
        if (to == address(0)) revert ZeroAddress();
        bonuses[msg.sender] -= assets;
        bonuses[to] += assets;
        emit BonusMoved(msg.sender, to, assets);
    }

    function _award(address to, uint256 wanted) private {
        uint256 assets = wanted < bonusPool ? wanted : bonusPool;
        bonusPool -= assets;
        bonuses[to] += assets;
    }

    // The owner's functions

    function fundBonuses(uint256 assets) external nonReentrant onlyOwner nonZero(assets) {
        bonusPool += assets;
        emit BonusesFunded(assets);
        asset.safeTransferFrom(msg.sender, address(this), assets);
    }

    function grantBonus(address to, uint256 assets) external nonReentrant onlyOwner nonZero(assets) {
        bonuses[to] += assets;
        asset.safeTransferFrom(msg.sender, address(this), assets);
    }

    function collectFees() external nonReentrant {
        uint256 assets = fees;
        if (assets == 0) revert NothingThere();
        fees = 0;
        emit FeesCollected(treasury, assets);
        asset.safeTransfer(treasury, assets);
    }

    function rescue(IERC20 token, address to, uint256 amount) external nonReentrant onlyOwner {
        if (token == asset || address(token) == address(this)) revert NotForRescue();
        token.safeTransfer(to, amount);
    }

    function setTreasury(address treasury_) external onlyOwner {
        if (treasury_ == address(0)) revert ZeroAddress();
        treasury = treasury_;
        emit SettingsChanged();
    }

    function setCap(uint256 cap_) external onlyOwner {
        cap = cap_;
        emit SettingsChanged();
    }

    function setExitFee(uint256 fee) external onlyOwner {
        if (fee > MOST_FEE) revert FeeTooHigh(fee);
        exitFee = fee;
        emit SettingsChanged();
    }

    function setLockBonus(uint256 bonus) external onlyOwner {
        lockBonus = bonus;
        emit SettingsChanged();
    }

    function setBlocked(address account, bool isBlocked) external onlyOwner {
        blocked[account] = isBlocked;
        emit SettingsChanged();
    }

    function pause() external onlyOwner {
        paused = true;
        emit SettingsChanged();
    }

    function unpause() external onlyOwner {
        paused = false;
        emit SettingsChanged();
    }

    // Views

    function owed() external view returns (uint256) {
        return totalAssets + totalQueued + bonusPool + fees;
    }

    function previewWithdraw(uint256 shares) external view returns (uint256) {
        return shares > exitFee ? shares - exitFee : 0;
    }

    function mostDeposit() external view returns (uint256) {
        return paused || totalAssets >= cap ? 0 : cap - totalAssets;
    }

    function holdingsOf(address account) external view returns (uint256) {
        return balanceOf(account) + locks[account].shares + exits[account].assets + bonuses[account];
    }

    function canCompleteExit(address account) external view returns (bool) {
        Exit storage exit = exits[account];
        return exit.assets > 0 && block.timestamp >= exit.readyAt;
    }
}
