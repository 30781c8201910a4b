// What the `.git` entries say about a checkout. Git itself is never started.
import path from "node:path";
import { childPath } from "../../support/paths";
import type { Disk } from "../disk";

/** Where git keeps the data of the checkout at `directory`: its `.git`, or the place that a `.git` file names. */
export function gitDirectoryOf(directory: string, disk: Disk): string {
  const entry = path.join(directory, ".git");
  const named = /^gitdir: (.+)/.exec(disk.text(entry) ?? "")?.[1];
  return named ? path.resolve(directory, named.trim()) : entry;
}

/** A submodule's data is under `modules` in its parent's. A worktree or `--separate-git-dir` has a `.git` file too. */
function isSubmoduleOf(parent: string, directory: string, disk: Disk): boolean {
  const own = gitDirectoryOf(directory, disk);
  if (path.basename(path.dirname(own)) === "worktrees") return false;
  const parents = gitDirectoryOf(parent, disk);
  for (let above = path.dirname(own); above !== path.dirname(above); above = path.dirname(above)) {
    if (path.basename(above) === "modules" && disk.isSameFile(path.dirname(above), parents)) return true;
  }
  return false;
}

/** The top of the checkout that holds `cwd`, past any submodules. */
export function repositoryRoot(cwd: string, disk: Disk): string | undefined {
  let root: string | undefined;
  for (let directory = cwd; ; directory = path.dirname(directory)) {
    const entry = disk.find(childPath(directory, ".git"));
    if (entry?.entry) {
      if (root && !isSubmoduleOf(directory, root, disk)) return root;
      root = directory;
      if (!entry.target?.isFile()) return root;
    }
    if (directory === path.dirname(directory)) return root;
  }
}

/** The data that all worktrees of a repository share, such as its config and info/exclude. */
export function sharedGitDirectoryOf(root: string, disk: Disk): string {
  const own = gitDirectoryOf(root, disk);
  return path.resolve(own, disk.text(path.join(own, "commondir"))?.trim() ?? "");
}

/** For a linked worktree, the checkout that it was added to. A bare repository has none. */
export function mainCheckoutOf(root: string, disk: Disk): string | undefined {
  const shared = sharedGitDirectoryOf(root, disk);
  if (shared === gitDirectoryOf(root, disk)) return undefined;
  if (/^\s*bare\s*=\s*true/m.test(disk.text(path.join(shared, "config")) ?? "")) return undefined;
  return path.basename(shared) === ".git" ? path.dirname(shared) : undefined;
}
