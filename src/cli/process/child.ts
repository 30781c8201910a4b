// Starts a command with our streams, passes signals on to it, and exits as it did.
import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import type { Evaluation } from "../../core/resolve/evaluate";
import { systemCode } from "../../core/support/errors";
import { say } from "../../core/support/stderr";
import type { Arguments } from "../arguments/arguments";
import { environmentWith } from "../arguments/variables";
import type { InheritedDescriptors } from "./descriptors";
import { GroupSignalDetector } from "./group-signal-detector";
import type { OutputFilter } from "./redacted-output";

/** An exit code, or the signal that killed it. */
export type ExitStatus = number | NodeJS.Signals;

export interface Child {
  process: ChildProcess | undefined;
  ended: Promise<ExitStatus>;
}

const IS_WINDOWS = process.platform === "win32";
const RELAYED_SIGNALS: NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2"];

export interface Launch {
  /** The command as it was typed. */
  words: string[];
  /** The same after `--expand-args`. It may hold values, so no message shows it. */
  command: string[];
  /** What is set on top of our own environment. */
  variables: NodeJS.ProcessEnv;
  filter: OutputFilter | undefined;
}

/** Works out the command's words and the filter of `--redact`. The code of each flag is loaded only for it. */
export async function launchOf(args: Arguments, evaluation: Evaluation, variables: NodeJS.ProcessEnv): Promise<Launch> {
  const words = args.operands;
  const command = args.isOn("expandArgs")
    ? (await import("./expand-arguments")).expandArguments(words, environmentWith(variables))
    : words;
  const filter = args.isOn("redact") ? (await import("./redacted-output")).redactedOutput(evaluation) : undefined;
  return { words, command, variables, filter };
}

export async function startChild(launch: Launch, inherited: InheritedDescriptors): Promise<Child> {
  const { filter } = launch;
  const variables = { ...filter?.variables, ...launch.variables, ...inherited.variables };
  const streams = filter?.stdio ?? ["inherit", "inherit", "inherit"];
  const child = await spawnChild({ ...launch, variables }, inherited.stdioWith(streams));
  if (child.process?.pid) inherited.handOver(child.process);
  return filter
    ? { ...child, ended: filter.relay(child.process, child.ended, inherited.outputCopies).then(() => child.ended) }
    : child;
}

async function spawnChild({ words: [typed = ""], command, variables }: Launch, stdio: StdioOptions): Promise<Child> {
  const [program = "", ...args] = command;
  // Windows starts the .cmd shims of node_modules/.bin only through cmd.exe, with quoting of its own.
  const start = IS_WINDOWS ? (await import("cross-spawn")).default : spawn;
  const failed = (error: unknown): ExitStatus => {
    const isMissing = systemCode(error) === "ENOENT" || !program;
    // `envtree A=secret cmd` is an easy slip.
    const name = typed.includes("=") ? "NAME=VALUE needs -v before it" : typed;
    say(isMissing ? `command not found: ${name}` : `cannot start ${name} (${systemCode(error)}).`);
    return isMissing ? 127 : 126;
  };
  try {
    const child = start(program, args, { env: environmentWith(variables), stdio });
    const ended = new Promise<ExitStatus>((resolve) => {
      child.on("error", (error) => resolve(failed(error)));
      child.on("exit", (code, signal) => resolve(signal ?? code ?? 1));
    });
    return { process: child, ended };
  } catch (error) {
    return { process: undefined, ended: Promise.resolve(failed(error)) };
  }
}

/** Calls `relay` for each signal, saying whether the child, which shares our process group, has had it already. */
export function onSignals(relay: (signal: NodeJS.Signals, reachedChild: boolean) => void): void {
  if (IS_WINDOWS) {
    // The console gives these to all of its processes.
    for (const signal of ["SIGINT", "SIGBREAK"] as const) process.on(signal, () => relay(signal, true));
    return;
  }
  const detector = new GroupSignalDetector();
  for (const signal of RELAYED_SIGNALS)
    process.on(signal, async () => relay(signal, await detector.wasSentToGroup(signal)));
}

/** Ends this process as the child ended. */
export async function exitLike(status: ExitStatus): Promise<number> {
  if (typeof status === "number") return status;
  if (!IS_WINDOWS) {
    // Removing the last listener restores the system's own action, which Node had changed for SIGPIPE and others.
    if (status !== "SIGKILL") process.on(status, () => {}).removeAllListeners(status);
    process.kill(process.pid, status);
  }
  // No signal can end a process on Windows, or a container's first one.
  return 128 + (await import("node:os")).constants.signals[status];
}
