// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

/// Sells shares at one wei each. Its lock keeps a seller from coming back in, but not from reading: during the
/// payment the shares are gone and the assets are not, so each share that is left seems to be worth more.
contract Pool {
    mapping(address => uint256) public sharesOf;
    uint256 public shares;
    uint256 public assets;
    bool private locked;

    modifier lock() {
        require(!locked, "locked");
        locked = true;
        _;
        locked = false;
    }

    function buy() external payable lock {
        sharesOf[msg.sender] += msg.value;
        shares += msg.value;
        assets += msg.value;
    }

    function sell(uint256 amount) external lock {
        sharesOf[msg.sender] -= amount;
        shares -= amount;
        (bool paid, ) = msg.sender.call{value: amount}("");
        require(paid, "payment refused");
        assets -= amount;
    }

    function worthOf(address holder) external view returns (uint256) {
        return (sharesOf[holder] * assets) / shares;
    }
}

/// Sets each holder's credit by what the pool says that the shares are worth.
contract Lender {
    Pool public pool = new Pool();
    mapping(address => uint256) public creditOf;

    function appraise() external {
        creditOf[msg.sender] = pool.worthOf(msg.sender);
        assert(creditOf[msg.sender] <= pool.sharesOf(msg.sender));
    }
}
