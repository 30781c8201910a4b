import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { defaultWalk } from "../../core/resolve/walk";
import { unreadable } from "../../core/support/read-bytes";
import { decode } from "../../core/syntax/decode";
import { type IgnoreFile, ignoreFileIn, ignoreVerdict } from "../../integrations/workspace/git/ignore";
import { skipUnreadable, walkTree } from "../../integrations/workspace/tree";
import { NEVER_SOURCE } from "./source/file-kinds";

export interface Listing {
  isWanted(name: string): boolean;
  /** Directories that are not entered. */
  apart?: ReadonlySet<string>;
  /** Passes over a directory that cannot be read. By default it is an error. */
  isLenient?: boolean;
}

const isIgnored = (file: string, rules: IgnoreFile[]): boolean => ignoreVerdict(file, rules) === "hidden";

/** The files under a directory that no .gitignore hides. Links are not followed. */
export function filesUnder(start: string, disk: Disk, { isWanted, apart, isLenient }: Listing): string[] {
  const above = defaultWalk(start, disk)
    .directories.slice(1)
    .flatMap((directory) => ignoreFileIn(directory, disk));
  // Someone who scans an ignored directory means it.
  const rulesFor = new Map([
    [start, [...ignoreFileIn(start, disk), ...(isIgnored(start + path.sep, above) ? [] : above)]],
  ]);
  const files: string[] = [];
  const visit = (file: string, entry: fs.Dirent): boolean => {
    const rules = rulesFor.get(path.dirname(file)) ?? [];
    if (entry.isFile() && isWanted(entry.name) && !isIgnored(file, rules)) files.push(file);
    if (
      !entry.isDirectory() ||
      NEVER_SOURCE.includes(entry.name) ||
      apart?.has(file) ||
      isIgnored(file + path.sep, rules)
    )
      return false;
    rulesFor.set(file, [...ignoreFileIn(file, disk), ...rules]);
    return true;
  };
  walkTree(start, visit, isLenient ? skipUnreadable : undefined);
  return files.sort();
}

/** Whether a .gitignore hides a file, which need not exist. */
export function isHidden(file: string, disk: Disk): boolean {
  const { directories } = defaultWalk(path.dirname(file), disk);
  const rules = directories.flatMap((directory) => ignoreFileIn(directory, disk));
  return isIgnored(file, rules);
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
