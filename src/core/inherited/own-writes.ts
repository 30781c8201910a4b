// What the loads of this process have written to an environment, whichever entry made them.
import { processWide, remember } from "../support/memo";

export type Writes = Map<string, { value: string | undefined; previous: string | undefined }>;

/** For each key, the last value that a load wrote, and the one that stood there before any load. */
export function writesOfAll(target: object): Writes {
  const byTarget = processWide("writes", () => new WeakMap<object, Writes>());
  return remember(byTarget, target, () => new Map());
}

/** A variable as it was before these writes. A value that someone changed since it was written is theirs. */
export function beforeWrite(writes: Writes, key: string, value: string | undefined): string | undefined {
  const write = writes.get(key);
  return write && write.value === value ? write.previous : value;
}
