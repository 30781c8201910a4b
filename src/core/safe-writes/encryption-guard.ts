// Every write passes through here, so that no command can put a plain value into an encrypted file.
import { EnvText } from "../edit/env-text";
import { keepEncrypted, type TryDecrypt } from "../secrets/encryption/edits";
import { PUBLIC_NAME, publicKeyOf } from "../secrets/encryption/format";
import { newReadableLines } from "../secrets/encryption/readable-lines";
import { EnvtreeError } from "../support/errors";
import type { Expand } from "../syntax/quote";

export interface EncryptionOptions {
  /** How the file's values are expanded on loading. Default: true. */
  expand?: Expand;
  /** Opens the values of a file, so that one which is set to what it was keeps its ciphertext. */
  decryptorFor?: (file: string, envText: EnvText) => TryDecrypt;
  /** The text that the new one was made from. If only that is encrypted, the result is kept encrypted as it would be. */
  madeFrom?: string;
  /** For a writer that decides for itself what is plain, as `decrypt` and a caller of `editFile` do. */
  allowPlain?: boolean;
}

/** The text to write in place of `after`. It throws if that adds a secret which encryption cannot cover. */
export function guardEncryption(file: string, before: string, after: string, options: EncryptionOptions): string {
  const { expand, decryptorFor, madeFrom = "", allowPlain } = options;
  if (allowPlain || after === before) return after;
  const original = [before, madeFrom].find(isEncryptedText);
  if (original === undefined) return after;
  const old = new EnvText(original);
  const kept = keepEncrypted(old, new EnvText(after), { expand, tryDecrypt: decryptorFor?.(file, old) });
  const [added] = newReadableLines(old, kept);
  if (!added) return String(kept);
  const { key, problem } = added;
  const message = `is encrypted, and the change was not made, as it would add a readable line${key ? ` for ${key}` : ""}: ${problem}`;
  throw new EnvtreeError("UNSAFE_EDIT", message, { key });
}

export function isEncryptedText(text: string): boolean {
  return text.includes(PUBLIC_NAME) && publicKeyOf(new EnvText(text)) !== undefined;
}
