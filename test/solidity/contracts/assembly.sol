// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "@openzeppelin/contracts/utils/StorageSlot.sol";
import "@openzeppelin/contracts/utils/TransientSlot.sol";
import "@openzeppelin/contracts/utils/math/Math.sol";

// A function whose name starts with `refused` is out of scope.
contract Main {
    using TransientSlot for *;

    struct Space { uint8 small; int16 signed; mapping(address => uint256) owed; uint64[] list; string name; bool flag; }

    bytes32 constant SPACE = keccak256(abi.encode(uint256(keccak256("example.space")) - 1)) & ~bytes32(uint256(0xff));
    bytes32 constant ADMIN = bytes32(uint256(keccak256("admin")) - 1);
    bytes32 constant WORD = keccak256("word");
    bytes32 constant SHARED = keccak256("shared");
    mapping(uint256 => uint256) plain;

    function space() private pure returns (Space storage $) {
        bytes32 slot = SPACE;
        assembly { $.slot := slot }
    }
    function inSpace(uint8 a, int16 b, string memory name) external returns (uint256) {
        Space storage $ = space();
        ($.small, $.signed, $.name, $.flag) = (a, b, name, !$.flag);
        $.list.push(a);
        return $.owed[msg.sender] += a;
    }
    function throughPointer() external view returns (int16) {
        Space storage $;
        bytes32 slot = SPACE;
        assembly { $.slot := slot }
        return $.signed;
    }
    function swapAdmin(address to) external returns (address old) {
        old = StorageSlot.getAddressSlot(ADMIN).value;
        StorageSlot.getAddressSlot(ADMIN).value = to;
    }
    function swapWord(int8 to) external returns (int256 old) {
        bytes32 slot = WORD;
        assembly { old := sload(slot) sstore(slot, to) }
    }
    function swapTransient(address to) external returns (address old, uint256 count) {
        old = ADMIN.asAddress().tload();
        ADMIN.asAddress().tstore(to);
        assembly { count := tload(0) tstore(0, add(count, 1)) }
    }
    function underStaticCall(address to) external view returns (bool success) {
        (success,) = address(this).staticcall(abi.encodeCall(this.swapTransient, (to)));
    }

    // SafeERC20 as it is from 5.1 to 5.4.
    function optionalReturn(address token, uint256 amount) external returns (bool) {
        bytes memory data = abi.encodeWithSignature("transfer(address,uint256)", msg.sender, amount);
        uint256 size;
        uint256 value;
        assembly ("memory-safe") {
            let success := call(gas(), token, 0, add(data, 0x20), mload(data), 0, 0x20)
            if iszero(success) {
                let ptr := mload(0x40)
                returndatacopy(ptr, 0, returndatasize())
                revert(ptr, returndatasize())
            }
            size := returndatasize()
            value := mload(0)
        }
        return size == 0 ? token.code.length > 0 : value == 1;
    }
    function inFreeMemory(address token, uint256 amount) external returns (bool success, uint256 first, uint256 second) {
        assembly {
            let p := mload(0x40)
            mstore(p, 0xa9059cbb00000000000000000000000000000000000000000000000000000000)
            mstore(add(p, 4), 7)
            mstore(add(p, 36), amount)
            mstore(0, 5)
            mstore(32, amount)
            success := and(or(eq(mload(0), 1), iszero(returndatasize())), call(gas(), token, 0, p, 68, 0, 64))
            first := mload(0)
            second := mload(32)
        }
    }
    function transfer(address, uint256 amount) external pure returns (bool) { require(amount != 2, "two"); return amount != 3; }
    function passOn(address to, bytes memory data) external returns (uint256 before, uint256 size) {
        assembly { before := returndatasize() }
        (bool success,) = to.call(data);
        if (!success) assembly { returndatacopy(0, 0, returndatasize()) revert(0, returndatasize()) }
        assembly { size := returndatasize() }
    }
    function passOnFromCatch(Main to, uint256 amount) external pure {
        try to.transfer(address(0), amount) {} catch { assembly { returndatacopy(0, 0, returndatasize()) revert(0, returndatasize()) } }
    }

    function mulDiv(uint256 a, uint256 b, uint256 c) external pure returns (uint256) { return Math.mulDiv(a, b, c, Math.Rounding.Ceil); }
    function tries(uint256 a, uint256 b) external pure returns (uint256, uint256, uint256 quotient) {
        (, quotient) = Math.tryDiv(a, b);
        return (Math.saturatingMul(a, b), Math.min(a, b), quotient);
    }
    function words(uint256 a, int256 b, bytes2 c) external pure returns (uint256 x, bool y, bytes3 z, int24 w) {
        assembly {
            switch mod(a, 3)
            case 0 { x := xor(shl(a, b), shr(4, c)) }
            case 1 { x := or(exp(a, 3), addmod(a, b, a)) }
            default { mstore(0, a) mstore(3, "abc") x := add(mload(1), keccak256(2, 33)) }
            y := add(slt(b, a), sgt(b, not(4)))
            z := or(c, shl(232, a))
            w := sub(b, a)
        }
    }

    function refusedSmallSlot() external { assembly { sstore(0, 1) } }
    function refusedAnySlot(bytes32 slot) external { StorageSlot.getUint256Slot(slot).value = 1; }
    function refusedItemSlot() external { StorageSlot.getUint256Slot(keccak256(abi.encode(1, 0))).value = 1; }
    function refusedOneType() external { StorageSlot.getUint256Slot(SHARED).value = 1; }
    function refusedOtherType() external { StorageSlot.getBooleanSlot(SHARED).value = true; }
    function refusedUnwritten() external pure returns (uint256 x) { assembly { x := mload(0) } }
    function refusedPointer() external pure returns (uint256 x) { assembly { x := mload(0x40) } }
    function refusedUntidy() external pure { assembly { mstore(0x24, 1) } }
    function refusedZeroSlot() external pure { assembly { mstore(0x60, 1) } }
    function refusedUnallocated() external pure returns (bytes memory b) { assembly { b := mload(0x40) mstore(b, 0) } }
    function refusedJunk(uint256 a) external pure returns (uint256 x) { uint40 b = uint40(a); assembly { x := b } }
    function refusedTypedData() external view returns (uint256 x) { this.transfer(address(0), 1); assembly { x := returndatasize() } }
    function refusedLoop() external pure { assembly { for {} 0 {} {} } }
}
