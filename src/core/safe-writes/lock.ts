// A lock is a directory beside the file. Each contender puts a token in it, and the one that then finds itself alone
// holds the lock. Tokens are unique, so clearing a dead process's token can never release a live one's lock.
import fs from "node:fs";
import path from "node:path";
import { nodeOs } from "../support/built-ins";
import { EnvtreeError } from "../support/errors";
import { holderOf, newToken, shortHash } from "./process-token";
import { attempt, failedWith, realPath, retrying, sleep, writing } from "./system";

export interface Lock {
  /** The locked file, with links resolved. */
  file: string;
  /** A path for a temporary file, which goes away with the lock. Undefined if the directory cannot be written. */
  temporary: string | undefined;
  /** Throws if a contender took this process for dead. */
  assertHeld(): void;
}

const DEFAULT_TIMEOUT = 10_000;
/** A holder in another container cannot be asked, so it counts as dead after this long. */
const REMOTE_HOLDER_TIMEOUT = 8000;

const heldLocks = new Set<string>();
/** Our tokens that could not be removed. They name a live process, so nobody else would clear them. */
const leftoverTokens = new Set<string>();

export function withLock<Result>(given: string, work: (lock: Lock) => Result, timeout = DEFAULT_TIMEOUT): Result {
  const file = writing(given, () => realPath(given));
  if (heldLocks.has(file)) {
    throw new EnvtreeError("LOCK_TIMEOUT", "is already being changed by this call. Make one edit at a time.", { file });
  }
  const token = writing(given, () => acquire(file, timeout));
  const assertHeld = (): void => {
    if (fs.existsSync(token)) return;
    throw new EnvtreeError("LOCK_TIMEOUT", "another process took over the lock. Try again.", { file });
  };
  const temporary = path.dirname(token) === lockBeside(file) ? `${token}.tmp` : undefined;
  heldLocks.add(file);
  // A kill leaves the temporary file behind until the next write, and git must not pick it up meanwhile.
  const ignoreFile = path.join(path.dirname(token), ".gitignore");
  attempt(() => fs.rmSync(ignoreFile, { force: true }));
  attempt(() => fs.writeFileSync(ignoreFile, "*\n", { flag: "wx" }));
  try {
    return work({ file, temporary, assertHeld });
  } finally {
    heldLocks.delete(file);
    attempt(() => {
      fs.rmSync(`${token}.tmp`, { force: true });
      // A contender that took the lock over needs the file now.
      if (fs.existsSync(token)) fs.unlinkSync(ignoreFile);
    });
    removeToken(token);
  }
}

function lockBeside(file: string): string {
  return `${file}.envtree-lock`;
}

function acquire(file: string, timeout: number): string {
  const deadline = performance.now() + timeout;
  const name = newToken();
  for (const token of [...leftoverTokens]) removeToken(token);
  for (;;) {
    const directory = makeLockDirectory(file);
    const token = path.join(directory, name);
    let contender: number | undefined;
    let isHeld = false;
    try {
      // Looking first keeps waiting processes from getting in each other's way.
      const isReady = tryWhileDirectoryIsStable(() => {
        contender = liveContender(directory, name);
        if (contender) return;
        fs.closeSync(fs.openSync(token, "wx", 0o600));
        contender = liveContender(directory, name);
      });
      isHeld = isReady && !contender;
      if (isHeld) return token;
    } finally {
      if (!isHeld) removeToken(token);
    }
    if (performance.now() >= deadline) {
      const message = `is locked${contender ? ` by process ${contender}` : ""}. Try again, or remove ${directory} if nothing is writing.`;
      throw new EnvtreeError("LOCK_TIMEOUT", message, { file });
    }
    sleep(1 + Math.random() * 15);
  }
}

function makeLockDirectory(file: string): string {
  const directory = lockBeside(file);
  try {
    // Windows refuses for a moment while the last holder's directory is being deleted.
    if (retrying(() => makeDirectory(directory), process.platform === "win32")) {
      // Whoever may replace the file may also clear a lock that was left on it.
      const { mode, uid, gid } = fs.statSync(path.dirname(file));
      attempt(() => fs.chownSync(directory, process.geteuid?.() === 0 ? uid : -1, gid));
      attempt(() => fs.chmodSync(directory, (mode & 0o7777) | 0o700));
    }
    return directory;
  } catch (error) {
    if (!failedWith(error, "EACCES", "EPERM", "EROFS")) throw error;
    const elsewhere = path.join(nodeOs().tmpdir(), `envtree-${process.geteuid?.() ?? ""}-${shortHash(file)}.lock`);
    makeDirectory(elsewhere);
    return elsewhere;
  }
}

/** Whether it was made just now. */
function makeDirectory(directory: string): boolean {
  try {
    fs.mkdirSync(directory, 0o700);
    return true;
  } catch (error) {
    // A link here would lead the temporary file elsewhere.
    const isUsable = fs.lstatSync(directory, { throwIfNoEntry: false })?.isDirectory() ?? true;
    if (failedWith(error, "EEXIST") && isUsable) return false;
    throw error;
  }
}

/** False if the last holder has just removed the directory, or its maker has not opened it to others yet. */
function tryWhileDirectoryIsStable(step: () => void): boolean {
  try {
    step();
    return true;
  } catch (error) {
    if (failedWith(error, "ENOENT", "EACCES", "EPERM")) return false;
    throw error;
  }
}

/** Clears what dead processes left, and gives the id of one that is still there. */
function liveContender(directory: string, own: string): number | undefined {
  for (const name of fs.readdirSync(directory)) {
    const holder = name.startsWith(own) ? undefined : holderOf(name);
    if (!holder) continue;
    const madeAt = fs.statSync(path.join(directory, holder.token), { throwIfNoEntry: false })?.mtimeMs;
    const age = Date.now() - (madeAt ?? 0);
    // Only Linux tells the holder from a process that got its id after a restart of the machine.
    const isFromEarlierBoot = process.platform !== "linux" && madeAt && age > nodeOs().uptime() * 1000;
    const isDead = isFromEarlierBoot || !(holder.alive ?? age < REMOTE_HOLDER_TIMEOUT);
    if (!isDead || !attempt(() => fs.rmSync(path.join(directory, name), { force: true }))) return holder.pid;
  }
  return undefined;
}

function removeToken(token: string): void {
  attempt(() => fs.unlinkSync(`${token}.tmp`));
  if (attempt(() => fs.unlinkSync(token)) || !fs.existsSync(token)) leftoverTokens.delete(token);
  else leftoverTokens.add(token);
  // This fails, as it should, while a contender's token is inside.
  attempt(() => fs.rmdirSync(path.dirname(token)));
}
