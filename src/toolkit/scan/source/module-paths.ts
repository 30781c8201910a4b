// Which file of the repository an import names. It needs no install and no build.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { remember } from "../../../core/support/memo";
import { isRecord } from "../../../core/support/values";
import { jsonFields } from "../../../integrations/workspace/json-fields";
import type { PackageGraph } from "../../../integrations/workspace/package-graph";
import { CUSTOMARY_ALIASES, isSourceFile } from "./file-kinds";

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mjs", ".cjs", ".mts", ".cts"];
const BUILT_EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;
const BUILT_DIRECTORY = /^(?:\.\/)?(?:dist|build|lib|out)\/(?:(?:esm|cjs|commonjs|src|types)\/)?/;

interface Aliases {
  baseUrl?: string;
  paths?: Record<string, unknown>;
  /** The directory of the tsconfig.json that has the paths. */
  pathsFrom?: string;
}

export class ModulePaths {
  readonly #disk: Disk;
  readonly #graph: PackageGraph;
  readonly #found = new Map<string, string | undefined>();
  readonly #aliases = new Map<string, Aliases>();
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
    const {
      baseUrl,
      paths,
      pathsFrom = owner,
    } = {
      ...this.#aliasesIn(path.join(owner, "jsconfig.json")),
      ...this.#aliasesIn(path.join(owner, "tsconfig.json")),
    };
    // Frameworks set these aliases in files that they generate, which a fresh clone lacks.
    const customary = CUSTOMARY_ALIASES.flatMap(([alias, folder]) =>
      specifier.startsWith(`${alias}/`) ? folder + specifier.slice(alias.length) : [],
    );
    return [
      ...mapped(paths, specifier).map((target) => path.resolve(baseUrl ?? pathsFrom, target)),
      ...(baseUrl ? [path.join(baseUrl, specifier)] : []),
      ...sourcesOf(mapped(this.#disk.manifestIn(owner)?.fields?.imports, specifier), owner),
      ...customary.flatMap((rest) => ["src", "app", ""].map((folder) => path.join(owner, folder, rest))),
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
    for (const parent of stringsIn(config.extends).filter((name) => name.startsWith(".")))
      Object.assign(aliases, this.#aliasesIn(path.join(directory, parent.replace(/(?:\.json)?$/, ".json"))));
    const { baseUrl, paths } = isRecord(config.compilerOptions) ? config.compilerOptions : ({} as Aliases);
    if (typeof baseUrl === "string") aliases.baseUrl = path.resolve(directory, baseUrl);
    return isRecord(paths) ? Object.assign(aliases, { paths, pathsFrom: directory }) : aliases;
  }

  #inWorkspace(specifier: string): string[] {
    const [, name = "", rest = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
    const directory = this.#graph.named(name)?.directory;
    if (!directory) return [];
    const { exports, source, module, main } = this.#disk.manifestIn(directory)?.fields ?? {};
    const hasSubpaths = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith("."));
    const targets = [
      ...mapped(hasSubpaths ? exports : { ".": exports }, `.${rest}`),
      ...(rest ? [] : stringsIn([source, module, main])),
    ];
    return sourcesOf([...targets, `.${rest}`, `./src${rest}`], directory);
  }

  #firstFile(candidates: string[]): string | undefined {
    for (const candidate of candidates) {
      const found = remember(this.#found, candidate, () => {
        const stem = candidate.replace(BUILT_EXTENSION, "");
        const files = [stem, path.join(candidate, "index")].flatMap((start) =>
          EXTENSIONS.map((ending) => start + ending),
        );
        return [candidate, ...files].find((file) => isSourceFile(file) && this.#disk.find(file)?.target?.isFile());
      });
      if (found) return found;
    }
    return undefined;
  }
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
