// SPDX-License-Identifier: MIT
pragma solidity 0.7.6;

/// Before Solidity 0.8 the compiler's own checks fail without data, so any revert data is the author's.
contract Tickets {
    uint256 public remaining = 100;
    mapping(address => uint256) public held;

    function reserve(uint256 count) external {
        require(count <= remaining, "sold out");
        remaining -= count;
        held[msg.sender] += count;
    }

    function cancel(uint256 count) external {
        require(count <= held[msg.sender], "not yours");
        held[msg.sender] -= count;
        remaining += count;
    }

    function remainingPerGroup(uint256 groups) external view returns (uint256) {
        return remaining / groups;
    }
}
