import type { Disk } from "../../core/resolve/disk";
import { loadJsoncParser } from "../../core/support/libraries";
import { isRecord } from "../../core/support/values";

/** The fields of another tool's JSON file, which may have comments. Undefined if it is missing or holds no object. */
export function jsonFields(file: string, disk: Disk): Record<string, unknown> | undefined {
  const text = disk.text(file);
  const fields: unknown = text && loadJsoncParser().parse(text);
  return isRecord(fields) ? fields : undefined;
}
