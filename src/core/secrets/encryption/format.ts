// The names and the layout that dotenvx gave encrypted files.
import path from "node:path";
import type { Variable } from "../../syntax/tokenizer";
import { ENCRYPTED_PREFIX, valueIn } from "../../syntax/value";

export const KEYS_FILE = ".env.keys";
export const PUBLIC_NAME = "DOTENV_PUBLIC_KEY";
export const PRIVATE_NAME = "DOTENV_PRIVATE_KEY";

/** A value is the base64 of an uncompressed point, a nonce, a tag and the ciphertext. These are where they start. */
export const NONCE_AT = 65;
export const TAG_AT = 81;
export const CIPHERTEXT_AT = 97;

/** An encrypted value wherever it stands, in a comment too. */
export const CIPHERTEXT = /encrypted:[A-Za-z\d+/]+={0,2}/g;

export interface ParsedText {
  text: string;
  variables: readonly Variable[];
}

export function isEncrypted(text: string, { valueStart, quote }: Variable): boolean {
  return text.startsWith(ENCRYPTED_PREFIX, valueStart + quote.length);
}

export function isPublicKeyName(key: string): boolean {
  return key.startsWith(PUBLIC_NAME);
}

/** The key that a file's values are encrypted for. A file that has one is an encrypted file. */
export function publicKeyOf({ text, variables }: ParsedText): { variable: Variable; hex: string } | undefined {
  const name = variables.find(
    ({ key, valueStart, valueEnd }) => isPublicKeyName(key) && valueEnd - valueStart > 2,
  )?.key;
  const variable = variables.findLast(({ key }) => key === name);
  return variable && { variable, hex: valueIn(text, variable).toLowerCase() };
}

/** `_PRODUCTION_LOCAL` for `.env.production.local`. The name of the file's public key, if it has one, decides. */
export function keySuffixOf(file: string, parsed?: ParsedText): string {
  const declared = parsed && publicKeyOf(parsed)?.variable.key;
  if (declared) return declared.slice(PUBLIC_NAME.length);
  const words = path
    .basename(file)
    .replace(/\.txt$/i, "")
    .split(".")
    .slice(2, 4);
  return words.map((word) => `_${word.toUpperCase().replace(/\W/g, "_")}`).join("");
}

/** The bytes of an encrypted value, or why it cannot be one. */
export function decodeValue(value: string): Buffer | string {
  const base64 = value.slice(ENCRYPTED_PREFIX.length);
  const bytes = Buffer.from(base64, "base64");
  // Node skips what is not base64, and ignores the spare bits of the last character.
  if (bytes.toString("base64").replace(/=+$/, "") !== base64.replace(/={1,2}$/, "")) return "it is not valid base64";
  if (bytes.length < CIPHERTEXT_AT) return "it is too short";
  return bytes[0] === 4 ? bytes : "it does not start with a point of the curve";
}
