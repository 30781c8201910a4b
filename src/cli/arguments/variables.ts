// Adds variables to a copy of the environment. Windows ignores the case of their names, and a plain object does not.
import type { Variables } from "../../core/inherited/shell";

/** A copy of `process.env` with these variables set. On Windows `path` replaces `Path`, and either name reads it. */
export function environmentWith(variables: Variables): Variables {
  if (process.platform !== "win32") return { ...process.env, ...variables };
  const merged: Variables = {};
  const spellings = new Map<string, string>();
  const spelled = (name: string | symbol): string | symbol =>
    (typeof name === "string" && spellings.get(name.toUpperCase())) || name;
  for (const [name, value] of [...Object.entries(process.env), ...Object.entries(variables)]) {
    if (!spellings.has(name.toUpperCase())) spellings.set(name.toUpperCase(), name);
    merged[spelled(name) as string] = value;
  }
  return new Proxy(merged, {
    get: (target, name) => Reflect.get(target, spelled(name)),
    has: (target, name) => Reflect.has(target, spelled(name)),
    getOwnPropertyDescriptor: (target, name) => Reflect.getOwnPropertyDescriptor(target, spelled(name)),
  });
}
