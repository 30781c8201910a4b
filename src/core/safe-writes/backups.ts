// A backup is the file's bytes, unchanged, under a name that says when it was made.
import fs from "node:fs";
import path from "node:path";
import { checkCount, checkList, checkOptionNames } from "../edit/input";
import { EnvtreeError } from "../support/errors";
import { absolutePath, slashedPath } from "../support/paths";
import { namesIn, readBytes, unreadable } from "../support/read-bytes";
import { checkPath, type FilePath } from "./file-path";
import { withLock } from "./lock";
import { shortHash } from "./process-token";
import { createPrivately, readForChange, replace } from "./replace";
import { attempt, makePrivateDirectory, writing } from "./system";

/** The options that every backup function takes. */
export interface BackupOptions {
  /** Where backups live. Default: `.envtree/backups` beside the file. */
  backupDir?: FilePath;
}

/** One backup of a file. */
export interface Backup {
  /** The copy's absolute path. */
  path: string;
  /** When it was made. */
  createdAt: Date;
  /** In bytes. */
  size: number;
}

/** The options of `deleteBackups`. */
export interface DeleteBackupsOptions extends BackupOptions {
  /** Spares this many of the newest. Default: 0. */
  keep?: number;
  /** Deletes just these, by path or name. Default: all. */
  only?: readonly string[];
}

/** What `restore` did. */
export interface Restored {
  /** The restored file's absolute path. */
  path: string;
  /** The backup that was put back. */
  from: string;
  /** The backup of what it replaced, if it replaced anything. */
  backup: string | undefined;
}

/** For the sync service, which marks its backups so that it never clears away a person's. */
export interface RotationOptions {
  /** How many marked backups stay. */
  rotate?: number;
}

const STAMP = /^(\d{4}-\d\d-\d\dT\d\d)-(\d\d)-(\d\d)-(\d{3})Z(?:\.auto)?\.bak$/;
const BACKUP_NAME = new RegExp(`\\.${STAMP.source.slice(1)}`);
const ROTATED_ENDING = ".auto.bak";

function backupLocation(file: string, { backupDir }: BackupOptions): { directory: string; prefix: string } {
  const usual = path.join(path.dirname(file), ".envtree", "backups");
  const directory = backupDir ? checkPath(backupDir) : usual;
  // One folder may serve the .env files of many packages. The relative path holds when the checkout moves.
  const tag = directory === usual ? "" : `${shortHash(slashedPath(directory, file))}.`;
  return { directory, prefix: `${path.basename(file)}.${tag}` };
}

/**
 * Copies a file's bytes to a backup, and returns the copy's path. It has mode 0600, which means nothing on Windows.
 *
 * @throws `FILE_NOT_FOUND` if the file is missing.
 * @example
 * const copy = backup(".env");
 */
export function backup(given: FilePath, options: BackupOptions = {}): string {
  checkOptionNames(options, ["backupDir"]);
  const file = checkPath(given);
  if (!fs.existsSync(file)) throw unreadable(file, { code: "ENOENT" });
  return withLock(file, () => storeBackup(file, readForChange(file) ?? readBytes(file), options));
}

/** The caller holds the file's lock, which is what keeps two backups from taking one name. */
export function storeBackup(
  file: string,
  bytes: Buffer,
  { backupDir, rotate }: BackupOptions & RotationOptions,
): string {
  const { directory, prefix } = backupLocation(file, { backupDir });
  const older = listBackups(file, { backupDir });
  const time = new Date(Math.max(Date.now(), Number(older[0]?.createdAt ?? 0) + 1));
  const copy = path.join(
    directory,
    prefix + time.toISOString().replace(/[:.]/g, "-") + (rotate ? ROTATED_ENDING : ".bak"),
  );
  writing(copy, () => {
    makePrivateDirectory(directory, !backupDir);
    // A copy that a kill cut short must never be listed.
    const partial = path.join(directory, `${prefix}partial`);
    fs.rmSync(partial, { force: true });
    createPrivately(partial, bytes);
    fs.renameSync(partial, copy);
  });
  const expired = rotate ? older.filter((old) => old.path.endsWith(ROTATED_ENDING)).slice(rotate - 1) : [];
  for (const old of expired) attempt(() => fs.rmSync(old.path));
  return copy;
}

/**
 * A file's backups, newest first. The file itself need not exist.
 *
 * @example
 * const [newest] = listBackups(".env");
 */
export function listBackups(given: FilePath, options: BackupOptions = {}): Backup[] {
  checkOptionNames(options, ["backupDir"]);
  const { directory, prefix } = backupLocation(checkPath(given), options);
  return namesIn(directory)
    .sort()
    .reverse()
    .flatMap((name) => {
      const stamp = name.startsWith(prefix) && STAMP.exec(name.slice(prefix.length));
      const copy = path.join(directory, name);
      const stats = stamp && fs.existsSync(copy) && fs.statSync(copy, { throwIfNoEntry: false });
      if (!stamp || !stats) return [];
      const createdAt = new Date(`${stamp[1]}:${stamp[2]}:${stamp[3]}.${stamp[4]}Z`);
      return Number.isNaN(createdAt.getTime()) ? [] : { path: copy, createdAt, size: stats.size };
    });
}

/**
 * Puts a backup in the file's place, and backs up what it replaces. It also brings back a deleted file.
 *
 * @param from A backup's name or path, or an item of `listBackups`. Default: the newest.
 *
 * @throws `BACKUP_NOT_FOUND` if there is no such backup, or `from` names a file that is no backup.
 * @example
 * restore(".env", listBackups(".env")[1]);
 */
export function restore(given: FilePath, from?: string | Backup, options: BackupOptions = {}): Restored {
  return restoreWith(given, from, options, (bytes) => bytes);
}

/** If the backup replaces a file, `adjust` gets the bytes of both, and gives those to write. */
export function restoreWith(
  given: FilePath,
  from: string | Backup | undefined,
  options: BackupOptions,
  adjust: (bytes: Buffer, present: Buffer) => Buffer,
): Restored {
  const file = checkPath(given);
  const backups = listBackups(file, options);
  const wanted = typeof from === "object" ? from?.path : from;
  // A backup that was moved, or made of another file, is named by its path.
  const source = wanted ? (findBackup(backups, wanted) ?? checkPath(wanted)) : backups[0]?.path;
  if (!source || !fs.existsSync(source)) throw backupNotFound(file, wanted);
  if (!BACKUP_NAME.test(source)) {
    const message = `is not restored from ${wanted}, which is no backup. To restore that file itself, name it as the file (--file).`;
    throw new EnvtreeError("BACKUP_NOT_FOUND", message, { file });
  }
  const bytes = readBytes(source);
  writing(file, () => fs.mkdirSync(path.dirname(file), { recursive: true }));
  return withLock(file, (lock) => {
    const present = readForChange(file);
    if (present?.equals(bytes)) return { path: file, from: source, backup: undefined };
    const restored = present ? adjust(bytes, present) : bytes;
    const replaced = present && storeBackup(file, present, options);
    replace(lock, present, restored);
    return { path: file, from: source, backup: replaced };
  });
}

/**
 * Deletes a file's backups, all by default, and returns their paths.
 *
 * @example
 * deleteBackups(".env", { keep: 5 });
 */
export function deleteBackups(given: FilePath, options: DeleteBackupsOptions = {}): string[] {
  checkOptionNames(options, ["keep", "only", "backupDir"]);
  const { keep = 0, only, backupDir } = options;
  const file = checkPath(given);
  const backups = listBackups(file, { backupDir });
  const named = (only && checkList("only", only))?.map((wanted) => {
    const found = findBackup(backups, wanted);
    if (!found) throw backupNotFound(file, wanted);
    return found;
  });
  const selected = backups
    .slice(checkCount("keep", keep))
    .map((copy) => copy.path)
    .filter((copy) => named?.includes(copy) ?? true);
  for (const copy of selected) writing(copy, () => fs.rmSync(copy, { force: true }));
  return selected;
}

/** Whether a backup's name says that it was made of a file with another name, as `.env.production` is to `.env`. */
export function isBackupOfAnother(file: string, copy: string): boolean {
  const [name, own] = [path.basename(copy), path.basename(file)];
  return BACKUP_NAME.test(name) && originOfBackup(name) !== own && name.replace(BACKUP_NAME, "") !== own;
}

/** The name of the file that a backup with this name was made of. Undefined for the name of no backup. */
function originOfBackup(name: string): string | undefined {
  return BACKUP_NAME.test(name) ? name.replace(BACKUP_NAME, "").replace(/\.[\da-f]{8}$/, "") : undefined;
}

function findBackup(backups: Backup[], wanted: string): string | undefined {
  return backups.find((copy) => copy.path === absolutePath(wanted) || path.basename(copy.path) === wanted)?.path;
}

function backupNotFound(file: string, wanted: string | undefined): EnvtreeError {
  const message = wanted ? `has no backup ${wanted}. List its backups to see their names.` : "has no backups.";
  return new EnvtreeError("BACKUP_NOT_FOUND", message, { file });
}
