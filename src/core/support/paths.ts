import path from "node:path";
import { nodeOs, nodeUrl } from "./built-ins";
import { EnvtreeError, systemCode } from "./errors";

/** Whether this is a file: URL. It goes by shape, as jsdom and other sandboxes bring a `URL` class of their own. */
export function isFileUrl(given: unknown): given is URL {
  const url = given as Partial<URL> | null | undefined;
  return url?.protocol === "file:" && typeof url.href === "string";
}

/** An absolute path from what a user gave: a path from `base`, one from `~`, or a file URL. */
export function absolutePath(given: string | URL, base = ""): string {
  if (typeof given !== "string") return pathOfUrl(given.href);
  if (given.startsWith("file://")) return pathOfUrl(given);
  // A later "no such file" would show it, with any secret in its query.
  if (given.includes("://") && /^\s*https?:/i.test(given)) {
    throw new EnvtreeError("INVALID_OPTION", "a web address was given in place of a file. Download it first.");
  }
  const isFromHome = given === "~" || given.startsWith("~/") || given.startsWith(`~${path.sep}`);
  if (isFromHome) return path.join(nodeOs().homedir(), given.slice(1));
  if (path.isAbsolute(given) || path.isAbsolute(base)) return path.resolve(base, given);
  // `path.resolve` alone would ask the real process, and not the `process.cwd` that a test has replaced.
  return path.resolve(process.cwd(), base, given);
}

/** The URL is never shown, as it may hold a password. */
function pathOfUrl(url: string): string {
  let file: string;
  try {
    file = nodeUrl().fileURLToPath(url);
  } catch (error) {
    const fault = systemCode(error) === "ERR_INVALID_FILE_URL_HOST" ? "names a host" : "is malformed";
    throw invalidUrl(fault);
  }
  if (file.includes("\0")) throw invalidUrl("is malformed");
  return path.resolve(file);
}

function invalidUrl(fault: string): EnvtreeError {
  const remedy = "Give a plain path, or an absolute one after three slashes, as in file:///app/.env.";
  return new EnvtreeError("INVALID_OPTION", `a file: URL ${fault}. ${remedy}`);
}

/** Whether `file` is the directory or lies below it. Both are absolute. */
export function isWithin(directory: string, file: string): boolean {
  // Only Windows needs the slow way, which ignores case. A scan asks this for every file.
  if (path.sep === "/") return file === directory || file.startsWith(directory === "/" ? "/" : `${directory}/`);
  const relative = path.relative(directory, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

/** The directories from `top` down to `directory`, or only the latter if it lies outside. */
export function pathDown(top: string, directory: string): string[] {
  const isBelow = isWithin(top, directory) && !isWithin(directory, top);
  return isBelow ? [...pathDown(top, path.dirname(directory)), directory] : [directory];
}

/** A relative path with `/` between its parts on every system, as git, globs and stored files have it. */
export function slashedPath(from: string, file: string): string {
  return path.relative(from, file).replaceAll(path.sep, "/");
}

/** Accepts one item where a list is allowed. */
export function toList<Item>(given: Item | readonly Item[] | undefined): Item[] {
  return [given || []].flat() as Item[];
}

export function isHome(directory: string): boolean {
  return [process.env.HOME, process.env.USERPROFILE].includes(directory);
}

/**
 * The path of an entry of a directory that is already absolute and normal. A walk asks for dozens of these, and
 * `path.resolve` would go through each a character at a time.
 */
export function childPath(directory: string, name: string): string {
  return directory.endsWith(path.sep) ? directory + name : directory + path.sep + name;
}
