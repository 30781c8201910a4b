// The modes and the states of the disk in which scripts are compared. Other checkouts have files that this one lacks.

import fs from "node:fs";
import path from "node:path";
import { USUAL_MODES } from "../../../core/resolve/options/mode";
import { remember } from "../../../core/support/memo";
import { isWithin } from "../../../core/support/paths";
import { exampleAt } from "../../../integrations/workspace/examples/examples";
import type { OldCall } from "../loaders/loader";
import type { Repository } from "../repository";
import { namedFiles } from "./old-files";
import { anyManifestStats, type Overlay, PlannedDisk, realPathOf } from "./planned-disk";

/** The mode in a name such as `.env.staging` or `.env.staging.local`. */
export function modeInName(file: string): string | undefined {
  return /^\.env\.(?!(?:local|defaults|bak|backup|old|orig)$)([\w-]+)(?:\.local)?$/.exec(path.basename(file))?.[1];
}

export class Scenarios {
  readonly modes: string[];
  /** The missing files that an example describes or the repository names, with the example's text where there is one. */
  readonly #expected = new Map<string, string>();
  /** A disk remembers what it has read, and most scripts of a repository name the same files. */
  readonly #disks = new Map<string, PlannedDisk[]>();
  readonly #stats: fs.Stats | undefined;

  /** `planned` holds what init is about to write. */
  constructor(
    { root, examples, envFiles, mentionedFiles, members, disk }: Repository,
    calls: OldCall[],
    private readonly planned: Overlay,
  ) {
    this.#stats = anyManifestStats(members);
    const named = calls.flatMap((call) => namedFiles({ ...call, cascade: undefined }));
    const described = [...examples, ...[...planned.keys()].filter((file) => path.basename(file) !== "package.json")]
      .map((file) => exampleAt(file, { mode: "development" }))
      .sort((one, other) => other.preference - one.preference);
    for (const file of [...named, ...mentionedFiles].filter((one) => isWithin(root.directory, one)))
      this.#expectIfMissing(file, "");
    for (const { file, realFile } of described)
      this.#expectIfMissing(realFile, planned.get(file) ?? disk.text(file) ?? "");

    // A file that a script names with -e, such as .env.ci, is not taken for a mode's.
    const modeFiles = [...envFiles, ...described.map(({ realFile }) => realFile)].filter(
      (file) => !named.includes(file),
    );
    const scripts = members.flatMap((member) => Object.values(member.scripts)).join("\n");
    this.modes = [
      ...new Set([
        ...USUAL_MODES,
        ...modeFiles.flatMap((file) => modeInName(file) ?? []),
        ...(scripts.match(/(?<=\bNODE_ENV=["']?)[\w-]+/g) ?? []),
        ...calls.flatMap(({ cascade }) => cascade?.text.match(/^[\w-]+$/) ?? []),
      ]),
    ];
  }

  /** The disk as it is, with every expected file, and with all but the call's own, as on a machine that lacks those. */
  disksFor(ownFiles: string[]): PlannedDisk[] {
    return remember(this.#disks, ownFiles.join("\0"), () => this.#newDisksFor(ownFiles));
  }

  #newDisksFor(ownFiles: string[]): PlannedDisk[] {
    const own = ownFiles.map(realPathOf);
    const missing = own.filter((file) => !fs.existsSync(file));
    const overlays: [string, string | undefined][][] = [
      [],
      [...missing.map((file): [string, string] => [file, ""]), ...this.#expected],
      [...this.#expected, ...own.map((file): [string, undefined] => [file, undefined])],
    ];
    return overlays
      .slice(0, own.length ? undefined : 2)
      .map((overlay) => new PlannedDisk(new Map([...overlay, ...this.planned]), this.#stats));
  }

  #expectIfMissing(file: string, text: string): void {
    if (!fs.existsSync(file)) this.#expected.set(realPathOf(file), text);
  }
}
