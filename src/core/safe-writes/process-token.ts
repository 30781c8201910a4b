// Names a lock's holder so that others can tell whether it still runs.
import fs from "node:fs";
import { nodeCrypto, nodeOs } from "../support/built-ins";
import { systemCode } from "../support/errors";

const TOKEN = /^([0-9a-f]{8})-(\d+)-(\d+)-[0-9a-f]{8}/;

export function shortHash(text: string): string {
  return nodeCrypto().createHash("sha256").update(text).digest("hex").slice(0, 8);
}

/** Where /proc is missing, the process id alone has to do. */
function fromProc(read: () => string): string {
  // On Windows that path is a folder of the current drive. Under Wine it would describe unrelated processes.
  if (process.platform === "win32") return "";
  try {
    return read();
  } catch {
    return "";
  }
}

/** A process id means something only on one machine and in one container. */
function scope(): string {
  return shortHash(nodeOs().hostname() + fromProc(() => fs.readlinkSync("/proc/self/ns/pid")));
}

function statusOf(pid: number | "self"): { state?: string; started?: string } {
  const stat = fromProc(() => fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  // The command's name, in parentheses, may hold spaces. See proc(5) for the fields.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return { state: fields[0], started: fields[19] };
}

export function newToken(): string {
  return `${scope()}-${process.pid}-${statusOf("self").started ?? 0}-${nodeCrypto().randomBytes(4).toString("hex")}`;
}

/** Who made a token. `alive` is undefined for a process of another machine or container. */
export function holderOf(name: string): { token: string; pid: number; alive: boolean | undefined } | undefined {
  const match = TOKEN.exec(name);
  if (!match) return undefined;
  const pid = Number(match[2]);
  return { token: match[0], pid, alive: match[1] === scope() ? isAlive(pid, match[3] as string) : undefined };
}

function isAlive(pid: number, started: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (systemCode(error) === "ESRCH") return false;
  }
  // A killed process that nobody has waited for still answers, and so does a new one with the same id.
  const status = statusOf(pid);
  return status.state !== "Z" && (status.started ?? started) === started;
}
