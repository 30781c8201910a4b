import type { Place } from "./errors";
import { conceal } from "./printable";

/** What a warning is about. Codes are stable; docs/codes.md explains each. */
export type DiagnosticCode =
  | "INVALID_LINE"
  | "MERGE_CONFLICT"
  | "UNCLOSED_QUOTE"
  | "QUOTE_SPANS_KEYS"
  | "TEXT_AFTER_QUOTE"
  | "VALUE_ON_NEXT_LINE"
  | "CUT_AT_HASH"
  | "ESCAPE_IN_PATH"
  | "CURLY_QUOTES"
  | "NUL_CHARACTER"
  | "ENCRYPTED_VALUE"
  | "WRONG_KEY"
  | "DAMAGED_VALUE"
  | "INVALID_ENCODING"
  | "UNSET_REFERENCE"
  | "REFERENCE_CYCLE"
  | "MALFORMED_REFERENCE"
  | "FILE_NOT_FOUND"
  | "FILE_UNREADABLE"
  | "BROKEN_LINK"
  | "UNTRUSTED_FILE"
  | "INVALID_PACKAGE_JSON"
  | "HIDES_FILE"
  | "WITHHELD_KEY"
  | "TRACKED_TARGET"
  | "RELOAD_FAILED"
  | "TOO_MANY_WARNINGS";

/** A sign that a value was lost or misread. It never holds a value or a source line. */
export interface Diagnostic extends Place {
  /** What kind of fault it is. */
  code: DiagnosticCode;
  /** The fault and its remedy. */
  message: string;
}

const MAX_WARNINGS = 20;

/** Keeps the first warnings of a flood and counts the rest. */
export class WarningList {
  #kept: Diagnostic[] = [];
  #dropped = 0;

  /** `locate` runs only for a warning that is kept, as finding a column costs a pass over the line. */
  add(code: DiagnosticCode, message: string, locate: () => Place): void {
    if (this.#kept.length < MAX_WARNINGS) this.#kept.push({ code, message: conceal(message), ...locate() });
    else this.#dropped++;
  }

  toArray(): Diagnostic[] {
    if (!this.#dropped) return this.#kept;
    const message = `${this.#dropped} more warnings are not shown. Fix those above to see them.`;
    return [...this.#kept, { code: "TOO_MANY_WARNINGS", message, file: this.#kept.at(-1)?.file }];
  }
}
