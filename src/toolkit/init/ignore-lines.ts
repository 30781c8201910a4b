// The lines that the root's .gitignore lacks. Only .gitignore files count, as a personal ignore file protects one clone.

import path from "node:path";
import { USUAL_MODES } from "../../core/resolve/options/mode";
import { secretsIn } from "../../core/secrets/classify";
import { loadIgnore } from "../../core/support/libraries";
import { slashedPath } from "../../core/support/paths";
import { repositoryOf } from "../../integrations/workspace/git/git";
import { anchoredPattern, ignoreVerdicts } from "../../integrations/workspace/git/ignore";
import { trackedIn } from "../../integrations/workspace/git/tracked-files";
import type { Repository } from "./repository";

/** Each line, with names that it should hide. */
const USUAL_LINES: Record<string, string[]> = {
  ".env": [".env"],
  ".env.local": [".env.local"],
  ".env.*.local": USUAL_MODES.map((mode) => `.env.${mode}.local`),
  ".envtree/": [".envtree/backups"],
};

export function missingIgnoreLines(repository: Repository, newExamples: string[]): string[] {
  const { root, directories, envFiles, disk } = repository;
  const top = repositoryOf(root.directory, disk);
  const tracked = top
    ? [...trackedIn(top, disk).names].filter((name) => name.includes(".env")).map((name) => path.join(top, name))
    : [];
  const verdictOn = ignoreVerdicts(top ?? root.directory, disk);
  const isExposed = (file: string): boolean => verdictOn(file) === undefined && !tracked.includes(file);
  const relative = (file: string): string => slashedPath(root.directory, file);
  const anchored = (file: string): string => anchoredPattern(root.directory, file);
  const isInside = (file: string): boolean => !relative(file).startsWith("../");

  const general = Object.entries(USUAL_LINES).flatMap(([line, names]) => {
    const files = directories.flatMap((directory) => names.map((name) => path.join(directory, name))).filter(isInside);
    // A file that is committed, or let through with a `!`, is shared on purpose. The line would hide it.
    const isShared =
      tracked.filter(isInside).some((file) => loadIgnore()().add(line).ignores(relative(file))) ||
      files.some((file) => verdictOn(file) === "shown");
    return files.some(isExposed) && !isShared ? line : [];
  });
  const covered = loadIgnore()().add(general);
  const isPrivate = (file: string): boolean =>
    Boolean(disk.find(file)?.entry?.isFile()) &&
    (file.endsWith(".local") || secretsIn(disk.envFile(file, "utf8")).length > 0);
  const single = envFiles.filter(
    (file) => isInside(file) && isExposed(file) && !covered.ignores(relative(file)) && isPrivate(file),
  );
  const hiddenExamples = newExamples.filter((file) => isInside(file) && verdictOn(file) === "hidden");
  return [...general, ...single.map(anchored), ...hiddenExamples.map((file) => `!${anchored(file)}`)];
}

export function withIgnoreLines(text: string, lines: string[]): string {
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  const gap = text ? lineEnd.repeat(text.endsWith("\n") ? 1 : 2) : "";
  return text + gap + ["# Private env files, and envtree's backups of them", ...lines, ""].join(lineEnd);
}
