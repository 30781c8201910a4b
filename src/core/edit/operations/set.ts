import type { EnvText } from "../env-text";
import { checkCount, checkOptionNames, textEntries, type Value } from "../input";
import { literalValueOf } from "../lines";
import { type Assignment, assign } from "./assign";
import { insertions, type Position } from "./place";

/** The options of `EnvDocument.set` and `setMany`. */
export interface SetOptions {
  /** The comment after the value; "" clears it. Default: the line keeps its comment. */
  comment?: string;
  /** Adds or removes `export`. Default: the line stays as it is, and a new one has none. */
  export?: boolean;
  /** `$` in the value starts references. Default: false, so that values are literal. */
  template?: boolean;
  /** Sets only a key that is absent or empty. Default: false. */
  ifMissing?: boolean;
  /** Sets only a key that is present. Default: false. */
  onlyExisting?: boolean;
  /** Blank lines before the first new key. Default: 0. */
  spacing?: number;
  /** Where a new key goes. An existing one stays where it is. Default: `"bottom"`. */
  at?: Position;
}

export function setValues(
  envText: EnvText,
  record: Readonly<Record<string, Value>>,
  options: SetOptions,
  expand?: boolean | "all",
): EnvText {
  checkOptionNames(options, ["comment", "export", "template", "ifMissing", "onlyExisting", "spacing", "at"]);
  const { comment, template, ifMissing, onlyExisting, at } = options;
  let blanks = Array<string>(checkCount("spacing", options.spacing ?? 0)).fill("");
  // A wrong position is an error whether or not any key turns out to be new.
  if (at !== undefined && at !== "smart") insertions(envText, [{ lines: [], at }]);

  const assignments: Assignment[] = [];
  for (const [key, value] of textEntries(record)) {
    const existing = envText.definitions.get(key);
    if (existing ? ifMissing && literalValueOf(envText, existing) !== "" : onlyExisting) continue;
    assignments.push({ key, value, comment, exported: options.export, at, above: blanks });
    if (!existing) blanks = [];
  }
  return assign(envText, assignments, { template, expand });
}
