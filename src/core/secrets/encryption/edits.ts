// Keeps an encrypted file encrypted through an edit that was made as if it were plain.
import type { EnvText } from "../../edit/env-text";
import { assign, removeKeys } from "../../edit/operations/assign";
import { type Expand, meaningOf } from "../../syntax/quote";
import { unescapeDollars } from "../../syntax/template";
import type { Variable } from "../../syntax/tokenizer";
import { readValue, valueIn } from "../../syntax/value";
import { encryptCommentedSecrets } from "./commented-secrets";
import { decodeValue, isEncrypted, isPublicKeyName, publicKeyOf } from "./format";
import { withoutStrayMarks } from "./plain-marks";
import { encryptedVariables, encryptFor, isEncryptable, plaintextOf, replaceValues } from "./values";

/** The plain text of an encrypted variable, if a key for it is at hand. */
export type TryDecrypt = (variable: Variable) => string | undefined;

export interface EditContext {
  /** How the file's values are expanded on loading. Default: true. */
  expand?: Expand;
  /** With this, a value that is set to what it was keeps its ciphertext. */
  tryDecrypt?: TryDecrypt;
}

/**
 * The result of an edit of an encrypted text, with each value that the edit wrote encrypted. That takes no private key.
 * A value that was plain before and has not changed stays plain.
 */
export function keepEncrypted(before: EnvText, edited: EnvText, context: EditContext = {}): EnvText {
  if (edited.text === before.text || !publicKeyOf(before)) return edited;
  const { expand = true } = context;
  let after = withoutStrayMarks(before, edited);
  if (needsPublicKeyOf(before, after, expand)) after = withPublicKeyOf(before, after);
  const withForm = (variable: Variable): [Variable, string] => [
    variable,
    encryptedForm(before, after, variable, context),
  ];
  const encrypted = replaceValues(after, new Map(newPlainVariables(before, after, expand).map(withForm)));
  return publicKeyOf(encrypted) ? encryptCommentedSecrets(before, encrypted, expand) : encrypted;
}

/** Every assignment counts, as one that a later line overrides can still be read. */
function newPlainVariables(before: EnvText, after: EnvText, expand: Expand): Variable[] {
  return after.variables.filter((variable) => {
    const written = after.written(variable);
    const isCiphertext = isEncrypted(after.text, variable) && typeof decodeValue(readValue(written)) !== "string";
    if (isCiphertext || !isEncryptable(after, variable)) return false;
    const meaning = meaningOf(written, expand);
    return !before.definitionsOf(variable.key).some((old) => meaningOf(before.written(old), expand) === meaning);
  });
}

function encryptedForm(before: EnvText, after: EnvText, variable: Variable, context: EditContext): string {
  const { expand = true, tryDecrypt } = context;
  const written = after.written(variable);
  // In any other quotes dotenvx would run a `$(command)`, and expand what it had already expanded.
  const isText = meaningOf(written, expand).startsWith("text") && written.includes("$") && expand !== "all";
  const quote = isText ? "'" : variable.quote;
  const plaintext = isText && expand ? unescapeDollars(readValue(written)) : plaintextOf(written, expand);
  // Encrypting gives another text each time, so an unchanged value keeps the one it has.
  const isSame = (old: Variable): boolean =>
    isEncrypted(before.text, old) &&
    (old.quote === quote || !plaintext.includes("$")) &&
    tryDecrypt?.(old) === plaintext;
  const same = hasSameKey(before, after) ? before.definitionsOf(variable.key).findLast(isSame) : undefined;
  return same ? before.written(same) : encryptFor(after, plaintext, quote);
}

function hasSameKey(before: EnvText, after: EnvText): boolean {
  return publicKeyOf(before)?.hex === publicKeyOf(after)?.hex;
}

/** An edit may remove the public key if it writes no value, and may replace it along with every encrypted value. */
function needsPublicKeyOf(before: EnvText, after: EnvText, expand: Expand): boolean {
  if (hasSameKey(before, after)) return false;
  if (!publicKeyOf(after)) return newPlainVariables(before, after, expand).length > 0;
  // A damaged key has to be mendable.
  if (!/^0[2-4][\da-f]{64}(?:[\da-f]{64})?$/.test(publicKeyOf(before)?.hex ?? "")) return false;
  return encryptedVariables(before).some((variable) => after.text.includes(valueIn(before.text, variable)));
}

/** For an edit that takes keys from elsewhere, which must not replace or drop the file's own public key. */
export function withPublicKeyOf(before: EnvText, after: EnvText): EnvText {
  if (!publicKeyOf(before) || after.text === before.text) return after;
  const own = before.variables.filter(({ key }) => isPublicKeyName(key));
  const foreign = [...after.definitions.keys()].filter((key) => isPublicKeyName(key) && !before.definitions.has(key));
  const assignments = own.map((variable) => ({
    key: variable.key,
    value: { written: before.written(variable) },
    at: "top" as const,
  }));
  return assign(removeKeys(after, foreign), assignments);
}
