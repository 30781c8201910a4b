// The references to a renamed key that are hidden inside encrypted values.
import type { EnvText } from "../../core/edit/env-text";
import { renameReferences } from "../../core/edit/operations/rename";
import type { Settings } from "../../core/resolve/options/settings";
import { publicKeyOf } from "../../core/secrets/encryption/format";
import { Keyring } from "../../core/secrets/encryption/keyring";
import { encryptedVariables, encryptFor, replaceValues } from "../../core/secrets/encryption/values";
import { expandsIn } from "../../core/syntax/quote";
import type { Variable } from "../../core/syntax/tokenizer";

/** Mends the references to a renamed key inside encrypted values. `undecrypted` names those that could not be looked into. */
export function renameInsideEncrypted(
  file: string,
  envText: EnvText,
  [from, to]: [string, string],
  settings: Settings,
): { envText: EnvText; undecrypted: string[] } {
  const keyring = new Keyring(file, envText, settings);
  const forms = new Map<Variable, string>();
  const undecrypted: string[] = [];
  for (const variable of encryptedVariables(envText)) {
    if (!expandsIn(variable.quote, settings.expand)) continue;
    const { plaintext } = keyring.open(variable);
    const renamed = plaintext && renameReferences(plaintext, new Map([[from, to]]), variable);
    if (plaintext === undefined || (renamed !== plaintext && !publicKeyOf(envText))) undecrypted.push(variable.key);
    else if (renamed !== plaintext) forms.set(variable, encryptFor(envText, renamed as string, variable.quote));
  }
  return { envText: replaceValues(envText, forms), undecrypted };
}
