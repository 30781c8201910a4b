import type { Disk } from "../../core/resolve/disk";
import { memoized, remember } from "../../core/support/memo";

/** Memoizes a function of a directory, separately for each `Disk`. */
export function oncePerDisk<Result>(
  compute: (directory: string, disk: Disk) => Result,
): (directory: string, disk: Disk) => Result {
  const resultsOf = memoized((_: Disk) => new Map<string, Result>());
  return (directory, disk) => remember(resultsOf(disk), directory, () => compute(directory, disk));
}
