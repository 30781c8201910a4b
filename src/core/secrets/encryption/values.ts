// Turns the values of a text into their encrypted form, and back. Nothing else in the text changes.
import type { EnvText, Expected, TextEdit } from "../../edit/env-text";
import { EnvtreeError } from "../../support/errors";
import { type Expand, expandsIn, rewrittenForms, writtenForms } from "../../syntax/quote";
import { looksLikeTemplate, unescapeDollars } from "../../syntax/template";
import { quoteAround, type Variable } from "../../syntax/tokenizer";
import { readValue, valueIn } from "../../syntax/value";
import { isEncrypted, isPublicKeyName, publicKeyOf } from "./format";
import { isMarkedPlain } from "./plain-marks";
import { encryptValue } from "./public-key";

/** Whether a key's value is meant to be readable: it is the public key, ends in `_PLAIN`, or is marked `@plain`. */
export function staysPlain(envText: EnvText, key: string): boolean {
  return isPublicKeyName(key) || key.endsWith("_PLAIN") || isMarkedPlain(envText, key);
}

/** An empty value hides nothing. */
export function isEncryptable(envText: EnvText, variable: Variable): boolean {
  return !staysPlain(envText, variable.key) && valueIn(envText.text, variable) !== "";
}

export function encryptedVariables(envText: EnvText): Variable[] {
  return envText.variables.filter((variable) => isEncrypted(envText.text, variable));
}

export function plainVariables(envText: EnvText): Variable[] {
  return envText.variables.filter(
    (variable) => !isEncrypted(envText.text, variable) && isEncryptable(envText, variable),
  );
}

/** Gives each of these variables a new written value. */
export function replaceValues(envText: EnvText, forms: Map<Variable, string>): EnvText {
  const expected: Expected = new Map();
  const edits = [...forms].map(([variable, form]): TextEdit => {
    if (envText.definitions.get(variable.key) === variable) expected.set(variable.key, readValue(form));
    return { start: variable.valueStart, end: variable.valueEnd, text: form };
  });
  return envText.edit(edits, expected);
}

/** A plain text, encrypted for the public key of `envText` and put in these quotes. */
export function encryptFor(envText: EnvText, plaintext: string, quote: string): string {
  const publicKey = publicKeyOf(envText);
  return quote + encryptValue(plaintext, publicKey?.hex ?? "", { line: publicKey?.variable.line }) + quote;
}

/**
 * What a written value is encrypted as. References stay as typed, to be expanded after decryption.
 * In single quotes an encrypted value is wholly literal, as in dotenvx, while a plain one reads `\$` as `$`.
 */
export function plaintextOf(written: string, expand: Expand): string {
  const value = readValue(written);
  return quoteAround(written) === "'" && expand === true ? unescapeDollars(value) : value;
}

/** `known` has ciphertexts to reuse, with their quotes. */
export function encryptVariables(
  envText: EnvText,
  variables: Variable[],
  expand: Expand,
  known: Map<Variable, string>,
): EnvText {
  const encrypted = (variable: Variable): string =>
    known.get(variable) ?? encryptFor(envText, plaintextOf(envText.written(variable), expand), variable.quote);
  return replaceValues(envText, new Map(variables.map((variable) => [variable, encrypted(variable)])));
}

/** The written value that loads as an encrypted one does, in the same quotes if they can hold it. */
export function tryPlainFormOf({ quote }: Variable, plaintext: string, expand: Expand): string | undefined {
  const isLiteral = !expandsIn(quote, expand);
  const content = isLiteral && expand ? plaintext.replaceAll("\\$", "\\\\$") : plaintext;
  const same = quote + (quote === '"' ? content.replaceAll("\n", "\\n").replaceAll("\r", "\\r") : content) + quote;
  const [fitting] = quoteAround(same) === quote && readValue(same) === content ? rewrittenForms(same) : [];
  if (fitting === same) return same;
  const template = !isLiteral && looksLikeTemplate(plaintext);
  const [form] = writtenForms(isLiteral || template ? plaintext : unescapeDollars(plaintext), { template, expand });
  return form;
}

export function plainFormOf(variable: Variable, plaintext: string, expand: Expand): string {
  const form = tryPlainFormOf(variable, plaintext, expand);
  if (form !== undefined) return form;
  const { key, line } = variable;
  const message = `the value of ${key} has a mix of quotes and line breaks that no plain line can hold. Leave it encrypted, with --except.`;
  throw new EnvtreeError("INVALID_VALUE", message, { key, line });
}
