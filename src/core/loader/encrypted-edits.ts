// What the editing features need in order to work on an encrypted file.
import type { EnvText } from "../edit/env-text";
import { removeKeys } from "../edit/operations/assign";
import { renameReferences } from "../edit/operations/rename";
import { standInFor } from "../resolve/git/main-worktree";
import type { Settings } from "../resolve/options/settings";
import type { ChangeOptions } from "../safe-writes/change";
import { isPublicKeyName, publicKeyOf } from "../secrets/encryption/format";
import { Keyring } from "../secrets/encryption/keyring";
import { encryptedVariables, encryptFor, plainFormOf, replaceValues } from "../secrets/encryption/values";
import type { Diagnostic } from "../support/diagnostics";
import type { Variable } from "../syntax/tokenizer";

/** How to write the .env files that these settings load. */
export function changeOptionsFor(settings: Settings): ChangeOptions {
  return {
    encoding: settings.encoding,
    expand: settings.expand,
    copyFrom: (file) => standInFor(file, settings),
    decryptorFor: (file, envText) => {
      const keyring = new Keyring(file, envText, settings);
      return (variable) => keyring.open(variable).plaintext;
    },
  };
}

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

/** For comparing: the values that open are decrypted, and the public key is left out. */
export function seeThrough(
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

/** Mends the references to a renamed key inside encrypted values. `closed` names those that could not be looked into. */
export function renameInsideEncrypted(
  file: string,
  envText: EnvText,
  [from, to]: [string, string],
  settings: Settings,
): { envText: EnvText; closed: string[] } {
  const keyring = new Keyring(file, envText, settings);
  const forms = new Map<Variable, string>();
  const closed: string[] = [];
  for (const variable of settings.expand ? encryptedVariables(envText) : []) {
    if (variable.quote === "'" && settings.expand !== "all") continue;
    const { plaintext } = keyring.open(variable);
    const renamed = plaintext && renameReferences(plaintext, new Map([[from, to]]), variable);
    if (plaintext === undefined || (renamed !== plaintext && !publicKeyOf(envText))) closed.push(variable.key);
    else if (renamed !== plaintext) forms.set(variable, encryptFor(envText, renamed as string, variable.quote));
  }
  return { envText: replaceValues(envText, forms), closed };
}
