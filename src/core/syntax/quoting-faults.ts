// Values whose quotes do not hold what the writer meant them to hold.
import type { Variable } from "./tokenizer";
import { writtenValue } from "./value";

const REST_OF_LINE = /.*/y;
const ASSIGNMENT = /^(?:export +)?(\w[\w.-]*)=/;
/** With an indent, with spaces around the `=`, or with a colon. */
const LOOSE_ASSIGNMENT = /^\s*(?:export +)?(\w[\w.-]*)(?: *=|: )/;
const UPPER_CASE_KEY = /^[A-Z_][A-Z\d_]*$/;
/** Values that need their quotes. */
const MAILBOX = /^(["'])[^"']*\1\s*<[^<>@]*@[^<>]*>/;
const COMMAND_LINE = /^(["'])(?:(?:[a-z]:|\.\.?|~|[$%][\w{}%]+)?[/\\][^"']*\1\s|[^"']*\1\s+--?[a-z])/i;
const SECURITY_POLICY = /^'(?:self|none|unsafe-[a-z]+|strict-dynamic)'\s/;

/** The offset of the `#` that cuts a value although the quote that should close it comes later on the line. */
export function hashInsideQuotes(text: string, variable: Variable): number | undefined {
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
export function textAfterQuote(written: string, isQuoted: boolean): number | undefined {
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
