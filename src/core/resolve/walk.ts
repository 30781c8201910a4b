import path from "node:path";
import { absolutePath, toList } from "../support/paths";
import type { Disk } from "./disk";
import { repositoryRoot } from "./git/repository";
import type { Bounds } from "./options/types";

/** What ended a walk: one of the four bounds, the default rule, or the top of the file system. */
export type WalkEnd =
  "depth" | "rootDir" | "rootFiles" | "rootCallback" | "repository" | "workspace" | "defaultDepth" | "fileSystem";

/** The way from the start directory upwards. */
export interface Walk {
  /** The directories searched, nearest first. */
  directories: string[];
  /** What ended it. */
  endedBy: WalkEnd;
}

export const DEFAULT_DEPTH = 4;
const WORKSPACE_FILES = ["pnpm-workspace.yaml", "lerna.json", "nx.json", "rush.json"];

export function hasBound({ depth, rootDir, rootFiles, rootCallback }: Bounds): boolean {
  return Boolean(depth || rootDir || rootFiles?.length || rootCallback);
}

export function boundedWalk(cwd: string, bounds: Bounds, disk: Disk): Walk {
  const rootDir = bounds.rootDir && absolutePath(bounds.rootDir, cwd);
  const rootFiles = toList(bounds.rootFiles);
  return walkUp(cwd, (directory, count) => {
    // By identity, since one of the two paths may lead through a symbolic link.
    if (rootDir && disk.isSameFile(directory, rootDir)) return "rootDir";
    if (rootFiles.some((name) => disk.has(path.join(directory, name)))) return "rootFiles";
    if (bounds.rootCallback?.(directory)) return "rootCallback";
    return count === bounds.depth ? "depth" : undefined;
  });
}

export function defaultWalk(cwd: string, disk: Disk): Walk {
  const root = repositoryRoot(cwd, disk);
  const walk = walkUp(cwd, (directory) => (directory === root ? "repository" : undefined));
  return root ? walk : shortenedWalk(walk, disk);
}

/** Outside a repository, a walk goes the default depth, or farther to the root of a workspace. */
function shortenedWalk(walk: Walk, disk: Disk): Walk {
  const firstOf = (count: number, endedBy: WalkEnd): Walk => ({
    directories: walk.directories.slice(0, count),
    endedBy,
  });
  if (walk.directories.length <= DEFAULT_DEPTH) return walk;
  const workspace = walk.directories.findIndex((directory) => isWorkspaceRoot(directory, disk));
  return workspace >= DEFAULT_DEPTH ? firstOf(workspace + 1, "workspace") : firstOf(DEFAULT_DEPTH, "defaultDepth");
}

export function walkUp(cwd: string, endsAt: (directory: string, count: number) => WalkEnd | undefined): Walk {
  const directories: string[] = [];
  for (let directory = cwd; ; directory = path.dirname(directory)) {
    const endedBy = endsAt(directory, directories.push(directory));
    if (endedBy || path.dirname(directory) === directory) return { directories, endedBy: endedBy ?? "fileSystem" };
  }
}

function isWorkspaceRoot(directory: string, disk: Disk): boolean {
  const manifest = disk.manifestIn(directory);
  if (manifest?.text.includes('"workspaces"') && manifest.fields?.workspaces) return true;
  return WORKSPACE_FILES.some((name) => disk.has(path.join(directory, name)));
}
