// Helpers for the system calls of a write.
import fs from "node:fs";
import path from "node:path";
import { EnvtreeError, isAbsent, systemCode } from "../support/errors";

const RETRY_PAUSES = [5, 10, 20, 40, 80, 160, 320, 640];

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** For a step whose failure loses nothing, such as tidying up. */
export function attempt(step: () => unknown): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

export function failedWith(error: unknown, ...codes: string[]): boolean {
  return codes.includes(systemCode(error) ?? "");
}

/** On Windows, and on its drives seen from elsewhere, a virus scanner or an indexer holds files for a moment. */
export function retrying<Result>(step: () => Result, shouldRetry = true): Result {
  const transientCodes = process.platform === "win32" ? ["EPERM", "EACCES", "EBUSY"] : ["EPERM", "EACCES"];
  for (const pause of shouldRetry ? RETRY_PAUSES : []) {
    try {
      return step();
    } catch (error) {
      if (!failedWith(error, ...transientCodes)) throw error;
      sleep(pause);
    }
  }
  return step();
}

/** The file behind any symbolic links, even if it does not exist yet. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    if (!isAbsent(error) || path.dirname(file) === file) throw error;
    const inRealParent = path.join(realPath(path.dirname(file)), path.basename(file));
    const isBrokenLink = fs.lstatSync(inRealParent, { throwIfNoEntry: false })?.isSymbolicLink();
    return isBrokenLink ? realPath(path.resolve(inRealParent, "..", fs.readlinkSync(inRealParent))) : inRealParent;
  }
}

/** Undefined for a path that cannot be followed, such as a link to itself. */
export function tryRealPath(file: string): string | undefined {
  try {
    return realPath(file);
  } catch {
    return undefined;
  }
}

/** Runs a step that changes `file`, and turns a system error into WRITE_FAILED. */
export function writing<Result>(file: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    if (error instanceof EnvtreeError) throw error;
    const advice = failedWith(error, "ENOSPC", "EDQUOT") ? "Free some disk space." : "Check the path and permissions.";
    const message = `cannot be written (${systemCode(error) ?? error}), and is as it was. ${advice}`;
    throw new EnvtreeError("WRITE_FAILED", message, { file }, error);
  }
}

/** A folder for copies of secrets. One that is not ours and was already there may hold files that git should see. */
export function makePrivateDirectory(directory: string, isOurs = true): void {
  const isNew = fs.mkdirSync(directory, { recursive: true, mode: 0o700 }) !== undefined;
  const ignoreFile = path.join(directory, ".gitignore");
  if ((isNew || isOurs) && !fs.existsSync(ignoreFile)) fs.writeFileSync(ignoreFile, "*\n");
}
