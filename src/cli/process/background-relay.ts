// A process that the command left behind may write long after we have ended. Closing its pipe would kill it, and
// waiting would hold up our caller. So a process of ours goes on redacting that pipe until its last writer is gone.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { Socket } from "node:net";
import type { Duplex, Readable, Writable } from "node:stream";
import { json } from "node:stream/consumers";
import { setTimeout as pause } from "node:timers/promises";
import { type KnownSecret, Matcher } from "../../toolkit/leaks/matching/matcher";
import { PiecewiseSearch } from "../../toolkit/leaks/matching/piecewise-search";
import { redactingStream } from "../../toolkit/leaks/redactor";

const POLL_INTERVAL = 25;
const SOURCE_DESCRIPTOR = 3;
/** More than the pipe and our buffers hold, so that what comes after it is not the ended command's. */
const LAST_OUTPUT_BYTES = 2 ** 19;

interface Relay {
  source: Readable;
  redactor: Duplex;
  target: Writable;
  search: PiecewiseSearch;
  secrets: KnownSecret[];
}

/** It goes through stdin, as other users can see a process's arguments. */
interface Handover {
  secrets: KnownSecret[];
  /** In base64. */
  held: string;
  covered: number;
  /** What was read and not yet searched, in base64. */
  unread: string;
}

export async function relayInBackground({ source, redactor, target, search, secrets }: Relay): Promise<void> {
  await writePending(source, redactor, target);
  if (source.destroyed) return;

  const { held, covered } = search.handOver();
  const unread: Buffer = source.read() ?? Buffer.alloc(0);
  const handover: Handover = { secrets, held: held.toString("base64"), covered, unread: unread.toString("base64") };
  const script = `import(${JSON.stringify(import.meta.url)}).then((relay) => relay.continueRelay())`;
  // Outside our process group and directory, so that it lasts as long as the writer and holds nothing else open.
  const relay = spawn(process.execPath, ["-e", script], {
    stdio: ["pipe", target, "ignore", source],
    cwd: "/",
    env: {},
    detached: true,
    windowsHide: true,
  });
  source.destroy();
  relay.on("error", () => {}).unref();
  if (relay.stdin) await once(relay.stdin.end(JSON.stringify(handover)), "finish").catch(() => {});
}

/** What is on its way must be written first, or the output would change order. */
async function writePending(source: Readable, redactor: Duplex, target: Writable): Promise<void> {
  const isWriting = (): boolean => redactor.writableLength + redactor.readableLength + target.writableLength > 0;
  let bytes = 0;
  const count = (chunk: Buffer): void => {
    bytes += chunk.length;
  };
  source.on("data", count);
  // A writer that is quicker than our reader never leaves a gap, so this wait has a bound.
  while (!source.destroyed && (source.readableLength || isWriting()) && bytes < LAST_OUTPUT_BYTES)
    await pause(POLL_INTERVAL);
  source.off("data", count).unpipe(redactor);
  while (!source.destroyed && isWriting()) await pause(POLL_INTERVAL);
}

/** What the background process runs. It imports this file by its address, which only a dynamic import keeps whole. */
export async function continueRelay(): Promise<void> {
  const { secrets, held, covered, unread } = (await json(process.stdin)) as Handover;
  const search = new PiecewiseSearch(new Matcher(secrets), { held: Buffer.from(held, "base64"), covered });
  const source = new Socket({ fd: SOURCE_DESCRIPTOR, readable: true, writable: false });
  const redactor = redactingStream(search);
  redactor.write(unread, "base64");
  source.pipe(redactor).pipe(process.stdout);
  process.stdout.on("error", () => source.destroy());
}
