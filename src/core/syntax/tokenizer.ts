// dotenv's grammar again, but with positions: every character of the text belongs to exactly one entry.
// The values themselves come from dotenv (see value.ts), and a property test holds the two equal.

import { hideName } from "../support/printable";
import { hasPastedKey, SHORTEST_RANDOM } from "./pasted";

export type Quote = "" | "'" | '"' | "`";

interface Span {
  start: number;
  /** Past the line end, if there is one. */
  end: number;
  line: number;
}

export interface Variable extends Span {
  kind: "variable";
  key: string;
  keyStart: number;
  exported: boolean;
  /** Just past the `=` or `:`. */
  operatorEnd: number;
  /** The value as written, quotes included. */
  valueStart: number;
  valueEnd: number;
  quote: Quote;
  /** The key is probably part of a pasted secret. It loads as dotenv loads it, but is never shown or copied to an example. */
  isPasted: boolean;
  /** The value of a line that is so plain that it means what it shows, and cannot be misread. */
  plainValue?: string;
}

/** A comment line, a run of blank lines, or a line that dotenv passes over. */
export interface NonVariableEntry extends Span {
  kind: "comment" | "blank" | "unknown";
}

export type Entry = Variable | NonVariableEntry;

const SPACE = /\s*/y;
// dotenv ends a comment at U+2028 and U+2029 too, but not an unquoted value.
const REST_OF_LINE = /.*(?:\r\n|[\r\n\u2028\u2029])?/y;
const HEAD = /(export\s+(?=[\w.-]))?([\w.-]+)(?:\s*=|:(\r\n|\s))/y;
const BARE_VALUE = /[^#\r\n]*/y;
const AFTER_CLOSING_QUOTE = /[^\S\r\n\u2028\u2029]*(?:[#\r\n\u2028\u2029]|$)/y;

/** Printable ASCII, without quotes and backslashes. */
const IN_QUOTES = "[ !#-&(-[\\]-~]*";
/** Printable ASCII, without quotes, `#` and spaces. An empty value counts only if no quote can follow on a later line. */
const WITHOUT_QUOTES = "[!$-&(-_a-~]+|(?=[\\r\\n]+[#\\w])";
const ASSIGNMENT = `([A-Z][A-Z\\d_]*)=(?:(["'])(${IN_QUOTES})\\2|(${WITHOUT_QUOTES}))`;
const PLAIN_LINE = new RegExp(`(?:${ASSIGNMENT}|#[ -~]*)\\r?\\n|[\\r\\n]+(?=[!-~])`, "y");

export function tokenize(text: string, visit: (entry: Entry) => void): void {
  let line = 1;
  for (let start = 0; start < text.length; ) {
    const entry = plainEntryAt(text, start, line) ?? entryAt(text, start, line);
    visit(entry);
    line += countLineEnds(text, start, entry.end);
    start = entry.end;
  }
}

/**
 * A short cut for the lines that nearly every file is made of, as compiling the other patterns would take a tenth of a
 * cold load. Undefined where the whole grammar is needed. A property test holds the two equal.
 */
export function plainEntryAt(text: string, start: number, line: number): Entry | undefined {
  PLAIN_LINE.lastIndex = start;
  const match = PLAIN_LINE.exec(text);
  if (!match) return undefined;
  const end = PLAIN_LINE.lastIndex;
  const key = match[1];
  if (!key) return { kind: text[start] === "#" ? "comment" : "blank", start, end, line };
  // A long run of capitals may be a pasted secret.
  if (key.length >= SHORTEST_RANDOM && !key.includes("_")) return undefined;
  const quote = (match[2] ?? "") as Quote;
  const plainValue = (match[3] ?? match[4]) as string;
  const valueStart = start + key.length + 1;
  return {
    kind: "variable",
    start,
    end,
    line,
    key,
    keyStart: start,
    exported: false,
    operatorEnd: valueStart,
    valueStart,
    valueEnd: valueStart + plainValue.length + 2 * quote.length,
    quote,
    isPasted: false,
    plainValue,
  };
}

export function entryAt(text: string, start: number, line: number): Entry {
  const first = skip(SPACE, text, start);
  if (first === text.length) return { kind: "blank", start, end: first, line };
  let lineStart = first;
  while (lineStart > start && !"\n\r\u2028\u2029".includes(text.charAt(lineStart - 1))) lineStart--;
  if (lineStart > start) return { kind: "blank", start, end: lineStart, line };

  HEAD.lastIndex = first;
  const head = HEAD.exec(text);
  if (!head) {
    return { kind: text[first] === "#" ? "comment" : "unknown", start, end: skip(REST_OF_LINE, text, first), line };
  }
  const key = head[2] as string;
  const headEnd = HEAD.lastIndex;
  const { valueStart, valueEnd, tail } = valueAfter(text, headEnd);
  const end = skip(REST_OF_LINE, text, tail);
  // dotenv collects into a plain object, where this one name cannot be set.
  if (key === "__proto__") return { kind: "unknown", start, end, line };
  const variable: Variable = {
    kind: "variable",
    start,
    end,
    line,
    key,
    keyStart: first + (head[1]?.length ?? 0),
    exported: head[1] !== undefined,
    operatorEnd: headEnd - (head[3]?.length ?? 0),
    valueStart,
    valueEnd,
    quote: quoteAround(text, valueStart, valueEnd),
    isPasted: false,
  };
  variable.isPasted = hasPastedKey(text, variable);
  if (variable.isPasted) hideName(key);
  return variable;
}

/** Where the value after an operator is. `tail` is where the rest of its line starts. */
function valueAfter(text: string, from: number): { valueStart: number; valueEnd: number; tail: number } {
  // A quoted value may begin on a later line; an unquoted one may not.
  const first = skip(SPACE, text, from);
  const closing = isQuote(text[first]) ? closingQuote(text, first) : -1;
  if (closing !== -1) return { valueStart: first, valueEnd: closing + 1, tail: closing + 1 };
  const tail = skip(BARE_VALUE, text, from);
  if (first >= tail) return { valueStart: from, valueEnd: from, tail };
  return { valueStart: first, valueEnd: first + text.slice(first, tail).trimEnd().length, tail };
}

/** The last quote that ends a line, looking no farther than the first one without a backslash. */
function closingQuote(text: string, opening: number): number {
  const quote = text.charAt(opening);
  let closing = -1;
  for (let at = text.indexOf(quote, opening + 1); at !== -1; at = text.indexOf(quote, at + 1)) {
    AFTER_CLOSING_QUOTE.lastIndex = at + 1;
    if (AFTER_CLOSING_QUOTE.test(text)) closing = at;
    if (text[at - 1] !== "\\") break;
  }
  return closing;
}

export function isQuote(character: string | undefined): character is Exclude<Quote, ""> {
  return character === '"' || character === "'" || character === "`";
}

export function quoteAround(text: string, start = 0, end = text.length): Quote {
  const first = text[start];
  return end - start >= 2 && isQuote(first) && text[end - 1] === first ? first : "";
}

function skip(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  pattern.test(text);
  return pattern.lastIndex;
}

export function countLineEnds(text: string, start: number, end: number): number {
  const span = text.slice(start, end);
  let count = 0;
  for (let at = span.indexOf("\n"); at !== -1; at = span.indexOf("\n", at + 1)) count++;
  for (let at = span.indexOf("\r"); at !== -1; at = span.indexOf("\r", at + 1)) {
    if (text[start + at + 1] !== "\n") count++;
  }
  return count;
}

/** The line and column of an offset at or after the start of `entry`. */
export function positionAt(
  text: string,
  entry: Pick<Span, "start" | "line">,
  offset: number,
): { line: number; column: number } {
  let lineStart = offset;
  while (lineStart > 0 && !"\n\r".includes(text.charAt(lineStart - 1))) lineStart--;
  return { line: entry.line + countLineEnds(text, entry.start, offset), column: offset - lineStart + 1 };
}
