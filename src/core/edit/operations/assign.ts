// Sets any number of keys in one pass. Every change of a value, by any feature, goes through here.
import { EnvtreeError } from "../../support/errors";
import { cutText } from "../../syntax/misreadings";
import { meaningOf, type QuoteOptions, rewrittenForms, writtenForms } from "../../syntax/quote";
import { parseTemplate } from "../../syntax/template";
import type { Entry, Variable } from "../../syntax/tokenizer";
import { readValue, valueIn } from "../../syntax/value";
import { ANY_LINE_END } from "../comments";
import { deletion, type EnvText, type Expected, type TextEdit } from "../env-text";
import { insertions, type NewLines } from "./place";

export interface CopiedValue {
  written: string;
  /** What a `#` cut from the value. It stays in place, so that the line keeps its warning. */
  cut?: string;
  /** For a value that refers to its own key: the assignments that it builds on, which go just before it. */
  base?: string[];
}

export interface Assignment extends Pick<NewLines, "at" | "offset"> {
  key: string;
  /** The value, or `{ written }` for one that is copied from another file with its quotes. */
  value: string | CopiedValue;
  /** The inline comment. Undefined keeps it and "" clears it. */
  comment?: string;
  exported?: boolean;
  /** For a new key: the lines around it. */
  above?: string[];
  below?: string[];
}

type Quoting = Omit<QuoteOptions, "keep">;

const QUOTE_STYLES = 4;

export function assign(envText: EnvText, assignments: Assignment[], quoting: Quoting = {}): EnvText {
  // A quote left open elsewhere can pair up with one of ours. Another style then often works.
  for (let attempt = 0; attempt < QUOTE_STYLES; attempt++) {
    const edits: TextEdit[] = [];
    const additions: NewLines[] = [];
    const expected: Expected = new Map();
    for (const assignment of assignments) {
      const { key, above = [], below = [], at, offset } = assignment;
      const variable = envText.definitions.get(key);
      const form = formFor(envText, variable, assignment, quoting, attempt);
      expected.set(key, readValue(form));
      if (variable) edits.push(rewrite(envText, variable, form, assignment));
      else
        additions.push({
          key,
          at,
          offset,
          lines: [...above, ...baseOf(assignment), assignmentLine(assignment, form), ...below],
        });
    }
    const edited = envText.tryEdit(edits.concat(insertions(envText, additions)), expected);
    if (edited) return edited;
  }
  throw envText.unsafeEdit();
}

function formFor(
  envText: EnvText,
  variable: Variable | undefined,
  { key, value }: Assignment,
  quoting: Quoting,
  attempt: number,
): string {
  const isCopied = typeof value !== "string";
  if (!isCopied && quoting.template) parseTemplate(value, () => ({ key }));
  const forms = isCopied ? rewrittenForms(value.written) : writtenForms(value, { ...quoting, keep: variable?.quote });
  let chosen: string | undefined;
  let skipped = 0;
  for (chosen of forms) if (skipped++ === attempt) break;
  if (chosen === undefined) {
    const message =
      `the value of ${key} cannot be written so that it reads back: it holds a NUL, half a character, ` +
      "or a mix of quotes and line breaks that no quoting can hold. Store it as base64.";
    throw new EnvtreeError("INVALID_VALUE", message, { key, line: variable?.line });
  }
  const current = variable && !attempt ? envText.written(variable) : undefined;
  const isUnchanged = current !== undefined && meaningOf(current, quoting.expand) === meaningOf(chosen, quoting.expand);
  return isUnchanged ? current : envText.withOwnLineEnds(chosen);
}

export function assignmentLine(assignment: Assignment, form: string): string {
  const { key, exported, comment = "" } = assignment;
  return `${exported ? "export " : ""}${key}=${form}${cutOf(assignment, form) || commentTail(comment)}`;
}

function baseOf({ value }: Assignment): string[] {
  return (typeof value !== "string" && value.base) || [];
}

/** After a value that had to be quoted anew, the cut text can only be a comment. */
function cutOf({ value }: Assignment, form: string): string {
  if (typeof value === "string" || !value.cut) return "";
  return form === value.written ? value.cut : ` ${value.cut.trim()}`;
}

function commentTail(comment: string): string {
  const oneLine = String(comment).split(ANY_LINE_END).join(" ").trim();
  return oneLine && ` # ${oneLine}`;
}

function rewrite(envText: EnvText, variable: Variable, form: string, assignment: Assignment): TextEdit {
  const { comment, exported } = assignment;
  const { text } = envText;
  const { start, keyStart, valueStart, valueEnd } = variable;
  const end = envText.contentEnd(variable);
  let lead = text.slice(start, keyStart);
  if (exported !== undefined && Boolean(exported) !== variable.exported) {
    lead = exported ? `${lead}export ` : lead.slice(0, lead.indexOf("export"));
  }
  let head = text.slice(keyStart, valueStart);
  let tail = comment === undefined ? text.slice(valueEnd, end) : commentTail(comment);
  const isNew = form !== envText.written(variable);
  const [cut, oldCut] = [cutOf(assignment, form), cutText(text, variable)];
  if (isNew) {
    envText.assertSwallowsNothing(variable);
    if (head.endsWith(" =") && valueStart === valueEnd) head += " ";
    if (comment === undefined) tail = tail.slice(restoredPart(oldCut, form).length);
    // A # that touched the new value would look like a cut.
    if (tail.startsWith("#") && (oldCut || !variable.quote)) tail = ` ${tail}`;
  }
  if (cut && !tail.startsWith(cut)) tail = cut + (oldCut ? "" : tail.replace(/^#/, " #"));
  const base = envText.withOwnLineEnds(
    baseOf(assignment)
      .map((line) => `${line}\n`)
      .join(""),
  );
  return { start, end: Math.max(end, valueEnd), text: base + lead + head + form + tail };
}

/** The start of a line's cut text, if the new value holds it. As a comment it would show the rest of a password. */
function restoredPart(cut: string, form: string): string {
  const [beforeComment = ""] = cut.split(/(?<=\S)\s+#\s/, 1);
  const lost = beforeComment.trim().replace(/["'`]$/, "");
  return lost && form.includes(lost) ? beforeComment : "";
}

/** Takes out every definition of the keys. The comments above them stay. */
export function removeKeys(envText: EnvText, keys: Iterable<string>): EnvText {
  const unwanted = new Set(keys);
  return removeEntries(envText, (entry) => entry.kind === "variable" && unwanted.has(entry.key));
}

/** A key that is also defined by an entry that stays goes back to that definition. */
export function removeEntries(envText: EnvText, isUnwanted: (entry: Entry) => boolean): EnvText {
  const removed = envText.entries.filter(isUnwanted);
  const expected: Expected = new Map();
  for (const entry of removed) {
    if (entry.kind !== "variable") continue;
    envText.assertSwallowsNothing(entry);
    expected.set(entry.key, undefined);
  }
  for (const variable of envText.variables) {
    if (!expected.has(variable.key) || isUnwanted(variable)) continue;
    expected.set(variable.key, valueIn(envText.text, variable));
  }
  return envText.edit(removed.map(deletion), expected);
}
