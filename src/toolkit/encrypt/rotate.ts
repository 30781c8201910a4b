import type { EnvText } from "../../core/edit/env-text";
import { CIPHERTEXT, publicKeyOf } from "../../core/secrets/encryption/format";
import { Keyring, ownKeyFilesFor } from "../../core/secrets/encryption/keyring";
import { encryptValue } from "../../core/secrets/encryption/public-key";
import { encryptedVariables, replaceValues } from "../../core/secrets/encryption/values";
import { EnvtreeError } from "../../core/support/errors";
import { remember } from "../../core/support/memo";
import type { Variable } from "../../core/syntax/tokenizer";
import { retireKeys } from "./key-file";
import { changeWithKeys, type PlannedKey, planKeys } from "./new-keys";
import type { RotateOptions, SecretFilesReport } from "./options";
import { prune } from "./prune/prune";
import { reportOf, type Target, targetsWithKeys } from "./targets";

const OLD_KEY_ELSEWHERE =
  "The old key is in no key file of this checkout. Where you store it, add the new key after a comma and do not replace it, as other branches still need it.";

/**
 * Encrypts the values of a file again, under a new pair of keys. The old private key stays in `.env.keys`, as other
 * branches and backups need it, until a call with `prune`.
 *
 * @example
 * rotate({ file: ".env.production" });
 * rotate({ file: ".env.production", prune: true }); // later, when nothing needs the old key
 */
export function rotate(options: RotateOptions = {}): SecretFilesReport {
  const all = targetsWithKeys(options, ["prune"]);
  const targets = all.filter(({ envText }) => publicKeyOf(envText));
  if (!targets.length && !options.workspace) {
    throw new EnvtreeError("KEY_NOT_FOUND", "has no public key, so there is nothing to rotate. Encrypt it first.", {
      file: all[0]?.file,
    });
  }
  if (options.prune) return prune(targets, options.dryRun);

  const newKeys = planKeys(targets);
  const replaced = publicKeysByKeyFile(targets);
  const change = (envText: EnvText, target: Target): EnvText =>
    reencrypt(envText, target, newKeys.get(target) as PlannedKey);
  const notes = changeWithKeys(targets, change, newKeys, options.dryRun);
  const report = reportOf(targets, (target) => ({
    keys: encryptedVariables(target.envText).map(({ key }) => key),
    newKey: newKeys.get(target),
  }));
  if (options.dryRun || !targets.length) return report;

  for (const [file, publicKeys] of replaced) retireKeys(file, publicKeys);
  const names = [...new Set([...newKeys.values()].map(({ name }) => name))].join(", ");
  const next = `Give the new ${names} to your team and to CI. When nothing needs the old keys, run this command again with --prune.`;
  const retired = new Set([...replaced.values()].flat());
  if (targets.some(({ envText }) => !retired.has(publicKeyOf(envText)?.hex ?? ""))) notes.push(OLD_KEY_ELSEWHERE);
  return { ...report, notes: [...notes, next] };
}

/** The present public keys, under each key file that holds the private one. The shell may hold it as well. */
function publicKeysByKeyFile(targets: Target[]): Map<string, string[]> {
  const byFile = new Map<string, string[]>();
  for (const { file, envText, settings } of targets) {
    const holders = new Keyring(file, envText, settings).ownKeys().map((stored) => stored.file);
    for (const keysFile of ownKeyFilesFor(file, settings).filter((one) => holders.includes(one))) {
      remember(byFile, keysFile, () => []).push(publicKeyOf(envText)?.hex as string);
    }
  }
  return byFile;
}

function reencrypt(envText: EnvText, { file, settings }: Target, { publicKey }: PlannedKey): EnvText {
  const declared = publicKeyOf(envText)?.variable;
  if (!declared) throw new EnvtreeError("KEY_NOT_FOUND", "lost its public key while it was being rotated. Try again.");
  const keyring = new Keyring(file, envText, settings);
  const forms = new Map<Variable, string>([[declared, declared.quote + publicKey + declared.quote]]);
  for (const variable of encryptedVariables(envText)) {
    forms.set(variable, variable.quote + encryptValue(keyring.plaintextOf(variable), publicKey) + variable.quote);
  }
  // A value that is commented out would otherwise need the old key for ever.
  const rotated = replaceValues(envText, forms);
  const reencrypted = (value: string): string => {
    const plaintext = keyring.tryToOpen(value);
    return plaintext === undefined ? value : encryptValue(plaintext, publicKey);
  };
  const comments = rotated.entries.filter((entry) => entry.kind === "comment");
  return rotated.edit(
    comments.map(({ start, end }) => ({
      start,
      end,
      text: rotated.text.slice(start, end).replace(CIPHERTEXT, reencrypted),
    })),
  );
}
