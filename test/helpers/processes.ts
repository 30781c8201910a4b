import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import spawn from "cross-spawn";
import { onTestFinished } from "vitest";
import { isWindows, needs } from "./system";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
export const dist = (name) => path.join(PROJECT, "dist", name);

/** The start of a script for `node -e`. */
export const requireBuilt = `const envtree = require(${JSON.stringify(dist("index.js"))}), fs = require("node:fs");`;

/** Windows may have Git's shells, but they rewrite paths and arguments, so no test uses them. */
export const hasProgram = (shell) => !isWindows && spawn.sync(shell, ["-c", "true"]).status === 0;

/** On Windows, .cmd files stand in for `printenv`, `echo` and the few other Unix programs that tests start. */
export const PATH = isWindows
  ? [path.join(import.meta.dirname, "windows-programs"), process.env.PATH].join(path.delimiter)
  : process.env.PATH;

function environmentFor(command, env = {}) {
  if (command.some((word) => ["sh", "bash"].includes(word))) needs("a Unix shell", !isWindows);
  // Windows has other names for these two.
  const renamed = isWindows && { USERPROFILE: env.HOME, TEMP: env.TMPDIR };
  return { PATH, ...Object.fromEntries(Object.entries(renamed).filter(([, value]) => value)), ...env };
}

/** Runs a program to its end, with nothing in its environment but PATH and `env`. */
export function run(program, args, { env, ...options } = {}) {
  const defaults = { encoding: "utf8", timeout: 100_000, maxBuffer: 2 ** 26 };
  return spawn.sync(program, args, { ...defaults, env: environmentFor([program, ...args], env), ...options });
}

export const node = (args, options) => run(process.execPath, args, options);

/** Starts a program that is killed when the test ends. `output` grows with its stdout and stderr. */
export function start(program, args, { env, ...options } = {}) {
  const child = spawn(program, args, { env: environmentFor([program, ...args], env), ...options });
  child.output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on("data", (chunk) => {
      child.output += chunk;
    });
  }
  child.ended = new Promise((resolve) => child.on("close", (code, signal) => resolve(signal ?? code)));
  child.printed = (text) =>
    until(
      () => child.output.includes(text),
      () => `"${text}" in: ${child.output}`,
    );
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

export const startNode = (args, options) => start(process.execPath, args, options);

export async function until(condition, describe = () => String(condition), timeout = 30_000) {
  for (const deadline = Date.now() + timeout; !(await condition()); ) {
    if (Date.now() > deadline) throw new Error(`timed out waiting for ${describe()}`);
    await pause(5);
  }
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Source text that loads a built file, as CommonJS or as an ES module. */
export const required = (name) => `require(${JSON.stringify(dist(name))})`;
export const imported = (name) => `(await import("${pathToFileURL(dist(name))}"))`;
