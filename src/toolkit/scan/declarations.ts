// The keys that the examples on a directory's walk declare, in any mode.
import type { Disk } from "../../core/resolve/disk";
import { resolveSettings } from "../../core/resolve/options/settings";
import type { Options } from "../../core/resolve/options/types";
import { exampleFilesIn } from "../../core/resolve/scope/example-files";
import { remember } from "../../core/support/memo";
import { choicesOnWalk, innerExampleFolder } from "../../integrations/workspace/examples/examples";
import { unnamedExamplesIn } from "../../integrations/workspace/examples/unnamed";
import type { Package } from "../../integrations/workspace/package";
import { packageAt } from "../../integrations/workspace/package";
import { type Contract, ContractCache, contractIn, contractOf, type Field } from "../contract/contract";
import { type PackageReads, usageOf } from "./package-reads";
import { hostedProgramAt } from "./source/hosts";

export interface DeclaredKeys {
  /** The nearest example that applies in the present mode. */
  nearest: string | undefined;
  /** Where the walk starts. */
  home: string;
  /** The `example` option names the example. */
  isNamed: boolean;
  keys: Set<string>;
  fieldOf(key: string): Field | undefined;
}

export class Declarations {
  readonly #cache = new ContractCache();
  readonly #byPackage = new Map<string, DeclaredKeys>();
  readonly #byWalk = new Map<string, DeclaredKeys>();

  constructor(
    readonly options: Options,
    readonly disk: Disk,
    /** With these, a package without an example may turn out to use that of another. */
    readonly reads?: PackageReads,
  ) {}

  /** One for each example on the walks of these packages, or met before. */
  examplesOf(packages: { directory: string }[]): Contract[] {
    for (const { directory } of packages) this.at(directory);
    return [...this.#cache.files.values()];
  }

  /** The keys that a package's reads are compared with. */
  at(directory: string): DeclaredKeys {
    return remember(this.#byPackage, directory, () => {
      const { disk, reads } = this;
      if (this.#onWalkOf(directory).isNamed) return this.#onWalkOf(directory);
      const home =
        innerExampleFolder(directory, disk) ??
        (reads && ownerOfSharedExample(directory, reads, (one) => this.#onWalkOf(one).keys));
      return this.#onWalkOf(home ?? directory);
    });
  }

  #onWalkOf(directory: string): DeclaredKeys {
    return remember(this.#byWalk, directory, () => {
      const settings = resolveSettings({ ...this.options, cwd: directory }, { disk: this.disk });
      const choices = choicesOnWalk(settings);
      // Source has no mode: a key that only .env.production.example lists is declared all the same.
      const others = choices.flatMap(({ skipped }) => skipped.map(({ file }) => ({ ...settings, example: file })));
      const { examples = [] } = hostedProgramAt(directory, this.disk) ?? {};
      const contracts = [
        ...[settings, ...others].map((one) => contractOf(one, this.#cache)),
        ...examples.map((file) => contractIn(this.disk.envFile(file, settings.encoding), this.#cache)),
      ];
      return {
        nearest: choices.flatMap(({ taken }) => taken)[0]?.file,
        home: directory,
        isNamed: Boolean(settings.example),
        keys: new Set(contracts.flatMap(({ fields }) => [...fields.keys()])),
        fieldOf: (key) =>
          contracts.find(({ fields }) => fields.has(key))?.fields.get(key) ?? oddlyNamed(key, contracts),
      };
    });
  }
}

/** A script that gives a program its environment through envtree. `envtree check` and its kind start none. */
const LOADS_ENVIRONMENT =
  /(?<![^\s"'=])envtree(?:\/load\b|$|\s+(?!\s|(?:check|explain|scan|sync|types|find-leaks|fmt|(?:en|de)crypt|rotate)\b))/;

export function loadsEnvironment(directory: string, disk: Disk): boolean {
  return Object.values(packageAt(directory, disk).scripts).some((line) => LOADS_ENVIRONMENT.test(line));
}

/** The packages in whose environment a library runs. None if its own scripts load one too. */
export function hostsOf(directory: string, { graph, disk }: PackageReads): Package[] {
  return loadsEnvironment(directory, disk) ? [] : graph.dependentsOf(directory);
}

/** A contract takes `# port=80` for prose. When the source reads `port`, it is a declaration. */
function oddlyNamed(key: string, contracts: Contract[]): Field | undefined {
  if (/^[A-Z_][A-Z\d_]*$/.test(key)) return undefined;
  const line = new RegExp(`^# ?${key.replaceAll(".", "\\.")}=`, "m");
  for (const { path, text } of contracts.flatMap(({ files }) => files)) {
    const at = text.search(line);
    if (at >= 0)
      return { key, file: path, line: text.slice(0, at).split("\n").length, description: "", commented: true };
  }
  return undefined;
}

/** Fewer keys than this may be shared by chance. */
const FEWEST_SHARED = 3;

/**
 * For an application without an example: the package whose example is plainly written for it too, as when a server
 * loads the web app's files. Most of that example's keys are read here, and not there.
 */
function ownerOfSharedExample(
  directory: string,
  reads: PackageReads,
  keysDeclaredAt: (directory: string) => Set<string>,
): string | undefined {
  const { graph, disk } = reads;
  const hasOwn = exampleFilesIn(directory, disk).length || unnamedExamplesIn(directory, disk).length;
  if (hasOwn || graph.dependentsOf(directory).length) return undefined;
  const inherited = keysDeclaredAt(directory);
  const keysReadBy = (reader: string): string[] => [...usageOf(reads.sourcesOf(reader)).keys()];
  const readHere = graph.directories.has(directory) ? keysReadBy(directory).filter((key) => !inherited.has(key)) : [];
  return [...graph.directories].find((owner) => {
    if (readHere.length < FEWEST_SHARED || !exampleFilesIn(owner, disk).length) return false;
    const declared = new Set([...keysDeclaredAt(owner)].filter((key) => !inherited.has(key)));
    const isMost = ({ length }: string[]): boolean => length >= FEWEST_SHARED && length > declared.size / 2;
    const shared = readHere.filter((key) => declared.has(key));
    if (!isMost(shared)) return false;
    const readThere = new Set(keysReadBy(owner));
    return isMost(shared.filter((key) => !readThere.has(key)));
  });
}
