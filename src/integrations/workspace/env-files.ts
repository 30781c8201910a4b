// Every .env file of a workspace, of every mode.

import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import type { Settings } from "../../core/resolve/options/settings";
import { EXAMPLE_WORDS } from "../../core/resolve/scope/example-files";
import { KEYS_FILE } from "../../core/secrets/encryption/format";
import { isWithin, pathDown } from "../../core/support/paths";
import { namesIn } from "../../core/support/read-bytes";
import { TOOLS } from "../tools/all-tools";
import { parseExampleName } from "./examples/names";
import { askGit, repositoryOf } from "./git/git";
import { ignoredAmong } from "./git/tracked-files";
import { type Workspace, workspaceAround, workspaceOf } from "./workspace";

/** Code, other tools' data and editors' swap files that are named like a .env file. */
const NOT_AN_ENV_FILE = /\.(?:[cm]?[jt]s|json|ya?ml|toml|md|vault|me|schema|enc|gpg|age|sw[op]|envtree-lock)$/;

export function isEnvFileName(name: string): boolean {
  return (
    /^\.env(?:$|\.)/.test(name) && !name.startsWith(KEYS_FILE) && !NOT_AN_ENV_FILE.test(name) && !parseExampleName(name)
  );
}

const TOOLS_SECRET_FILES = TOOLS.flatMap(({ secretFile }) => secretFile ?? []);

/** Whether a name is that of a tool's own file of secrets, such as `.dev.vars`, or of an example of one. */
export function toolFileKindOf(name: string): "secrets" | "example" | undefined {
  const base = TOOLS_SECRET_FILES.find((one) => `${name}.`.startsWith(`${one}.`));
  if (!base || NOT_AN_ENV_FILE.test(name)) return undefined;
  return name.split(/[._-]/).some((word) => EXAMPLE_WORDS.includes(word)) ? "example" : "secrets";
}

/** The .env files in these directories. One that has several names is listed once, by a name that is no link if there is one. */
export function envFilesIn(
  directories: string[],
  { disk, priorities }: Pick<Settings, "disk" | "priorities">,
): string[] {
  const isWanted = (name: string): boolean =>
    isEnvFileName(name) || (name !== KEYS_FILE && (priorities?.[name] ?? -1) >= 0);
  const files = directories.flatMap((directory) =>
    namesIn(directory)
      .filter(isWanted)
      .sort()
      .map((name) => path.join(directory, name)),
  );
  const byRealPath = new Map<string, string>();
  for (const file of files.filter((one) => disk.isOrdinaryFile(one))) {
    const real = fs.realpathSync(file);
    if (!byRealPath.has(real) || !isLink(file, disk)) byRealPath.set(real, file);
  }
  return [...byRealPath.values()];
}

const isLink = (file: string, disk: Disk): boolean => Boolean(disk.find(file)?.entry?.isSymbolicLink());

/** The directories of the root, of every package, and of every example outside them, with those on the way to each. */
function directoriesOfWorkspace({ root, places }: Workspace): string[] {
  const inside = places.filter(({ directory }) => isWithin(root.directory, directory));
  return [...new Set(inside.flatMap(({ directory }) => pathDown(root.directory, directory)))].sort();
}

/** The directories of the walk and, if there is one, of the workspace. */
export function directoriesInReach({ cwd, disk, walk }: Settings): string[] {
  const workspace = workspaceAround(cwd, disk);
  return [...new Set([...walk.directories, ...(workspace.isMonorepo ? directoriesOfWorkspace(workspace) : [])])];
}

/**
 * The directories in reach, and any other in which git sees a .env file, such as a Python service's. Ignored directories, such as
 * node_modules, are not entered. `withoutBuilds` also leaves out those whose every file is ignored, as by `dist/*`.
 */
export function directoriesOfRepository(settings: Settings, { withoutBuilds = false } = {}): string[] {
  const root = repositoryOf(settings.cwd, settings.disk);
  if (!root) return directoriesInReach(settings);
  const ofIgnored = directoriesListedByGit(root, "--ignored", "--directory");
  const others = [
    ...directoriesListedByGit(root, "--cached"),
    ...(withoutBuilds ? withoutBuildOutput(root, ofIgnored, settings.disk) : ofIgnored),
  ];
  return [...new Set([...directoriesInReach(settings), ...others.map((name) => path.join(root, name))])];
}

/** The directories with a .env file, relative to the root. If git cannot answer, there are none. */
function directoriesListedByGit(root: string, ...flags: string[]): string[] {
  const patterns = [".env", ...TOOLS_SECRET_FILES].map((name) => `:(glob)**/${name}*`);
  const args = ["ls-files", "-z", "--exclude-standard", "--others", ...flags, "--", ...patterns];
  const files = (askGit(root, args).names ?? []).filter((name) => !name.endsWith("/"));
  return [...new Set(files.map(path.posix.dirname))];
}

function withoutBuildOutput(root: string, directories: string[], disk: Disk): string[] {
  if (!directories.length) return [];
  const anyFileIn = (directory: string): string => path.join(root, directory, "any-file");
  const ignored = ignoredAmong(directories.map(anyFileIn), root, disk).files;
  return directories.filter((directory) => !ignored.has(anyFileIn(directory)));
}

export function workspaceEnvFiles(settings: Settings): string[] {
  return envFilesIn(directoriesOfWorkspace(workspaceOf(settings.cwd, settings.disk)), settings);
}
