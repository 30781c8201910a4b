import type { Disk } from "../../core/resolve/disk";
import { remember } from "../../core/support/memo";
import { type Package, packageAt, RUNTIME_FIELDS } from "./package";

export interface Dependency {
  name: string;
  /** The directory of the package that lists it. */
  dependent: string;
  isDev: boolean;
}

/** Which of a workspace's packages depends on which. */
export class PackageGraph {
  readonly directories: Set<string>;
  readonly #byName: Map<string, Package>;
  readonly #disk: Disk;
  readonly #dependencies = new Map<string, Package[]>();
  #dependents: Map<string, Package[]> | undefined;

  /** The root comes first. `unlisted` has, by directory, the dependencies that no manifest names. */
  constructor(
    readonly packages: Package[],
    disk: Disk,
    private readonly unlisted = new Map<string, Set<Package>>(),
  ) {
    this.#byName = new Map(packages.map((one) => [one.name, one]));
    this.#disk = disk;
    this.directories = new Set(packages.map(({ directory }) => directory));
  }

  named(name: string): Package | undefined {
    return this.#byName.get(name);
  }

  /** The workspace packages that a package depends on, nearest first. A dependency's own devDependencies are left out. */
  dependenciesOf(directory: string): Package[] {
    return remember(this.#dependencies, directory, () => this.dependenciesExcept(directory, () => false));
  }

  /** The same, without the dependencies that `isLeftOut` picks, and what only those lead to. */
  dependenciesExcept(directory: string, isLeftOut: (dependency: Dependency) => boolean): Package[] {
    const kept = (dependent: string, isDev: boolean): Package[] =>
      (isDev
        ? this.#listedBy(dependent, ["devDependencies"])
        : [...this.#listedBy(dependent, RUNTIME_FIELDS), ...(this.unlisted.get(dependent) ?? [])]
      ).filter(({ name }) => !isLeftOut({ name, dependent, isDev }));
    const found = new Set([...kept(directory, false), ...kept(directory, true)]);
    for (const one of found) for (const next of kept(one.directory, false)) found.add(next);
    return [...found].filter((one) => one.directory !== directory);
  }

  dependentsOf(directory: string): Package[] {
    if (!this.#dependents) {
      this.#dependents = new Map();
      for (const one of this.packages)
        for (const used of this.dependenciesOf(one.directory))
          remember(this.#dependents, used.directory, () => []).push(one);
    }
    return this.#dependents.get(directory) ?? [];
  }

  #listedBy(directory: string, fields: string[]): Package[] {
    return packageAt(directory, this.#disk)
      .dependencies(fields)
      .flatMap((name) => this.named(name) ?? []);
  }
}
