// Puts new bytes in a locked file, so that a reader or a crash sees all of the old or all of the new.
import fs from "node:fs";
import path from "node:path";
import { nodeOs } from "../support/built-ins";
import { EnvtreeError, systemCode } from "../support/errors";
import { fileTooLarge, MAX_SIZE } from "../support/limits";
import { readBytes } from "../support/read-bytes";
import type { Lock } from "./lock";
import { attempt, failedWith, retrying, writing } from "./system";

const PRIVATE_MODE = 0o600;
/** For a new file that holds no secrets. */
export const SHARED_MODE = 0o644;

/** The present content of a file that is to be changed, or undefined if there is none. */
export function readForChange(file: string): Buffer | undefined {
  const stats = writing(file, () => fs.statSync(file, { throwIfNoEntry: false }));
  if (stats && !stats.isFile()) {
    const kind = stats.isFIFO() ? "a named pipe" : stats.isDirectory() ? "a directory" : "a device";
    throw new EnvtreeError("FILE_READ_ONLY", `is ${kind}, which is never written to. Name another file.`, { file });
  }
  return stats && readBytes(file);
}

/** Root may write any file, so the mode is asked as well as the system. */
export function assertWritable(file: string): void {
  if (fs.statSync(file).mode & 0o222 && attempt(() => fs.accessSync(file, fs.constants.W_OK))) return;
  throw new EnvtreeError("FILE_READ_ONLY", "is read-only. Make it writable, and try again.", { file });
}

/** Takes away the access of all but the owner. Done before the write, so that the new bytes are never open to others. */
export function makePrivate(file: string): void {
  const { mode, uid } = writing(file, () => fs.statSync(file));
  if (!(mode & 0o077)) return;
  assertWritable(file);
  // On our own file this fails only where the file system has no modes.
  if (attempt(() => fs.chmodSync(file, mode & 0o700)) || uid === (process.geteuid?.() ?? uid)) return;
  throw new EnvtreeError("WRITE_FAILED", "belongs to another user, so it cannot be made private. Delete it first.", {
    file,
  });
}

export function replace(lock: Lock, before: Buffer | undefined, after: Buffer): void {
  stage(lock, before, after).publish();
}

export interface StagedWrite {
  /** Whether publishing may still ask the disk for room: for a new name, or for bytes that are written in place. */
  needsRoom: boolean;
  /** Gives the file its new bytes. */
  publish(): void;
}

/** Does as much of a write as it can without changing the file. */
export function stage(lock: Lock, before: Buffer | undefined, after: Buffer, newMode = PRIVATE_MODE): StagedWrite {
  const { file } = lock;
  if (after.length > MAX_SIZE) throw fileTooLarge(file);
  const temporary = writing(file, () => {
    if (before) assertWritable(file);
    const original = before && fs.statSync(file);
    // A rename would separate a hard-linked file from its other names.
    return (original?.nlink ?? 1) === 1 ? writeTemporary(lock, after, original, newMode) : undefined;
  });
  const publish = (): void => {
    lock.assertHeld();
    if (temporary && tryRename(temporary, file)) return;
    if (before) overwrite(file, before, after);
    else createPrivately(file, after);
  };
  return { needsRoom: !temporary || !before, publish: () => writing(file, publish) };
}

/** Undefined where there is no place for one, or it cannot have the original's owner. */
function writeTemporary(
  lock: Lock,
  bytes: Buffer,
  original: fs.Stats | undefined,
  newMode: number,
): string | undefined {
  const { temporary } = lock;
  if (!temporary) return undefined;
  lock.assertHeld();
  const mode = original ? original.mode & 0o7777 : newMode;
  let keepsOwner = true;
  createPrivately(temporary, bytes, mode, (descriptor) => {
    const { uid, gid } = fs.fstatSync(descriptor);
    if (original && (uid !== original.uid || gid !== original.gid)) {
      keepsOwner = attempt(() => fs.fchownSync(descriptor, original.uid, original.gid));
    }
    // Some file systems have no modes, and then there is none to lose.
    if (keepsOwner) attempt(() => fs.fchmodSync(descriptor, mode));
  });
  return keepsOwner ? temporary : undefined;
}

/** False where a rename cannot work. */
function tryRename(temporary: string, file: string): boolean {
  try {
    retrying(() => fs.renameSync(temporary, file));
  } catch (error) {
    if (failedWith(error, "EBUSY", "EXDEV", "EPERM", "EACCES")) return false;
    throw error;
  }
  // Makes the rename itself survive a power cut. Windows cannot open a directory.
  attempt(() => withOpen(path.dirname(file), "r", fs.fsyncSync));
  return true;
}

/** Writes a new file, private where modes count (not on Windows), and leaves nothing behind on failure. */
export function createPrivately(
  file: string,
  bytes: Buffer,
  mode = PRIVATE_MODE,
  beforeSync?: (descriptor: number) => void,
): void {
  const descriptor = fs.openSync(file, "wx", mode & PRIVATE_MODE);
  try {
    writeAll(descriptor, bytes);
    beforeSync?.(descriptor);
    fs.fsyncSync(descriptor);
  } catch (error) {
    attempt(() => fs.closeSync(descriptor));
    attempt(() => fs.unlinkSync(file));
    throw error;
  }
  fs.closeSync(descriptor);
}

/** The one path that a kill can interrupt. Nothing is cut off first, so the old content's space stays reserved. */
function overwrite(file: string, before: Buffer, after: Buffer): void {
  withOpen(file, "r+", (descriptor) => {
    const put = (bytes: Buffer): void => {
      writeAll(descriptor, bytes);
      fs.ftruncateSync(descriptor, bytes.length);
      fs.fsyncSync(descriptor);
    };
    try {
      put(after);
    } catch (error) {
      // Putting it back can fail as the write did, and then the file may never have changed.
      if (attempt(() => put(before)) || readBytes(file).equals(before)) throw error;
      throw saveRescueCopy(file, before, error);
    }
  });
}

function saveRescueCopy(file: string, before: Buffer, cause: unknown): EnvtreeError {
  const copy = path.join(nodeOs().tmpdir(), `envtree-rescue-${process.pid}-${Date.now()}`);
  const isKept = attempt(() => createPrivately(copy, before));
  const advice = isKept ? `Its old content is in ${copy}.` : "Restore it from a backup.";
  const message = `cannot be written (${systemCode(cause)}) and may be damaged. ${advice}`;
  return new EnvtreeError("WRITE_FAILED", message, { file }, cause);
}

function writeAll(descriptor: number, bytes: Buffer): void {
  for (let at = 0; at < bytes.length; ) at += fs.writeSync(descriptor, bytes, at, bytes.length - at, at);
}

function withOpen(file: string, flags: string, use: (descriptor: number) => void): void {
  const descriptor = retrying(() => fs.openSync(file, flags), flags !== "r");
  try {
    use(descriptor);
  } finally {
    // What was written has been synced, so a failed close changes nothing.
    attempt(() => fs.closeSync(descriptor));
  }
}
