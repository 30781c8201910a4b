// `backup restore` over an encrypted file, whose backup may be from before it was encrypted.
import { EnvText } from "../../core/edit/env-text";
import type { Settings } from "../../core/resolve/options/settings";
import { type BackupOptions, type Restored, restoreWith } from "../../core/safe-writes/backups";
import { isEncryptedText } from "../../core/safe-writes/encryption-guard";
import { keepEncrypted } from "../../core/secrets/encryption/edits";
import { Keyring } from "../../core/secrets/encryption/keyring";
import { newReadableLines } from "../../core/secrets/encryption/readable-lines";
import { inFile } from "../../core/support/errors";
import { decode } from "../../core/syntax/decode";
import { encodeEdit } from "../../core/syntax/encode";
import { hasPrivateKey } from "./key-file";

const ENCRYPTED = "The backup's plain values were encrypted, as the file is an encrypted one.";
const LEFT_PLAIN =
  "The file now holds plain values, as its private key is not here to read encrypted ones. Run envtree encrypt before you commit.";

/**
 * Encrypts the backup's plain values, but never at the price of the restore: it may be the way back from a lost key.
 * `settings` is asked only for an encrypted file.
 */
export function restoreEncrypted(
  file: string,
  from: string | undefined,
  options: BackupOptions,
  settings: () => Settings,
): Restored & { notes: string[] } {
  const notes: string[] = [];
  const adjust = (bytes: Buffer, present: Buffer): Buffer => {
    const presentText = decode(present).text;
    if (!isEncryptedText(presentText)) return bytes;
    const decoded = decode(bytes, settings().encoding);
    const [before, copy] = [new EnvText(presentText), new EnvText(decoded.text)];
    const kept = inFile(file, () => keepEncrypted(before, copy, { expand: settings().expand }));
    if (kept.text === copy.text) return bytes;
    if (!hasPrivateKey(new Keyring(file, kept, settings()))) {
      notes.push(LEFT_PLAIN);
      return bytes;
    }
    notes.push(ENCRYPTED, ...newReadableLines(before, kept).map(({ line, problem }) => `line ${line}: ${problem}`));
    return encodeEdit(bytes, decoded, String(kept)) ?? Buffer.from(String(kept));
  };
  return { ...restoreWith(file, from, options, adjust), notes };
}
