// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC4626} from "@openzeppelin/contracts/token/ERC20/extensions/ERC4626.sol";

/// SMTChecker cannot link the asset, so this vault counts its assets itself.
contract RoundTrip is ERC4626 {
    uint256 private held;

    constructor(ERC20 asset) ERC20("Vault", "VLT") ERC4626(asset) {}

    function totalAssets() public view override returns (uint256) {
        return held;
    }

    function depositThenRedeemNeverGains(uint256 assets) external {
        uint256 shares = previewDeposit(assets);
        held += assets;
        _mint(msg.sender, shares);
        assert(previewRedeem(shares) <= assets);
    }
}
