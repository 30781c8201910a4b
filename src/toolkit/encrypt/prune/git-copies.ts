// The versions of files that git holds for people to come back to: the tips of branches, stashes and the index.
import { EnvtreeError } from "../../../core/support/errors";
import { MAX_SIZE } from "../../../core/support/limits";
import { runGit } from "../../../integrations/workspace/git/git";

export interface GitCopy {
  /** Such as "branch main" or "stash@{0}". */
  holder: string;
  /** The path from the top of the repository. */
  name: string;
  /** The id of its content. */
  id: string;
  /** It is a submodule, and `id` is a commit of another repository. */
  isSubmodule: boolean;
}

interface Tip {
  holder: string;
  tree: string;
}

export interface Worktree {
  directory: string;
  /** Its commit, if it is on no branch. */
  detachedAt?: string;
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
export function copiesInIndex(checkout: string): GitCopy[] {
  const listing = git(checkout, ["ls-files", "-z", "--stage"]);
  return copiesIn(listing, /(100|160)\d+ (\w+) \d\t([^\0]+)\0/g, `the index of ${checkout}`);
}

/** The trees of the branches, the stashes and the detached worktrees. */
export function tipsOf(checkout: string, worktrees: Worktree[]): Tip[] {
  const commits = [
    ...branchesOf(checkout),
    ...stashesOf(checkout),
    ...worktrees.flatMap(({ directory, detachedAt }) =>
      detachedAt ? { holder: `the HEAD of ${directory}`, commit: detachedAt } : [],
    ),
  ];
  const input = lines(commits.map(({ commit }) => `${commit}^{tree}`));
  const trees = git(checkout, ["cat-file", "--batch-check=%(objectname)"], input).split("\n");
  return commits.map(({ holder }, index) => ({ holder, tree: trees[index] ?? "" }));
}

/** Each content that any of the tips has, once and under one of its names. Directories are among them. */
export function objectsIn(checkout: string, tips: Tip[]): { id: string; name: string }[] {
  const args = ["rev-list", "--objects", "--missing=print", `--filter=blob:limit=${MAX_SIZE + 1}`, "--stdin"];
  const listing = git(checkout, args, lines(tips.map(({ tree }) => tree)));
  if (/^\?/m.test(listing)) {
    const message = `${checkout} is a partial clone, which lacks files of its branches. Prune in a full clone.`;
    throw new EnvtreeError("FILE_UNREADABLE", message);
  }
  return [...listing.matchAll(/^(\w+) (.+)$/gm)].map(([, id = "", name = ""]) => ({ id, name }));
}

export function copiesInTips(checkout: string, tips: Tip[], pathspecs: string[]): GitCopy[] {
  // What a tree adds to the empty one is its files. Asked so, one process lists any number of trees.
  const empty = git(checkout, ["hash-object", "-t", "tree", "--stdin"], "").trim();
  const pairs = lines([...new Set(tips.map(({ tree }) => `${empty} ${tree}`))]);
  const args = ["diff-tree", "--stdin", "-r", "-z", "--no-renames", "--ignore-submodules=none", "--", ...pathspecs];
  const listing = git(checkout, args, pairs);
  const filesOf = new Map(listing.split(`${empty} `).map((part) => [part.slice(0, empty.length), part]));
  return tips.flatMap(({ holder, tree }) => {
    const files = filesOf.get(tree);
    if (files === undefined) throw new EnvtreeError("FILE_UNREADABLE", `git cannot list the files of ${holder}.`);
    return copiesIn(files, /:0+ (100|160)\d+ 0+ (\w+) A\0([^\0]+)\0/g, holder);
  });
}

/** The pattern's groups are the start of the mode, the id and the name. */
function copiesIn(listing: string, pattern: RegExp, holder: string): GitCopy[] {
  return [...listing.matchAll(pattern)].map(([, mode, id = "", name = ""]) => ({
    holder,
    name,
    id,
    isSubmodule: mode === "160",
  }));
}

const lines = (items: string[]): string => items.map((item) => `${item}\n`).join("");

interface Commit {
  holder: string;
  commit: string;
}

function branchesOf(checkout: string): Commit[] {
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
function stashesOf(checkout: string): Commit[] {
  const listing = git(checkout, ["stash", "list", "--no-show-signature", "--format=%H %P"]);
  return (listing.match(/.+/g) ?? []).flatMap((line, index) => {
    const [own = "", , ...others] = line.split(" ");
    return [own, ...others].map((commit) => ({ holder: `stash@{${index}}`, commit }));
  });
}

function git(checkout: string, args: string[], input?: string): string {
  const { stdout, failure } = runGit(checkout, args, { input });
  if (failure) throw new EnvtreeError("FILE_UNREADABLE", failure.message);
  return stdout.toString();
}
