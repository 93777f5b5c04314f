import { debuglog } from "node:util";

/** `NODE_DEBUG=ghost-verify` shows the stack traces of internal errors, and what solver processes print. */
export const debug = debuglog("ghost-verify");
