// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";

contract GrantRule is AccessControl {
    constructor() {
        _grantRole(DEFAULT_ADMIN_ROLE, msg.sender);
    }

    function onlyAdminsGrant(bytes32 role, address account) external {
        bool isAdmin = hasRole(getRoleAdmin(role), msg.sender);
        grantRole(role, account);
        assert(isAdmin);
    }
}
