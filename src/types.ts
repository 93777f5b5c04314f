export type * from "./config-types.ts";
export type * from "./report-types.ts";
