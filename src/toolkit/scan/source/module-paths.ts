// Which file of the repository an import names. It needs no install and no build.
import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { defaultWalk } from "../../../core/resolve/walk";
import { remember } from "../../../core/support/memo";
import { isRecord } from "../../../core/support/values";
import { jsonFields } from "../../../integrations/workspace/json-fields";
import { nearestPackage } from "../../../integrations/workspace/package";
import type { PackageGraph } from "../../../integrations/workspace/package-graph";
import { CUSTOMARY_ALIASES, isSourceFile } from "./file-kinds";

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mjs", ".cjs", ".mts", ".cts"];
const BUILT_EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;
/** It stands for the directory of the tsconfig.json that is in use, even in a file that this one extends. */
const CONFIG_DIR = /^\$\{configDir\}/;
const BUILT_DIRECTORY = /^(?:\.\/)?(?:dist|build|lib|out)\/(?:(?:esm|cjs|commonjs|src|types)\/)?/;

/** A path of a tsconfig.json, as it is written there. */
interface ConfiguredPath<Value> {
  value: Value;
  /** The directory of the file that sets it. */
  from: string;
}

interface Aliases {
  baseUrl?: ConfiguredPath<string>;
  paths?: ConfiguredPath<Record<string, unknown>>;
}

export class ModulePaths {
  readonly #disk: Disk;
  readonly #graph: PackageGraph;
  readonly #found = new Map<string, string | undefined>();
  readonly #aliases = new Map<string, Aliases>();
  readonly #configs = new Map<string, string[]>();
  readonly #owners = new Map<string, string | undefined>();

  constructor(disk: Disk, graph: PackageGraph) {
    this.#disk = disk;
    this.#graph = graph;
  }

  /** Undefined for a package from a registry. */
  fileOf(specifier: string, from: string): string | undefined {
    const directory = path.dirname(from);
    if (specifier.startsWith(".")) return this.#firstFile([path.join(directory, specifier)]);
    const owner = this.#ownerOf(directory) ?? directory;
    return remember(this.#found, `${specifier}\0${owner}`, () =>
      this.#firstFile([...this.#aliased(specifier, owner), ...this.#inWorkspace(specifier)]),
    );
  }

  /** The nearest directory with a tsconfig.json, a jsconfig.json or a package.json. */
  #ownerOf(directory: string): string | undefined {
    return remember(this.#owners, directory, () => {
      const names = ["tsconfig.json", "jsconfig.json", "package.json"];
      if (names.some((name) => this.#disk.has(path.join(directory, name)))) return directory;
      return path.dirname(directory) === directory ? undefined : this.#ownerOf(path.dirname(directory));
    });
  }

  #aliased(specifier: string, owner: string): string[] {
    // Frameworks set these aliases in files that they generate, which a fresh clone lacks.
    const customary = CUSTOMARY_ALIASES.flatMap(([alias, folder]) =>
      specifier.startsWith(`${alias}/`) ? folder + specifier.slice(alias.length) : [],
    );
    return [
      ...this.#configsOf(owner).flatMap((config) => this.#aliasedBy(config, specifier)),
      ...sourcesOf(mapped(this.#disk.manifestIn(owner)?.fields?.imports, specifier), owner),
      ...customary.flatMap((rest) => ["src", "app", ""].map((folder) => path.join(owner, folder, rest))),
    ];
  }

  /** A tsconfig.json often only refers to others, such as tsconfig.app.json. Those of other packages do not apply here. */
  #configsOf(owner: string): string[] {
    return remember(this.#configs, owner, () => {
      const configs = new Set(["tsconfig.json", "jsconfig.json"].map((name) => path.join(owner, name)));
      for (const config of configs) {
        for (const reference of stringsIn(jsonFields(config, this.#disk)?.references)) {
          const file = this.#firstConfig([path.resolve(path.dirname(config), reference)]);
          if (file && nearestPackage(path.dirname(file), this.#disk) === nearestPackage(owner, this.#disk))
            configs.add(file);
        }
      }
      return [...configs];
    });
  }

  #aliasedBy(config: string, specifier: string): string[] {
    const { baseUrl, paths } = this.#aliasesIn(config);
    const resolve = (from: string, target: string): string =>
      path.resolve(
        from,
        target.replace(CONFIG_DIR, () => path.dirname(config)),
      );
    const base = baseUrl && resolve(baseUrl.from, baseUrl.value);
    return [
      ...(paths ? mapped(paths.value, specifier).map((target) => resolve(base ?? paths.from, target)) : []),
      ...(base ? [path.join(base, specifier)] : []),
    ];
  }

  #aliasesIn(file: string): Aliases {
    const known = this.#aliases.get(file);
    if (known) return known;
    // This ends the recursion of a file that extends itself.
    const aliases: Aliases = {};
    this.#aliases.set(file, aliases);
    const config = jsonFields(file, this.#disk);
    if (!config) return aliases;
    const directory = path.dirname(file);
    for (const name of stringsIn(config.extends)) {
      const parent = this.#extendedConfig(name, directory);
      if (parent) Object.assign(aliases, this.#aliasesIn(parent));
    }
    const { baseUrl, paths } = isRecord(config.compilerOptions) ? config.compilerOptions : {};
    if (typeof baseUrl === "string") aliases.baseUrl = { value: baseUrl, from: directory };
    if (isRecord(paths)) aliases.paths = { value: paths, from: directory };
    return aliases;
  }

  /** A package of the workspace is found without an install. */
  #extendedConfig(specifier: string, from: string): string | undefined {
    if (specifier.startsWith(".") || path.isAbsolute(specifier))
      return this.#firstConfig([path.resolve(from, specifier)]);
    const [name, rest] = splitSpecifier(specifier);
    const directory = this.#graph.named(name)?.directory ?? installedAt(name, from, this.#disk);
    if (!directory) return undefined;
    const { exports, tsconfig } = this.#disk.manifestIn(directory)?.fields ?? {};
    const targets = [...exported(exports, rest), ...(rest ? [] : stringsIn(tsconfig)), `.${rest}`];
    return this.#firstConfig(targets.map((target) => path.join(directory, target)));
  }

  #firstConfig(candidates: string[]): string | undefined {
    return candidates
      .flatMap((candidate) => [candidate, `${candidate}.json`, path.join(candidate, "tsconfig.json")])
      .find((file) => file.endsWith(".json") && this.#disk.hasFile(file));
  }

  #inWorkspace(specifier: string): string[] {
    const [name, rest] = splitSpecifier(specifier);
    const directory = this.#graph.named(name)?.directory;
    if (!directory) return [];
    const { exports, source, module, main } = this.#disk.manifestIn(directory)?.fields ?? {};
    const targets = [...exported(exports, rest), ...(rest ? [] : stringsIn([source, module, main]))];
    return sourcesOf([...targets, `.${rest}`, `./src${rest}`], directory);
  }

  #firstFile(candidates: string[]): string | undefined {
    for (const candidate of candidates) {
      const found = remember(this.#found, candidate, () => {
        const stem = candidate.replace(BUILT_EXTENSION, "");
        const files = [stem, path.join(candidate, "index")].flatMap((start) =>
          EXTENSIONS.map((ending) => start + ending),
        );
        return [candidate, ...files].find((file) => isSourceFile(file) && this.#disk.isOrdinaryFile(file));
      });
      if (found) return found;
    }
    return undefined;
  }
}

/** The real directory of an installed dependency. */
export function installedAt(dependency: string, from: string, disk: Disk): string | undefined {
  const candidates = defaultWalk(from, disk).directories.map((one) => path.join(one, "node_modules", dependency));
  const found = candidates.find((directory) => disk.find(directory)?.target?.isDirectory());
  return found && fs.realpathSync(found);
}

function splitSpecifier(specifier: string): [packageName: string, subpath: string] {
  const [, name = "", rest = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  return [name, rest];
}

function exported(exports: unknown, subpath: string): string[] {
  const hasSubpaths = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith("."));
  return mapped(hasSubpaths ? exports : { ".": exports }, `.${subpath}`);
}

/** A package's entry points often name what its build makes of `src`, and the source is preferred to that. */
function sourcesOf(targets: string[], directory: string): string[] {
  return targets
    .flatMap((target) => [target.replace(BUILT_DIRECTORY, "src/"), target])
    .map((one) => path.join(directory, one));
}

/** What a table such as `paths` or `exports` gives for a name. Its keys may hold one `*`, and the longest start wins. */
function mapped(table: unknown, name: string): string[] {
  if (!isRecord(table)) return [];
  if (Object.hasOwn(table, name)) return stringsIn(table[name]);
  const keys = Object.keys(table).sort((one, other) => other.indexOf("*") - one.indexOf("*"));
  return keys.flatMap((key) => {
    const [start = "", end] = key.split("*");
    if (end === undefined || !name.startsWith(start) || !name.endsWith(end)) return [];
    const middle = name.slice(start.length, name.length - end.length);
    return stringsIn(table[key]).map((target) => target.replaceAll("*", () => middle));
  });
}

function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value ? Object.values(value).flatMap(stringsIn) : [];
}
