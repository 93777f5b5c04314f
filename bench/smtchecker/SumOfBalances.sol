// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

/// Solidity has no ghosts, so this states a consequence of the sum: two balances never exceed the supply.
contract SumOfBalances is ERC20("Token", "TKN") {
    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    function supplyCoversBalances(address first, address second) external view {
        require(first != second);
        assert(balanceOf(first) <= totalSupply() && balanceOf(second) <= totalSupply() - balanceOf(first));
    }
}
