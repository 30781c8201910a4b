// What the rules are given: one package in one mode, and the run that it is part of.

import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import type { EnvFile } from "../../core/resolve/env-file";
import type { Evaluation } from "../../core/resolve/evaluate";
import type { Settings } from "../../core/resolve/options/settings";
import { unloadedFiles } from "../../core/resolve/unloaded-files";
import { evaluateWithSecrets } from "../../core/resolve/with-secrets";
import { type SecretValue, secretsIn } from "../../core/secrets/classify";
import { storeBehind } from "../../core/secrets/stores/references";
import { unlessFailing } from "../../core/support/errors";
import { remember } from "../../core/support/memo";
import type { Tool } from "../../integrations/tools/tool";
import { choicesOnWalk } from "../../integrations/workspace/examples/examples";
import { packageAt } from "../../integrations/workspace/package";
import { type Contract, ContractCache, contractOf } from "../contract/contract";
import type { BaseProblem } from "../contract/problem";
import { definitionsBehind, validate } from "../contract/validate";
import { PackageReads } from "../scan/package-reads";
import { OptionalKeys } from "./optional-keys";
import { PackageNeeds } from "./package-needs";

export interface CheckedPackage {
  run: CheckRun;
  settings: Settings;
  /** The frameworks and libraries that it depends on. */
  tools: Tool[];
  /** What a load would give it. */
  evaluation: Evaluation;
  contract: Contract;
  /** Where the values break the contract, also for keys that this package does not need. */
  violations: BaseProblem[];
  needs: PackageNeeds;
  /** The files of the walk that the strategy does not load. */
  skipped: EnvFile[];
  /** The examples of the walk that do not apply in this mode. They are committed too, and they declare keys. */
  otherExamples: EnvFile[];
  /** The plain secrets of each loaded or skipped file. */
  secrets: Map<EnvFile, SecretValue[]>;
}

/** What the packages of one call of `check` share. */
export class CheckRun {
  /** All are here before the first rule runs, so a rule can ask git or a server about all of them at once. */
  readonly packages: CheckedPackage[] = [];
  readonly contracts = new ContractCache();
  readonly links: Links;
  /** The source of each package. No file is read until a rule asks. */
  readonly reads: PackageReads;
  readonly optionalKeys: OptionalKeys;

  constructor(
    readonly cwd: string,
    readonly disk: Disk,
    readonly options: { isWorkspace: boolean; ignored: ReadonlySet<string>; fetches?: boolean },
  ) {
    this.links = new Links(disk);
    this.reads = new PackageReads(cwd, disk);
    this.optionalKeys = new OptionalKeys(this.reads);
  }

  add(settings: Settings): CheckedPackage {
    const contract = contractOf(settings, this.contracts);
    const otherExamples = otherExamplesOf(settings);
    const evaluation = evaluateWithSecrets(settings, { isOffline: !this.options.fetches });
    const skipped = unloadedFiles(evaluation.resolution.candidates, evaluation.settings);
    const checked = {
      run: this,
      settings,
      tools: packageAt(settings.cwd, this.disk).tools,
      evaluation,
      contract,
      violations: validate(contract.fields.values(), contract, evaluation).filter(
        ({ key = "" }) => !isUnfetched(evaluation, key),
      ),
      needs: new PackageNeeds(settings, contract, this.reads),
      skipped,
      otherExamples,
      secrets: new Map([...evaluation.loaded, ...skipped].map((file) => [file, secretsIn(file, contract)])),
    };
    this.packages.push(checked);
    return checked;
  }
}

/** Whether a value holds a reference that a load would replace. Its text then says nothing of the real value. */
export function isUnfetched(evaluation: Evaluation, key: string): boolean {
  const stores = definitionsBehind(evaluation, key).map(storeBehind);
  return evaluation.settings.secretStores?.some((listed) => stores.includes(listed)) ?? false;
}

function otherExamplesOf(settings: Settings): EnvFile[] {
  const { disk, encoding } = settings;
  return choicesOnWalk(settings)
    .flatMap((choice) => choice.skipped)
    .flatMap(({ file }) => {
      if (!disk.isOrdinaryFile(file) || disk.isUntrusted(file)) return [];
      // One that cannot be read is reported in the mode that uses it.
      return unlessFailing(() => disk.envFile(file, encoding)) ?? [];
    });
}

/** Packages often link to one shared file. Its faults are reported once, at the file itself. */
export class Links {
  readonly #resolved = new Map<string, string>();

  constructor(private readonly disk: Disk) {}

  /** The file that a link leads to. Any other path is returned as it is. */
  resolve(file: string): string {
    return remember(this.#resolved, file, () => {
      const { entry, target } = this.disk.find(file) ?? {};
      if (!entry?.isSymbolicLink() || !target?.isFile()) return file;
      // A directory above it may be a link too, and the report keeps the spelling that the user gave.
      const directory = path.dirname(file);
      const real = fs.realpathSync(file);
      const spelled = path.resolve(directory, path.relative(fs.realpathSync(directory), real));
      return this.disk.isSameFile(spelled, real) ? spelled : real;
    });
  }
}
