// What differs between the systems that the tests run on.
import { expect, TestRunner } from "vitest";

export const isWindows = process.platform === "win32";
export const isWine = isWindows && "WINELOADER" in process.env;
export const isLinux = process.platform === "linux";

/** Skips the rest of the running test, and has the report say what it lacks. */
export function needs(what, isThere) {
  if (!isThere) TestRunner.getCurrentTest().context.skip(`needs ${what}`);
}

/** What a file's mode is expected to be. Windows has none to compare. */
export const unixMode = (mode) => (isWindows ? expect.any(Number) : mode);
