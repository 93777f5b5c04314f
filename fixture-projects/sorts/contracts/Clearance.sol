// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

contract Clearance {
    mapping(address => uint8) public levelOf;

    constructor() {
        levelOf[msg.sender] = type(uint8).max;
    }

    /// Anyone may raise another account, up to their own level.
    function promote(address account, uint8 level) external {
        require(level <= levelOf[msg.sender], "above your own level");
        require(level > levelOf[account], "not a promotion");
        levelOf[account] = level;
    }
}
