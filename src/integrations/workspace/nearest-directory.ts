import { findUpStop, findUpSync } from "find-up";

/** The first directory that passes the test, from `start` up to `top` or to the top of the file system. */
export function nearestDirectory(
  start: string,
  isWanted: (directory: string) => unknown,
  top?: string,
): string | undefined {
  let found: string | undefined;
  // find-up would ask the file system again about a path that the matcher returns.
  const match = (directory: string): typeof findUpStop | undefined => {
    if (isWanted(directory)) found = directory;
    return found ? findUpStop : undefined;
  };
  findUpSync(match, { cwd: start, stopAt: top });
  return found;
}
