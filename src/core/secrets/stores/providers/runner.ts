// Starts a store's program: the one on the real shell's PATH, with a list of arguments and no shell.

import type { SpawnOptions } from "node:child_process";
import path from "node:path";
import { openCapture } from "../../../safe-writes/pipes";
import { nodeChildProcess } from "../../../support/built-ins";
import { systemCode } from "../../../support/errors";
import { MAX_SIZE } from "../../../support/limits";
import { isProgram, readStream } from "../../../support/read-bytes";
import { storeOf } from "../../store-references";
import { type Store, StoreFailure, type StoreOutput, type StoreRunner } from "./store";

/** Seconds for one start of a program. At a terminal, a person may have to find a password first. */
const TIME_LIMIT = { unattended: 60, atTerminal: 300 };

const IS_WINDOWS = process.platform === "win32";

/**
 * For a watcher, which must go on handling signals and requests while a store takes its time. Fetching is synchronous,
 * so a start without an output yet throws a promise. Once that has resolved, the watcher repeats its reload.
 */
export interface BackgroundStarts {
  /** How each start has ended, by its program, arguments and variables. */
  ended: Map<string, ProgramResult>;
  /** Ends a program that is still running. */
  signal: AbortSignal;
}

interface Start {
  file: string;
  args: string[];
  stdin: "inherit" | "ignore";
  /** Whether stderr goes to the terminal, for a prompt. */
  showsStderr: boolean;
  options: SpawnOptions;
}

interface ProgramResult extends StoreOutput {
  /** The code of a system error. */
  errorCode: string | undefined;
}

interface RunnerOptions {
  background?: BackgroundStarts;
  timeLimit?: typeof TIME_LIMIT;
}

/** `shell` must hold nothing that came from a .env file. */
export function runnerFor(store: Store, shell: Record<string, string>, given: RunnerOptions = {}): StoreRunner {
  const { background, timeLimit = TIME_LIMIT } = given;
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
  const { isatty } = process.getBuiltinModule("node:tty");
  const seconds = isatty(0) ? timeLimit.atTerminal : timeLimit.unattended;

  return (args, variables) => {
    const start: Start = {
      file,
      args,
      showsStderr: Boolean(store.promptsOnStderr) && isatty(2),
      // What is piped to us is for the user's program.
      stdin: isatty(0) ? "inherit" : "ignore",
      options: {
        // Version managers and plugins read their settings from the current directory, which may be a stranger's.
        cwd: path.dirname(file),
        env: { ...env, ...variables },
        timeout: seconds * 1000,
        killSignal: "SIGKILL",
        windowsHide: true,
      },
    };
    const { errorCode, ...output } = background ? runInBackground(start, background) : runAndWait(start);
    if (errorCode === "ETIMEDOUT")
      throw new StoreFailure(
        `\`${store.program}\` gave no answer in ${seconds} seconds. Check your login and your network.`,
      );
    if (errorCode)
      throw new StoreFailure(`\`${store.program}\` could not be run (${errorCode}). Check its installation.`);
    return output;
  };
}

/** Node waits until a pipe is closed, and an agent that the program leaves behind may keep stderr open. So that is a file. */
function runAndWait({ file, args, showsStderr, stdin, options }: Start): ProgramResult {
  const capture = showsStderr ? undefined : openCapture();
  const { status, stdout, stderr, error } = nodeChildProcess().spawnSync(file, args, {
    ...options,
    stdio: [stdin, "pipe", showsStderr ? "inherit" : (capture?.descriptor ?? "pipe")],
    encoding: "utf8",
    maxBuffer: MAX_SIZE,
  });
  return { status, stdout, stderr: capture?.readAndClose() ?? stderr ?? "", errorCode: systemCode(error) };
}

function runInBackground(start: Start, { ended, signal }: BackgroundStarts): ProgramResult {
  const id = JSON.stringify([start.file, start.args, start.options.env]);
  const result = ended.get(id);
  if (result) return result;
  throw runAsync(start, signal).then((awaited) => ended.set(id, awaited));
}

async function runAsync(
  { file, args, showsStderr, stdin, options }: Start,
  signal: AbortSignal,
): Promise<ProgramResult> {
  const capture = showsStderr ? undefined : openCapture();
  const result: ProgramResult = { status: null, stdout: "", stderr: "", errorCode: undefined };
  try {
    const child = nodeChildProcess().spawn(file, args, {
      ...options,
      signal,
      stdio: [stdin, "pipe", showsStderr ? "inherit" : (capture?.descriptor ?? "ignore")],
    });
    const exited = new Promise((resolve, reject) => child.on("exit", resolve).on("error", reject));
    const [stdout] = await Promise.all([child.stdout && readStream(child.stdout, file), exited]);
    Object.assign(result, {
      status: child.exitCode,
      stdout: String(stdout),
      errorCode: child.killed ? "ETIMEDOUT" : undefined,
    });
  } catch (error) {
    result.errorCode = systemCode(error);
  }
  return { ...result, stderr: capture?.readAndClose() ?? "" };
}

/** Leaves out what a repository can fill: relative entries, and those that package managers add for its dependencies. */
function searchedDirectories({ PATH = "", BERRY_BIN_FOLDER }: Record<string, string>): string[] {
  return PATH.split(path.delimiter)
    .map((entry) => (IS_WINDOWS ? entry.replaceAll('"', "") : entry))
    .filter(
      (entry) => path.isAbsolute(entry) && !/[/\\]node_modules(?:[/\\]|$)/i.test(entry) && entry !== BERRY_BIN_FOLDER,
    );
}
