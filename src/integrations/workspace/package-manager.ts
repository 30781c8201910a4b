// Which package manager a repository uses.
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";

/** `yarn` is Yarn 2 and later. */
export type PackageManager = "npm" | "pnpm" | "yarn" | "yarnClassic" | "bun";

/** The files that show a manager. Where several are there, the first counts. */
const MANAGER_FILES: [file: string, manager: PackageManager][] = [
  ["pnpm-lock.yaml", "pnpm"],
  ["pnpm-workspace.yaml", "pnpm"],
  [".yarnrc.yml", "yarn"],
  ["bun.lock", "bun"],
  ["bun.lockb", "bun"],
  ["package-lock.json", "npm"],
  ["yarn.lock", "yarnClassic"],
];

export function packageManagerIn(directory: string, disk: Disk): PackageManager {
  const [, named, major] = /^(\w+)@(\d*)/.exec(String(disk.manifestIn(directory)?.fields?.packageManager)) ?? [];
  if (named === "yarn") return Number(major) > 1 ? "yarn" : "yarnClassic";
  if (named === "npm" || named === "pnpm" || named === "bun") return named;
  const marked = MANAGER_FILES.find(([name]) => disk.has(path.join(directory, name)))?.[1] ?? "npm";
  const isNewYarn =
    marked === "yarnClassic" && /^__metadata:/m.test(disk.text(path.join(directory, "yarn.lock")) ?? "");
  return isNewYarn ? "yarn" : marked;
}

export function hasLockFile(directory: string, disk: Disk): boolean {
  return MANAGER_FILES.some(([name]) => name.includes("lock") && disk.has(path.join(directory, name)));
}
