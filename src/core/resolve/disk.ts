import fs from "node:fs";
import path from "node:path";
import { isAbsent, systemCode } from "../support/errors";
import { remember } from "../support/memo";
import { childPath } from "../support/paths";
import { readBytes, readTextOrBytes } from "../support/read-bytes";
import { decode } from "../syntax/decode";
import { type EnvFile, parseEnvFile, parseEnvText } from "./env-file";
import { Manifest } from "./manifest";

/** What is at a path. `target` is missing for a broken link, and both are when the path cannot be examined. */
export interface PathStatus {
  entry?: fs.Stats;
  target?: fs.Stats;
  /** A link that leads to nothing, or back to itself. */
  isBrokenLink?: boolean;
}

/** One evaluation's view of the file system: each path is examined once and each file read once. */
export class Disk {
  #found = new Map<string, PathStatus | undefined>();
  #files = new Map<string, EnvFile>();
  #manifests = new Map<string, Manifest | undefined>();
  #texts = new Map<string, string | undefined>();
  #listings = new Map<string, string[] | undefined>();

  /** A named pipe gives its content once, so `pipes` may carry that from one run to the next. */
  constructor(readonly pipes = new Map<string, Buffer>()) {}

  /** Lets bytes that are in no file, such as stdin's, be loaded under a path. */
  provide(file: string, bytes: Buffer): void {
    this.#found.set(file, {});
    this.pipes.set(file, bytes);
  }

  find(file: string): PathStatus | undefined {
    return remember(this.#found, file, examine);
  }

  /** Whether a file or a directory is there. */
  has(file: string): boolean {
    return this.find(file)?.entry !== undefined;
  }

  /** A directory is no file (`.env` is a common name for a Python virtualenv), but a broken link is one. */
  hasFile(file: string): boolean {
    const found = this.find(file);
    return found !== undefined && !found.target?.isDirectory();
  }

  /** Whether it is a file that is safe to read just to look: no pipe, and no link to nothing. */
  isOrdinaryFile(file: string): boolean {
    return this.find(file)?.target?.isFile() === true;
  }

  /** Whether another user may have planted the file: it is theirs, in a directory that anyone can write. */
  isUntrusted(file: string): boolean {
    const directoryMode = this.find(path.dirname(file))?.target?.mode ?? 0;
    return (directoryMode & 0o002) !== 0 && this.#belongsToOtherUser(file);
  }

  #belongsToOtherUser(file: string): boolean {
    const user = currentUser();
    const isForeign = (stats?: fs.Stats): boolean => stats !== undefined && stats.uid !== 0 && stats.uid !== user;
    const found = this.find(file);
    return user !== undefined && (isForeign(found?.entry) || isForeign(found?.target));
  }

  /** Where a link points, as it is written. */
  linkTarget(file: string): string {
    try {
      return fs.readlinkSync(file);
    } catch {
      return "nothing";
    }
  }

  isSameFile(first: string, second: string): boolean {
    const one = this.find(first)?.target;
    const other = this.find(second)?.target;
    if (first === second) return true;
    if (!one || !other || one.ino !== other.ino || one.dev !== other.dev) return false;
    // Windows' file numbers are too long for a double, so equal ones prove nothing.
    return process.platform !== "win32" || fs.realpathSync(first) === fs.realpathSync(second);
  }

  /** A small file of another tool, such as package.json, however it is encoded. One that cannot be read counts as absent. */
  text(file: string): string | undefined {
    return remember(this.#texts, file, () => {
      const stats = this.find(file)?.target;
      if (!stats?.isFile()) return undefined;
      try {
        const content = readTextOrBytes(file, stats);
        return typeof content === "string" ? content : decode(content).text;
      } catch {
        return undefined;
      }
    });
  }

  /** The sorted names of what a directory holds. Undefined if it cannot be listed. */
  namesIn(directory: string): readonly string[] | undefined {
    return remember(this.#listings, directory, () => {
      try {
        return fs.readdirSync(directory).sort();
      } catch {
        return undefined;
      }
    });
  }

  /** The package.json of a directory. */
  manifestIn(directory: string): Manifest | undefined {
    return remember(this.#manifests, directory, () => {
      const file = childPath(directory, "package.json");
      const text = this.text(file);
      return text === undefined ? undefined : new Manifest(file, text);
    });
  }

  envFile(file: string, encoding: string): EnvFile {
    return remember(this.#files, `${encoding}:${file}`, () => {
      const stats = this.find(file)?.target;
      if (this.pipes.has(file) || stats?.isFIFO())
        return parseEnvFile(file, remember(this.pipes, file, readBytes), encoding);
      const content = encoding === "utf8" ? readTextOrBytes(file, stats) : readBytes(file);
      return typeof content === "string" ? parseEnvText(file, content) : parseEnvFile(file, content, encoding);
    });
  }
}

/** Undefined where there are no user ids. Deno refuses to tell without --allow-sys, and then only root is trusted. */
function currentUser(): number | undefined {
  try {
    return process.geteuid?.();
  } catch {
    return 0;
  }
}

function examine(file: string): PathStatus | undefined {
  let entry: fs.Stats | undefined;
  try {
    entry = fs.lstatSync(file, { throwIfNoEntry: false });
    return entry && { entry, target: entry.isSymbolicLink() ? fs.statSync(file) : entry };
  } catch (error) {
    return !entry && isAbsent(error)
      ? undefined
      : { entry, isBrokenLink: entry && (isAbsent(error) || systemCode(error) === "ELOOP") };
  }
}
