/** Each is written to the file that the flag of its name gives. */
export const FORMATS = ["json", "junit", "sarif", "html"] as const;
export type Format = (typeof FORMATS)[number];
