import fs from "node:fs";
import { EnvtreeError, isAbsent, systemCode } from "./errors";
import { fileTooLarge, MAX_SIZE } from "./limits";

const PIPE_CHUNK = 65536;

/** Reads a file or pipe with one open, and stops at the size limit before the memory is spent. */
export function readBytes(file: string): Buffer {
  try {
    const descriptor = fs.openSync(file, "r");
    try {
      return readDescriptor(descriptor, file);
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    throw error instanceof EnvtreeError ? error : unreadable(file, error);
  }
}

/**
 * The text of an ordinary file that is plain UTF-8, and the bytes of any other.
 * Reading text is one native call, while reading bytes first makes Node compile code for about a millisecond.
 */
export function readTextOrBytes(file: string, stats: fs.Stats | undefined): string | Buffer {
  if (!stats?.isFile() || !stats.size || stats.size > MAX_SIZE) return readBytes(file);
  let text: string;
  try {
    // By path, as mock-fs cannot read a descriptor as text.
    text = fs.readFileSync(file, "utf8");
  } catch (error) {
    throw unreadable(file, error);
  }
  const isPlain = !text.includes("\ufffd") && !text.includes("\0") && !text.startsWith("\ufeff");
  return isPlain ? text : readBytes(file);
}

function readDescriptor(descriptor: number, file: string): Buffer {
  const { size } = fs.fstatSync(descriptor);
  if (size > MAX_SIZE) throw fileTooLarge(file);
  // A pipe has no size, and a file may grow, so only a read of nothing marks the end.
  let buffer = Buffer.allocUnsafe(size ? size + 1 : PIPE_CHUNK);
  let length = 0;
  for (;;) {
    const count = fs.readSync(descriptor, buffer, length, buffer.length - length, null);
    if (count === 0) return buffer.subarray(0, length);
    length += count;
    if (length > MAX_SIZE) throw fileTooLarge(file);
    if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 2, MAX_SIZE + 1));
  }
}

export async function readStream(stream: AsyncIterable<Buffer>, name: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_SIZE) throw fileTooLarge(name);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The names in a directory. One that is not there has none. */
export function namesIn(directory: string): string[] {
  try {
    return fs.readdirSync(directory);
  } catch (error) {
    if (isAbsent(error)) return [];
    throw unreadable(directory, error);
  }
}

/** Whether a path is a file that this user may run. */
export function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

export function unreadable(file: string, cause: unknown): EnvtreeError {
  if (isAbsent(cause)) return new EnvtreeError("FILE_NOT_FOUND", "no such file. Check the path.", { file }, cause);
  const advice = systemCode(cause) === "EISDIR" ? "It is a directory." : "Check its permissions.";
  return new EnvtreeError("FILE_UNREADABLE", `cannot be read (${systemCode(cause)}). ${advice}`, { file }, cause);
}
