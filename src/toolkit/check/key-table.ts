// Which package or mode gets which key, for `explain`. It lives here so that "missing" means what `check` means.

import { type Evaluation, evaluate } from "../../core/resolve/evaluate";
import type { LayeredDefinition } from "../../core/resolve/layers";
import { resolveSettings, type Settings } from "../../core/resolve/options/settings";
import type { Options } from "../../core/resolve/options/types";
import { isNamedForMode } from "../../core/resolve/rank";
import { isPublicKeyName } from "../../core/secrets/encryption/format";
import type { Diagnostic } from "../../core/support/diagnostics";
import { EnvtreeError } from "../../core/support/errors";
import { remember } from "../../core/support/memo";
import { absolutePath, toList } from "../../core/support/paths";
import { workspaceOf } from "../../integrations/workspace/workspace";
import { contractOf } from "../contract/contract";
import { decryptionProblem, validate } from "../contract/validate";
import { CheckRun } from "./checked-package";
import { PackageNeeds } from "./package-needs";
import { missingAmong } from "./unset-keys";

/** One package in one mode. */
export interface Column {
  /** The package's name, or the mode. */
  name: string;
  evaluation: Evaluation;
}

export interface KeyCell {
  /**
   * `overridden` is set, over the line of a weaker file. `missing` is declared by an example, and not set. Among modes,
   * `inherited` is set by a file that is not the mode's own.
   */
  state: "set" | "overridden" | "inherited" | "withheld" | "missing";
  /** The line that sets, would set or declares the key. A value from the shell has none. */
  file?: string;
  line?: number;
  value?: string;
  /** The value holds ciphertext, so it may equal any other. */
  undecrypted?: true;
}

export interface KeyTable {
  /** Of packages, the root comes first, and those that cannot be loaded are left out. */
  columns: Column[];
  /** For each key, the columns that it concerns. */
  keys: Map<string, Map<Column, KeyCell>>;
  /** What a load would warn of or throw, once for each column that it concerns. */
  warnings: Diagnostic[];
  errors: EnvtreeError[];
}

/** `start` holds the settings of the directory in which the command was given these options. */
export function keysByPackage(options: Options, start: Settings): KeyTable {
  const { cwd, disk, pinned } = start;
  const shared: Options = {
    ...options,
    // Reading process.env is slow, and each package does it for each key.
    processEnv: options.processEnv ?? { ...process.env },
    path: options.path && toList(options.path).map((file) => absolutePath(file, cwd)),
    example: options.example && absolutePath(options.example, cwd),
  };
  const loads = workspaceOf(cwd, disk).places.map(({ name, directory }) => ({
    name,
    settingsOf: () => ({ ...resolveSettings({ ...shared, cwd: directory }, { disk }), pinned }),
  }));
  return tableOf(loads, start);
}

/** `modes` holds the settings of one package in each mode. */
export function keysByMode(modes: [Settings, ...Settings[]]): KeyTable {
  const table = tableOf(
    modes.map((settings) => ({ name: settings.mode, settingsOf: () => settings })),
    modes[0],
  );
  for (const [{ name: mode }, cell] of [...table.keys.values()].flatMap((cells) => [...cells])) {
    const isShared = cell.file && !isNamedForMode(cell.file, mode);
    if (isShared && cell.value !== undefined) cell.state = "inherited";
  }
  return table;
}

function tableOf(loads: { name: string; settingsOf(): Settings }[], { cwd, disk }: Settings): KeyTable {
  const run = new CheckRun(cwd, disk, { isWorkspace: true, ignored: new Set() });
  const table: KeyTable = { columns: [], keys: new Map(), warnings: [], errors: [] };
  for (const { name, settingsOf } of loads) {
    try {
      const evaluation = evaluate(settingsOf());
      const column = { name, evaluation };
      for (const [key, cell] of keysOf(evaluation, run)) remember(table.keys, key, () => new Map()).set(column, cell);
      table.columns.push(column);
      table.warnings.push(...evaluation.resolution.diagnostics);
      table.errors.push(...evaluation.failures);
    } catch (error) {
      if (!(error instanceof EnvtreeError)) throw error;
      table.errors.push(error);
    }
  }
  return table;
}

function keysOf(evaluation: Evaluation, run: CheckRun): Map<string, KeyCell> {
  const { strongest, withheld, resolution, settings } = evaluation;
  const contract = contractOf(settings, run.contracts);
  const placeOf = ({ file, variable }: LayeredDefinition) => ({ file: file?.path, line: variable?.line });
  const cells = new Map<string, KeyCell>();
  for (const [key, definition] of strongest)
    cells.set(key, {
      state: isOverride(definition) ? "overridden" : "set",
      ...placeOf(definition),
      value: definition.value,
      ...(decryptionProblem(evaluation, key) && { undecrypted: true }),
    });
  for (const key of [...contract.fields.keys(), ...withheld.keys()].filter((one) => !cells.has(one))) {
    const value = resolution.explain(key)?.value;
    if (value !== undefined) cells.set(key, { state: "set", value });
  }
  for (const [key, definition] of withheld)
    if (!cells.has(key)) cells.set(key, { state: "withheld", ...placeOf(definition) });
  const needs = new PackageNeeds(settings, contract, run.reads);
  const unset = [...contract.fields.values()].filter(({ key }) => !cells.has(key));
  const missing = missingAmong(validate(unset, contract, evaluation), { needs, contract, evaluation, run });
  for (const { key = "", file, line, severity } of missing)
    if (severity === "error") cells.set(key, { state: "missing", file, line });
  for (const key of cells.keys()) if (isPublicKeyName(key)) cells.delete(key);
  return cells;
}

/** A key that one file repeats overrides nothing. */
function isOverride(definition: LayeredDefinition): boolean {
  let { weaker } = definition;
  while (weaker && (!weaker.file || weaker.file === definition.file)) weaker = weaker.weaker;
  return weaker !== undefined;
}
