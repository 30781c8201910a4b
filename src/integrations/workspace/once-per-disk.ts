import type { Disk } from "../../core/resolve/disk";
import { memoized, remember } from "../../core/support/memo";

/** A question about a directory that is answered once for each view of the file system, however many steps ask it. */
export function oncePerDisk<Answer>(
  ask: (directory: string, disk: Disk) => Answer,
): (directory: string, disk: Disk) => Answer {
  const answersOf = memoized((_: Disk) => new Map<string, Answer>());
  return (directory, disk) => remember(answersOf(disk), directory, () => ask(directory, disk));
}
