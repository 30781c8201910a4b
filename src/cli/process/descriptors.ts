// The file descriptors above stderr that our parent gave us, such as `3>log` or the IPC channel of a fork.
// Node marks them to be closed when it starts a program, so they must be found and named.
import type { ChildProcess, IOType, StdioOptions } from "node:child_process";
import fs from "node:fs";

/** Where the system keeps a higher one open, it reaches the command without our help. On macOS, Node closes them all. */
const HIGHEST_DESCRIPTOR = process.platform === "darwin" ? Number.POSITIVE_INFINITY : 255;
/** Elsewhere there is no telling the runtime's own descriptors from those that it was given. */
const IS_NODE_ON_UNIX = process.platform !== "win32" && !process.versions.bun && !process.versions.deno;

/** Node's private handle of the IPC channel. */
interface ChannelHandle {
  fd: number;
  readStop(): void;
}

/** Undefined without a channel, on Windows, and in a runtime that has no such handle. */
function channelHandle(): ChannelHandle | undefined {
  const key =
    process.channel && Object.getOwnPropertySymbols(process).find((one) => one.description === "kChannelHandle");
  const handle: ChannelHandle | undefined = key && Reflect.get(process, key);
  return IS_NODE_ON_UNIX && handle?.readStop ? handle : undefined;
}

/** Leaves the parent's messages in the channel, for the command to read. It must run before the event loop first turns. */
export function pauseChannel(): void {
  channelHandle()?.readStop();
}

export class InheritedDescriptors {
  /** Those that are a copy of a filtered stream, each with 1 for stdout or 2 for stderr. */
  readonly outputCopies = new Map<number, number>();
  readonly #numbers = IS_NODE_ON_UNIX ? findInherited() : [];
  readonly #channel = channelHandle();
  /** Where the channel itself cannot be handed on, its messages are. */
  readonly #isRelayed = process.connected && !this.#channel;

  /** With `isForRestarts`, they stay open for the next start. */
  constructor(private readonly isForRestarts: boolean) {}

  /** The command's `stdio`: these three streams, and then each of ours under its own number. */
  stdioWith(streams: (IOType | number)[]): StdioOptions {
    const stdio: (IOType | number | "ipc")[] = [...streams];
    for (const number of this.#channel ? [...this.#numbers, this.#channel.fd] : this.#numbers) {
      // Under --redact, a copy of stdout such as `3>&1` must not be a way around the filter.
      const original = [1, 2].find((at) => streams[at] !== "inherit" && isSameFile(at, number));
      if (original) this.outputCopies.set(number, original);
      stdio[number] = (original && streams[original]) ?? number;
    }
    return [...Array.from(stdio, (one) => one ?? "ignore"), ...(this.#isRelayed ? (["ipc"] as const) : [])];
  }

  /** What tells the command of the channel. Node has removed these from our own environment. */
  get variables(): Record<string, string> {
    if (!this.#channel) return {};
    const isJson = Object.getOwnPropertySymbols(this.#channel).some(({ description }) => description === "kJSONBuffer");
    return { NODE_CHANNEL_FD: String(this.#channel.fd), NODE_CHANNEL_SERIALIZATION_MODE: isJson ? "json" : "advanced" };
  }

  /** Call it once the command has started. Our copies are closed, so that the parent sees the command close its own. */
  handOver(child: ChildProcess): void {
    if (this.#isRelayed) relayMessages(child, !this.isForRestarts);
    if (this.isForRestarts) return;
    // One that follows a descriptor of Node's own may belong to a debugger or a preloaded module, which still uses it.
    for (const [at, number] of this.#numbers.entries())
      if (number === at + 3 && number !== this.#channel?.fd) fs.closeSync(number);
    if (this.#channel) process.disconnect();
  }
}

function relayMessages(child: ChildProcess, isLast: boolean): void {
  // With a callback, a message to a process that has just gone is dropped and is no error.
  const toChild: NodeJS.MessageListener = (message, handle) => child.send(message as object, handle, () => {});
  const endChild = (): void => void (child.connected && child.disconnect());
  process.on("message", toChild).on("disconnect", endChild);
  child.on("message", (message, handle) => process.send?.(message, handle, undefined, () => {}));
  child.on("disconnect", () => {
    process.off("message", toChild).off("disconnect", endChild);
    if (isLast && process.connected) process.disconnect();
  });
}

/**
 * Node's own descriptors are its event queues, which are no kind of file, and pipes of which it holds both ends. It
 * opens a queue first and always takes the lowest free number, so whatever lies below that was given to us.
 */
function findInherited(): number[] {
  const open = listOpen();
  const isQueue = ({ mode }: fs.Stats): boolean => !(mode & fs.constants.S_IFMT) || mode === fs.constants.S_IFIFO;
  const firstOwn = Math.min(...open.flatMap(([number, stats]) => (number > 2 && isQueue(stats) ? number : [])));
  let firstFree = firstOwn;
  for (const [number] of open) if (number === firstFree) firstFree++;
  const isOwnPipe = (number: number, stats: fs.Stats): boolean => {
    // Only Linux gives the two ends of a pipe one inode, and shows their direction in the permissions of a link.
    // Elsewhere the number must tell. It matters on macOS, where handing a pipe on makes it blocking for us too.
    if (process.platform !== "linux")
      return !stats.nlink && number < firstFree && ![0, 1, 2].some((stream) => isSameFile(stream, number));
    const ends = open.flatMap(([end, other]) => (other.isFIFO() && other.ino === stats.ino ? end : []));
    const directions = new Set(ends.map((end) => fs.lstatSync(`/dev/fd/${end}`).mode));
    return directions.size === 2 && ends.every((end) => end > firstOwn);
  };
  const isOwn = (number: number, stats: fs.Stats): boolean =>
    isQueue(stats) || (stats.isFIFO() && isOwnPipe(number, stats));
  return open.flatMap(([number, stats]) => (number > 2 && (number < firstOwn || !isOwn(number, stats)) ? number : []));
}

function listOpen(): [number, fs.Stats][] {
  const attempt = <Result>(action: () => Result[]): Result[] => {
    try {
      return action();
    } catch {
      // The system has no /dev/fd, or this is the descriptor by which it was listed.
      return [];
    }
  };
  return attempt(() => fs.readdirSync("/dev/fd"))
    .map(Number)
    .sort((one, other) => one - other)
    .flatMap((number) =>
      number > HIGHEST_DESCRIPTOR ? [] : attempt((): [number, fs.Stats][] => [[number, fs.fstatSync(number)]]),
    );
}

function isSameFile(first: number, second: number): boolean {
  const [one, other] = [first, second].map((number) => fs.fstatSync(number, { bigint: true }));
  return one?.ino === other?.ino && one?.dev === other?.dev;
}
