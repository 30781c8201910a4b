// Which keys of the examples a package must be given.
import path from "node:path";
import type { Settings } from "../../core/resolve/options/settings";
import { unloadedFiles } from "../../core/resolve/unloaded-files";
import { remember } from "../../core/support/memo";
import { isWithin } from "../../core/support/paths";
import { fullMode } from "../../integrations/workspace/examples/names";
import type { Contract } from "../contract/contract";
import type { BaseProblem } from "../contract/problem";
import { needOf, type PackageReads, usageOf } from "../scan/package-reads";
import { isSystemKey } from "../scan/system-keys";
import type { CheckedPackage } from "./checked-package";
import { isCatalogue } from "./optional-keys";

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

type NeedsContext = Pick<CheckedPackage, "needs" | "contract" | "evaluation" | "run">;

/** Whether a violation of the contract is an unset key that applies to this package. */
export function isMissing(
  { code, key = "", rule: annotation }: BaseProblem,
  { needs, contract, evaluation, run }: NeedsContext,
): boolean {
  const field = contract.fields.get(key);
  if (code !== "MISSING_KEY" || !field || !needs.mustHave(key)) return false;
  return Boolean(annotation) || !run.optionalKeys.isBetterUnset(field, contract, evaluation.resolution.winner);
}

/**
 * The unset keys that this package should be given. A default in the code will do for development and test, but is no
 * value to deploy. In those two modes, a key of a catalogue is also only a warning, unless the source requires it.
 */
export function missingAmong(violations: BaseProblem[], context: NeedsContext): BaseProblem[] {
  const { contract, evaluation, run } = context;
  const missing = violations.filter((found) => isMissing(found, context));
  if (!missing.length || !["development", "test"].includes(fullMode(evaluation.settings.mode))) return missing;
  const keys = missing.map(({ key = "" }) => key);
  const skippedFiles = unloadedFiles(evaluation.resolution.candidates, evaluation.settings);
  const skipped = new Set(skippedFiles.flatMap(({ variables }) => variables.map(({ key }) => key)));
  const catalogues = new Map<string, boolean>();
  return missing.flatMap((found) => {
    const field = contract.fields.get(found.key ?? "");
    // A key that a skipped file sets was meant to have a value.
    if (!field || found.rule || skipped.has(field.key)) return found;
    const need = run.optionalKeys.needFor(field, keys);
    if (need === "hasDefault") return [];
    const isDoubt =
      need === "unknown" && remember(catalogues, field.file, () => isCatalogue(field.file, evaluation.settings));
    return isDoubt ? { ...found, severity: "warning" } : found;
  });
}
