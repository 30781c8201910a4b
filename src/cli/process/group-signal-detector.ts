// Ctrl-C goes to the whole process group and must not be passed on, while `kill PID` comes to us alone and must.
// Node does not say which of the two it got. An idle shell in the same group does: only the first kind reaches it.
import { spawn } from "node:child_process";
import type { Writable } from "node:stream";

/** A command that ends at once never pays for the idle shell. Starting it can take 20 ms of this. */
const START_DELAY = 50;
/** An idle shell that died longer ago than this was killed on its own. */
const MAX_SIGNAL_AGE = 1000;
const SCRIPT = 'trap "exit 1" INT TERM HUP QUIT USR1 USR2; read line; exit 0';

/** Whether the idle shell has just had a signal. Undefined where no shell could be started. */
type Probe = () => Promise<boolean | undefined>;

export class GroupSignalDetector {
  #probe: Probe | undefined;

  constructor() {
    setTimeout(() => {
      this.#probe ??= startIdleShell();
    }, START_DELAY).unref();
  }

  /** For the signal that we just got. */
  async wasSentToGroup(signal: NodeJS.Signals): Promise<boolean> {
    const probe = this.#probe;
    this.#probe = startIdleShell();
    return (probe ? await probe() : false) ?? (signal === "SIGINT" && Boolean(process.stdin.isTTY));
  }
}

function startIdleShell(): Probe {
  const shell = spawn("/bin/sh", ["-c", SCRIPT], { env: {}, stdio: ["pipe", "ignore", "ignore"] });
  const input = shell.stdin as (Writable & { unref?(): void }) | undefined;
  const signalledAt = new Promise<number | undefined>((resolve) => {
    shell.on("error", () => resolve(undefined));
    shell.on("exit", (code) => resolve(code === 0 ? 0 : Date.now()));
  });
  shell.unref();
  // Bun's pipes have no unref, and do not keep a process alive.
  input?.unref?.();
  return async () => {
    // A signal that it has had is handled before the end of its input is.
    input?.destroy();
    shell.ref();
    const time = await signalledAt;
    return time === undefined ? undefined : Date.now() - time < MAX_SIGNAL_AGE;
  };
}
