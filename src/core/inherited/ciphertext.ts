// Bun, `node --env-file` and Compose put a file's encrypted text into the environment without decrypting it.

import type { Diagnostic } from "../support/diagnostics";
import { conceal } from "../support/printable";
import { ENCRYPTED_PREFIX } from "../syntax/value";
import { mayReadAnyVariable, type Shell } from "./shell";

/** A short text, such as `encrypted:true`, is someone's own value. */
export function isCiphertext(value: string | undefined): boolean {
  return value?.startsWith(ENCRYPTED_PREFIX) === true && /^[\w+/=]{16}/.test(value.slice(ENCRYPTED_PREFIX.length));
}

/** A warning for each encrypted text of the shell that reaches the program, as no file has a value to replace it. */
export function ciphertextWarnings(shell: Shell, isReplaced: (key: string) => boolean): Diagnostic[] {
  if (!mayReadAnyVariable()) return [];
  const keys = shell.keys().filter((key) => isCiphertext(shell(key)) && !isReplaced(key));
  return keys.map((key) => ({
    code: "ENCRYPTED_VALUE",
    message: conceal(
      `${key} is still encrypted in the environment, and no loaded file defines it. Load the file that it came from, or unset it.`,
    ),
    key,
  }));
}
