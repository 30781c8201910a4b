// The three sets of files that can be searched: those of git, those of the index, and those under given paths.
import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { sharedGitDirectoryOf } from "../../core/resolve/git/repository";
import { EnvtreeError, isAbsent } from "../../core/support/errors";
import { unreadable } from "../../core/support/read-bytes";
import { isEnvFileName } from "../../integrations/workspace/env-files";
import { repositoryOf } from "../../integrations/workspace/git/git";
import { walkTree } from "../../integrations/workspace/tree";
import { gitOutput, objectReader, unfetchedObjects } from "./git-objects";

export interface SearchedFile {
  file: string;
  /** Throws if the file cannot be read. */
  pieces(): Iterable<Buffer>;
  /** For a staged file: what the last commit has in its place. */
  committed?(): Buffer;
}

/** A file's content is somewhere else, by the repository's own choice. */
export class ContentAbsent extends Error {}

const ORDINARY_FILE = /^100/;
const LIST_ALL = "ls-files -z -t --stage --others --exclude-standard".split(" ");
/** `u` leaves out what is unmerged. */
const LIST_STAGED = "diff --cached --raw -z --no-renames --no-abbrev --no-relative --diff-filter=u".split(" ");
const LFS_POINTER =
  /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(?:.*\r?\n)*?oid sha256:([\da-f]{64})\r?\nsize \d+\s*$/;
const LONGEST_POINTER = 1024;
const PIECE_BYTES = 2 ** 20;

let readBuffer: Buffer | undefined;

/** Each piece is valid until the next is asked for. */
function* piecesOfFile(file: string): Generator<Buffer> {
  readBuffer ??= Buffer.allocUnsafe(PIECE_BYTES);
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, "r");
    for (let size = fs.readSync(descriptor, readBuffer); size; size = fs.readSync(descriptor, readBuffer))
      yield readBuffer.subarray(0, size);
  } catch (error) {
    throw unreadable(file, error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

const onDisk = (file: string): SearchedFile => ({ file, pieces: () => piecesOfFile(file) });

const failing = (error: Error, file: string): SearchedFile => ({
  file,
  pieces() {
    throw error;
  },
});

/** An object of git's, by the path that it has in the index. */
interface Tracked {
  file: string;
  id: string;
}

function inGit(root: string, tracked: Tracked[]): SearchedFile[] {
  const read = objectReader(
    root,
    tracked.map(({ id }) => id),
  );
  return tracked.map(({ file }, index) => ({
    file,
    *pieces() {
      const bytes = read(index);
      if (!bytes) throw new EnvtreeError("FILE_UNREADABLE", "is missing from git. See what git fsck says.", { file });
      for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.subarray(at, at + PIECE_BYTES);
    },
  }));
}

/** What git tracks or would add. Of a link git keeps only the name, and a submodule is a repository of its own. */
export function filesOfGit(root: string): SearchedFile[] {
  const listing = gitOutput(root, LIST_ALL).toString();
  const files = new Map<string, SearchedFile>();
  const leftOut: Tracked[] = [];
  // `?` marks a file that is not tracked, and `S` one that a sparse checkout may leave out.
  for (const [, tag, mode = "", id = "", name = ""] of listing.matchAll(/(?:\? |(\w) (\d+) (\w+) \d\t)([^\0]+)\0/g)) {
    const file = path.join(root, name);
    try {
      if (fs.lstatSync(file).isFile()) files.set(file, onDisk(file));
    } catch (error) {
      // A name that is not UTF-8 was changed by reading it, so that file is not gone.
      if (!isAbsent(error) || name.includes("\ufffd")) files.set(file, failing(unreadable(file, error), file));
      else if (tag === "S" && ORDINARY_FILE.test(mode)) leftOut.push({ file, id });
    }
  }
  return [...files.values(), ...outsideCheckout(root, leftOut)];
}

function outsideCheckout(root: string, tracked: Tracked[]): SearchedFile[] {
  const unfetched = tracked.length ? unfetchedObjects(root) : new Set();
  const message = "is outside the sparse checkout, and was never fetched. Use git sparse-checkout disable.";
  const absent = tracked.flatMap(({ file, id }) =>
    unfetched.has(id) ? failing(new ContentAbsent(message), file) : [],
  );
  const present = tracked.filter(({ id }) => !unfetched.has(id));
  return [...inGit(root, present), ...absent];
}

/** The files that the next commit adds or changes, as the index has them. Their `pieces` must be asked for in order. */
export function stagedFiles(root: string): SearchedFile[] {
  const listing = gitOutput(root, LIST_STAGED).toString();
  const changes = [...listing.matchAll(/:\d+ (\d+) (\w+) (\w+) (\w)\0([^\0]+)\0/g)].map(
    ([, mode = "", oldId = "", id = "", status, name = ""]) => ({
      mode,
      oldId,
      id,
      status,
      file: path.join(root, name),
    }),
  );
  const staged = changes.filter(({ mode }) => ORDINARY_FILE.test(mode));
  // Git cannot tell that a decrypted file was also moved, as no line is the same.
  const removed = changes.filter(({ status, file }) => status === "D" && isEnvFileName(path.basename(file)));
  return inGit(root, staged).map((searched, index) => {
    const change = staged[index];
    const isMoved = change?.status === "A" && isEnvFileName(path.basename(change.file));
    const ids = (isMoved ? removed : change?.status === "M" ? [change] : []).map(({ oldId }) => oldId);
    const committed = (): Buffer =>
      Buffer.concat(ids.flatMap((id) => [gitOutput(root, ["cat-file", "blob", id]), Buffer.from("\n")]));
    return { ...searched, committed };
  });
}

/** A pointer of Git LFS stands for a file that is stored apart. That file is what a push publishes, so it is searched. */
export function followLfsPointer(searched: SearchedFile, disk: Disk): SearchedFile {
  const { file } = searched;
  function* pieces(): Generator<Buffer> {
    let isFirst = true;
    for (const piece of searched.pieces()) {
      const id = isFirst && piece.length < LONGEST_POINTER && LFS_POINTER.exec(piece.toString("latin1"))?.[1];
      isFirst = false;
      if (id) yield* piecesOfFile(storedByLfs(file, id, disk));
      else yield piece;
    }
  }
  return { ...searched, pieces };
}

function storedByLfs(file: string, id: string, disk: Disk): string {
  const root = repositoryOf(path.dirname(file), disk);
  const stored = root && path.join(sharedGitDirectoryOf(root, disk), "lfs/objects", id.slice(0, 2), id.slice(2, 4), id);
  if (stored && fs.existsSync(stored)) return stored;
  throw new ContentAbsent("is a Git LFS pointer to content that is not here. Use git lfs pull.");
}

/** Everything under a path, whatever git ignores. Links are followed, as a deployment may copy what they lead to. */
export function filesOfPaths(paths: string[], sources: string[]): SearchedFile[] {
  const files: SearchedFile[] = [];
  const seen = new Set<string>();
  const own = new Set(sources.flatMap((file) => [file, path.join(path.dirname(file), ".envtree")]));
  const fail = (file: string, error: unknown, isNamed = false): void => {
    if (isNamed || !isAbsent(error)) files.push(failing(unreadable(file, error), file));
  };
  /** Takes a file, and tells of a directory whether to enter it. */
  const visit = (file: string, isNamed: boolean): boolean => {
    try {
      const stats = fs.statSync(file);
      // A pipe such as /dev/stdin has no real path.
      const real = stats.isFile() || stats.isDirectory() ? fs.realpathSync.native(file) : file;
      // The .env files and their backups are where the secrets belong.
      if (seen.has(real) || (!isNamed && (own.has(file) || own.has(real) || path.basename(file) === ".git")))
        return false;
      seen.add(real);
      if (stats.isDirectory()) return true;
      if (stats.isFile() || isNamed) files.push(onDisk(file));
    } catch (error) {
      fail(file, error, isNamed);
    }
    return false;
  };
  for (const given of paths) if (visit(given, true)) walkTree(given, (file) => visit(file, false), fail);
  return files;
}
