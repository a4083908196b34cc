// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

// Nothing here reads `msg.sender`, or calls a contract of P's.
contract Main {
    function nobody() external returns (bool) { return callNobody(); }
    function callNobody() internal returns (bool ok) { address none; (ok,) = none.call(""); }
}
