// Reads files as git has them, for a search of the index or of what a sparse checkout leaves out.
import { EnvtreeError } from "../../core/support/errors";
import { readBlobs } from "../../integrations/workspace/git/blobs";
import { type GitOptions, runGit } from "../../integrations/workspace/git/git";

/** How much is asked of git at a time. */
const BATCH_BYTES = 32 * 2 ** 20;

export function gitOutput(root: string, args: string[], options?: GitOptions): Buffer {
  const { stdout, failure } = runGit(root, args, options);
  if (failure)
    throw new EnvtreeError("FILE_UNREADABLE", `its files cannot be listed. ${failure.message}`, { file: root });
  return stdout;
}

/** Gives the content of the object at an index of `ids`, or undefined if git lacks it. It is quick if asked in order. */
export function objectReader(root: string, ids: string[]): (index: number) => Buffer | undefined {
  const input = `${ids.join("\n")}\n`;
  const listing = ids.length ? gitOutput(root, ["cat-file", "--batch-check=%(objectsize)"], { input }).toString() : "";
  const sizes = listing.split("\n").map((size) => Number(size) || 0);
  let first = 0;
  let batch: (Buffer | undefined)[] = [];
  return (index) => {
    if (index >= first && index < first + batch.length) return batch[index - first];
    let end = index + 1;
    for (let total = sizes[index] ?? 0; end < ids.length && total + (sizes[end] ?? 0) < BATCH_BYTES; end++)
      total += sizes[end] ?? 0;
    const { blobs, failure } = readBlobs(root, ids.slice(index, end));
    if (failure) throw new EnvtreeError("FILE_UNREADABLE", failure.message, { file: root });
    [first, batch] = [index, blobs];
    return blobs[0];
  };
}

/** The objects of the last commit that a partial clone has not fetched. Asking for one would start a download. */
export function unfetchedObjects(root: string): Set<string> {
  const listing = runGit(root, ["rev-list", "--objects", "--missing=print", "--no-walk", "HEAD"]).stdout;
  return new Set(listing?.toString().match(/(?<=^\?)\w+/gm));
}
