import { EnvtreeError } from "../support/errors";
import { absolutePath, isFileUrl } from "../support/paths";

/** A path, which counts from the current directory, or a `file:` URL. */
export type FilePath = string | URL;

/** The absolute form of a path that a caller passed. A wrong one is not shown: it may be a file's text. */
export function checkPath(given: FilePath, base?: string): string {
  const isPath = typeof given === "string" ? /^[^\0\n]+$/.test(given) : isFileUrl(given);
  if (isPath) return absolutePath(given, base);
  throw new EnvtreeError("INVALID_OPTION", "a file must be named by a path or a file: URL.");
}
