// The file system as it will be, or as it is on someone else's machine.
import fs from "node:fs";
import { Disk, type PathStatus } from "../../../core/resolve/disk";
import { type EnvFile, parseEnvText } from "../../../core/resolve/env-file";
import { tryRealPath } from "../../../core/safe-writes/system";
import { remember } from "../../../core/support/memo";
import { readBytes, unreadable } from "../../../core/support/read-bytes";
import type { Package } from "../../../integrations/workspace/package";

/** By real path, the text that a file is taken to have. Undefined takes it to be missing. */
export type Overlay = ReadonlyMap<string, string | undefined>;

/** A path that cannot be followed stands for itself. */
export const realPathOf = (file: string): string => tryRealPath(file) ?? file;

export function anyManifestStats(members: Package[]): fs.Stats | undefined {
  const manifest = members.find((member) => member.manifest)?.manifest;
  return manifest ? fs.statSync(manifest) : undefined;
}

export class PlannedDisk extends Disk {
  readonly #realPaths = new Map<string, string>();
  readonly #plannedFiles = new Map<string, EnvFile>();

  /** `stats` are those of any ordinary file, and stand in for those of a planned one. */
  constructor(
    private readonly overlay: Overlay,
    private readonly stats: fs.Stats | undefined,
  ) {
    super();
  }

  real(file: string): string {
    return remember(this.#realPaths, file, realPathOf);
  }

  override find(file: string): PathStatus | undefined {
    if (!this.overlay.has(this.real(file))) return super.find(file);
    return this.#planned(file) === undefined ? undefined : { entry: this.stats, target: this.stats };
  }

  override isSameFile(first: string, second: string): boolean {
    return this.real(first) === this.real(second);
  }

  override text(file: string): string | undefined {
    return this.#planned(file) ?? super.text(file);
  }

  override envFile(file: string, encoding: string): EnvFile {
    const text = this.#planned(file);
    if (text !== undefined) return remember(this.#plannedFiles, file, () => parseEnvText(file, text));
    if (!this.find(file)) throw unreadable(file, { code: "ENOENT" });
    // Reading a named pipe would take its content from the program that it is meant for, or wait for ever.
    return super.find(file)?.target?.isFIFO() ? parseEnvText(file, "") : super.envFile(file, encoding);
  }

  /** The file as the old tools read it: as UTF-8, whatever it is. */
  plainText(file: string): string {
    return this.#planned(file) ?? (super.find(file)?.target?.isFile() ? readBytes(file).toString() : "");
  }

  #planned(file: string): string | undefined {
    return this.overlay.get(this.real(file));
  }
}
