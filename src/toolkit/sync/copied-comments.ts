// Tells the comments that came from a source from a person's own notes. Without evidence, a line is a note.
import path from "node:path";
import type { EnvText } from "../../core/edit/env-text";
import type { Disk } from "../../core/resolve/disk";
import { readCommentRecord } from "../../core/safe-writes/fetch-cache";
import { repositoryOf, runGit } from "../../integrations/workspace/git/git";

/** How many of an example's commits are searched. */
const HISTORY_DEPTH = 500;

export function commentLinesOf(source: EnvText): string[] {
  return source.entries.filter(({ kind }) => kind === "comment").map((entry) => source.content(entry).trim());
}

/** The lines that a source had when the target last took its comments, and at any of its commits. */
export function formerComments(target: string, source: string | URL, disk: Disk): string[] {
  return [...readCommentRecord(target), ...(typeof source === "string" ? committedComments(source, disk) : [])];
}

function committedComments(file: string, disk: Disk): string[] {
  const directory = path.dirname(file);
  if (!repositoryOf(directory, disk)) return [];
  // The repository's config may name programs for diffs and signatures, and none of them is to run.
  const plain = ["--no-ext-diff", "--no-textconv", "--no-show-signature", "--no-color", "--format=", "--unified=0"];
  const args = ["log", "--patch", `--max-count=${HISTORY_DEPTH}`, ...plain, "--", `:(literal)${path.basename(file)}`];
  const patches = runGit(directory, args, { disk }).stdout?.toString() ?? "";
  return [...patches.matchAll(/^[+-][ \t]*(#.*)/gm)].map(([, line = ""]) => line.trim());
}
