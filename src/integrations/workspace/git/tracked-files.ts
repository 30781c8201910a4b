// Which files git tracks. It is asked once for each repository, however many files are asked about.

import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { slashedPath } from "../../../core/support/paths";
import { oncePerDisk } from "../once-per-disk";
import { askGit, type GitFailure, repositoryOf } from "./git";

/** The names count from the top of the repository, with `/` between their parts. */
export const trackedIn = oncePerDisk((root, disk): { names: Set<string>; failure?: GitFailure } => {
  const { names, failure } = askGit(root, ["ls-files", "-z"], { disk });
  return { names: new Set(names), failure };
});

/** It is false where git cannot say. */
export function isCommitted(file: string, disk: Disk): boolean {
  const root = repositoryOf(path.dirname(file), disk);
  return root !== undefined && trackedIn(root, disk).names.has(slashedPath(root, file));
}

/** Those of the files that git's ignore rules match, whether or not it tracks them. They all lie in `root`. */
export function ignoredAmong(files: string[], root: string, disk: Disk): { files: Set<string>; failure?: GitFailure } {
  // A leading ./ keeps a name that starts with a colon from being read as a pattern.
  const byName = new Map(files.map((file) => [`./${slashedPath(root, file)}`, file]));
  // check-ignore exits 1 when it lists nothing.
  const options = { input: [...byName.keys()].join("\0"), accept: [0, 1], disk };
  const { names = [], failure } = askGit(root, ["check-ignore", "-z", "--no-index", "--stdin"], options);
  return { files: new Set(names.flatMap((name) => byName.get(name) ?? [])), failure };
}
