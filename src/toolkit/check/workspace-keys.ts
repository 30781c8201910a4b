// Which package gets which key, for `explain --workspace`. It lives here so that "missing" means what `check` means.

import { type Evaluation, evaluate } from "../../core/resolve/evaluate";
import type { LayeredDefinition } from "../../core/resolve/layers";
import { resolveSettings, type Settings } from "../../core/resolve/options/settings";
import type { Options } from "../../core/resolve/options/types";
import { isPublicKeyName } from "../../core/secrets/encryption/format";
import type { Diagnostic } from "../../core/support/diagnostics";
import { EnvtreeError } from "../../core/support/errors";
import { remember } from "../../core/support/memo";
import { absolutePath, toList } from "../../core/support/paths";
import type { Package } from "../../integrations/workspace/package";
import { workspaceOf } from "../../integrations/workspace/workspace";
import { contractOf } from "../contract/contract";
import { validate } from "../contract/validate";
import { CheckRun, isMissing } from "./checked-package";
import { PackageNeeds } from "./package-needs";

export interface KeyInPackage {
  /** `overridden` is set, over the line of a weaker file. `missing` is declared by an example, and not set. */
  state: "set" | "overridden" | "withheld" | "missing";
  /** The line that sets, would set or declares the key. A value from the shell has none. */
  file?: string;
  line?: number;
  value?: string;
}

export interface WorkspaceKeys {
  /** The root first. Those that cannot be loaded are left out. */
  packages: Package[];
  /** For each key, the packages that it concerns. */
  keys: Map<string, Map<Package, KeyInPackage>>;
  /** What a load would warn of or throw, once for each package that it concerns. */
  warnings: Diagnostic[];
  errors: EnvtreeError[];
}

/** `start` holds the settings of the directory in which the command was given these options. */
export function workspaceKeys(options: Options, start: Settings): WorkspaceKeys {
  const { cwd, disk, pinned } = start;
  const shared: Options = {
    ...options,
    // Reading process.env is slow, and each package does it for each key.
    processEnv: options.processEnv ?? { ...process.env },
    path: options.path && toList(options.path).map((file) => absolutePath(file, cwd)),
    example: options.example && absolutePath(options.example, cwd),
  };
  const run = new CheckRun(cwd, disk, { isWorkspace: true, ignored: new Set() });
  const found: WorkspaceKeys = { packages: [], keys: new Map(), warnings: [], errors: [] };
  for (const place of workspaceOf(cwd, disk).places) {
    try {
      const evaluation = evaluate({ ...resolveSettings({ ...shared, cwd: place.directory }, { disk }), pinned });
      for (const [key, cell] of keysOf(evaluation, run)) remember(found.keys, key, () => new Map()).set(place, cell);
      found.packages.push(place);
      found.warnings.push(...evaluation.resolution.diagnostics);
      found.errors.push(...evaluation.failures);
    } catch (error) {
      if (!(error instanceof EnvtreeError)) throw error;
      found.errors.push(error);
    }
  }
  return found;
}

function keysOf(evaluation: Evaluation, run: CheckRun): Map<string, KeyInPackage> {
  const { strongest, withheld, resolution, settings } = evaluation;
  const contract = contractOf(settings, run.contracts);
  const placeOf = ({ file, variable }: LayeredDefinition) => ({ file: file?.path, line: variable?.line });
  const cells = new Map<string, KeyInPackage>();
  for (const [key, definition] of strongest)
    cells.set(key, {
      state: isOverride(definition) ? "overridden" : "set",
      ...placeOf(definition),
      value: definition.value,
    });
  for (const key of [...contract.fields.keys(), ...withheld.keys()].filter((one) => !cells.has(one))) {
    const value = resolution.explain(key)?.value;
    if (value !== undefined) cells.set(key, { state: "set", value });
  }
  for (const [key, definition] of withheld)
    if (!cells.has(key)) cells.set(key, { state: "withheld", ...placeOf(definition) });
  const needs = new PackageNeeds(settings, contract, run.reads);
  const unset = [...contract.fields.values()].filter(({ key }) => !cells.has(key));
  for (const found of validate(unset, contract, evaluation)) {
    const { key = "", file, line } = found;
    if (isMissing(found, { needs, contract, evaluation, run })) cells.set(key, { state: "missing", file, line });
  }
  for (const key of cells.keys()) if (isPublicKeyName(key)) cells.delete(key);
  return cells;
}

/** A key that one file repeats overrides nothing. */
function isOverride(definition: LayeredDefinition): boolean {
  let { weaker } = definition;
  while (weaker && (!weaker.file || weaker.file === definition.file)) weaker = weaker.weaker;
  return weaker !== undefined;
}
