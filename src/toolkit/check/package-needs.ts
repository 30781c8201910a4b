// Which keys of the examples a package must be given.
import path from "node:path";
import type { Settings } from "../../core/resolve/options/settings";
import { isWithin } from "../../core/support/paths";
import type { Contract } from "../contract/contract";
import { needOf, type PackageReads, usageOf } from "../scan/package-reads";
import { isSystemKey } from "../scan/system-keys";

/**
 * A package must be given every key of its own example. It must be given a farther example's key if it reads that key,
 * or if it has no example of its own. Its source is read only when the answer depends on it.
 */
export class PackageNeeds {
  /** The nearest directory of the walk with a package.json or an example. */
  readonly directory: string;
  readonly hasOwnExample: boolean;
  readonly #isExampleNamed: boolean;
  #readsWholeContract: boolean | undefined;
  #keysRead: Set<string> | undefined;

  constructor(
    { walk, disk, cwd, example }: Settings,
    private readonly contract: Contract,
    private readonly source: PackageReads,
  ) {
    const nearest = contract.files[0] && path.dirname(contract.files[0].path);
    this.directory = walk.directories.find((one) => one === nearest || disk.manifestIn(one)) ?? cwd;
    this.#isExampleNamed = Boolean(example);
    this.hasOwnExample = this.directory === nearest;
  }

  isAbovePackage(file: string): boolean {
    return !isWithin(this.directory, file);
  }

  /** Whether the package's source, or that of a workspace dependency, reads a key. */
  reads(key: string): boolean {
    this.#keysRead ??= keysReadIn(this.directory, this.source);
    return this.#keysRead.has(key);
  }

  /** Whether a key of the contract applies to the package. */
  mustHave(key: string): boolean {
    const { file = "" } = this.contract.fields.get(key) ?? {};
    if (this.#isExampleNamed || !this.hasOwnExample || !this.isAbovePackage(file)) return true;
    // `typedEnv()` throws for any key of the contract, whether or not the program goes on to use it.
    this.#readsWholeContract ??= this.source.readsWholeContract(this.directory);
    return this.#readsWholeContract || this.reads(key);
  }
}

/**
 * Left out are the platform's variables, such as NODE_ENV, unless the source requires them, and the keys of a
 * devDependency that only tests import.
 */
function keysReadIn(directory: string, reads: PackageReads): Set<string> {
  const needed = [...usageOf(reads.runningSourcesOf(directory))].filter(
    ([key, usage]) => !isSystemKey(key, usage.reads) || needOf(usage).required,
  );
  return new Set(needed.map(([key]) => key));
}
