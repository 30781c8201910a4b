// Names a lock's holder so that others can tell whether it still runs.
import { nodeCrypto, nodeOs } from "../support/built-ins";
import { systemCode } from "../support/errors";
import { pidNamespace, procStatus } from "../support/processes";

const TOKEN = /^([0-9a-f]{8})-(\d+)-(\d+)-[0-9a-f]{8}/;

export function shortHash(text: string): string {
  return nodeCrypto().createHash("sha256").update(text).digest("hex").slice(0, 8);
}

/** A process id means something only on one machine and in one container. */
function hostId(): string {
  return shortHash(nodeOs().hostname() + pidNamespace());
}

export function newToken(): string {
  return `${hostId()}-${process.pid}-${procStatus("self")?.started ?? 0}-${nodeCrypto().randomBytes(4).toString("hex")}`;
}

/** Who made a token. `alive` is undefined for a process of another machine or container. */
export function holderOf(name: string): { token: string; pid: number; alive: boolean | undefined } | undefined {
  const match = TOKEN.exec(name);
  if (!match) return undefined;
  const pid = Number(match[2]);
  return { token: match[0], pid, alive: match[1] === hostId() ? isAlive(pid, match[3] as string) : undefined };
}

function isAlive(pid: number, started: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (systemCode(error) === "ESRCH") return false;
  }
  // A killed process that nobody has waited for still answers, and so does a new one with the same id.
  const status = procStatus(pid);
  return !status || (!status.isZombie && status.started === started);
}
