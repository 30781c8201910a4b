import path from "node:path";
import { toList } from "../support/paths";
import { readSettings } from "./options/settings";
import { invalidOption } from "./options/table";
import type { Bounds } from "./options/types";

/**
 * The walk alone: the absolute paths of these files in the nearest directory that has any of them.
 *
 * @example
 * lookup("tsconfig.json"); // ["/repo/tsconfig.json"]
 */
export function lookup(names: string | readonly string[], bounds?: Bounds): string[] {
  const wanted = toList(names);
  if (!wanted.length || !wanted.every((name) => name && typeof name === "string")) {
    throw invalidOption("names", "a file name or a list of them");
  }
  const { walk, disk } = readSettings(bounds);
  for (const [depth, directory] of walk.directories.entries()) {
    const found = wanted
      .map((name) => path.resolve(directory, name))
      .filter((file) => disk.hasFile(file) && !(depth && disk.isUntrusted(file)));
    if (found.length) return found;
  }
  return [];
}
