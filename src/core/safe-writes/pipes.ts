// Streams for a child's output that Node does not offer. Each has a name only for a moment, in a private folder.
import fs from "node:fs";
import path from "node:path";
import { nodeChildProcess, nodeOs } from "../support/built-ins";
import { attempt } from "./system";

export interface Pipe {
  reading: number;
  writing: number;
}

/**
 * True pipes, or undefined where they cannot be made. What Node calls a pipe is a socket, on which a script's
 * `> /dev/stderr` fails on Linux. Other systems need none, and macOS would never report the end of one.
 */
export function openPipes(count: number): Pipe[] | undefined {
  if (process.platform !== "linux") return undefined;
  return inTemporaryFolder((folder) => {
    const files = Array.from({ length: count }, (_, index) => path.join(folder, String(index)));
    const { status } = nodeChildProcess().spawnSync("mkfifo", files, {
      env: { PATH: "/usr/bin:/bin" },
      stdio: "ignore",
    });
    if (status !== 0) return undefined;
    const { O_RDONLY, O_NONBLOCK, O_WRONLY } = fs.constants;
    return files.map((file) => ({
      reading: fs.openSync(file, O_RDONLY | O_NONBLOCK),
      writing: fs.openSync(file, O_WRONLY),
    }));
  });
}

export interface Capture {
  descriptor: number;
  readAndClose(): string;
}

const MAX_CAPTURED = 2 ** 20;

/** A deleted file that takes a child's messages. Undefined where none can be made. */
export function openCapture(): Capture | undefined {
  const descriptor = inTemporaryFolder((folder) => fs.openSync(path.join(folder, "output"), "wx+", 0o600));
  if (descriptor === undefined) return undefined;
  const readAndClose = (): string => {
    const bytes = Buffer.alloc(Math.min(fs.fstatSync(descriptor).size, MAX_CAPTURED));
    fs.readSync(descriptor, bytes, 0, bytes.length, 0);
    fs.closeSync(descriptor);
    return bytes.toString();
  };
  return { descriptor, readAndClose };
}

function inTemporaryFolder<Result>(open: (folder: string) => Result): Result | undefined {
  try {
    const folder = fs.mkdtempSync(path.join(nodeOs().tmpdir(), "envtree-"));
    try {
      return open(folder);
    } finally {
      attempt(() => fs.rmSync(folder, { recursive: true }));
    }
  } catch {
    return undefined;
  }
}
