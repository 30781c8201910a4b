// The public view of a text's entries.

import { unescapeDollars } from "../syntax/template";
import type { Entry, Quote, Variable } from "../syntax/tokenizer";
import { valueIn } from "../syntax/value";
import { commentText, directiveText, inlineComment, sectionMarker } from "./comments";
import type { EnvText } from "./env-text";

interface LineBase {
  /** The number of its first line, counted from 1. */
  line: number;
  /** As written, without the last line end. A quoted value may make it several lines. */
  raw: string;
}

/** A line that assigns a value. */
export interface VariableLine extends LineBase {
  /** Tells it from the other kinds of `Line`. */
  type: "variable";
  /** The name before the `=`. */
  key: string;
  /** Without its quotes, and with references as typed. */
  value: string;
  /** The quote around the value, or "" if it has none. */
  quote: Quote;
  /** Whether the line starts with `export`. */
  export: boolean;
  /** The comment after the value, without its `#`. */
  comment: string | undefined;
}

/**
 * One line of a document, by `type`:
 * - `variable`: an assignment
 * - `comment`: `comment` is its text without the `#`
 * - `section`: the marker at the start or end (`edge`) of the section `name`
 * - `directive`: `directive` is what follows `!LDL-COMPILER`
 * - `blank`, and `unknown` for a line that loading passes over
 */
export type Line =
  | VariableLine
  | (LineBase & { type: "comment"; comment: string })
  | (LineBase & { type: "section"; name: string; edge: "start" | "end" })
  | (LineBase & { type: "directive"; directive: string })
  | (LineBase & { type: "blank" | "unknown" });

/** References stay as typed. `\$` is a dollar sign, so that what `set` took is what `get` gives. */
export function literalValueOf(envText: EnvText, variable: Variable): string {
  return unescapeDollars(valueIn(envText.text, variable));
}

/** An entry is one `Line`, except that a run of blank lines is one for each. */
export function linesOf(envText: EnvText, entry: Entry): Line[] {
  const { line } = entry;
  const raw = envText.content(entry);
  if (entry.kind === "blank") {
    return raw.split(/\r\n?|\n/).map((blank, index) => ({ type: "blank", line: line + index, raw: blank }));
  }
  if (entry.kind === "variable") {
    const { key, quote, exported } = entry;
    const comment = inlineComment(envText, entry);
    return [
      { type: "variable", line, raw, key, value: literalValueOf(envText, entry), quote, export: exported, comment },
    ];
  }
  const directive = directiveText(raw);
  if (directive !== undefined) return [{ type: "directive", line, raw, directive }];
  if (entry.kind === "unknown") return [{ type: "unknown", line, raw }];
  const marker = sectionMarker(raw);
  return [
    marker ? { type: "section", line, raw, ...marker } : { type: "comment", line, raw, comment: commentText(raw) },
  ];
}
