// What a load itself throws or warns of. Each code is a rule, so that it has a severity and can be ignored.

import { isDeployed, isStrict } from "../../../core/resolve/options/deployed-modes";
import type { Diagnostic, DiagnosticCode } from "../../../core/support/diagnostics";
import { memoized } from "../../../core/support/memo";
import type { Severity } from "../../contract/problem";
import type { CheckedPackage } from "../checked-package";
import type { Rule } from "../rule";
import { isFreshClone } from "./fresh-clone";

/** WITHHELD_KEY has a rule of its own. */
type LoadCode =
  | Exclude<DiagnosticCode, "WITHHELD_KEY">
  | "REQUIRED_VARIABLE"
  | "LIMIT_EXCEEDED"
  | "INVALID_OPTION"
  | "SECRET_UNAVAILABLE";

const SEVERITIES: Record<LoadCode, Severity> = {
  // What a load throws.
  REQUIRED_VARIABLE: "error",
  LIMIT_EXCEEDED: "error",
  INVALID_OPTION: "error",
  SECRET_UNAVAILABLE: "error",
  // What a load warns of.
  FILE_NOT_FOUND: "error",
  FILE_UNREADABLE: "error",
  INVALID_LINE: "warning",
  MERGE_CONFLICT: "error",
  UNCLOSED_QUOTE: "warning",
  QUOTE_SPANS_KEYS: "warning",
  TEXT_AFTER_QUOTE: "warning",
  VALUE_ON_NEXT_LINE: "warning",
  CUT_AT_HASH: "warning",
  ESCAPE_IN_PATH: "warning",
  CURLY_QUOTES: "warning",
  NUL_CHARACTER: "warning",
  ENCRYPTED_VALUE: "error",
  WRONG_KEY: "error",
  DAMAGED_VALUE: "error",
  INVALID_ENCODING: "warning",
  UNSET_REFERENCE: "warning",
  REFERENCE_CYCLE: "warning",
  MALFORMED_REFERENCE: "warning",
  BROKEN_LINK: "warning",
  UNTRUSTED_FILE: "warning",
  INVALID_PACKAGE_JSON: "warning",
  HIDES_FILE: "warning",
  TRACKED_TARGET: "warning",
  RELOAD_FAILED: "warning",
  TOO_MANY_WARNINGS: "warning",
};

const faultsOf = memoized((checked: CheckedPackage) => {
  const { failures, resolution } = checked.evaluation;
  const warnings = [...resolution.diagnostics, ...checked.contract.files.flatMap((file) => file.diagnostics)];
  // Any warning stops a load in a deployed mode.
  const stopsLoad = isDeployed(checked.settings) && isStrict(checked.settings);
  const severityOf = (warning: Diagnostic): Severity | undefined =>
    stopsLoad && resolution.diagnostics.includes(warning) ? "error" : undefined;
  return [
    ...failures.map(({ code, reason, file, line, column, key }) => ({
      code,
      message: reason,
      file,
      line,
      column,
      key,
    })),
    // In a fresh clone a link leads nowhere only because its file is not made yet.
    ...warnings
      .filter(({ code }) => code !== "BROKEN_LINK" || !isFreshClone(checked))
      .map((warning) => ({ ...warning, severity: severityOf(warning) })),
  ];
});

export const LOAD_RULES = (Object.keys(SEVERITIES) as LoadCode[]).map(
  (code): Rule<LoadCode> => ({
    code,
    severity: SEVERITIES[code],
    find: (checked) => faultsOf(checked).filter((fault) => fault.code === code),
  }),
);
