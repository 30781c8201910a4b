import fs from "node:fs";
import path from "node:path";
import type { Ignore } from "ignore";
import type { Disk } from "../../core/resolve/disk";
import { defaultWalk } from "../../core/resolve/walk";
import { loadIgnore } from "../../core/support/libraries";
import { unreadable } from "../../core/support/read-bytes";
import { decode } from "../../core/syntax/decode";
import { oncePerDisk } from "../../integrations/workspace/once-per-disk";
import { isSourceFile, NEVER_SOURCE } from "./source/file-kinds";

interface Rules {
  directory: string;
  ignore: Ignore;
}

export interface Listing {
  isWanted(name: string): boolean;
  /** Directories that are not entered. */
  apart?: ReadonlySet<string>;
  /** Passes over a directory that cannot be read. By default it is an error. */
  isLenient?: boolean;
}

/** The files under a directory that no .gitignore hides. Links are not followed. */
export function filesUnder(start: string, disk: Disk, { isWanted, apart, isLenient }: Listing): string[] {
  const files: string[] = [];
  const visit = (directory: string, inherited: Rules[]): void => {
    const rules = [...rulesIn(directory, disk), ...inherited];
    for (const entry of entriesOf(directory, isLenient)) {
      const file = path.join(directory, entry.name);
      if (entry.isFile() && isWanted(entry.name) && !isIgnored(file, "", rules)) files.push(file);
      const isEntered = entry.isDirectory() && !NEVER_SOURCE.includes(entry.name) && !apart?.has(file);
      if (isEntered && !isIgnored(file, "/", rules)) visit(file, rules);
    }
  };
  const above = defaultWalk(start, disk)
    .directories.slice(1)
    .flatMap((directory) => rulesIn(directory, disk));
  // Someone who scans an ignored directory means it.
  visit(start, isIgnored(start, "/", above) ? [] : above);
  return files.sort();
}

/** Whether a .gitignore hides a file, which need not exist. */
export function isHidden(file: string, disk: Disk): boolean {
  const { directories } = defaultWalk(path.dirname(file), disk);
  return isIgnored(
    file,
    "",
    directories.flatMap((directory) => rulesIn(directory, disk)),
  );
}

/** The JavaScript, TypeScript and component files of a package. */
export function sourceFiles(start: string, disk: Disk, otherPackages: Set<string>): string[] {
  return filesUnder(start, disk, { isWanted: isSourceFile, apart: otherPackages });
}

/** A syntax tree takes many times the memory of its text, and a larger file is a bundle or data. */
export const LARGEST_SOURCE = 2 * 2 ** 20;

export function sizeOf(file: string): number {
  return fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0;
}

/** Source in UTF-16 is rare, but an editor on Windows may save it so. */
export function textOf(file: string): string {
  const bytes = bytesOf(file);
  return isUtf16(bytes) ? decode(bytes).text : bytes.toString().replace(/^\ufeff/, "");
}

/** One character for each byte of UTF-8. It is the quickest text to make, and will do for a search of ASCII. */
export function bytesAsText(file: string): string {
  const bytes = bytesOf(file);
  return (isUtf16(bytes) ? Buffer.from(decode(bytes).text) : bytes).toString("latin1");
}

const isUtf16 = ([first = 0, second = 0]: Buffer): boolean => first >= 0xfe && second >= 0xfe;

function bytesOf(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    throw unreadable(file, error);
  }
}

export function entriesOf(directory: string, isLenient = false): fs.Dirent[] {
  try {
    return fs.readdirSync(directory, { withFileTypes: true });
  } catch (error) {
    if (isLenient) return [];
    throw unreadable(directory, error);
  }
}

const rulesIn = oncePerDisk((directory, disk): Rules[] => {
  const text = disk.text(path.join(directory, ".gitignore"));
  return text ? [{ directory, ignore: loadIgnore()({ ignorecase: false, allowRelativePaths: true }).add(text) }] : [];
});

/** The nearest file that has an opinion decides. */
function isIgnored(file: string, ending: string, nearestFirst: Rules[]): boolean {
  for (const { directory, ignore } of nearestFirst) {
    const { ignored, unignored } = ignore.test(below(directory, file) + ending);
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** `path.relative` for a file that is known to be under the directory, at a fraction of its cost. */
function below(directory: string, file: string): string {
  return file.slice(directory.length + (directory.endsWith(path.sep) ? 0 : 1)).replaceAll(path.sep, "/");
}
