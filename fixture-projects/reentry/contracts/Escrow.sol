// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

contract Escrow {
    mapping(address => uint256) public owed;
    bool private locked;

    modifier guarded() {
        require(!locked, "re-entered");
        locked = true;
        _;
        locked = false;
    }

    function deposit(address payee) external payable guarded {
        owed[payee] += msg.value;
    }

    function release(address payee) external guarded {
        require(payee != address(this), "cannot pay itself");
        uint256 amount = owed[payee];
        owed[payee] = 0;
        (bool paid, ) = payee.call{value: amount}("");
        require(paid, "payment refused");
    }
}
