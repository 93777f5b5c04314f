// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";

contract OwnerRule is ERC721("Collection", "COL") {
    function mint(address to, uint256 id) external {
        _mint(to, id);
    }

    function transferChangesTheOwner(address from, address to, uint256 id) external {
        transferFrom(from, to, id);
        assert(ownerOf(id) == to && getApproved(id) == address(0));
    }
}
