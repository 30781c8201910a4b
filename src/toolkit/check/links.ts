import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { remember } from "../../core/support/memo";

/** Packages often link to one shared file. Its faults are reported once, at the file itself. */
export class Links {
  readonly #resolved = new Map<string, string>();

  constructor(private readonly disk: Disk) {}

  /** The file that a link leads to. Any other path is returned as it is. */
  resolve(file: string): string {
    return remember(this.#resolved, file, () => {
      const { entry, target } = this.disk.find(file) ?? {};
      if (!entry?.isSymbolicLink() || !target?.isFile()) return file;
      // A directory above it may be a link too, and the report keeps the spelling that the user gave.
      const directory = path.dirname(file);
      const real = fs.realpathSync(file);
      const spelled = path.resolve(directory, path.relative(fs.realpathSync(directory), real));
      return this.disk.isSameFile(spelled, real) ? spelled : real;
    });
  }
}
