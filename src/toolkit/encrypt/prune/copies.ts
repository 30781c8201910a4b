// Finds every copy of an encrypted file that someone may still want to open.
import fs from "node:fs";
import path from "node:path";
import { repositoryRoot, sharedGitDirectoryOf } from "../../../core/resolve/git/repository";
import type { Settings } from "../../../core/resolve/options/settings";
import { originOfBackup } from "../../../core/safe-writes/backups";
import { KEYS_FILE } from "../../../core/secrets/encryption/format";
import { EnvtreeError } from "../../../core/support/errors";
import { MAX_SIZE } from "../../../core/support/limits";
import { readBytes } from "../../../core/support/read-bytes";
import { decode } from "../../../core/syntax/decode";
import { readBlobs } from "../../../integrations/workspace/git/blobs";
import { skipUnreadable, walkTree } from "../../../integrations/workspace/tree";
import { copiesInCommits, copiesInIndex, type GitCopy, namesOfEncryptedFiles, worktreesOf } from "./git-copies";

export interface FileCopy {
  /** The absolute path of a file on the disk, or the path in the repository of one that git holds. */
  name: string;
  /** Where git holds it, such as "branch main". */
  holder?: string;
  text: string;
}

/** Code and documents often have "env" in their name. A partial clone would download each of them from every branch. */
const NEVER_ENCRYPTED = /\.(?:[cm]?[jt]sx?|mdx?|py[ci]?|go|rs|rb|java|html|snap|map|png|svg)$/;

/** Searches each added directory recursively, and the git repository that it is in. */
export class CopySearch {
  readonly copies: FileCopy[] = [];
  /** Why the search may have missed a copy, as whole sentences. */
  readonly doubts: string[] = [];
  readonly #names: Set<string>;
  readonly #visited = new Set<string>();
  readonly #repositories = new Set<string>();

  /** Files count if their name holds "env", or is one of `names`. */
  constructor(
    private readonly settings: Settings,
    names: string[],
  ) {
    this.#names = new Set(names);
  }

  add(directory: string): void {
    const top = repositoryRoot(directory, this.settings.disk) ?? directory;
    const worktrees: string[] = [];
    const enter = (one: string): boolean => {
      if (this.#visited.has(one)) return false;
      this.#visited.add(one);
      const isCheckout = fs.existsSync(path.join(one, ".git")) && this.#belongsTo(top, one);
      if (isCheckout) worktrees.push(...(this.#orDoubt(() => this.#searchGit(one)) ?? []));
      return true;
    };
    // Ignored directories are entered too, as backups and local files are there.
    const visit = (file: string, entry: fs.Dirent): boolean => {
      if (entry.isDirectory()) return entry.name !== ".git" && entry.name !== "node_modules" && enter(file);
      this.#orDoubt(() => this.#read(file));
      return false;
    };
    // A directory that cannot be listed is some other program's, such as a database's volume.
    if (enter(top)) walkTree(top, visit, skipUnreadable);
    for (const worktree of worktrees) this.add(worktree);
  }

  /** A submodule finds its keys in the repository above it. An unrelated clone does not, and an empty `.git` is none. */
  #belongsTo(top: string, checkout: string): boolean {
    const { disk } = this.settings;
    const isEmpty =
      disk.find(path.join(checkout, ".git"))?.target?.isDirectory() && !disk.has(path.join(checkout, ".git", "HEAD"));
    return !isEmpty && repositoryRoot(checkout, disk) === top;
  }

  #read(file: string): void {
    const name = path.basename(file);
    if (name.startsWith(KEYS_FILE) || NEVER_ENCRYPTED.test(name)) return;
    if (!(/env/i.test(name) || this.#names.has(originOfBackup(name) ?? name))) return;
    const stats = this.settings.disk.find(file)?.target;
    if (stats?.isFile() && stats.size <= MAX_SIZE)
      this.copies.push({ name: file, text: this.#decode(readBytes(file)) });
  }

  /** Gives the repository's worktrees, the first time that it meets one of them. */
  #searchGit(checkout: string): string[] {
    const { disk } = this.settings;
    for (const name of namesOfEncryptedFiles(checkout)) this.#names.add(path.posix.basename(name));
    const others = [...this.#names].filter((name) => !/env/i.test(name));
    const pathspecs = [
      ":(glob,icase)**/*env*",
      ...others.map((name) => `:(glob)**/${name.replace(/[\\*?[]/g, "\\$&")}`),
    ];
    this.#readFromGit(checkout, copiesInIndex(checkout, `the index of ${checkout}`, pathspecs));

    const shared = sharedGitDirectoryOf(checkout, disk);
    if (this.#repositories.has(shared)) return [];
    this.#repositories.add(shared);
    const worktrees = worktreesOf(checkout);
    this.#readFromGit(checkout, copiesInCommits(checkout, worktrees, pathspecs));
    // For a submodule, git names its data where it should name its checkout.
    const linked = worktrees
      .map(({ directory }) => path.resolve(directory))
      .filter((directory) => !disk.isSameFile(directory, checkout) && !disk.isSameFile(directory, shared));
    for (const gone of linked.filter((directory) => !disk.has(directory))) {
      this.doubts.push(`the worktree ${gone} is not there. If it is gone for good, run git worktree prune.`);
    }
    return linked.filter((directory) => disk.has(directory));
  }

  #readFromGit(checkout: string, found: GitCopy[]): void {
    const copies = found.filter(({ name }) => !NEVER_ENCRYPTED.test(name));
    const ids = [...new Set(copies.map(({ id }) => id))];
    const { blobs, failure } = readBlobs(checkout, ids);
    if (failure) throw new EnvtreeError("FILE_UNREADABLE", failure.message);
    const texts = new Map(blobs.map((blob, index) => [ids[index], blob && this.#decode(blob)]));
    for (const { holder, name, id } of copies) {
      const text = texts.get(id);
      const isElsewhere = /(?:^|\/)\.env/.test(name) && text?.startsWith("version https://git-lfs");
      if (text === undefined || isElsewhere)
        throw new EnvtreeError("FILE_UNREADABLE", `git does not have the content of ${name} in ${holder}.`);
      this.copies.push({ holder, name, text });
    }
  }

  #decode(bytes: Buffer): string {
    return decode(bytes, this.settings.encoding).text;
  }

  #orDoubt<Result>(step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof EnvtreeError)) throw error;
      this.doubts.push(error.message);
      return undefined;
    }
  }
}
