// Finds the lines that dotenv probably reads differently from how they were meant.
import type { DiagnosticCode } from "../support/diagnostics";
import { type Entry, isQuote, type Variable } from "./tokenizer";
import { writtenValue } from "./value";

/** A place where the grammar probably reads something other than what the writer meant. */
export interface Misreading {
  code: DiagnosticCode;
  message: string;
  offset: number;
}

export const DIRECTIVE_MARK = "!LDL-COMPILER";

export const PASTED_LINE =
  'this line looks like the end of a pasted value. Put that whole value in quotes or, for a key, quote its own: KEY="".';

export const SWALLOWS_KEYS =
  "opens a quote that closes only on a later line, so the assignments in between are part of it. " +
  "Close it on its own line or, if they belong to it, write the line breaks as \\n in double quotes.";

/** `KEY=# put it here` and `KEY=#put it here` are comments, while `COLOR=#fff` loses its value. */
const WORDED_COMMENT = /^#+(?:[ \t]+\S|(?:[^\s#]+[ \t]+){2}[^\s#])/;

const OTHER_QUOTES = "the whole value in a kind of quote that it does not hold: ', \" or `.";

const REST_OF_LINE = /.*/y;
const ASSIGNMENT = /^(?:export +)?(\w[\w.-]*)=/;
/** With an indent, with spaces around the `=`, or with a colon. */
const LOOSE_ASSIGNMENT = /^\s*(?:export +)?(\w[\w.-]*)(?: *=|: )/;
const UPPER_CASE_KEY = /^[A-Z_][A-Z\d_]*$/;
/** Values that need their quotes. */
const MAILBOX = /^(["'])[^"']*\1\s*<[^<>@]*@[^<>]*>/;
const COMMAND_LINE = /^(["'])(?:(?:[a-z]:|\.\.?|~|[$%][\w{}%]+)?[/\\][^"']*\1\s|[^"']*\1\s+--?[a-z])/i;
const SECURITY_POLICY = /^'(?:self|none|unsafe-[a-z]+|strict-dynamic)'\s/;

export function findMisreading(text: string, entry: Entry): Misreading | undefined {
  // Git also puts its markers inside a quoted value of several lines.
  const marker = text.slice(entry.start, entry.end).search(/^(?:<{7}|>{7})(?: |$)/m);
  if (marker !== -1) {
    const message = "this is a git merge conflict, and both sides are loaded. Keep one, and remove the marker lines.";
    return { code: "MERGE_CONFLICT", message, offset: entry.start + marker };
  }
  if (entry.kind === "variable" && entry.isPasted)
    return { code: "INVALID_LINE", message: PASTED_LINE, offset: entry.keyStart };
  if (entry.kind === "variable") return findMisreadValue(text, entry);
  if (entry.kind !== "unknown") return undefined;
  const content = text.slice(entry.start, entry.end).trimStart();
  if (content.startsWith(DIRECTIVE_MARK)) return undefined;
  const nul = content.indexOf("\0");
  const offset = entry.end - content.length;
  if (nul !== -1) {
    const message = "this line holds a NUL and is ignored. Was UTF-16 text appended? Save the file as UTF-8.";
    return { code: "NUL_CHARACTER", message, offset: offset + nul };
  }
  const advice = /^(?:source|\.)[ \t]/.test(content)
    ? 'Only a shell can source a file. To load both, name each with -e or the option "path", or use the cascade strategy for a parent directory\'s.'
    : "Write KEY=value, or start it with #.";
  const message = `this line is not an assignment and is ignored. ${advice}`;
  return { code: "INVALID_LINE", message, offset };
}

function findMisreadValue(text: string, variable: Variable): Misreading | undefined {
  const { key, quote, operatorEnd, valueStart, valueEnd } = variable;
  const written = writtenValue(text, variable);
  const found = (code: DiagnosticCode, offset: number, problem: string): Misreading => ({
    code,
    offset,
    message: `the value of ${key} ${problem}`,
  });

  const nul = written.indexOf("\0");
  if (nul !== -1) return found("NUL_CHARACTER", valueStart + nul, "is cut at a NUL, which no variable can hold.");
  if (written && valueStart > operatorEnd && /[\r\n]/.test(text.slice(operatorEnd, valueStart))) {
    return found("VALUE_ON_NEXT_LINE", valueStart, 'is taken from a later line. Write ="" for an empty value.');
  }
  if (swallowsKeys(text, variable)) return found("QUOTE_SPANS_KEYS", valueStart, SWALLOWS_KEYS);
  if (quote === '"' && written.includes("\\") && isWindowsPath(written)) {
    const escapeAt = written.search(/\\[nr]/);
    const problem = "looks like a path, but in double quotes \\n and \\r are line breaks. Use single quotes.";
    if (escapeAt !== -1) return found("ESCAPE_IN_PATH", valueStart + escapeAt, problem);
  }

  const first = written.charAt(0);
  if (isQuote(first)) {
    const hash = hashInsideQuotes(text, variable);
    if (hash !== undefined)
      return found("CUT_AT_HASH", hash, `is cut at a #, as a quote inside it ends the quoting. Put ${OTHER_QUOTES}`);
    const closing = written.lastIndexOf(first);
    if (!quote && (closing === 0 || written[closing - 1] === "\\")) {
      return found("UNCLOSED_QUOTE", valueStart, "opens a quote that is never closed. Close it at the end of a line.");
    }
    const after = textAfterQuote(written, quote !== "");
    if (after !== undefined) {
      const problem = quote
        ? "loses its first and last quote, as text follows a closing one."
        : "keeps its quotes, as text follows them.";
      return found("TEXT_AFTER_QUOTE", valueStart + after, `${problem} Remove that text, or put ${OTHER_QUOTES}`);
    }
  }
  if (quote) return undefined;
  if (text[valueEnd] === "#" && (written || !WORDED_COMMENT.test(text.slice(valueEnd, variable.end)))) {
    return found("CUT_AT_HASH", valueEnd, "is cut at a #. Quote the value, or put a space before a comment.");
  }
  if (first >= "\u2018" && first <= "\u201e" && /[\u2018-\u201e]$/.test(written)) {
    return found("CURLY_QUOTES", valueStart, "keeps the curly quotes around it. Use straight quotes.");
  }
  return undefined;
}

/** A drive, a share or a relative path at the start. */
function isWindowsPath(doubleQuoted: string): boolean {
  return /^"(?:[A-Za-z]:|\\|\.\.?|%\w+%)\\/.test(doubleQuoted);
}

/** The rest of a line from where a `#` cuts its value, or "". It is no comment: it may be the rest of a password. */
export function cutText(text: string, variable: Variable): string {
  if (findMisreading(text, variable)?.code !== "CUT_AT_HASH") return "";
  return text.slice(variable.valueEnd, variable.end).trimEnd();
}

/** The offset of the `#` that cuts a value although the quote that should close it comes later on the line. */
function hashInsideQuotes(text: string, variable: Variable): number | undefined {
  const { quote, valueStart, valueEnd } = variable;
  REST_OF_LINE.lastIndex = valueEnd;
  const rest = REST_OF_LINE.exec(text)?.[0] ?? "";
  const opening = text.charAt(valueStart);
  if (!rest.includes(opening)) return undefined;
  const hash = valueEnd + rest.indexOf("#");
  if (!quote) return hash;
  // The value ends in a quote too, so what follows may be a true comment.
  const [beforeComment = ""] = rest.split(/\s#\s/, 1);
  const lost = [beforeComment, rest].find((part) => part.trimEnd().endsWith(quote));
  if (lost === undefined || /^\s*#\s/.test(rest)) return undefined;
  const isUnpaired = hash === valueEnd && lost.split(quote).length % 2 === 0;
  return isUnpaired || innerQuotes(writtenValue(text, variable)).length ? hash : undefined;
}

/** For a value that opens with a quote: the offset in it of text that follows the closing one. */
function textAfterQuote(written: string, isQuoted: boolean): number | undefined {
  const [first, second] = innerQuotes(written);
  if (first === undefined) return undefined;
  if (!isQuoted) {
    const last = written.lastIndexOf(written.charAt(0));
    if (/^\s*(?:[;,]|\/\/)/.test(written.slice(last + 1))) return last + 1;
    return [MAILBOX, COMMAND_LINE, SECURITY_POLICY].some((shape) => shape.test(written)) ? undefined : first + 1;
  }
  // `"{"a":1}"` and `'it's'` load as they were meant. `"a":"b"` is two quoted texts, and loses a quote of each.
  const closes = second !== undefined && !/[\s{[(:=,]/.test(written.charAt(first - 1));
  return closes && !isLetterOrDigit(written.charAt(first + 1)) ? first + 1 : undefined;
}

function isLetterOrDigit(character: string): boolean {
  // biome-ignore lint/complexity/useRegexLiterals: for a literal, V8 reads Unicode's tables at every start
  return new RegExp("[\\p{L}\\p{N}]", "u").test(character);
}

/** The offsets of the first two quotes within a written value that are of its opening kind and have no backslash. */
function innerQuotes(written: string): number[] {
  const quote = written.charAt(0);
  const found: number[] = [];
  for (let at = written.indexOf(quote, 1); at !== -1 && found.length < 2; at = written.indexOf(quote, at + 1)) {
    if (at < written.length - 1 && written[at - 1] !== "\\") found.push(at);
  }
  return found;
}

/**
 * Whether a quote that was left open runs on to a stray one, and takes assignments into its value.
 * A PEM block, JSON or a script is meant to have several lines, and does not end on an assignment or a comment.
 */
export function swallowsKeys(text: string, variable: Variable): boolean {
  if (!variable.quote) return false;
  const written = writtenValue(text, variable);
  if (!/[\r\n]/.test(written)) return false;
  const [first = "", ...lines] = written.slice(1, -1).split(/\r\n?|\n/);
  // A line inside a value is taken for an assignment only if it is written like the one that opens the value.
  const shape = ASSIGNMENT.test(text.slice(variable.start, variable.operatorEnd)) ? ASSIGNMENT : LOOSE_ASSIGNMENT;
  const isAssignment = (line: string): boolean => {
    const key = shape.exec(line)?.[1];
    return key !== undefined && (UPPER_CASE_KEY.test(key) || !UPPER_CASE_KEY.test(variable.key));
  };
  const last = lines.at(-1) as string;
  const endsBase64 =
    /^[A-Za-z\d]+==?$/.test(last) && /[\w+/-]{12}$/.test(lines.at(-2) ?? first) && !ASSIGNMENT.test(lines.at(-2) ?? "");
  // A list of assignments starts with one, or joins its lines as a connection string does.
  const isList = isAssignment(first) || (lines.length > 1 && lines.slice(0, -1).every((line) => /[;,\\]$/.test(line)));
  if (endsBase64 || isList) return false;
  return (shape.test(last) || last.startsWith("#")) && lines.some(isAssignment);
}
