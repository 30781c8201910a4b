// `rotate --prune`: removes the retired private keys that nothing needs.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import type { Settings } from "../../../core/resolve/options/settings";
import { CIPHERTEXT, KEYS_FILE, PUBLIC_NAME } from "../../../core/secrets/encryption/format";
import { ownKeyFilesFor, storedKeysIn } from "../../../core/secrets/encryption/keyring";
import type { PrivateKey } from "../../../core/secrets/encryption/private-key";
import { decryptWithAny, privateKeyOf } from "../../../core/secrets/encryption/private-key";
import { abridged } from "../../../core/support/abridge";
import { remember } from "../../../core/support/memo";
import { printable } from "../../../core/support/printable";
import { removeKeysFrom, retiredPublicKeysIn } from "../key-file";
import type { SecretFilesReport } from "../options";
import type { Target } from "../targets";
import { CopySearch, type EncryptedCopy } from "./copies";

const DECLARED_KEY = new RegExp(`${PUBLIC_NAME}\\w*\\s*[=:]\\s*["'\`]?([\\da-f]{66,})`, "gi");
const MAX_LISTED = 12;
const OLDER_COMMITS =
  "Older commits and tags that were encrypted for a removed key will no longer open, unless you have a copy of that key.";

export function prune(targets: Target[], dryRun: boolean | undefined): SecretFilesReport {
  const settings = targets[0]?.settings;
  if (!settings) return { changed: false, files: [], notes: [] };
  const { disk } = settings;
  const keyFiles = [...new Set(targets.flatMap((target) => ownKeyFilesFor(target.file, target.settings)))].filter(
    (file) => disk.isOrdinaryFile(file),
  );
  const keys = keysByPublicKey(keyFiles, disk);
  const retiredPublicKeys = keyFiles.flatMap((file) => retiredPublicKeysIn(disk.envFile(file, "utf8").text));
  const retired = new Set(retiredPublicKeys.flatMap((publicKey) => keys.get(publicKey) ?? []));

  const { copies, doubts } = retired.size ? searchAround(targets, keyFiles, settings) : { copies: [], doubts: [] };
  const { unneeded, needing } = usesOfRetiredKeys(retired, keys, copies);
  const removable = doubts.length ? [] : [...unneeded];
  const files = keyFiles.map((file) => {
    const names = removable.length ? removeKeysFrom(file, removable, dryRun) : [];
    return { path: file, changed: names.length > 0, keys: names };
  });
  const changed = files.some((file) => file.changed);
  const unsure = unneeded.size
    ? doubts.map((doubt) => `Every retired key stays, as it may still be needed: ${doubt}`)
    : [];
  return { changed, files, notes: [...notesOn(needing), ...unsure, ...(changed ? [OLDER_COMMITS] : [])] };
}

function keysByPublicKey(keyFiles: string[], disk: Disk): Map<string, PrivateKey> {
  const stored = keyFiles.flatMap((file) => storedKeysIn(file, disk.envFile(file, "utf8")));
  const keys = stored.flatMap(({ hex }) => privateKeyOf(hex, disk) ?? []);
  return new Map(keys.flatMap((key) => key.publicKeys.map((publicKey) => [publicKey, key] as const)));
}

/** A .env.keys serves every file below it, which need not have been rotated along with the targets. */
function searchAround(targets: Target[], keyFiles: string[], settings: Settings): CopySearch {
  const files = targets.map(({ file }) => file);
  const search = new CopySearch(settings);
  for (const file of [...keyFiles.filter((one) => path.basename(one) === KEYS_FILE), ...files])
    search.add(path.dirname(file));
  return search;
}

/** Which retired keys no copy needs, and which copies need one. */
function usesOfRetiredKeys(
  retired: Set<PrivateKey>,
  keys: Map<string, PrivateKey>,
  copies: EncryptedCopy[],
): { unneeded: Set<PrivateKey>; needing: EncryptedCopy[] } {
  const unneeded = new Set(retired);
  const needingTexts = new Set<string>();
  const noteUse = (text: string, key: PrivateKey | undefined): void => {
    if (!key || !retired.has(key)) return;
    unneeded.delete(key);
    needingTexts.add(text);
  };
  const declaredIn = (text: string): PrivateKey[] =>
    [...text.matchAll(DECLARED_KEY)].flatMap(([, hex = ""]) => keys.get(hex.toLowerCase()) ?? []);
  const texts = [...new Set(copies.map(({ text }) => text))].map((text) => ({ text, declared: declaredIn(text) }));
  for (const { text, declared } of texts) for (const key of declared) noteUse(text, key);
  // The public key alone does not tell, as a merge brings in values that another branch wrote for the old one.
  for (const { text, declared } of texts) {
    for (const [value] of text.matchAll(CIPHERTEXT)) {
      if (unneeded.size) noteUse(text, decryptWithAny(value, [...declared, ...retired])?.key);
    }
  }
  return { unneeded, needing: copies.filter(({ text }) => needingTexts.has(text)) };
}

/** One note for each file on the disk, and one for all the places where git holds the same files. */
function notesOn(needing: EncryptedCopy[]): string[] {
  const onDisk = needing.flatMap(({ name, holder }) => {
    const advice = name.endsWith(".bak") ? "Delete this backup first." : "Rotate or delete this file first.";
    return holder ? [] : `${name}: it still needs a retired key, which stays. ${advice}`;
  });
  const filesByHolder = new Map<string, Set<string>>();
  for (const { name, holder } of needing)
    if (holder) remember(filesByHolder, holder, () => new Set()).add(printable(name));
  const holdersByFiles = new Map<string, string[]>();
  for (const [holder, files] of filesByHolder) {
    remember(holdersByFiles, abridged([...files], MAX_LISTED), () => []).push(printable(holder));
  }
  const inGit = [...holdersByFiles].map(
    ([files, holders]) =>
      `A retired key stays for ${files} in ${abridged(holders, MAX_LISTED)}. Commit, merge and push the rotation first.`,
  );
  return [...onDisk, ...inGit];
}
