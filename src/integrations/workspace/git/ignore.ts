// Reads .gitignore files, and adds to them to keep private files out of git.

import path from "node:path";
import type { Ignore } from "ignore";
import type { Disk } from "../../../core/resolve/disk";
import { sharedGitDirectoryOf } from "../../../core/resolve/git/repository";
import { changeFile } from "../../../core/safe-writes/change";
import { SHARED_MODE } from "../../../core/safe-writes/replace";
import { attempt } from "../../../core/safe-writes/system";
import { EnvtreeError } from "../../../core/support/errors";
import { loadIgnore } from "../../../core/support/libraries";
import { slashedPath } from "../../../core/support/paths";
import { readBytes } from "../../../core/support/read-bytes";
import { decode } from "../../../core/syntax/decode";
import { oncePerDisk } from "../once-per-disk";
import { repositoryOf } from "./git";

/** `shown` is for a file that a `!` line lets through on purpose. */
export type IgnoreVerdict = "hidden" | "shown" | undefined;

export interface IgnoreFile {
  directory: string;
  rules: Ignore;
}

/** The .gitignore of a directory, as a list of one or none. */
export const ignoreFileIn = oncePerDisk((directory, disk): IgnoreFile[] => {
  const text = disk.text(path.join(directory, ".gitignore"));
  return text ? [{ directory, rules: parseRules(text) }] : [];
});

/** The nearest .gitignore with a matching line decides. The path of a directory must end in a separator. */
export function ignoreVerdict(file: string, nearestFirst: IgnoreFile[]): IgnoreVerdict {
  for (const { directory, rules } of nearestFirst) {
    // `path.relative` would be far slower, and a scan asks about every file.
    const name = file.slice(directory.length + (directory.endsWith(path.sep) ? 0 : 1)).replaceAll(path.sep, "/");
    const { ignored, unignored } = rules.test(name);
    if (ignored || unignored) return ignored ? "hidden" : "shown";
  }
  return undefined;
}

/**
 * What the .gitignore files say of a file below `top`. A global ignore file and .git/info/exclude do not count, as
 * teammates do not have them. It throws if it needs a .gitignore that git cannot read.
 */
export function ignoreVerdicts(top: string, disk: Disk): (file: string) => IgnoreVerdict {
  return (file) => {
    for (let directory = path.dirname(file); ; directory = path.dirname(directory)) {
      const verdict = ignoreVerdict(file, readableIgnoreFileIn(directory, disk));
      if (verdict || !directory.startsWith(top + path.sep)) return verdict;
    }
  };
}

/**
 * Makes git ignore a file, which need not exist yet. Unless a .gitignore hides it already, `pattern` is added to the one
 * beside it, and that file's path is returned. The default pattern matches this file alone.
 */
export function keepOutOfGit(file: string, disk: Disk, pattern?: string): string | undefined {
  const directory = path.dirname(file);
  excludeInThisClone(file, disk, pattern);
  if (ignoreVerdicts(repositoryOf(directory, disk) ?? directory, disk)(file) === "hidden") return undefined;
  const ignoreFile = path.join(directory, ".gitignore");
  return addPattern(ignoreFile, directory, file, pattern) ? ignoreFile : undefined;
}

/** A line in .gitignore is gone on an older branch, where `git add -A` would commit the file and `git clean` delete it. */
export function excludeInThisClone(file: string, disk: Disk, pattern?: string): void {
  const top = repositoryOf(path.dirname(file), disk);
  if (!top) return;
  const shared = sharedGitDirectoryOf(top, disk);
  // A sandbox or a container may have .git read-only, or not at all. The .gitignore still protects this branch.
  if (disk.find(shared)?.target?.isDirectory()) {
    attempt(() => addPattern(path.join(shared, "info", "exclude"), top, file, pattern));
  }
}

/** The pattern that matches one file and no other, in an ignore file whose lines count from `base`. */
export function anchoredPattern(base: string, file: string): string {
  return `/${slashedPath(base, file).replace(/[\\*?[\]]| $/g, "\\$&")}`;
}

function addPattern(ignoreFile: string, base: string, file: string, pattern = anchoredPattern(base, file)): boolean {
  const add = (text: string): string => {
    if (parseRules(text).ignores(slashedPath(base, file))) return text;
    const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
    return text + (/[^\n]$/.test(text) ? lineEnd : "") + pattern + lineEnd;
  };
  return changeFile(ignoreFile, add, { create: true, newMode: SHARED_MODE }).changed;
}

/** PowerShell's `>` writes UTF-16. Such a file looks right in an editor, and so would a line that is added to it. */
const readableIgnoreFileIn = oncePerDisk((directory, disk): IgnoreFile[] => {
  const file = path.join(directory, ".gitignore");
  const found = ignoreFileIn(directory, disk);
  if (!found.length || decode(readBytes(file)).encoding === "utf-8") return found;
  const message = "is saved as UTF-16, which git cannot read, so it hides nothing. Save it as UTF-8, and try again.";
  throw new EnvtreeError("FILE_UNREADABLE", message, { file });
});

function parseRules(text: string): Ignore {
  return loadIgnore()({ ignorecase: false, allowRelativePaths: true }).add(text);
}
