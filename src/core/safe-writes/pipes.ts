import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { nodeOs } from "../support/built-ins";

export interface Pipe {
  reading: number;
  writing: number;
}

/**
 * True pipes, or undefined where they cannot be made. What Node calls a pipe is a socket, on which a script's
 * `> /dev/stderr` fails. These have a name only for a moment, in a private folder.
 */
export function openPipes(count: number): Pipe[] | undefined {
  if (process.platform === "win32") return undefined;
  let directory: string | undefined;
  try {
    const folder = fs.mkdtempSync(path.join(nodeOs().tmpdir(), "envtree-"));
    directory = folder;
    const files = Array.from({ length: count }, (_, index) => path.join(folder, String(index)));
    if (spawnSync("mkfifo", files, { env: { PATH: "/usr/bin:/bin" }, stdio: "ignore" }).status !== 0) return undefined;
    const { O_RDONLY, O_NONBLOCK, O_WRONLY } = fs.constants;
    return files.map((file) => ({
      reading: fs.openSync(file, O_RDONLY | O_NONBLOCK),
      writing: fs.openSync(file, O_WRONLY),
    }));
  } catch {
    return undefined;
  } finally {
    if (directory) fs.rmSync(directory, { recursive: true, force: true });
  }
}
