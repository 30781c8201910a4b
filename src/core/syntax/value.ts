import { limitExceeded, MAX_SEPARATORS } from "../support/limits";
import type { Variable } from "./tokenizer";

/** What an encrypted value starts with. */
export const ENCRYPTED_PREFIX = "encrypted:";

/** A word, or a quoted text with no escape, quote or unusual line end. */
const UNCHANGED_BY_DOTENV = /^[^\s"'`#]*$|^(["'])[^"'\\\r\u2028\u2029]*\1$/;

/** dotenv's reading of a whole text. Its default parser is quadratic, hence `fast`. */
export function parseText(text: string): Record<string, string> {
  // It is bundled, and set up only when a value needs it.
  const dotenv: typeof import("dotenv") = require("dotenv");
  return dotenv.parse(text, { fast: true });
}

/** A value as it is written in the text, quotes included. */
export function writtenValue(text: string, variable: Variable): string {
  return text.slice(variable.valueStart, variable.valueEnd);
}

/** A variable's value, before expansion. */
export function valueIn(text: string, variable: Variable): string {
  return variable.plainValue ?? readValue(writtenValue(text, variable));
}

/** dotenv's reading of one written value. Asking for each alone also reaches definitions that a later one hides. */
export function readValue(written: string): string {
  const plain = UNCHANGED_BY_DOTENV.exec(written);
  if (plain) return plain[1] ? written.slice(1, -1) : written;
  // dotenv is quadratic in the number of these separators in one value.
  if (written.length > MAX_SEPARATORS && written.split(/[\u2028\u2029]/, MAX_SEPARATORS + 2)[MAX_SEPARATORS + 1]) {
    throw limitExceeded(`a value holds over ${MAX_SEPARATORS} U+2028 or U+2029 separators. Use ordinary line ends.`);
  }
  return parseText(`V=${written}`).V as string;
}
