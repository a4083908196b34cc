// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Pausable} from "@openzeppelin/contracts/utils/Pausable.sol";
import {ReentrancyGuard} from "@openzeppelin/contracts/utils/ReentrancyGuard.sol";

interface Strategy {
    function invest(uint256 assets) external;
    function divest(uint256 assets) external returns (uint256);
    function harvest() external returns (uint256);
}

/// Shares have a price, and earn a second token. Every transfer settles the rewards of both sides, with no guard.
contract ShareVault is ERC20, Ownable, Pausable, ReentrancyGuard {
    using SafeERC20 for IERC20;

    struct Request {
        address holder;
        uint256 shares;
        uint64 readyAt;
    }

    uint256 private constant BASIS = 10_000;
    uint256 private constant PRECISION = 1e18;

    IERC20 public immutable asset;
    IERC20 public immutable rewardToken;
    Strategy public strategy;
    address public treasury;

    uint256 public idle;
    uint256 public invested;
    uint256 public cap = type(uint256).max;
    uint256 public feeBps;
    uint256 public fees;
    uint64 public delay = 1 days;

    uint256 public rewardPerShare;
    uint256 public rewardsPaid;
    mapping(address => uint256) public settledAt;
    mapping(address => uint256) public rewards;

    mapping(address => uint256) public credit;
    uint256 public totalCredit;

    mapping(uint256 => Request) public requests;
    uint256 public nextRequest;
    mapping(address => bool) public keepers;

    event Deposited(address indexed receiver, uint256 assets, uint256 shares);
    event Redeemed(address indexed holder, uint256 assets, uint256 shares);

    constructor(IERC20 asset_, IERC20 rewardToken_) ERC20("Share Vault", "SV") Ownable(msg.sender) {
        require(address(asset_) != address(this), "own shares");
        asset = asset_;
        rewardToken = rewardToken_;
        treasury = msg.sender;
    }

    modifier onlyKeeper() {
        require(keepers[msg.sender] || msg.sender == owner(), "not a keeper");
        _;
    }

    // Prices

    function totalAssets() public view returns (uint256) {
        return idle + invested;
    }

    function toShares(uint256 assets) public view returns (uint256) {
        uint256 supply = totalSupply();
        return supply == 0 ? assets : (assets * supply) / totalAssets();
    }

    function toAssets(uint256 shares) public view returns (uint256) {
        uint256 supply = totalSupply();
        return supply == 0 ? shares : (shares * totalAssets()) / supply;
    }

    // Deposits and withdrawals

    function deposit(uint256 assets, address receiver) external nonReentrant whenNotPaused returns (uint256 shares) {
        require(totalAssets() + assets <= cap, "over the cap");
        shares = toShares(assets);
        require(shares > 0, "no shares");
        asset.safeTransferFrom(msg.sender, address(this), assets);
        idle += assets;
        _mint(receiver, shares);
        emit Deposited(receiver, assets, shares);
    }

    function redeem(uint256 shares, address receiver, address holder) external nonReentrant returns (uint256 assets) {
        if (msg.sender != holder) _spendAllowance(holder, msg.sender, shares);
        assets = toAssets(shares);
        uint256 fee = (assets * feeBps) / BASIS;
        _burn(holder, shares);
        idle -= assets;
        asset.safeTransfer(receiver, assets - fee);
        fees += fee;
        emit Redeemed(holder, assets, shares);
    }

    function requestExit(uint256 shares) external nonReentrant returns (uint256 id) {
        require(shares > 0, "no shares");
        _transfer(msg.sender, address(this), shares);
        id = nextRequest++;
        requests[id] = Request(msg.sender, shares, uint64(block.timestamp) + delay);
    }

    function cancelExit(uint256 id) external nonReentrant {
        Request memory request = requests[id];
        require(request.holder == msg.sender, "not yours");
        delete requests[id];
        _transfer(address(this), msg.sender, request.shares);
    }

    function completeExit(uint256 id) external nonReentrant {
        Request memory request = requests[id];
        require(request.holder == msg.sender && block.timestamp >= request.readyAt, "not ready");
        uint256 assets = toAssets(request.shares);
        _burn(address(this), request.shares);
        idle -= assets;
        asset.safeTransfer(msg.sender, assets);
        delete requests[id];
    }

    // Rewards

    function addRewards(uint256 amount) external nonReentrant onlyKeeper {
        require(totalSupply() > 0, "no holders");
        rewardToken.safeTransferFrom(msg.sender, address(this), amount);
        rewardPerShare += (amount * PRECISION) / totalSupply();
    }

    function claim() external nonReentrant {
        _settle(msg.sender);
        uint256 amount = rewards[msg.sender];
        rewards[msg.sender] = 0;
        rewardToken.safeTransfer(msg.sender, amount);
        rewardsPaid += amount;
    }

    function _settle(address account) private {
        if (account == address(0)) return;
        rewards[account] += (balanceOf(account) * (rewardPerShare - settledAt[account])) / PRECISION;
        settledAt[account] = rewardPerShare;
    }

    function _update(address from, address to, uint256 value) internal override {
        _settle(from);
        _settle(to);
        super._update(from, to, value);
    }

    // Ether for the keepers' gas

    function addCredit(address keeper) external payable nonReentrant {
        credit[keeper] += msg.value;
        totalCredit += msg.value;
    }

    function takeCredit() external nonReentrant {
        uint256 amount = credit[msg.sender];
        credit[msg.sender] = 0;
        (bool paid, ) = msg.sender.call{value: amount}("");
        require(paid, "payment refused");
        totalCredit -= amount;
    }

    function moveCredit(address to, uint256 amount) external {
        credit[msg.sender] -= amount;
        credit[to] += amount;
    }

    // The strategy

    function invest(uint256 assets) external nonReentrant onlyKeeper whenNotPaused {
        Strategy chosen = strategy;
        idle -= assets;
        asset.forceApprove(address(chosen), assets);
        chosen.invest(assets);
        invested += assets;
    }

    function divest(uint256 assets) external nonReentrant onlyKeeper {
        uint256 received = strategy.divest(assets);
        invested -= assets;
        idle += received;
    }

    function harvest() external nonReentrant onlyKeeper {
        uint256 before = asset.balanceOf(address(this));
        strategy.harvest();
        idle += asset.balanceOf(address(this)) - before;
    }

    // Administration

    function collectFees() external nonReentrant {
        uint256 amount = fees;
        asset.safeTransfer(treasury, amount);
        fees = 0;
    }

    function sweep(IERC20 token) external onlyOwner {
        require(token != asset && token != rewardToken && address(token) != address(this), "in use");
        token.safeTransfer(owner(), token.balanceOf(address(this)));
    }

    function setStrategy(Strategy strategy_) external nonReentrant onlyOwner {
        require(invested == 0, "still invested");
        strategy = strategy_;
    }

    function setTreasury(address treasury_) external onlyOwner {
        require(treasury_ != address(0), "no account");
        treasury = treasury_;
    }

    function setCap(uint256 cap_) external onlyOwner {
        cap = cap_;
    }

    function setFee(uint256 bps) external onlyOwner {
        require(bps <= 500, "too high");
        feeBps = bps;
    }

    function setDelay(uint64 delay_) external onlyOwner {
        require(delay_ <= 30 days, "too long");
        delay = delay_;
    }

    function setKeeper(address account, bool isKeeper) external onlyOwner {
        keepers[account] = isKeeper;
    }

    function pause() external onlyKeeper {
        _pause();
    }

    function unpause() external onlyOwner {
        _unpause();
    }
}
