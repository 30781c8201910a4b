// The blank keys of an example that are better left unset, as the code has a fallback that a blank would replace.
import path from "node:path";
import { remember } from "../../core/support/memo";
import { isWithin } from "../../core/support/paths";
import type { Contract, Field } from "../contract/contract";
import { HEADER } from "../contract/generated/generated-file";
import { fallbacksLostToBlank } from "../scan/fallbacks";
import type { PackageReads } from "../scan/package-reads";

/** `sync` adds such a key commented out and `check` does not ask for it, so the two must get the same answer. */
export class BlankKeys {
  readonly #fallbacks = new Map<string, ReadonlyMap<string, unknown>>();
  readonly #enforcing = new Map<string, boolean>();

  constructor(private readonly reads: PackageReads) {}

  /** It reads the source under the example's directory, and under that of `realFile`, which would hold the key. */
  isBetterUnset(field: Field, { fields }: Contract, realFile = field.file): boolean {
    if (!field.isBlank) return false;
    // The source of a sync may be an address.
    const directories = [field.file, realFile].filter(path.isAbsolute).map(path.dirname);
    // One pass over the source answers for all the blank keys of an example.
    const keys = [...fields.values()]
      .filter(({ file, isBlank }) => isBlank && file === field.file)
      .map(({ key }) => key);
    if (!directories.some((directory) => this.#fallbacksIn(directory, keys).has(field.key))) return false;
    const mayBeUnset = field.optional || field.required || field.default !== undefined;
    return Boolean(mayBeUnset) || !directories.some((directory) => this.#enforcesContract(directory));
  }

  #fallbacksIn(directory: string, keys: string[]): ReadonlyMap<string, unknown> {
    return remember(this.#fallbacks, [directory, ...keys].join("\0"), () =>
      fallbacksLostToBlank(keys, directory, this.reads),
    );
  }

  /** `typedEnv()` and a generated module accept a blank, and throw for a key that is unset. */
  #enforcesContract(directory: string): boolean {
    const { graph, disk } = this.reads;
    const isGeneratedModule = (file: string): boolean =>
      /env[^.]*\.m?[jt]s$/i.test(path.basename(file)) && Boolean(disk.text(file)?.startsWith(HEADER));
    return remember(this.#enforcing, directory, () =>
      [directory, ...[...graph.directories].filter((one) => isWithin(directory, one))].some(
        (one) => this.reads.readsWholeContract(one) || this.reads.filesOf(one).some(isGeneratedModule),
      ),
    );
  }
}
