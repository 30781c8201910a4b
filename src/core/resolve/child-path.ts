import path from "node:path";

/**
 * The path of an entry of a directory that is already absolute and normal. A walk asks for dozens of these, and
 * `path.resolve` would go through each a character at a time.
 */
export function childPath(directory: string, name: string): string {
  return directory.endsWith(path.sep) ? directory + name : directory + path.sep + name;
}
