// Checks what callers hand to the editor.
import { EnvtreeError } from "../support/errors";
import { isRecord } from "../support/values";

/** What a key can be set to. Numbers and booleans become text, and objects JSON. Null and undefined are skipped. */
export type Value = string | number | boolean | bigint | object | null | undefined;

export function checkKey(key: string): void {
  if (typeof key === "string" && /^[\w.-]+$/.test(key) && key !== "__proto__") return;
  // Only the valid start is shown: the rest may be a value that was passed as part of the key.
  const start = /^[\w.-]*/.exec(String(key))?.[0];
  const message =
    key === "__proto__"
      ? 'dotenv cannot read the key "__proto__". Choose another name.'
      : `the key${start ? ` that starts "${start}"` : ""} is not valid. Use only ASCII letters, digits, "_", "." and "-".`;
  throw new EnvtreeError("INVALID_KEY", message);
}

/** A record's keys and values as text, all checked before any is used. */
export function textEntries(record: Readonly<Record<string, Value>>): [key: string, value: string][] {
  if (!isRecord(record) || record instanceof Map) {
    throw new EnvtreeError("INVALID_VALUE", "the changes must be a plain object of keys and values.");
  }
  const entries: [string, string][] = [];
  for (const key of Object.keys(record)) {
    const value = record[key];
    checkKey(key);
    if (value != null) entries.push([key, toText(key, value)]);
  }
  return entries;
}

function toText(key: string, value: NonNullable<Value>): string {
  if (typeof value === "string") return value;
  if (["number", "boolean", "bigint"].includes(typeof value)) return String(value);
  const json = value instanceof Map || value instanceof Set ? undefined : toJson(value);
  if (json === undefined) {
    throw new EnvtreeError("INVALID_VALUE", `the value of ${key} has no JSON form. Pass a string.`, { key });
  }
  // A Date or a URL is a string in JSON, and its quotes are not part of it.
  return json.startsWith('"') ? JSON.parse(json) : json;
}

function toJson(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}

export function checkCount(name: string, count: number): number {
  if (Number.isInteger(count) && count >= 0) return count;
  throw new EnvtreeError("INVALID_OPTION", `the option "${name}" must be a whole number from 0 up.`);
}

/** A misspelled option such as `dryrun` must not be passed over in silence. */
export function checkOptionNames(options: object, names: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new EnvtreeError("INVALID_OPTION", `the options must be an object with any of: ${names.join(", ")}.`);
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new EnvtreeError("INVALID_OPTION", `there is no option "${unknown}". The options: ${names.join(", ")}.`);
}

/** A lone string would be taken letter by letter. */
export function checkList(name: string, given: string | readonly string[]): readonly string[] {
  const list: unknown[] = [given].flat();
  if (list.every((item) => typeof item === "string")) return list;
  throw new EnvtreeError("INVALID_OPTION", `the option "${name}" must be a list of strings.`);
}

export function keyNotFound(key: string): EnvtreeError {
  checkKey(key);
  return new EnvtreeError("KEY_NOT_FOUND", `there is no key ${key}. Check its spelling.`, { key });
}
