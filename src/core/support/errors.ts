import { conceal } from "./printable";

/** Why a call failed. Codes are stable; docs/codes.md explains each. */
export type ErrorCode =
  | "INVALID_OPTION"
  | "STRICT"
  | "REQUIRED_VARIABLE"
  | "LIMIT_EXCEEDED"
  | "FILE_NOT_FOUND"
  | "FILE_UNREADABLE"
  | "FILE_EXISTS"
  | "FILE_PROTECTED"
  | "FILE_READ_ONLY"
  | "WRITE_FAILED"
  | "LOCK_TIMEOUT"
  | "INVALID_KEY"
  | "INVALID_VALUE"
  | "UNSAFE_EDIT"
  | "KEY_NOT_FOUND"
  | "KEY_EXISTS"
  | "INVALID_SECTION"
  | "INVALID_DIRECTIVE"
  | "INVALID_LINE"
  | "BACKUP_NOT_FOUND"
  | "INVALID_ENV"
  | "INVALID_CONTRACT"
  | "INVALID_WORKSPACE"
  | "INVALID_CONFIG"
  | "INVALID_BASELINE"
  | "DECRYPTION_FAILED"
  | "FETCH_FAILED"
  | "SECRET_UNAVAILABLE"
  | "FRAMEWORK_NOT_FOUND"
  | "USAGE";

/** Where something is. Lines and columns count from 1. */
export interface Place {
  /** The absolute path of the file. */
  file?: string;
  /** The line, from 1. */
  line?: number;
  /** The column, from 1. */
  column?: number;
  /** The key that it concerns. */
  key?: string;
}

const BRAND = Symbol.for("envtree.error");

/**
 * Every error that envtree throws. Its message never holds a value.
 *
 * @example
 * if (error instanceof EnvtreeError && error.code === "STRICT") process.exit(1);
 */
export class EnvtreeError extends Error {
  static {
    // Node shows the class's name for an uncaught error, and a bundler renames the class.
    Object.defineProperty(EnvtreeError, "name", { value: "EnvtreeError" });
  }

  /** Always `EnvtreeError`. */
  override name = "EnvtreeError";
  /** Why the call failed. */
  readonly code: ErrorCode;
  /** The message without the file and line before it. */
  declare readonly reason: string;
  /** The file that it concerns. */
  declare readonly file?: string;
  /** The line in that file, from 1. */
  declare readonly line?: number;
  /** The column in that line, from 1. */
  declare readonly column?: number;
  /** The key that it concerns. */
  declare readonly key?: string;

  constructor(code: ErrorCode, message: string, place: Place = {}, cause?: unknown) {
    super(withPlace(place, conceal(message)), cause === undefined ? undefined : { cause });
    this.code = code;
    for (const field of ["file", "line", "column"] as const) {
      if (place[field] !== undefined) Object.assign(this, { [field]: place[field] });
    }
    if (place.key) Object.assign(this, { key: conceal(place.key) });
    Object.defineProperties(this, { [BRAND]: { value: true }, reason: { value: conceal(message) } });
  }

  // Each entry bundles its own copy of this class, so the prototype chain cannot answer.
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must keep the ordinary test
    if (this !== EnvtreeError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === "object" && value !== null && BRAND in value;
  }
}

/** Puts `file:line:column: `, or as much of it as is known, before a message. */
export function withPlace({ file, line, column }: Place, message: string): string {
  const where = file ? [file, line, column].filter(Boolean).join(":") : line && `line ${line}`;
  return where ? `${where}: ${message}` : message;
}

/** The `ENOENT`-style code of a failed system call. */
export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Whether a system call failed only because nothing is at the path. */
export function isAbsent(error: unknown): boolean {
  const code = systemCode(error);
  return code === "ENOENT" || code === "ENOTDIR" || code === "ENAMETOOLONG";
}

/** Undefined where a step fails with one of our errors. Any other error is a bug, and is thrown. */
export function unlessFailing<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof EnvtreeError) return undefined;
    throw error;
  }
}

/** Names the file in the errors of code that sees only its text. */
export function inFile<Result>(file: string | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EnvtreeError) || error.file) throw error;
    const { code, reason, line, column, key, cause } = error;
    throw new EnvtreeError(code, reason, { file, line, column, key }, cause);
  }
}
