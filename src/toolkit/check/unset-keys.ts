// Which of a package's unset keys count as missing.

import { LOCAL_MODES } from "../../core/resolve/options/deployed-modes";
import { unloadedFiles } from "../../core/resolve/unloaded-files";
import { remember } from "../../core/support/memo";
import { fullMode } from "../../integrations/workspace/examples/names";
import type { BaseProblem } from "../contract/problem";
import type { CheckedPackage } from "./checked-package";
import { isCatalogue } from "./optional-keys";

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
  if (!missing.length || !LOCAL_MODES.includes(fullMode(evaluation.settings.mode))) return missing;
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
