// Reads many files out of git with one process.
import { type GitFailure, runGit } from "./git";

export type Blobs = { blobs: (Buffer | undefined)[]; failure?: undefined } | { blobs?: undefined; failure: GitFailure };

/** The content of each object, such as an id, `HEAD:.env` or `:0:.env`. It is undefined for one that git does not have. */
export function readBlobs(directory: string, objects: readonly string[]): Blobs {
  if (!objects.length) return { blobs: [] };
  const { stdout, failure } = runGit(directory, ["cat-file", "--batch"], { input: `${objects.join("\n")}\n` });
  if (failure) return { failure };
  let at = 0;
  // Each answer is a line that describes the object, then its bytes and a line end, or a line that says it is missing.
  const blobs = objects.map(() => {
    const start = stdout.indexOf("\n", at) + 1;
    const [, type, size] = /^[\da-f]+ (\w+) (\d+)\n$/.exec(stdout.toString("latin1", at, start)) ?? [];
    at = size === undefined ? start : start + Number(size) + 1;
    return type === "blob" ? stdout.subarray(start, at - 1) : undefined;
  });
  return { blobs };
}
