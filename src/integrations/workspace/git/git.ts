// The one place that starts git.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { beforeOwnLoads } from "../../../core/inherited/from-files";
import { shellOf } from "../../../core/inherited/shell";
import { Disk } from "../../../core/resolve/disk";
import { gitDirectoryOf } from "../../../core/resolve/git/repository";
import { systemCode } from "../../../core/support/errors";
import { isHome, isWithin } from "../../../core/support/paths";
import { printable } from "../../../core/support/printable";
import { isProgram } from "../../../core/support/read-bytes";
import { nearestDirectory } from "../nearest-directory";

/**
 * Git sets these for a hook, for the hook's own repository and directory. They would send a question about
 * a submodule, or one asked from another directory, to the wrong place. The last four change what a path matches.
 */
const HOOK_VARIABLES =
  /^GIT_(?:DIR|WORK_TREE|IMPLICIT_WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|OBJECT_DIRECTORY|(?:LITERAL|GLOB|NOGLOB|ICASE)_PATHSPECS)$/i;

export interface GitOptions {
  /** For git's stdin. */
  input?: string | Buffer;
  /** The exit codes that are answers. Default: 0. */
  accept?: readonly number[];
  disk?: Disk;
}

export interface GitFailure {
  /** `absent`: git is not installed. `refused`: it distrusts the repository's owner. */
  kind: "absent" | "refused" | "failed";
  /** The cause and the remedy, as whole sentences. */
  message: string;
}

export type GitResult =
  | { stdout: Buffer; status: number; failure?: undefined }
  | { stdout?: undefined; status?: undefined; failure: GitFailure };

/** The top of the working tree that holds a directory: the nearest with a `.git`, so a submodule is its own. */
export function repositoryOf(directory: string, disk: Disk): string | undefined {
  return nearestDirectory(directory, (one) => disk.has(path.join(one, ".git")));
}

/** Runs git in a directory. It never throws. */
export function runGit(directory: string, args: readonly string[], options: GitOptions = {}): GitResult {
  const { input, accept = [0], disk = new Disk() } = options;
  const root = repositoryOf(directory, disk) ?? directory;
  // A .env file that this process has loaded must not choose the program, nor its configuration.
  const shell = beforeOwnLoads({ shell: shellOf() });
  const program = findGit(root, process.platform, shell.get("PATH"));
  if (!program) return { failure: { kind: "absent", message: "git is not on the PATH. Install it." } };
  // A repository's own config must not get to run a program.
  const { status, signal, stdout, stderr, error } = spawnSync(program, ["-c", "core.fsmonitor=false", ...args], {
    cwd: directory,
    env: environmentFor(root, shell, disk),
    input,
    maxBuffer: 2 ** 30,
    windowsHide: true,
  });
  if (status !== null && accept.includes(status)) return { stdout, status };
  const errorOutput = String(stderr ?? "");
  if (errorOutput.includes("safe.directory")) {
    const message = `git refuses to read a repository that another user owns. If you trust it, run: git config --global --add safe.directory ${JSON.stringify(root.replaceAll(path.sep, "/"))}`;
    return { failure: { kind: "refused", message } };
  }
  const cause =
    /^(?:fatal|error): (.*?)\.?$/m.exec(errorOutput)?.[1] ?? systemCode(error) ?? signal ?? `exit code ${status}`;
  return { failure: { kind: "failed", message: `git failed (${printable(cause)}). See what git status says.` } };
}

/** For a command with `-z`: the names that it lists. */
export function askGit(
  directory: string,
  args: readonly string[],
  options?: GitOptions,
): { names: string[]; failure?: undefined } | { names?: undefined; failure: GitFailure } {
  const { stdout, failure } = runGit(directory, args, options);
  return failure ? { failure } : { names: stdout.toString().split("\0").filter(Boolean) };
}

/** Whether git tracks a path. It is false where git cannot say. */
export function isInIndex(file: string, disk: Disk): boolean {
  const directory = path.dirname(file);
  if (!repositoryOf(directory, disk)) return false;
  return Boolean(askGit(directory, ["ls-files", "-z", "--", `:(literal)${path.basename(file)}`], { disk }).names?.[0]);
}

/**
 * Git's absolute path. Given a bare name, Windows would first try the current directory, where a repository could
 * have put its own git.exe. So the lookup is made here, and passes over relative entries and the repository.
 */
export function findGit(root: string, platform: NodeJS.Platform, searchPath: string | undefined): string | undefined {
  const isWindows = platform === "win32";
  const directories = (searchPath ?? (isWindows ? "" : "/usr/bin:/bin")).split(isWindows ? ";" : ":");
  // A home directory may be a repository, and hold the user's own git.
  const isPlanted = (directory: string): boolean =>
    isWindows && (!path.relative(process.cwd(), directory) || (!isHome(root) && isWithin(root, directory)));
  return directories
    .map((directory) => (isWindows ? directory.replaceAll('"', "") : directory))
    .filter((directory) => path.isAbsolute(directory) && !isPlanted(directory))
    .map((directory) => path.join(directory, isWindows ? "git.exe" : "git"))
    .find(isProgram);
}

function environmentFor(root: string, shell: Map<string, string>, disk: Disk): NodeJS.ProcessEnv {
  const kept = [...shell].filter(([name]) => !HOOK_VARIABLES.test(name));
  const index = indexOfHook(root, shell.get("GIT_INDEX_FILE"), disk);
  // Git's messages are read above, so they must be in English.
  return { ...Object.fromEntries(kept), LC_ALL: "C", ...(index && { GIT_INDEX_FILE: index }) };
}

/** `git commit -a` gives its hooks the index that is about to be committed. It counts for that repository alone. */
function indexOfHook(root: string, named: string | undefined, disk: Disk): string | undefined {
  if (!named) return undefined;
  // A relative name counts from the top of the working tree, where git starts a hook.
  const index = path.resolve(root, named);
  return fs.existsSync(index) && disk.isSameFile(path.dirname(index), gitDirectoryOf(root, disk)) ? index : undefined;
}
