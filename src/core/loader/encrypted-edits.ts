// What the editing features need in order to work on an encrypted file.
import path from "node:path";
import type { EnvText } from "../edit/env-text";
import { removeKeys } from "../edit/operations/assign";
import { standInFor } from "../resolve/git/main-worktree";
import { isDeployed } from "../resolve/options/deployed-modes";
import type { Settings } from "../resolve/options/settings";
import { fileNameOf, rank } from "../resolve/rank";
import type { ChangeOptions } from "../safe-writes/change";
import { isPublicKeyName, publicKeyOf } from "../secrets/encryption/format";
import { Keyring } from "../secrets/encryption/keyring";
import { encryptedVariables, plainFormOf, replaceValues } from "../secrets/encryption/values";
import type { Diagnostic } from "../support/diagnostics";
import type { Variable } from "../syntax/tokenizer";

/** How to write the .env files that these settings load. */
export function changeOptionsFor(settings: Settings): ChangeOptions {
  return {
    encoding: settings.encoding,
    expand: settings.expand,
    copyFrom: (file) => standInFor(file, settings),
    startText: (file) => publicKeyLineFor(file, settings),
    decryptorFor: (file, envText) => {
      const keyring = new Keyring(file, envText, settings);
      return (variable) => keyring.open(variable).plaintext;
    },
  };
}

/** A team that encrypts a deployed mode's file commits files of that name, so a new one is encrypted for the same key. */
function publicKeyLineFor(file: string, settings: Settings): string | undefined {
  const name = fileNameOf(settings.mode, settings);
  if (!isDeployed(settings) || path.basename(file) !== name) return undefined;
  const [key] = encryptedFilesOnWalk(settings).filter((one) => path.basename(one.file) === name);
  return key && `${key.name}="${key.hex}"\n\n`;
}

/** Strongest first, each with its public key. A pipe is not opened just to look. */
export function encryptedFilesOnWalk(settings: Settings): { file: string; name: string; hex: string }[] {
  const { disk, encoding } = settings;
  return rank(settings).flatMap(({ path: file, status }) => {
    const mayRead = status !== "developmentOnly" && !disk.isUntrusted(file) && disk.text(file) !== undefined;
    const key = mayRead && publicKeyOf(disk.envFile(file, encoding));
    return key ? { file, name: key.variable.key, hex: key.hex } : [];
  });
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
