// Invalid annotations, and values that violate valid ones.

import { didYouMean } from "../../../core/support/suggest";
import { effectiveValue } from "../../contract/validate";
import type { CheckedPackage } from "../checked-package";
import { type Finding, rule } from "../rule";
import { blanksThatThrow } from "./source-schemas";

export const invalidContract = rule({
  code: "INVALID_CONTRACT",
  severity: "error",
  find: (checked) => [...checked.contract.problems, ...misspelledConditions(checked)],
});

export const emptyValue = rule({
  code: "EMPTY_VALUE",
  severity: "error",
  find: (checked) => [
    ...checked.violations.filter(({ code, key = "" }) => code === "EMPTY_VALUE" && checked.needs.mustHave(key)),
    ...blanksThatThrow(checked),
  ],
});

/** A value that is set is validated, whether or not the package needs it. */
export const invalidValue = rule({
  code: "INVALID_VALUE",
  severity: "error",
  find: ({ violations }) => violations.filter(({ code }) => code === "INVALID_VALUE"),
});

/** A condition on a misspelled key would never hold. */
function misspelledConditions({ contract: { fields }, evaluation }: CheckedPackage): Finding[] {
  return [...fields.values()].flatMap(({ key, file, line, required }) => {
    if (typeof required !== "object" || fields.has(required.key)) return [];
    if (effectiveValue(evaluation, required.key) !== undefined) return [];
    const otherKeys = [...fields.keys()].filter((other) => other !== key);
    const advice = didYouMean(required.key, otherKeys);
    const message = `${key}: its condition names ${required.key}, which is in no example file.${advice}`;
    return advice ? { message, file, line, key, severity: "warning" } : [];
  });
}
