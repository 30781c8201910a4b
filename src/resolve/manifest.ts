import path from "node:path";
import type { Disk } from "./disk";
import { isRecord } from "./options";

export interface Manifest {
  file: string;
  text: string;
}

export function manifestIn(directory: string, disk: Disk): Manifest | undefined {
  const file = path.join(directory, "package.json");
  const text = disk.text(file);
  return text === undefined ? undefined : { file, text };
}

/** The fields of a package.json, or undefined if it is not valid JSON. */
export function fieldsOf({ text }: Manifest): Record<string, unknown> | undefined {
  try {
    const fields: unknown = JSON.parse(text.trimStart());
    return isRecord(fields) ? fields : {};
  } catch {
    return undefined;
  }
}
