// Finds every copy of an encrypted file that someone may still want to open.
import fs from "node:fs";
import path from "node:path";
import { repositoryRoot, sharedGitDirectoryOf } from "../../../core/resolve/git/repository";
import type { Settings } from "../../../core/resolve/options/settings";
import { PUBLIC_NAME } from "../../../core/secrets/encryption/format";
import { EnvtreeError } from "../../../core/support/errors";
import { MAX_SIZE } from "../../../core/support/limits";
import { printable } from "../../../core/support/printable";
import { readBytes, unreadable } from "../../../core/support/read-bytes";
import { decode } from "../../../core/syntax/decode";
import { ENCRYPTED_PREFIX } from "../../../core/syntax/value";
import { toolFileKindOf } from "../../../integrations/workspace/env-files";
import { readBlobs } from "../../../integrations/workspace/git/blobs";
import { walkTree } from "../../../integrations/workspace/tree";
import { copiesInIndex, copiesInTips, type GitCopy, objectsIn, tipsOf, type Worktree, worktreesOf } from "./git-copies";

export interface EncryptedCopy {
  /** The absolute path of a file on the disk, or the path in the repository of one that git holds. */
  name: string;
  /** Where git holds it, such as "branch main". */
  holder?: string;
  text: string;
}

/** A file can have any name, so it is known by these words, in UTF-8 or UTF-16. */
const SIGNS = [ENCRYPTED_PREFIX, PUBLIC_NAME].flatMap((word) => [Buffer.from(word), Buffer.from(word, "utf16le")]);
const LFS_POINTER = "version https://git-lfs";
/** So that a large repository is not held in memory at once. */
const BLOBS_AT_ONCE = 250;

const mayBeEncrypted = (bytes: Buffer): boolean => SIGNS.some((sign) => bytes.includes(sign));

/** Searches each added directory recursively, and the git repository that it is in. */
export class CopySearch {
  readonly copies: EncryptedCopy[] = [];
  /** Why the search may have missed a copy, as whole sentences. */
  readonly doubts: string[] = [];
  readonly #visited = new Set<string>();
  readonly #repositories = new Set<string>();
  readonly #blobTexts = new Map<string, string>();

  constructor(private readonly settings: Settings) {}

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
    if (enter(top)) walkTree(top, visit, (one, error) => this.doubts.push(unreadable(one, error).message));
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
    const stats = this.settings.disk.find(file)?.target;
    const bytes = stats?.isFile() && stats.size <= MAX_SIZE && readBytes(file);
    if (bytes && mayBeEncrypted(bytes)) this.copies.push({ name: file, text: this.#decode(bytes) });
  }

  /** Gives the repository's worktrees, the first time that it meets one of them. */
  #searchGit(checkout: string): string[] {
    const { disk } = this.settings;
    const shared = sharedGitDirectoryOf(checkout, disk);
    const worktrees = this.#repositories.has(shared) ? [] : worktreesOf(checkout);
    // First, as it stops at a partial clone, where reading a file would download it.
    const inTips = this.#repositories.has(shared) ? [] : this.#candidatesInTips(checkout, worktrees);
    this.#repositories.add(shared);
    const found = [...copiesInIndex(checkout), ...inTips];
    const files = found.filter(({ isSubmodule }) => !isSubmodule);
    this.#readBlobs(checkout, files);
    for (const { holder, name, id } of files) {
      const text = this.#blobTexts.get(id);
      if (text === undefined || (text.startsWith(LFS_POINTER) && isEnvLike(name)))
        throw new EnvtreeError("FILE_UNREADABLE", `git does not have the content of ${name} in ${holder}.`);
      if (text) this.copies.push({ holder, name, text });
    }
    for (const [name, holder] of new Map(found.filter((one) => one.isSubmodule).map((one) => [one.name, one.holder]))) {
      if (fs.existsSync(path.join(checkout, name, ".git"))) continue;
      this.doubts.push(
        `the submodule ${printable(name)} in ${printable(holder)} is not checked out. Run git submodule update --init.`,
      );
    }

    // For a submodule, git names its data where it should name its checkout.
    const linked = worktrees
      .map(({ directory }) => path.resolve(directory))
      .filter((directory) => !disk.isSameFile(directory, checkout) && !disk.isSameFile(directory, shared));
    for (const gone of linked.filter((directory) => !disk.has(directory))) {
      this.doubts.push(`the worktree ${gone} is not there. If it is gone for good, run git worktree prune.`);
    }
    return linked.filter((directory) => disk.has(directory));
  }

  /** Listing every file of every branch would take too long, so the contents are searched first, each once. */
  #candidatesInTips(checkout: string, worktrees: Worktree[]): GitCopy[] {
    const tips = tipsOf(checkout, worktrees);
    const objects = objectsIn(checkout, tips);
    this.#readBlobs(checkout, objects);
    const names = objects.flatMap(({ id, name }) => {
      const text = this.#blobTexts.get(id);
      if (name === ".gitmodules") return submodulePathsIn(readBlobs(checkout, [id]).blobs?.[0]);
      return text && (!text.startsWith(LFS_POINTER) || isEnvLike(name)) ? name : [];
    });
    const pathspecs = [":(glob)**/.env*", ...new Set(names.map((name) => `:(literal)${name}`))];
    return copiesInTips(checkout, tips, pathspecs);
  }

  /** Keeps the text of those that may be encrypted or lie in Git LFS, and "" for the others. */
  #readBlobs(checkout: string, objects: { id: string }[]): void {
    const unread = [...new Set(objects.map(({ id }) => id))].filter((id) => !this.#blobTexts.has(id));
    while (unread.length) {
      const ids = unread.splice(-BLOBS_AT_ONCE);
      const { blobs, failure } = readBlobs(checkout, ids);
      if (failure) throw new EnvtreeError("FILE_UNREADABLE", failure.message);
      for (const [index, id] of ids.entries()) {
        const blob = blobs[index];
        if (!blob) continue;
        const isKept = blob.length <= MAX_SIZE && (mayBeEncrypted(blob) || blob.indexOf(LFS_POINTER) === 0);
        this.#blobTexts.set(id, isKept ? this.#decode(blob) : "");
      }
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

/** Git LFS mostly holds images, so only for such a name is it a doubt that the content is elsewhere. */
function isEnvLike(name: string): boolean {
  const base = path.posix.basename(name);
  return base.startsWith(".env") || toolFileKindOf(base) !== undefined;
}

function submodulePathsIn(gitmodules: Buffer | undefined): string[] {
  return [...String(gitmodules).matchAll(/^\s*path\s*=\s*"?(.+?)"?\s*$/gm)].map(([, name = ""]) => name);
}
