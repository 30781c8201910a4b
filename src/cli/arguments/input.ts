import path from "node:path";
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { type EnvFile, parseEnvFile } from "../../core/resolve/env-file";
import { readBytes, readStream } from "../../core/support/read-bytes";
import { printWarning } from "../../core/support/stderr";
import { decode } from "../../core/syntax/decode";
import { usageError } from "./arguments";

let isStdinTaken = false;

/** A file's bytes, or stdin's for `-`. */
export async function readInput(file: string): Promise<Buffer> {
  if (file !== "-") return readBytes(file);
  if (isStdinTaken) throw usageError("stdin can be read only once.");
  isStdinTaken = true;
  return readStream(process.stdin, "stdin");
}

/** An input's path. What comes from stdin counts as a file in the current directory. */
export function placeOfInput(file: string, { cwd }: { cwd: string }): string {
  return file === "-" ? path.join(cwd, "stdin") : file;
}

export async function readInputText(file: string, encoding?: string): Promise<string> {
  return decode(await readInput(file), encoding).text;
}

/** For a file that values are taken from: what it would warn of on loading is said now. */
export async function readInputFile(file: string, encoding?: string): Promise<EnvFile> {
  const parsed = parseEnvFile(file === "-" ? "stdin" : file, await readInput(file), encoding);
  parsed.diagnostics.forEach(printWarning);
  return parsed;
}

/** A value that stays out of the shell's history: from a prompt that does not echo, or all of stdin. */
export async function readSecret(key: string): Promise<string> {
  const value = trimFinalNewline(await (process.stdin.isTTY ? prompt(`${key}: `) : readInputText("-")));
  // A failed command before the pipe must not wipe a secret.
  if (!value) throw usageError(`no value was given for ${key}. For an empty one, write ${key}=.`);
  return value;
}

/** `echo` and the Enter key end a value with a line break that is no part of it. In a file of several lines it is: OpenSSH needs it. */
function trimFinalNewline(input: string): string {
  const trimmed = input.replace(/\r?\n$/, "");
  return trimmed.trim().includes("\n") ? input : trimmed;
}

function prompt(question: string): Promise<string> {
  const discard = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: discard, terminal: true, historySize: 0 });
  process.stderr.write(question);
  const lines: string[] = [];
  return new Promise((resolve) => {
    terminal.on("line", (line) => {
      // The rest of a pasted key would otherwise be lost, or run by the shell.
      if (lines.push(line) === 1) setTimeout(() => terminal.close(), 100);
    });
    terminal.on("SIGINT", () => {
      terminal.close();
      process.kill(process.pid, "SIGINT");
    });
    terminal.on("close", () => {
      process.stderr.write("\n");
      resolve(lines.length ? [...lines, terminal.line].join("\n") : "");
    });
  });
}
