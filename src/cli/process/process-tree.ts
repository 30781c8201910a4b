// A command and all that it has started. `npm run dev` is npm, a shell and a server, and ending npm leaves the server.
// A process group of its own would be easier to end, but Node makes one only with a new session, which has no terminal.
import { type ChildProcess, type IOType, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { type ListedProcess, listProcesses } from "../../core/support/processes";

/** Marks the processes of one start, so that they are still found after their parent has ended. */
const MARKER = "ENVTREE_WATCH_ID";
/** How long the processes have to end by themselves before they are killed. */
const GRACE_PERIOD = 5000;
const POLL_INTERVAL = 50;
const IS_WINDOWS = process.platform === "win32";

export class ProcessTree {
  /** To be put into the command's environment. */
  readonly variables = { [MARKER]: randomUUID() };
  /** The command itself, once it has started. */
  root: ChildProcess | undefined;
  /** The start time of each member seen so far, by process id. */
  readonly #seen = new Map<number, string>();

  /** Notes the present members, which then stay members even if their parent ends. */
  members(): number[] {
    const root = this.root?.exitCode === null && this.root.signalCode === null ? this.root.pid : undefined;
    const all = IS_WINDOWS ? [] : listProcesses();
    const ourGroup = all.find(({ pid }) => pid === process.pid)?.group;
    // An orphan that has left our group is a daemon, such as a database or a browser, and is meant to stay.
    const isMarked = ({ group, hasVariable }: ListedProcess): boolean =>
      group === ourGroup && hasVariable(`${MARKER}=${this.variables[MARKER]}`);
    const members = new Set(
      all.filter((one) => one.pid === root || this.#seen.get(one.pid) === one.started || isMarked(one)),
    );
    for (const { pid, started } of members) {
      this.#seen.set(pid, started);
      for (const one of all) if (one.parent === pid) members.add(one);
    }
    return all.length || root === undefined ? [...members].map(({ pid }) => pid) : [root];
  }

  signal(signal: NodeJS.Signals): void {
    for (const pid of this.members()) {
      try {
        if (IS_WINDOWS) endWindowsTree(pid);
        else process.kill(pid, signal);
      } catch {
        // It has just ended, or it runs as another user.
      }
    }
  }

  /** Whether all have ended within that many milliseconds. */
  async endsWithin(time: number): Promise<boolean> {
    for (const deadline = performance.now() + time; this.members().length; await pause(POLL_INTERVAL)) {
      if (performance.now() > deadline) return false;
    }
    return true;
  }

  async end(): Promise<void> {
    for (const signal of ["SIGTERM", "SIGKILL"] as const) {
      this.signal(signal);
      if (await this.endsWithin(GRACE_PERIOD)) return;
    }
  }
}

/** Windows has no signal that asks a console program to end, so this is by force. Throws if the process is gone already. */
function endWindowsTree(root: number): void {
  // With pipes, Node would also wait for any helper process that has inherited them.
  if (runSystemProgram("taskkill.exe", ["/pid", String(root), "/t", "/f"], "ignore").status === 0) return;
  process.kill(root, 0);
  // The process still runs, so taskkill is blocked or, as in Wine, lacks /t.
  for (const pid of treeFromWmic(root)) {
    try {
      process.kill(pid);
    } catch {
      // It ended with its parent.
    }
  }
}

function treeFromWmic(root: number): Set<number> {
  const { stdout } = runSystemProgram("wbem/wmic.exe", ["process", "get", "ParentProcessId,ProcessId"], "pipe");
  // The table may be in UTF-16.
  const rows = [...(stdout ?? "").replaceAll("\0", "").matchAll(/^(\d+) +(\d+)/gm)];
  const tree = new Set([root]);
  for (const member of tree) for (const [, parent, pid] of rows) if (Number(parent) === member) tree.add(Number(pid));
  return tree;
}

/** By its full path, as Windows would look in the current directory first. */
function runSystemProgram(
  name: string,
  args: string[],
  stdio: IOType,
): { status: number | null; stdout: string | null } {
  const file = path.join(process.env.SystemRoot ?? "C:\\Windows", "System32", name);
  return spawnSync(file, args, { stdio, encoding: "latin1", windowsHide: true });
}
