// A text with its encrypted values decrypted, for the commands that show, compare or copy them.
import type { EnvText } from "../../core/edit/env-text";
import { removeKeys } from "../../core/edit/operations/assign";
import type { Settings } from "../../core/resolve/options/settings";
import { isPublicKeyName, publicKeyOf } from "../../core/secrets/encryption/format";
import { Keyring } from "../../core/secrets/encryption/keyring";
import { encryptedVariables, plainFormOf, replaceValues } from "../../core/secrets/encryption/values";
import type { Diagnostic } from "../../core/support/diagnostics";
import type { Variable } from "../../core/syntax/tokenizer";

/** The text with these values decrypted. It throws if one does not open. */
export function decryptText(
  file: string,
  envText: EnvText,
  settings: Settings,
  variables = encryptedVariables(envText),
): EnvText {
  const keyring = new Keyring(file, envText, settings);
  const plainForm = (variable: Variable): string =>
    envText.withOwnLineEnds(plainFormOf(variable, keyring.plaintextOf(variable), settings.expand));
  return replaceValues(envText, new Map(variables.map((variable) => [variable, plainForm(variable)])));
}

/** A value that does not open stays as it is, and the public key is left out. */
export function decryptForComparison(
  file: string,
  envText: EnvText,
  settings: Settings,
): { envText: EnvText; fault?: Diagnostic } {
  const keyring = new Keyring(file, envText, settings);
  const forms = new Map<Variable, string>();
  let firstFault: Diagnostic | undefined;
  for (const variable of encryptedVariables(envText)) {
    const { plaintext, fault } = keyring.open(variable);
    if (fault) firstFault ??= fault;
    else forms.set(variable, plainFormOf(variable, plaintext, settings.expand));
  }
  const opened = replaceValues(envText, forms);
  return { envText: removeKeys(opened, [...opened.definitions.keys()].filter(isPublicKeyName)), fault: firstFault };
}

/** A source of a merge. What was encrypted for another key than the target's is opened, to be encrypted anew. */
export function sourceFor(target: EnvText, file: string, source: EnvText, settings: Settings): EnvText {
  const [ours, theirs] = [publicKeyOf(target), publicKeyOf(source)];
  return ours && theirs && ours.hex !== theirs.hex ? decryptText(file, source, settings) : source;
}
