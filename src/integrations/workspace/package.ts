// One package: what its manifest says about its scripts, its dependencies and its tools.
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { repositoryRoot } from "../../core/resolve/git/repository";
import { isRecord } from "../../core/support/values";
import { toolsAmong } from "../tools/all-tools";
import type { Tool } from "../tools/tool";
import { jsonFields } from "./json-fields";
import { nearestDirectory } from "./nearest-directory";
import { oncePerDisk } from "./once-per-disk";
import { readYaml } from "./package-list/declaration";

export const RUNTIME_FIELDS = ["dependencies", "optionalDependencies", "peerDependencies"];
const DEPENDENCY_FIELDS = [...RUNTIME_FIELDS, "devDependencies"];

/** Only `name` and `directory` are own properties, so a report may spread a package. */
export class Package {
  /** From its manifest, else its directory's. */
  readonly name: string;
  /** For a linked package, the link's target: that is the working directory of its scripts. */
  readonly directory: string;
  readonly #disk: Disk;
  #scripts: Record<string, string> | undefined;
  #tools: Tool[] | undefined;

  constructor(directory: string, disk: Disk, nameIfUnnamed = path.basename(directory)) {
    const name = manifestFields(directory, disk)?.name ?? jsonFields(path.join(directory, "project.json"), disk)?.name;
    this.name = typeof name === "string" && name ? name : nameIfUnnamed;
    this.directory = directory;
    this.#disk = disk;
  }

  /** The path of its package.json, if it has one. */
  get manifest(): string | undefined {
    return this.#disk.manifestIn(this.directory)?.file;
  }

  /** Empty if it has no manifest, or one that cannot be parsed. */
  get fields(): Record<string, unknown> {
    return manifestFields(this.directory, this.#disk) ?? {};
  }

  get scripts(): Record<string, string> {
    this.#scripts ??= textsIn(this.fields.scripts);
    return this.#scripts;
  }

  /** The names of what it depends on, by default in any way. */
  dependencies(fields = DEPENDENCY_FIELDS): string[] {
    return fields.flatMap((field) => Object.keys(textsIn(this.fields[field])));
  }

  /** The range of versions that it asks for. */
  rangeOf(name: string, fields = ["dependencies", "devDependencies"]): string | undefined {
    return fields.map((field) => textsIn(this.fields[field])[name]).find((range) => typeof range === "string");
  }

  /** The version in its own node_modules, else the range that it asks for. */
  versionOf(name: string): string | undefined {
    const installed = this.#disk.manifestIn(path.join(this.directory, "node_modules", name))?.fields?.version;
    return typeof installed === "string" ? installed : this.rangeOf(name);
  }

  /** The tools that it uses. A directory without a manifest, such as an Nx project, has those of the package around it. */
  get tools(): Tool[] {
    this.#tools ??= toolsAmong((nearestPackage(this.directory, this.#disk) ?? this).dependencies());
    return this.#tools;
  }
}

export const packageAt = oncePerDisk((directory, disk) => new Package(directory, disk));

/** The package that a directory is, or lies in. */
export const nearestPackage = oncePerDisk((directory, disk): Package | undefined => {
  if (disk.manifestIn(directory)) return packageAt(directory, disk);
  const hasManifest = (one: string): unknown => disk.manifestIn(one) ?? manifestFields(one, disk);
  const found = nearestDirectory(directory, hasManifest, repositoryRoot(directory, disk));
  return found === undefined ? undefined : packageAt(found, disk);
});

/** The fields of a package.json, or of pnpm's package.yaml. Of a package.json5, only the name is read. */
const manifestFields = oncePerDisk((directory, disk): Record<string, unknown> | undefined => {
  const manifest = disk.manifestIn(directory);
  if (manifest) return manifest.fields;
  const yaml = readYaml(path.join(directory, "package.yaml"), disk);
  if (isRecord(yaml)) return yaml;
  const json5 = disk.text(path.join(directory, "package.json5"));
  return json5 === undefined ? undefined : { name: /[{,\s]["']?name["']?\s*:\s*["']([^"']+)/.exec(json5)?.[1] };
});

function textsIn(record: unknown): Record<string, string> {
  const entries = Object.entries(isRecord(record) ? record : {});
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}
