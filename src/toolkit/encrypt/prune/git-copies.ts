// The versions of files that git holds for people to come back to: the tips of branches, stashes and the index.
import { EnvtreeError } from "../../../core/support/errors";
import { runGit } from "../../../integrations/workspace/git/git";

export interface GitCopy {
  /** Such as "branch main" or "stash@{0}". */
  holder: string;
  /** The path from the top of the repository. */
  name: string;
  /** The id of its content. */
  id: string;
}

export interface Worktree {
  directory: string;
  /** Its commit, if it is on no branch. */
  detachedAt?: string;
}

/** The files whose name says nothing about encryption are found by their public key. */
export function namesOfEncryptedFiles(checkout: string): string[] {
  const search = [
    "grep",
    "-lzE",
    "--untracked",
    "--no-recurse-submodules",
    "--no-color",
    "^(export +)?DOTENV_PUBLIC_KEY",
  ];
  return git(checkout, search, undefined, [0, 1]).split("\0").filter(Boolean);
}

export function worktreesOf(checkout: string): Worktree[] {
  return git(checkout, ["worktree", "list", "--porcelain"])
    .split("\n\n")
    .flatMap((record) => {
      const directory = /^worktree (.*)/.exec(record)?.[1];
      if (!directory || /^bare$/m.test(record)) return [];
      return { directory, detachedAt: /^HEAD (\w+)\ndetached$/m.exec(record)?.[1] };
    });
}

/** Every stage of a conflict counts, and so do the files that a sparse checkout leaves out. */
export function copiesInIndex(checkout: string, holder: string, pathspecs: string[]): GitCopy[] {
  const listing = git(checkout, ["ls-files", "-z", "--stage", "--", ...pathspecs]);
  return [...listing.matchAll(/100\d+ (\w+) \d\t([^\0]+)\0/g)].map(([, id = "", name = ""]) => ({ holder, name, id }));
}

export function copiesInCommits(checkout: string, worktrees: Worktree[], pathspecs: string[]): GitCopy[] {
  const tips = [
    ...branchesOf(checkout),
    ...stashesOf(checkout),
    ...worktrees.flatMap(({ directory, detachedAt }) =>
      detachedAt ? { holder: `the HEAD of ${directory}`, commit: detachedAt } : [],
    ),
  ];
  if (!tips.length) return [];
  const lines = (items: string[]): string => `${items.join("\n")}\n`;
  const trees = git(
    checkout,
    ["cat-file", "--batch-check=%(objectname)"],
    lines(tips.map(({ commit }) => `${commit}^{tree}`)),
  )
    .trimEnd()
    .split("\n");
  // What a tree adds to the empty one is its files. Asked so, one process lists any number of trees.
  const empty = git(checkout, ["hash-object", "-t", "tree", "--stdin"], "").trim();
  const pairs = lines([...new Set(trees)].map((tree) => `${empty} ${tree}`));
  const listing = git(checkout, ["diff-tree", "--stdin", "-r", "-z", "--no-renames", "--", ...pathspecs], pairs);
  const filesOf = new Map(listing.split(`${empty} `).map((part) => [part.slice(0, empty.length), part]));
  return tips.flatMap(({ holder }, index) => {
    const files = filesOf.get(trees[index] ?? "");
    if (files === undefined) throw new EnvtreeError("FILE_UNREADABLE", `git cannot list the files of ${holder}.`);
    return [...files.matchAll(/:0+ 100\d+ 0+ (\w+) A\0([^\0]+)\0/g)].map(([, id = "", name = ""]) => ({
      holder,
      name,
      id,
    }));
  });
}

interface Tip {
  holder: string;
  commit: string;
}

function branchesOf(checkout: string): Tip[] {
  const listing = git(checkout, [
    "for-each-ref",
    "--format=%(objectname) %(refname) %(symref)",
    "refs/heads",
    "refs/remotes",
  ]);
  // One that only points to another, as origin/HEAD does, is left out.
  return [...listing.matchAll(/^(\w+) refs\/\w+\/(\S+) $/gm)].map(([, commit = "", name]) => ({
    holder: `branch ${name}`,
    commit,
  }));
}

/** A stash is a commit of the working tree. Its second parent holds the index, and its third the untracked files. */
function stashesOf(checkout: string): Tip[] {
  const listing = git(checkout, ["stash", "list", "--no-show-signature", "--format=%H %P"]);
  return (listing.match(/.+/g) ?? []).flatMap((line, index) => {
    const [own = "", , ...others] = line.split(" ");
    return [own, ...others].map((commit) => ({ holder: `stash@{${index}}`, commit }));
  });
}

function git(checkout: string, args: string[], input?: string, accept?: number[]): string {
  const { stdout, failure } = runGit(checkout, args, { input, accept });
  if (failure) throw new EnvtreeError("FILE_UNREADABLE", failure.message);
  return stdout.toString();
}
