import path from "node:path";
import { EnvText } from "../../core/edit/env-text";
import { placeInMainCheckout } from "../../core/resolve/git/main-worktree";
import { fetchingKeys } from "../../core/resolve/with-secrets";
import { listBackups } from "../../core/safe-writes/backups";
import { readText } from "../../core/safe-writes/files";
import { isPublicKeyName, PRIVATE_NAME, PUBLIC_NAME, publicKeyOf } from "../../core/secrets/encryption/format";
import { Keyring } from "../../core/secrets/encryption/keyring";
import { markPlain } from "../../core/secrets/encryption/plain-marks";
import { readableLines } from "../../core/secrets/encryption/readable-lines";
import {
  encryptedVariables,
  encryptVariables,
  plainVariables,
  replaceValues,
} from "../../core/secrets/encryption/values";
import { keyMasker } from "../../core/secrets/masking";
import { slashedPath } from "../../core/support/paths";
import { printable } from "../../core/support/printable";
import type { Variable } from "../../core/syntax/tokenizer";
import { decryptText } from "./decrypt-text";
import { type History, historyInGit, versionsInGit } from "./in-git";
import { hasPrivateKey } from "./key-file";
import { keyMatcher, keySelector, notesOnUnmatched } from "./key-selection";
import { changeWithKeys, type PlannedKey, planKeys } from "./new-keys";
import type { EncryptOptions, SecretFilesReport } from "./options";
import { previousCiphertexts } from "./previous-ciphertexts";
import { CONFLICT, conflictIn, refuseConflict, reportOf, type Target, type TargetOutcome, targetsOf } from "./targets";

/**
 * Encrypts the plain values of a file in place, in dotenvx's format. A file without a public key gets a new pair, whose
 * private key is stored in `.env.keys` first. All of the files change, or none.
 *
 * @example
 * const { files } = encrypt({ file: ".env.production", except: ["PORT"] });
 */
export function encrypt(options: EncryptOptions = {}): SecretFilesReport {
  return encryptAndMark(options, []);
}

/** For `encrypt --plain`: the keys that `plain` matches are marked `@plain`, and decrypted if need be. */
export function encryptAndMark(options: EncryptOptions, plain: string[]): SecretFilesReport {
  const { only, check, dryRun } = options;
  const all = targetsOf(options, ["only", "except", "check"]);
  const [isWanted, isToMark] = [keySelector(options), keyMatcher("plain", plain)];
  const isSelected = (key: string): boolean => isWanted(key) && !isToMark(key);
  const selectedIn = (envText: EnvText): Variable[] => plainVariables(envText).filter(({ key }) => isSelected(key));
  const keysOf = ({ envText }: Target): string[] => selectedIn(envText).map(({ key }) => key);
  const unmatched = notesOnUnmatched([...(only ?? []), ...plain], all);
  if (check) {
    const findings = (target: Target): TargetOutcome => {
      const [keys, problems] = [keysOf(target), problemsIn(target.envText, isSelected)];
      return { keys, problems, changed: keys.length + problems.length > 0 };
    };
    return reportOf(all, findings, unmatched);
  }

  all.forEach(refuseConflict);
  const targets = all.filter(
    (target) => keysOf(target).length || withMarks(target.envText, target, isToMark) !== target.envText,
  );
  const toEncrypt = targets.filter((target) => keysOf(target).length);
  const newKeys = planKeys(toEncrypt.filter(({ envText }) => !publicKeyOf(envText)));
  const [files, settings] = [toEncrypt.map(({ file }) => file), toEncrypt[0]?.settings];
  const inGit = settings && versionsInGit(files, settings);
  const results = new Map<Target, EnvText>();
  const change = (envText: EnvText, target: Target): EnvText => {
    // Another process may have given the file a key in the meantime.
    if (publicKeyOf(envText)) newKeys.delete(target);
    const planned = newKeys.get(target);
    const ready = withMarks(planned ? withPublicKey(envText, target.file, planned) : envText, target, isToMark);
    const variables = selectedIn(ready);
    const known = planned ? new Map() : previousCiphertexts(target, ready, variables, inGit?.get(target.file));
    const result = encryptVariables(ready, variables, target.settings.expand, known);
    if (!dryRun) results.set(target, result);
    return result;
  };
  const keyNotes = changeWithKeys(targets, change, newKeys, dryRun);

  const histories = settings && historyInGit(files, settings);
  const notes = targets.flatMap((target) => [
    ...notesOnMarks(target, isToMark),
    ...notesOnMissingKey(target),
    ...notesOnPlainCopies(target, keysOf(target), inGit?.get(target.file)?.staged, histories?.get(target.file)),
  ]);
  const changeOf = (target: Target): TargetOutcome => ({
    keys: keysOf(target),
    newKey: newKeys.get(target),
    problems: problemsIn(results.get(target) ?? target.envText, isSelected),
    changed: targets.includes(target),
  });
  return reportOf(all, changeOf, [...unmatched, ...keyNotes, ...notes]);
}

/** The text with these keys marked `@plain`, and readable. */
function withMarks(envText: EnvText, { file, settings }: Target, isToMark: (key: string) => boolean): EnvText {
  const keys = keysToMark(envText, isToMark);
  const encrypted = encryptedVariables(envText).filter(({ key }) => keys.includes(key));
  return markPlain(decryptText(file, envText, fetchingKeys(settings), encrypted), keys);
}

function keysToMark(envText: EnvText, isToMark: (key: string) => boolean): string[] {
  return [...envText.definitions.keys()].filter((key) => isToMark(key) && !isPublicKeyName(key));
}

function notesOnMarks({ file, envText }: Target, isToMark: (key: string) => boolean): string[] {
  const keys = keysToMark(envText, isToMark).map(keyMasker([envText]));
  return keys.length ? [`${file}: these are marked @plain, and anyone can read them: ${keys.join(", ")}.`] : [];
}

function problemsIn(envText: EnvText, isSelected: (key: string) => boolean): { line: number; message: string }[] {
  const conflict = conflictIn(envText);
  if (conflict) return [{ line: conflict.line, message: CONFLICT }];
  return readableLines(envText)
    .filter(({ key }) => key === undefined || isSelected(key))
    .map(({ line, problem }) => ({ line, message: problem }));
}

function withPublicKey(envText: EnvText, file: string, { name, publicKey, keysFile }: PlannedKey): EnvText {
  const key = PUBLIC_NAME + name.slice(PRIVATE_NAME.length);
  const empty = envText.definitions.get(key);
  if (empty) return replaceValues(envText, new Map([[empty, `"${publicKey}"`]]));
  const where = printable(slashedPath(path.dirname(file), keysFile));
  const lines = `# The values are encrypted for this key. Its private key is ${name}, in ${where}.\n${key}="${publicKey}"\n\n`;
  const start = envText.text.startsWith("#!") ? (envText.entries[0]?.end ?? 0) : 0;
  return envText.edit(
    [{ start, end: start, text: envText.withOwnLineEnds(lines), lines: true }],
    new Map([[key, publicKey]]),
  );
}

function notesOnMissingKey({ file, envText, settings }: Target): string[] {
  const keyring = new Keyring(file, envText, settings);
  if (!publicKeyOf(envText) || hasPrivateKey(keyring)) return [];
  return [
    `${file}: its private key, ${keyring.variableName}, is not here, so the values cannot be read on this machine.`,
  ];
}

/** Where a value can still be read after its file was encrypted. `staged` is the text in git's index. */
function notesOnPlainCopies(
  { file, settings }: Target,
  keys: string[],
  staged: EnvText | undefined,
  { texts, failure }: History = { texts: [] },
): string[] {
  if (!keys.length) return [];
  const holdsPlain = (text: string): boolean => plainVariables(new EnvText(text)).some(({ key }) => keys.includes(key));
  const isPlain = (copy: string): boolean => holdsPlain(readText(copy, settings.encoding));
  const notes: string[] = [];

  if (listBackups(file).some((backup) => isPlain(backup.path))) {
    notes.push("older backups hold plain values. Remove them with envtree backup delete --file, and this file's name.");
  }
  const inMainCheckout = placeInMainCheckout(file, settings);
  if (inMainCheckout && settings.disk.isOrdinaryFile(inMainCheckout) && isPlain(inMainCheckout)) {
    notes.push("the main checkout's copy of it holds plain values. Encrypt that one there.");
  }
  if (texts.some(holdsPlain)) {
    notes.push("git's history holds plain values. Change those secrets: encrypting cannot take them back.");
  }
  if (staged && holdsPlain(staged.text)) {
    notes.push("git's index holds plain values. Add the file again before you commit.");
  }
  if (failure && failure.kind !== "absent") {
    notes.push(`git's history could not be searched for plain values. ${failure.message}`);
  }
  return notes.map((note) => `${file}: ${note}`);
}
