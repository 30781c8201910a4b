// Git's own merge by lines.
import fs from "node:fs";
import path from "node:path";
import { withLock } from "../../core/safe-writes/lock";
import { readForChange, replace } from "../../core/safe-writes/replace";
import { runGit } from "../../integrations/workspace/git/git";
import type { Sides } from "./version";

/** `git merge-file` exits with the number of conflicts, up to 127. */
const CONFLICT_COUNTS = Array.from({ length: 128 }, (_, count) => count);
const LABELS = ["-L", "ours", "-L", "base", "-L", "theirs"];

/** Undefined without git, for files that it takes for binary, and for a pipe, which can be read only once. */
export function mergeFilesByLines({
  base,
  ours,
  theirs,
}: Sides<string>): { bytes: Buffer; isClean: boolean } | undefined {
  const files = [ours, base, theirs];
  if (!files.every(isOrdinaryFile)) return undefined;
  const args = ["merge-file", "--stdout", ...LABELS, ...files];
  const { stdout, status } = runGit(path.dirname(ours), args, { accept: CONFLICT_COUNTS });
  return stdout && { bytes: stdout, isClean: status === 0 };
}

/** Leaves that merge in our file, byte for byte and without any setting. Undefined if there is none. */
export function writeLineMerge(files: Sides<string>): { isClean: boolean } | undefined {
  return withLock(files.ours, (lock) => {
    const before = readForChange(files.ours);
    const merged = mergeFilesByLines(files);
    if (merged) replace(lock, before, merged.bytes);
    return merged;
  });
}

function isOrdinaryFile(file: string): boolean {
  const isDescriptor = file === "-" || /^\/dev\/(?:stdin|fd\/)/.test(file);
  return !isDescriptor && Boolean(fs.statSync(file, { throwIfNoEntry: false })?.isFile());
}
