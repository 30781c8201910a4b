// Encrypting gives another text each time. Without this, decrypt, an edit and encrypt would change every line in git.
import type { EnvText } from "../../core/edit/env-text";
import type { Settings } from "../../core/resolve/options/settings";
import { fetchingKeys } from "../../core/resolve/with-secrets";
import { isEncrypted } from "../../core/secrets/encryption/format";
import { Keyring } from "../../core/secrets/encryption/keyring";
import type { PrivateKey } from "../../core/secrets/encryption/private-key";
import { decryptWithAny, privateKeyOf } from "../../core/secrets/encryption/private-key";
import { tryPlainFormOf } from "../../core/secrets/encryption/values";
import { unlessFailing } from "../../core/support/errors";
import { meaningOf } from "../../core/syntax/quote";
import type { Variable } from "../../core/syntax/tokenizer";
import { valueIn } from "../../core/syntax/value";
import type { GitVersions } from "./in-git";
import type { Target } from "./targets";

/** The written values that git has for these plain variables, where they open with the file's key to the same value. */
export function previousCiphertexts(
  { file, settings }: Target,
  envText: EnvText,
  variables: Variable[],
  { committed, staged }: GitVersions = {},
): Map<Variable, string> {
  const forms = new Map<Variable, string>();
  const versions = [committed, staged].flatMap((version) => version ?? []);
  const wasEncrypted = (version: EnvText): boolean =>
    variables.some(({ key }) => version.definitionsOf(key).some((old) => isEncrypted(version.text, old)));
  const key = versions.some(wasEncrypted)
    ? ownKeyOf(new Keyring(file, envText, fetchingKeys(settings)), settings)
    : undefined;
  if (!key) return forms;
  const { expand } = settings;
  const meaningIn = (version: EnvText, old: Variable): string | undefined => {
    const plaintext = isEncrypted(version.text, old)
      ? decryptWithAny(valueIn(version.text, old), [key])?.plaintext
      : undefined;
    const form = plaintext === undefined ? undefined : tryPlainFormOf(old, plaintext, expand);
    return form === undefined ? undefined : meaningOf(form, expand);
  };
  for (const variable of variables) {
    const meaning = meaningOf(envText.written(variable), expand);
    const [form] = versions.flatMap((version) =>
      version
        .definitionsOf(variable.key)
        .flatMap((old) => (meaningIn(version, old) === meaning ? version.written(old) : [])),
    );
    if (form !== undefined) forms.set(variable, form);
  }
  return forms;
}

/** A secret store that does not answer must not keep the file from being encrypted. */
function ownKeyOf(keyring: Keyring, { disk }: Settings): PrivateKey | undefined {
  const own = unlessFailing(() => keyring.ownKey());
  return own && privateKeyOf(own.hex, disk);
}
