// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

contract FaultyToken {
    uint256 public totalSupply;
    mapping(address => uint256) public balanceOf;

    constructor(uint256 supply) {
        totalSupply = supply;
        balanceOf[msg.sender] = supply;
    }

    /// Reads both balances before it writes either, so a transfer to oneself creates tokens.
    function transfer(address to, uint256 amount) external {
        uint256 senderBalance = balanceOf[msg.sender];
        uint256 recipientBalance = balanceOf[to];
        balanceOf[msg.sender] = senderBalance - amount;
        balanceOf[to] = recipientBalance + amount;
    }

    function burn(uint256 amount) external {
        balanceOf[msg.sender] -= amount;
        totalSupply -= amount;
    }
}
