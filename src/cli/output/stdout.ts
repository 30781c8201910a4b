// Data goes to stdout, messages to stderr. The streams are touched only when used, as opening one costs start-up time.
import { type Place, systemCode } from "../../core/support/errors";
import { slashedPath } from "../../core/support/paths";
import { conceal, printable } from "../../core/support/printable";
import { say } from "../../core/support/stderr";

let isListening = false;

/** For data that was asked for, such as a value or a file: nothing in it is masked. Gives the exit code of success. */
export function write(data: string | Uint8Array): 0 {
  if (!isListening) process.stdout.on("error", onWriteError);
  isListening = true;
  process.stdout.write(data);
  return 0;
}

function onWriteError(error: Error): void {
  // The reader has had enough, as with `| head`.
  if (systemCode(error) === "EPIPE") return;
  say(`cannot write the output (${systemCode(error)}).`);
  process.exit(1);
}

/** For a report: a key that is probably a pasted secret is masked. */
export function print(lines: string | string[]): 0 {
  return write(
    [lines]
      .flat()
      .map((line) => `${conceal(line)}\n`)
      .join(""),
  );
}

export function printJson(data: unknown): 0 {
  return print(JSON.stringify(data, null, 2));
}

/** With `/` on Windows too, so that a path can be pasted into any shell. */
export function shortPath(file: string, from = process.cwd()): string {
  return printable(slashedPath(from, file) || ".");
}

export function shortPlace({ file, line, column }: Place, from?: string): string {
  return [file && shortPath(file, from), line, column].filter(Boolean).join(":");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
