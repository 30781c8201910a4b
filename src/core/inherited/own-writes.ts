// What the loads of this process have written to an environment, whichever entry made them.
import { processWide, remember } from "../support/memo";
import { type Shell, shellFrom, shellOf, type Variables } from "./shell";

export type Writes = Map<string, { value: string | undefined; previous: string | undefined }>;

/** For each key, the last value that a load wrote, and the one that stood there before any load. */
export function writesOfAll(target: Variables = process.env): Writes {
  const byTarget = processWide("writes", () => new WeakMap<object, Writes>());
  return remember(byTarget, target, () => new Map());
}

/** A variable as it was before these writes. If someone has changed it since, their value counts. */
export function beforeWrite(writes: Writes, key: string, value: string | undefined): string | undefined {
  const write = writes.get(key);
  return write && write.value === value ? write.previous : value;
}

/** The environment as it would be without these writes, or by default without any load. */
export function shellBefore(target: Variables = process.env, writes = writesOfAll(target)): Shell {
  const present = shellOf(target);
  return shellFrom(
    (key) => beforeWrite(writes, key, present(key)),
    () => [...new Set([...present.keys(), ...writes.keys()])],
  );
}
