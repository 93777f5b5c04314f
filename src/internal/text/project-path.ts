import path from "node:path";

/** Relative to the root and with forward slashes, as reports name files. */
export function projectPath(root: string, file: string): string {
  return path.relative(root, file).split(path.sep).join("/");
}
