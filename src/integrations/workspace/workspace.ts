// The one model of a repository. It is read once for each `Disk`, so any step may ask for it.

import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { EnvtreeError } from "../../core/support/errors";
import { remember } from "../../core/support/memo";
import { slashedPath } from "../../core/support/paths";
import { exampleDirectories } from "./examples/directories";
import { oncePerDisk } from "./once-per-disk";
import { Package, packageAt } from "./package";
import { PackageGraph } from "./package-graph";
import { invalidWorkspace } from "./package-list/declaration";
import { type Layout, type LayoutKind, layoutAround } from "./package-list/layout";
import { aliasImportsUnder, isNxRoot } from "./package-list/nx";
import { type PackageManager, packageManagerIn } from "./package-manager";

export class Workspace {
  readonly kind: LayoutKind;
  readonly root: Package;
  /** By directory, without the root. */
  readonly packages: Package[];
  /** The root, then the packages. */
  readonly all: Package[];
  readonly #disk: Disk;
  readonly #byDirectory: Map<string, Package>;
  #graph: PackageGraph | undefined;
  #withExamples: Package[] | undefined;

  constructor({ kind, root, members }: Layout, disk: Disk) {
    const directories = [...new Set(members)].filter((directory) => directory !== root).sort();
    this.kind = kind;
    this.root = packageAt(root, disk);
    this.packages = directories.map((directory) => packageAt(directory, disk));
    this.all = [this.root, ...this.packages];
    this.#disk = disk;
    this.#byDirectory = new Map(this.all.map((one) => [one.directory, one]));
  }

  /** Whether it has packages that belong together, as opposed to one package or several projects that share a repository. */
  get isMonorepo(): boolean {
    return this.kind === "declared" || this.kind === "nx";
  }

  get manager(): PackageManager {
    return packageManagerIn(this.root.directory, this.#disk);
  }

  /** Which package depends on which. */
  get graph(): PackageGraph {
    this.#graph ??= new PackageGraph(this.all, this.#disk, this.#unlistedDependencies());
    return this.#graph;
  }

  /** The directories that hold an example, by path. One that is no package, such as `docker`, is named by its path. */
  get withExamples(): Package[] {
    this.#withExamples ??= exampleDirectories(this, this.#disk).map((directory) => {
      const name = slashedPath(this.root.directory, directory);
      const isPackage = this.#byDirectory.has(directory);
      return isPackage ? packageAt(directory, this.#disk) : new Package(directory, this.#disk, name);
    });
    return this.#withExamples;
  }

  /** Every directory that `--workspace` visits, by path: the root, the packages, and the others with an example. */
  get places(): Package[] {
    return [...new Set([...this.all, ...this.withExamples])].sort((a, b) => (a.directory < b.directory ? -1 : 1));
  }

  /** The innermost package that holds a path. */
  packageOf(file: string): Package | undefined {
    const parent = path.dirname(file);
    return this.#byDirectory.get(file) ?? (parent === file ? undefined : this.packageOf(parent));
  }

  #unlistedDependencies(): Map<string, Set<Package>> {
    const { directory } = this.root;
    const found = new Map<string, Set<Package>>();
    for (const { file, target } of isNxRoot(directory, this.#disk) ? aliasImportsUnder(directory, this.#disk) : []) {
      const [user, used] = [this.packageOf(file), this.packageOf(target)];
      // The root's own files are scripts and configs, and what they import is not thereby a library.
      if (user && used && user !== used && user !== this.root && used !== this.root)
        remember(found, user.directory, () => new Set<Package>()).add(used);
    }
    return found;
  }
}

const layoutOf = oncePerDisk(layoutAround);
const workspaces = new WeakMap<Layout, Workspace>();

/** The workspace that `cwd` is in. A single package is the root of its own. It throws if the list of packages is malformed. */
export function workspaceAround(cwd: string, disk: Disk): Workspace {
  const layout = layoutOf(cwd, disk);
  return remember(workspaces, layout, () => new Workspace(layout, disk));
}

/** For `--workspace`: it throws where there are no packages, so that an empty run cannot pass. */
export function workspaceOf(cwd: string, disk: Disk): Workspace {
  const { kind, members, listedIn } = layoutOf(cwd, disk);
  if (listedIn && !members.length)
    throw invalidWorkspace(listedIn, "this workspace has no packages. Check its patterns.");
  if (kind !== "none") return workspaceAround(cwd, disk);
  throw new EnvtreeError("INVALID_WORKSPACE", `${cwd} is in no package and no git repository. Leave out --workspace.`);
}

/** For work on one package, which a malformed list of the others must not stop. */
export function workspaceIfReadable(cwd: string, disk: Disk): Workspace | undefined {
  try {
    return workspaceAround(cwd, disk);
  } catch (error) {
    if (error instanceof EnvtreeError && error.code === "INVALID_WORKSPACE") return undefined;
    throw error;
  }
}
