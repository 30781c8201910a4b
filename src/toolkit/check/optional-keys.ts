// The keys of an example that a program can do without, going by its source and by the files that are committed.
import path from "node:path";
import { EnvText } from "../../core/edit/env-text";
import type { Settings } from "../../core/resolve/options/settings";
import { priorityTable } from "../../core/resolve/rank";
import { publicKeyOf } from "../../core/secrets/encryption/format";
import { memoized, remember } from "../../core/support/memo";
import type { KeyRule } from "../../integrations/tools/schema-library";
import { exampleAt } from "../../integrations/workspace/examples/examples";
import { documentedCopies } from "../../integrations/workspace/examples/unnamed";
import { isCommitted } from "../../integrations/workspace/git/tracked-files";
import type { Contract, Field } from "../contract/contract";
import { HEADER } from "../contract/generated/generated-file";
import { needOf, type PackageReads, usageOf } from "../scan/package-reads";

/** What the source does without a key. It is `unknown` if it shows neither a default nor a failure, or no read at all. */
export type SourceNeed = "required" | "hasDefault" | "unknown";

/** `sync` adds such a key commented out and `check` does not fail for it, so the two must get the same answer. */
export class OptionalKeys {
  readonly #needs = memoized((_: readonly string[]) => new Map<string, Map<string, KeyRule[]>>());
  readonly #fallbacks = new Map<string, Set<string>>();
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
    return allowsUnset(field) || !directories.some((directory) => this.#enforcesContract(directory));
  }

  /** It asks each package under the example's directory. One pass over their source answers for the whole list `keys`. */
  needFor(field: Field, keys: readonly string[]): SourceNeed {
    if (field.required === true) return "required";
    const directory = path.dirname(field.file);
    const byKey = remember(this.#needs(keys), directory, () => this.#needsIn(directory, keys));
    const needs = byKey.get(field.key) ?? [];
    if (needs.some(({ required }) => required) || (!allowsUnset(field) && this.#enforcesContract(directory)))
      return "required";
    const hasDefault = field.default !== undefined || (needs.length > 0 && needs.every((need) => need.hasDefault));
    return hasDefault ? "hasDefault" : "unknown";
  }

  #needsIn(directory: string, keys: readonly string[]): Map<string, KeyRule[]> {
    const byKey = new Map<string, KeyRule[]>();
    for (const one of this.reads.directoriesUnder(directory))
      for (const [key, usage] of usageOf(this.reads.sourcesAbout(keys, one)))
        remember(byKey, key, () => []).push(needOf(usage));
    return byKey;
  }

  #fallbacksIn(directory: string, keys: string[]): Set<string> {
    return remember(this.#fallbacks, [directory, ...keys].join("\0"), () =>
      fallbacksLostToBlank(keys, directory, this.reads),
    );
  }

  /** `typedEnv()` and a generated module accept a blank, and throw for a key that is unset. */
  #enforcesContract(directory: string): boolean {
    const { disk } = this.reads;
    const isGeneratedModule = (file: string): boolean =>
      /env[^.]*\.m?[jt]s$/i.test(path.basename(file)) && Boolean(disk.text(file)?.startsWith(HEADER));
    return remember(this.#enforcing, directory, () =>
      this.reads
        .directoriesUnder(directory)
        .some((one) => this.reads.readsWholeContract(one) || this.reads.filesOf(one).some(isGeneratedModule)),
    );
  }
}

/** The files beside an example that come with a clone and set something in this mode. An encrypted one holds secrets. */
export function committedFilesBeside(example: string, settings: Settings): string[] {
  const { disk } = settings;
  return Object.keys(priorityTable(settings))
    .map((name) => path.join(path.dirname(example), name))
    .filter((file) => {
      const text = new EnvText(disk.text(file) ?? "");
      return text.definitions.size > 0 && !publicKeyOf(text) && isCommitted(file, disk);
    });
}

/**
 * Whether an example only lists what can be set: the file that it is named for is committed, so the program runs
 * without a copy, and no guide asks for one. Its values are then often placeholders, or those of production.
 */
export function isCatalogue(example: string, settings: Settings): boolean {
  return (
    committedFilesBeside(example, settings).includes(exampleAt(example, settings).realFile) &&
    !documentedCopies(path.dirname(example), settings.disk).some(({ from }) => from === example)
  );
}

/**
 * Those of the keys whose fallback in the code a blank value would replace. With `KEY=`,
 * `process.env.KEY ?? 30` gives the empty string, and so does a default in a destructuring or a schema. `||` does not.
 * An optional key whose schema refuses a blank counts too, as the program starts only if it is unset.
 *
 * It covers the directory, the packages inside it and their workspace dependencies. A key that one of them requires is
 * left out, and so is a fallback in a test.
 */
export function fallbacksLostToBlank(keys: readonly string[], directory: string, reads: PackageReads): Set<string> {
  const usages = usageOf(reads.directoriesUnder(directory).flatMap((one) => reads.sourcesAbout(keys, one)));
  const isHarmedByBlank = ({ hasDefault, blankIsUnset, checks = [] }: KeyRule): boolean | undefined =>
    !blankIsUnset && (hasDefault || checks.some(({ accepts }) => !accepts("")));
  return new Set(
    keys.filter((key) => {
      const usage = usages.get(key);
      return usage?.reads.some(isHarmedByBlank) && !needOf(usage).required;
    }),
  );
}

/** Whether a key's annotations let `typedEnv` go without it, at least under some condition. */
function allowsUnset(field: Field): boolean {
  return Boolean(field.optional || field.required || field.default !== undefined);
}
