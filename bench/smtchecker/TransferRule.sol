// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

contract TransferRule is ERC20("Token", "TKN") {
    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    function transferMovesTheAmount(address to, uint256 amount) external {
        uint256 sent = balanceOf(msg.sender);
        uint256 received = balanceOf(to);
        require(to != msg.sender && received <= type(uint256).max - amount);
        transfer(to, amount);
        assert(balanceOf(msg.sender) == sent - amount && balanceOf(to) == received + amount);
    }
}
