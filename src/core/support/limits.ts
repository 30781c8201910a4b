import { EnvtreeError, type Place } from "./errors";

/** For one file, and for all expanded text together. */
export const MAX_SIZE = 16 * 2 ** 20;
export const MAX_REFERENCES = 1000;
export const MAX_NESTING = 32;
export const MAX_CHAIN = 500;
export const MAX_SEPARATORS = 100;

export function limitExceeded(message: string, place?: Place): EnvtreeError {
  return new EnvtreeError("LIMIT_EXCEEDED", message, place);
}

export function fileTooLarge(file: string): EnvtreeError {
  return limitExceeded("a file may hold at most 16 MiB. Keep large data in a file of its own.", { file });
}
