// The one walk down a directory tree. Its callers say which directories to enter.
import fs from "node:fs";
import path from "node:path";
import { unreadable } from "../../core/support/read-bytes";

/** What to do about a directory that cannot be listed. If it returns, the directory counts as empty. */
type OnUnreadable = (directory: string, error: unknown) => void;

export const skipUnreadable: OnUnreadable = () => {};

const failOnUnreadable: OnUnreadable = (directory, error) => {
  throw unreadable(directory, error);
};

/** Shows `visit` each entry below a directory, depth first and by name. It enters those for which `visit` returns true. */
export function walkTree(
  directory: string,
  visit: (file: string, entry: fs.Dirent) => boolean,
  onUnreadable = failOnUnreadable,
): void {
  for (const entry of entriesOf(directory, onUnreadable)) {
    const file = path.join(directory, entry.name);
    if (visit(file, entry)) walkTree(file, visit, onUnreadable);
  }
}

export function entriesOf(directory: string, onUnreadable: OnUnreadable): fs.Dirent[] {
  try {
    return fs.readdirSync(directory, { withFileTypes: true }).sort((one, other) => (one.name < other.name ? -1 : 1));
  } catch (error) {
    onUnreadable(directory, error);
    return [];
  }
}
