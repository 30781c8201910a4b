// Validates an evaluation's values against a contract.

import type { Evaluation } from "../../core/resolve/evaluate";
import type { LayeredDefinition } from "../../core/resolve/layers";
import { withThoseUsed } from "../../core/secrets/stores/references";
import type { Place } from "../../core/support/errors";
import type { Contract, Field } from "./contract";
import { type BaseProblem, problem } from "./problem";
import { type Condition, faultsOf, meets, messageOf } from "./value-rules";

export function effectiveValue({ strongest, settings, keysToUnset }: Evaluation, key: string): string | undefined {
  return strongest.get(key)?.value ?? (keysToUnset.includes(key) ? undefined : settings.shell(key));
}

/** A key's definition, and those that its value was built from, directly or not. */
export function definitionsBehind({ strongest }: Evaluation, key: string): LayeredDefinition[] {
  const own = strongest.get(key);
  if (!own?.uses) return own ? [own] : [];
  return withThoseUsed([own]);
}

/** Why a key's value is, or holds, text that could not be decrypted. */
export function decryptionProblem(evaluation: Evaluation, key: string): BaseProblem | undefined {
  const fault = definitionsBehind(evaluation, key).find((one) => one.decryptionFault)?.decryptionFault;
  return fault && problem(fault.code, fault.message, { ...fault, key });
}

/** The key as a message names it, and the line that supplied its value. */
export function placeOfValue({ strongest, inherited }: Evaluation, key: string): { subject: string; place: Place } {
  let definition = strongest.get(key);
  // After a preload every value is in the shell, but the fix is in a file.
  if (definition && !definition.file && inherited.userValue(key) === undefined) definition = definition.weaker;
  const place = { file: definition?.file?.path, line: definition?.variable?.line, key };
  return { subject: place.file ? key : `${key} (from the shell)`, place };
}

export function validate(fields: Iterable<Field>, contract: Contract, evaluation: Evaluation): BaseProblem[] {
  const isMet = (condition: Condition): boolean =>
    meets(condition, contract.fields.get(condition.key) ?? {}, effectiveValue(evaluation, condition.key));
  return [...fields].flatMap((field) => {
    const { key } = field;
    // The load has reported why it cannot be decrypted, and ciphertext cannot be validated.
    if (decryptionProblem(evaluation, key)) return [];
    return faultsOf(field, effectiveValue(evaluation, key), isMet).map((fault) => {
      const { code, rule } = fault;
      const { subject, place } =
        code === "MISSING_KEY" ? { subject: key, place: field } : placeOfValue(evaluation, key);
      return problem(code, messageOf(subject, fault), { ...place, rule });
    });
  });
}
