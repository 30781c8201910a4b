// What sync remembers beside a target: the last answer from an address, and the comments that it copied.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { withLock } from "../../core/safe-writes/lock";
import { readForChange, replace } from "../../core/safe-writes/replace";
import { attempt, makePrivateDirectory } from "../../core/safe-writes/system";
import { readBytes } from "../../core/support/read-bytes";

export interface Fetched {
  etag: string | undefined;
  bytes: Buffer;
}

function cacheFile(target: string, subject: string): string {
  const name = createHash("sha256").update(subject).digest("hex");
  return path.join(path.dirname(target), ".envtree", "cache", name);
}

/** The file is the ETag, a line end and the body. Anything else is a miss. */
export function readCached(target: string, address: URL): Fetched | undefined {
  const stored = read(cacheFile(target, address.href));
  const lineEnd = stored.indexOf("\n");
  const etag = stored.toString("latin1", 0, Math.max(0, lineEnd));
  return /^[ -~]+$/.test(etag) ? { etag, bytes: stored.subarray(lineEnd + 1) } : undefined;
}

export function storeCached(target: string, address: URL, { etag, bytes }: Fetched): void {
  store(cacheFile(target, address.href), Buffer.concat([Buffer.from(`${etag}\n`), bytes]));
}

export function hasOwnFolder(target: string): boolean {
  return fs.existsSync(path.join(path.dirname(target), ".envtree"));
}

const recordFile = (target: string): string => cacheFile(target, `comments of ${path.basename(target)}`);

/** The comment lines of the target that are known to be copies from a source. */
export function readCommentRecord(target: string): string[] {
  return read(recordFile(target)).toString().split("\n").filter(Boolean);
}

export function storeCommentRecord(target: string, lines: string[]): void {
  const text = [...new Set(lines)].join("\n");
  if (text !== readCommentRecord(target).join("\n")) store(recordFile(target), Buffer.from(text));
}

function read(file: string): Buffer {
  try {
    return readBytes(file);
  } catch {
    return Buffer.alloc(0);
  }
}

/** A failure costs only a download, or an old comment that stays. */
function store(file: string, bytes: Buffer): void {
  attempt(() => {
    makePrivateDirectory(path.dirname(file));
    withLock(file, (lock) => replace(lock, readForChange(file), bytes));
  });
}
