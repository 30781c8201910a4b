// A secret that is pasted on a line of its own and ends in base64's `=` reads as an assignment, with the secret as its key.

/** The parts of an assignment that the decision rests on. */
interface KeyAndOffsets {
  key: string;
  start: number;
  keyStart: number;
  operatorEnd: number;
  valueStart: number;
  valueEnd: number;
}

/** PEM and MIME wrap their lines before this. */
const MAX_WIDTH = 80;
/** A shorter name cannot be told from an abbreviation by its letters alone. */
export const SHORTEST_RANDOM = 16;
/** Nearly every real key: words of one case, joined by underscores. */
const SNAKE_CASE = /^[A-Z\d]*_[A-Z\d_]*$|^[a-z\d]*_[a-z\d_]*$/;
/** What follows the key where a pasted value ends: padding, and what is left of the quotes around it. */
const PADDING = /^={1,6}(?:\\n)?(?:["'`][,;]?)?$/;
const BELOW_BASE64 = /[\r\n][ \t]*[A-Za-z\d+/]{12,}\r?\n$/;
const BELOW_START_OF_VALUE = /[A-Za-z\d+/]{16}\r?\n$/;
const BELOW_EMPTY_VALUE = /=[ \t]*\r?\n$/;

/** Whether an assignment's key is probably part of a secret. The tokenizer asks, and keeps the answer as `isPasted`. */
export function hasPastedKey(text: string, assignment: KeyAndOffsets): boolean {
  const { key, start, keyStart, operatorEnd, valueStart, valueEnd } = assignment;
  if (SNAKE_CASE.test(key)) return false;
  const keyEnd = keyStart + key.length;
  const rest = text.slice(keyEnd, valueEnd);
  // Quoting the value is how a writer says that an odd name is meant.
  if (/^=(["'`]).*\1$/.test(rest)) return false;
  const above = text.slice(Math.max(0, start - MAX_WIDTH), start);
  // The padding may have wrapped, a PGP block ends in a line `=checksum`, and a quote on a later line is read as the value.
  const isSplit = /[\r\n]/.test(text.slice(keyEnd, Math.max(operatorEnd, valueStart) + 1).trimEnd());
  if (!isSplit && !PADDING.test(rest.split(/[\r\n]/, 1)[0] as string)) {
    return key.length >= SHORTEST_RANDOM && BELOW_EMPTY_VALUE.test(above) && shareInWords(key) < 0.45;
  }
  if (/^[A-Za-z\d]+$/.test(key) && /[a-z]/.test(key) && BELOW_BASE64.test(above)) return true;
  if (key.length < SHORTEST_RANDOM) return false;
  if (rest.startsWith("==")) return true;
  const fitsBase64 = (key.length + 1) % 4 === 0 || BELOW_START_OF_VALUE.test(above);
  return shareInWords(key) < (fitsBase64 ? 0.7 : 0.5);
}

/** How much of a name reads as words, from 0 to 1. Random text scores about 0.2, and a name that a person chose near 1. */
function shareInWords(name: string): number {
  let letters = 0;
  let inWords = 0;
  for (const part of name.split(/[_.-]+/)) {
    const isAbbreviation = part.length <= 8 && /^(?:[A-Z]*\d*[A-Z]*|[A-Z]?[a-z]*\d*[a-z]*)$/.test(part);
    letters += part.length;
    if (isAbbreviation || /^(?:[A-Z]+|[a-z]+)\d{0,2}$/.test(part)) inWords += part.length;
    else
      for (const [piece] of part.matchAll(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g)) if (isWord(piece)) inWords += piece.length;
  }
  return letters ? inWords / letters : 1;
}

/** Whether a run of letters could be pronounced. */
export function isWord(piece: string): boolean {
  return piece.length >= 3 && /[aeiouy]/i.test(piece) && !/[^aeiouy]{6}|q(?!u|l|$)|[jxz][^aeiouyhpcts]/i.test(piece);
}
