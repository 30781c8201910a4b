// `run --redact`: the command's stdout and stderr pass through a redactor each.
import type { ChildProcess, IOType } from "node:child_process";
import fs from "node:fs";
import { Socket } from "node:net";
import type { Duplex, Readable, Writable } from "node:stream";
import { setTimeout as pause } from "node:timers/promises";
import type { Evaluation } from "../../core/resolve/evaluate";
import { openPipes } from "../../core/safe-writes/pipes";
import { fetchedValuesOf } from "../../core/secrets/stores/fetched-values";
import { systemCode } from "../../core/support/errors";
import { say } from "../../core/support/stderr";
import { Matcher } from "../../toolkit/leaks/matching/matcher";
import { PiecewiseSearch } from "../../toolkit/leaks/matching/piecewise-search";
import { redactingStream, secretsForOutput } from "../../toolkit/leaks/redactor";

/** Stands between the command's output and ours. */
export interface OutputFilter {
  /** For stdin, stdout and stderr. */
  stdio: (IOType | number)[];
  variables: Record<string, string>;
  /** Resolves when the last output has been passed on. `copies` are the further descriptors of stdout and stderr. */
  relay(child: ChildProcess | undefined, exited: Promise<unknown>, copies: Map<number, number>): Promise<void>;
}

/** After the command has ended, output that is still open this much later belongs to a process that it left behind. */
const OUTPUT_GRACE_PERIOD = 200;

export function redactedOutput(evaluation: Evaluation): OutputFilter {
  const { settings, resolution } = evaluation;
  const shellKeys = [...Object.keys(settings.processEnv ?? process.env), ...Object.keys(resolution.env)];
  const secrets = secretsForOutput(settings, shellKeys, fetchedValuesOf(evaluation));
  const matcher = new Matcher(secrets);
  const pipes = openPipes(2);

  /** Resolves when all of the output has been handed on, or nobody reads it any more. */
  const relay = async (source: Readable, target: Writable, exited: Promise<unknown>): Promise<void> => {
    const search = new PiecewiseSearch(matcher);
    const redactor = redactingStream(search);
    const written = pipeThrough(source, redactor, target);
    await Promise.race([written, exited.then(() => pause(OUTPUT_GRACE_PERIOD, undefined, { ref: false }))]);
    if (!source.destroyed) {
      const { relayInBackground } = await import("./background-relay");
      await relayInBackground({ source, redactor, target, search, secrets });
    }
    await written;
  };

  return {
    stdio: ["inherit", ...(pipes?.map(({ writing }) => writing) ?? (["pipe", "pipe"] as const))],
    variables: colourVariables({ ...process.env, ...resolution.env }),
    async relay(child, exited, copies) {
      for (const { writing } of pipes ?? []) fs.closeSync(writing);
      const opened = pipes?.map(({ reading }) => new Socket({ fd: reading, readable: true, writable: false }));
      // Descriptors can share a true pipe, but Node gives each a socket of its own.
      const sources = opened ? [undefined, ...opened] : (child?.stdio ?? []);
      await Promise.all(
        [[1, 1], [2, 2], ...copies].map(([number = 0, original]) => {
          const source = sources[number] as Readable | null | undefined;
          return source && relay(source, original === 1 ? process.stdout : process.stderr, exited);
        }),
      );
    },
  };
}

/** The command sees a pipe, so it is told what our terminal can show. */
function colourVariables({ NO_COLOR, FORCE_COLOR }: Record<string, string | undefined>): Record<string, string> {
  if (!process.stdout.isTTY || NO_COLOR || FORCE_COLOR !== undefined) return {};
  const level = [1, 4, 8, 24].indexOf(process.stdout.getColorDepth());
  return level > 0 ? { FORCE_COLOR: String(level), CLICOLOR_FORCE: "1" } : {};
}

function pipeThrough(source: Readable, redactor: Duplex, target: Writable): Promise<void> {
  source.on("error", () => {}).on("close", () => redactor.end());
  source.pipe(redactor, { end: false }).pipe(target, { end: false });
  return new Promise((resolve) => {
    const finish = (): void => {
      target.off("error", onWriteError);
      resolve();
    };
    // Closing our end gives the command the SIGPIPE that it would have had.
    const onWriteError = (error: Error): void => {
      reportLostOutput(error);
      source.destroy();
      target.on("error", () => {});
      finish();
    };
    target.on("error", onWriteError);
    redactor.on("end", () => target.write("", (error) => error || finish()));
  });
}

/** The command's own write succeeded, so it cannot know of a full disk. A reader that has had enough is no fault. */
function reportLostOutput(error: Error): void {
  const code = systemCode(error);
  if (code === "EPIPE" || code === "ECONNRESET") return;
  say(`cannot write the output (${code}).`);
  process.once("exit", () => {
    process.exitCode ||= 1;
  });
}
