// The processes of this machine, on systems other than Windows.
import { spawnSync } from "node:child_process";
import fs from "node:fs";

export interface ListedProcess {
  pid: number;
  parent: number;
  group: number;
  /** Tells it from a later process that gets the same id. */
  started: string;
  /** Whether it was started with this `NAME=value` in its environment. */
  hasVariable(assignment: string): boolean;
}

interface ProcStatus extends Pick<ListedProcess, "parent" | "group" | "started"> {
  isZombie: boolean;
}

/** Zombies are left out, as they hold nothing. The list is empty where there is neither /proc nor ps. */
export function listProcesses(): ListedProcess[] {
  return fs.existsSync("/proc/self/stat") ? listFromProc() : listFromPs();
}

/** Undefined where there is no /proc, or no such process. */
export function procStatus(pid: number | "self"): ProcStatus | undefined {
  const stat = fromProc(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  if (!stat) return undefined;
  // The command's name, in parentheses, may hold spaces. See proc(5) for the fields.
  const [state, parent, group, ...later] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  // A process whose first thread has ended shows as a zombie while its other threads still hold its ports.
  const isZombie = state === "Z" && later[14] === "1";
  return { parent: Number(parent), group: Number(group), started: later[16] ?? "", isZombie };
}

/** Tells one container's process ids from another's. It is empty where there is no /proc. */
export function pidNamespace(): string {
  return fromProc(() => fs.readlinkSync("/proc/self/ns/pid"));
}

export function listFromProc(): ListedProcess[] {
  return fs.readdirSync("/proc").flatMap((name) => {
    const status = /^\d+$/.test(name) && procStatus(Number(name));
    if (!status || status.isZombie) return [];
    const variables = (): string[] => fromProc(() => fs.readFileSync(`/proc/${name}/environ`, "latin1")).split("\0");
    return { ...status, pid: Number(name), hasVariable: (assignment) => variables().includes(assignment) };
  });
}

export function listFromPs(): ListedProcess[] {
  const columns = ["pid", "ppid", "pgid", "stat", "lstart", "command"].flatMap((name) => ["-o", `${name}=`]);
  // `e` appends the environment to the command, and `ww` keeps it whole.
  const { stdout } = spawnSync("/bin/ps", ["axeww", ...columns], { env: {}, encoding: "utf8", maxBuffer: 2 ** 28 });
  const rows = (stdout ?? "").matchAll(/^ *(\d+) +(\d+) +(\d+) +[^Z ]\S* +(\w+ \w+ +\d+ [\d:]+ \d+) (.*)/gm);
  return [...rows].map(([, pid, parent, group, started = "", command = ""]) => ({
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    started,
    hasVariable: (assignment) => command.split(" ").includes(assignment),
  }));
}

/** Empty if the read fails: a process can end at any moment, and another user's may be closed to us. */
function fromProc(read: () => string): string {
  // On Windows that path is a folder of the current drive. Under Wine it would describe unrelated processes.
  if (process.platform === "win32") return "";
  try {
    return read();
  } catch {
    return "";
  }
}
