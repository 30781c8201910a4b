// Starts a store's program: the one on the real shell's PATH, with a list of arguments and no shell.

import path from "node:path";
import { systemCode } from "../../../support/errors";
import { MAX_SIZE } from "../../../support/limits";
import { isProgram } from "../../../support/read-bytes";
import { storeOf } from "../../store-references";
import { type Store, StoreFailure, type StoreRunner } from "./store";

/** Seconds for one start of a program. At a terminal, a person may have to find a password first. */
const TIME_LIMIT = { unattended: 60, atTerminal: 300 };

const IS_WINDOWS = process.platform === "win32";

/** `shell` must hold nothing that came from a .env file. */
export function runnerFor(store: Store, shell: Record<string, string>, timeLimit = TIME_LIMIT): StoreRunner {
  const directories = searchedDirectories(shell);
  const file = directories
    .map((directory) => path.join(directory, store.program + (IS_WINDOWS ? ".exe" : "")))
    .find(isProgram);
  if (!file)
    throw new StoreFailure(
      `\`${store.program}\` is not on PATH. Install it. Relative entries and node_modules do not count.`,
    );
  // A preload in NODE_OPTIONS would load the files again inside the program, and `op run` would fetch other references.
  const inherited = Object.entries(shell).filter(([name, value]) => name !== "NODE_OPTIONS" && !storeOf(value));
  const env = { ...Object.fromEntries(inherited), PATH: directories.join(path.delimiter) };
  // Imports would load these for each program that holds this file, whether or not it meets a reference.
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  const { isatty } = process.getBuiltinModule("node:tty");
  const seconds = isatty(0) ? timeLimit.atTerminal : timeLimit.unattended;

  return (args, variables) => {
    const { status, stdout, stderr, error } = spawnSync(file, args, {
      // Version managers and plugins read their settings from the current directory, which may be a stranger's.
      cwd: path.dirname(file),
      env: { ...env, ...variables },
      // What is piped to us is for the user's program.
      stdio: [isatty(0) ? "inherit" : "ignore", "pipe", store.promptsOnStderr && isatty(2) ? "inherit" : "pipe"],
      encoding: "utf8",
      maxBuffer: MAX_SIZE,
      timeout: seconds * 1000,
      killSignal: "SIGKILL",
      windowsHide: true,
    });
    if (systemCode(error) === "ETIMEDOUT")
      throw new StoreFailure(
        `\`${store.program}\` gave no answer in ${seconds} seconds. Check your login and your network.`,
      );
    if (error)
      throw new StoreFailure(`\`${store.program}\` could not be run (${systemCode(error)}). Check its installation.`);
    return { status, stdout, stderr: stderr ?? "" };
  };
}

/** Leaves out what a repository can fill: relative entries, and those that package managers add for its dependencies. */
function searchedDirectories({ PATH = "", BERRY_BIN_FOLDER }: Record<string, string>): string[] {
  return PATH.split(path.delimiter)
    .map((entry) => (IS_WINDOWS ? entry.replaceAll('"', "") : entry))
    .filter(
      (entry) => path.isAbsolute(entry) && !/[/\\]node_modules(?:[/\\]|$)/i.test(entry) && entry !== BERRY_BIN_FOLDER,
    );
}
