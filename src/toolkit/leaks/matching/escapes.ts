// The ways in which a text can hold a secret without holding its very bytes. One rule covers them: any character but a
// letter or digit may be escaped, and a filler may stand between any two. All text here has one character for each byte.
import type { LeakEncoding } from "./encodings";

/** Every escape and filler starts with one of these. */
export const ESCAPE_STARTS = ["\\", "%", "&", "\x1b", "\r", "\n"];

/** Encoders break base64 into lines of at least this length. */
const SHORTEST_WRAPPED_LINE = 60;

// A filler is a terminal's colour code, or the line break and indent inside wrapped base64.
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: a colour code starts with one
const COLOUR_CODE = /\x1b(?:\[[\d;:]{0,40}[mK]|\(B)/y;
const CUT_COLOUR_CODE = /\x1b(?:\[[\d;:]{0,40}|\()?$/y;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above
const LINE_BREAK = /(?:\r?\n|(?:\\r)?\\n)[ \t]*/y;
const CUT_LINE_BREAK = /(?:\r|\\(?:r\\?)?)$/y;

const NUMBERED_ESCAPE =
  /\\(?:(?:u(d[89ab][\da-f]{2})\\)?u([\da-f]{4})|u\{([\da-f]{1,6})\}|x([\da-f]{2}))|%([\da-f]{2})|&#(?:x([\da-f]{1,6})|(\d{1,7}));/iy;
const ENTITIES = Object.entries({ "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'" });
const CUT_ESCAPE =
  /(?:\\(?:ud[89ab][\da-f]{2}\\?(?:u[\da-f]{0,3})?|u[\da-f]{0,3}|u\{[\da-f]{0,6}|x[\da-f]?)?|%[\da-f]?|&(?:#x?[\da-f]{0,7}|[a-z]{0,4}))$/iy;
const LONGEST_CUT = 42;
const MAX_CODE_POINT = 0x10ffff;

// Source maps and coloured logs have such a byte every few bytes, so the common cases are told by table, without a pattern.
const EVERY_BYTE = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code));
const STARTS_ESCAPE = EVERY_BYTE.map((byte) => ESCAPE_STARTS.includes(byte));
const IS_BASE64 = EVERY_BYTE.map((byte) => /[A-Za-z\d+/]/.test(byte));
const IS_ESCAPABLE = EVERY_BYTE.map((byte) => !/[A-Za-z\d]/.test(byte));
const AFTER_BACKSLASH = EVERY_BYTE.map((byte) =>
  /[ -/:-@[-`{-~]/.test(byte) ? byte : { n: "\n", r: "\r", t: "\t" }[byte],
);

export interface Escape {
  /** The bytes that it stands for. */
  bytes: string;
  end: number;
  encoding: LeakEncoding;
}

export const bytesOf = (text: string): string => Buffer.from(text).toString("latin1");

export const startsEscape = (text: string, at: number): boolean => STARTS_ESCAPE[text.charCodeAt(at)] === true;

/** Nobody escapes a letter or a digit. */
export const isEscapable = (text: string, at: number): boolean => IS_ESCAPABLE[text.charCodeAt(at)] === true;

function endOf(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

/** How many characters of base64 stand before a position, up to the length of a wrapped line. */
export function base64Before(text: string, at: number): number {
  let count = 0;
  while (count < SHORTEST_WRAPPED_LINE && count < at && IS_BASE64[text.charCodeAt(at - count - 1)]) count++;
  return count;
}

/** A log line that ends in a checksum must not be held back as if it went on, so hex does not count. */
function endsWrappedLine(text: string, at: number): boolean {
  return (
    base64Before(text, at) === SHORTEST_WRAPPED_LINE && /[^\da-f]/.test(text.slice(at - SHORTEST_WRAPPED_LINE, at))
  );
}

export function endOfFiller(text: string, at: number): number | undefined {
  if (text[at] === "\x1b") return endOf(COLOUR_CODE, text, at);
  return endsWrappedLine(text, at) ? endOf(LINE_BREAK, text, at) : undefined;
}

/** Whether the text ends in the middle of what may be a filler. */
export function isCutFiller(text: string, at: number): boolean {
  if (text.length - at > LONGEST_CUT) return false;
  return (
    endOf(endsWrappedLine(text, at) && text[at] !== "\x1b" ? CUT_LINE_BREAK : CUT_COLOUR_CODE, text, at) !== undefined
  );
}

export function isCutEscape(text: string, at: number): boolean {
  return text.length - at <= LONGEST_CUT && endOf(CUT_ESCAPE, text, at) !== undefined;
}

/** An escape of JSON, JavaScript, a shell, a URL or HTML. */
export function escapeAt(text: string, at: number): Escape | undefined {
  switch (text[at]) {
    case "\\": {
      const bytes = AFTER_BACKSLASH[text.charCodeAt(at + 1)];
      return bytes ? { bytes, end: at + 2, encoding: "json" } : numberedEscapeAt(text, at, "json");
    }
    case "&": {
      if (text[at + 1] === "#") return numberedEscapeAt(text, at, "html");
      const entity = isEscapable(text, at + 1) ? undefined : ENTITIES.find(([name]) => text.startsWith(name, at));
      return entity && { bytes: entity[1], end: at + entity[0].length, encoding: "html" };
    }
    case "%":
      return numberedEscapeAt(text, at, "url");
    default:
      return undefined;
  }
}

function numberedEscapeAt(text: string, at: number, encoding: LeakEncoding): Escape | undefined {
  NUMBERED_ESCAPE.lastIndex = at;
  const match = NUMBERED_ESCAPE.exec(text);
  const bytes = match && bytesOfNumber(match);
  return bytes && isEscapable(bytes, 0) ? { bytes, end: NUMBERED_ESCAPE.lastIndex, encoding } : undefined;
}

function bytesOfNumber([, highUnit, unit, braced, short, byte, hex, decimal]: RegExpExecArray): string {
  const fromHex = (digits = ""): number => Number.parseInt(digits, 16);
  if (highUnit) return bytesOf(String.fromCharCode(fromHex(highUnit), fromHex(unit)));
  const code = decimal ? Number(decimal) : fromHex(unit ?? braced ?? short ?? byte ?? hex);
  if (byte || code < 0x80) return String.fromCharCode(code);
  return code <= MAX_CODE_POINT ? bytesOf(String.fromCodePoint(code)) : "";
}

/** These are kept when a secret is taken out, or the rest of a log would have the wrong colour. */
export function colourCodesIn(text: string): string {
  return text.match(new RegExp(COLOUR_CODE, "g"))?.join("") ?? "";
}

/**
 * Writes what the text stands for from `from` on into `target`, from `offset` on, until that is full or the text ends.
 * It returns where the written bytes end.
 */
export function decodeInto(target: Buffer, offset: number, text: string, from: number): number {
  let filled = offset;
  let kind: LeakEncoding | undefined;
  for (let at = from; filled < target.length && at < text.length; ) {
    if (startsEscape(text, at)) {
      if (isCutEscape(text, at) || isCutFiller(text, at)) break;
      const fillerEnd = endOfFiller(text, at);
      if (fillerEnd) {
        at = fillerEnd;
        continue;
      }
      const escaped = escapeAt(text, at);
      kind ??= escaped?.encoding;
      if (escaped && escaped.encoding === kind) {
        for (let index = 0; index < escaped.bytes.length && filled < target.length; index++)
          target[filled++] = escaped.bytes.charCodeAt(index);
        at = escaped.end;
        continue;
      }
    }
    target[filled++] = text.charCodeAt(at++);
  }
  return filled;
}
