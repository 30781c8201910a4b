// Lock, read, edit, write: the way that every feature changes the text of a file.
import fs from "node:fs";
import path from "node:path";
import { EnvtreeError, inFile } from "../support/errors";
import { readBytes, unreadable } from "../support/read-bytes";
import { decode } from "../syntax/decode";
import { encodeEdit } from "../syntax/encode";
import { type EncryptionOptions, guardEncryption } from "./encryption-guard";
import { type Lock, withLock } from "./lock";
import { assertWritable, makePrivate, readForChange, replace, stage } from "./replace";
import { attempt, realPath, writing } from "./system";

/** Gets the present text, or "" and false for a file that is not there, and gives the new text. */
export type TextChange = (text: string, exists: boolean) => string;

export interface ChangeOptions extends EncryptionOptions {
  encoding?: string;
  /** True makes a missing file if the change gives it any text, "always" even if not. False makes it an error. */
  create?: boolean | "always";
  /** For a file that holds no secrets, such as an example: its mode if it is new. Nothing in it is encrypted. */
  newMode?: number;
  /** An existing file, too, ends up readable by its owner alone, except on Windows. */
  makePrivate?: boolean;
  /** For a missing file, another whose bytes it starts from. That one is only read. */
  copyFrom?: (file: string) => string | undefined;
  /** For a missing file that is no copy, the text that it starts from. Default: none. */
  startText?: (file: string) => string | undefined;
  dryRun?: boolean;
  lockTimeout?: number;
  /** Runs under the lock, just before an existing file changes. */
  beforeReplace?: (file: string, bytes: Buffer) => void;
}

export interface FileChange {
  /** The file's absolute path. */
  path: string;
  /** Its text before the change, or "" if it was missing. It holds the secrets, so do not log it. */
  before: string;
  /** Its text after the change. It holds the secrets, so do not log it. */
  after: string;
  /** Whether the file changed or, in a dry run, would. */
  changed: boolean;
  /** Whether the file was created or, in a dry run, would be. */
  created: boolean;
}

interface PreparedChange {
  report: FileChange;
  oldBytes: Buffer | undefined;
  newBytes: Buffer;
}

export function changeFile(file: string, change: TextChange, options?: ChangeOptions): FileChange {
  return changeFiles(new Map([[file, change]]), options)[0] as FileChange;
}

/** Changes all of the files or none. Paths are absolute, and name different files. */
export function changeFiles(changes: Map<string, TextChange>, options: ChangeOptions = {}): FileChange[] {
  const prepareAll = (): PreparedChange[] => [...changes].map(([file, change]) => prepare(file, change, options));
  if (options.dryRun) return prepareAll().map(({ report }) => report);
  for (const file of changes.keys()) ensureDirectory(file, options);
  const write = (): FileChange[] =>
    withLocks([...changes.keys()], options.lockTimeout, (locks) => {
      const prepared = prepareAll();
      if (options.makePrivate) for (const { report, oldBytes } of prepared) if (oldBytes) makePrivate(report.path);
      commit(
        prepared.filter(({ report }) => report.changed),
        locks,
        options,
      );
      return prepared.map(({ report }) => report);
    });
  return changes.size > 1 ? deferSignalsDuring(write) : write();
}

function ensureDirectory(file: string, { create, copyFrom }: ChangeOptions): void {
  if (fs.existsSync(file)) return;
  if (!create && !copyFrom?.(file)) throw unreadable(file, { code: "ENOENT" });
  writing(file, () => fs.mkdirSync(path.dirname(file), { recursive: true }));
}

function withLocks<Result>(
  files: string[],
  timeout: number | undefined,
  work: (locks: Map<string, Lock>) => Result,
): Result {
  // One order for everybody, so that two processes never each hold what the other waits for.
  const real = new Map(files.map((file) => [file, writing(file, () => realPath(file))]));
  const waiting = files.toSorted((one, other) => ((real.get(one) as string) < (real.get(other) as string) ? -1 : 1));
  const locks = new Map<string, Lock>();
  const lockNext = (): Result => {
    const file = waiting.pop();
    if (file === undefined) return work(locks);
    const lockRest = (lock: Lock): Result => {
      locks.set(file, lock);
      return lockNext();
    };
    return withLock(file, lockRest, timeout);
  };
  return lockNext();
}

function prepare(file: string, change: TextChange, options: ChangeOptions): PreparedChange {
  const { encoding, create, copyFrom, startText, newMode } = options;
  const oldBytes = readForChange(file);
  const template = oldBytes ? undefined : copyFrom?.(file);
  const present = template ? readBytes(template) : oldBytes;
  if (!present && !create) throw unreadable(file, { code: "ENOENT" });
  const original = present ?? Buffer.from(startText?.(file) ?? "");
  const decoded = decode(original, encoding);
  const before = decoded.text;
  const after = inFile(file, () => {
    const text = change(before, present !== undefined);
    return newMode === undefined ? guardEncryption(file, before, text, options) : text;
  });
  const newBytes = after === before ? original : encodeEdit(original, decoded, after);
  if (!newBytes) {
    const message = `the new text holds a character that ${decoded.encoding} lacks. Convert the file to UTF-8 first.`;
    throw new EnvtreeError("INVALID_VALUE", message, { file });
  }
  const created = !oldBytes && (after !== before || create === "always");
  return { report: { path: file, before, after, changed: created || after !== before, created }, oldBytes, newBytes };
}

function commit(changed: PreparedChange[], locks: Map<string, Lock>, { beforeReplace, newMode }: ChangeOptions): void {
  for (const { report, oldBytes } of changed) if (oldBytes) assertWritable(report.path);
  // All bytes reach the disk before any file changes, since a disk that is full would also refuse to undo a change.
  const steps = changed.map(({ report, oldBytes, newBytes }) => {
    const lock = locks.get(report.path) as Lock;
    if (oldBytes) beforeReplace?.(report.path, oldBytes);
    const revert = (): void => (oldBytes ? replace(lock, newBytes, oldBytes) : fs.unlinkSync(lock.file));
    return { ...stage(lock, oldBytes, newBytes, newMode), revert };
  });
  const undo: (() => void)[] = [];
  try {
    for (const { publish, revert } of steps.sort((one, other) => Number(other.needsRoom) - Number(one.needsRoom))) {
      publish();
      undo.push(revert);
    }
  } catch (error) {
    for (const step of undo) attempt(step);
    throw error;
  }
}

/**
 * Keeps Ctrl-C from ending the process between two files that must change together.
 *
 * Node runs a signal's listener only when synchronous work is over, so a listener is all it takes to put one off.
 * The signal then has its usual effect. A program that listens for it itself already waits in this way.
 */
function deferSignalsDuring<Result>(work: () => Result): Result {
  const held = (["SIGINT", "SIGTERM", "SIGHUP"] as const).filter((signal) => !process.listenerCount(signal));
  const release = (): void => {
    for (const signal of held) process.off(signal, deliver);
  };
  const deliver = (signal: NodeJS.Signals): void => {
    release();
    if (!process.listenerCount(signal)) process.kill(process.pid, signal);
  };
  for (const signal of held) process.on(signal, deliver);
  try {
    return work();
  } finally {
    // The event loop looks for signals once between two immediates.
    setImmediate(() => setImmediate(release));
  }
}
