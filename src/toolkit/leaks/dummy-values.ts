// Tells a value that a person made up for a test or a local service from one that a machine generated.
import { isWord } from "../../core/syntax/pasted";

/** Words that mark a value as a dummy. */
const DUMMY_WORD =
  /^(?:test(?:ing|s)?|ci|dummy|fake|mock|stub|sample|example|placeholder|random|insecure|unsafe|dev|development|local|demo|change(?:me)?|replace(?:me)?|your|not)$/i;
/** What people type to reach a length. */
const PADDING = /0?123(?:4(?:5(?:6(?:7(?:8(?:90?)?)?)?)?)?)?|abcdef(?:gh?)?|([\dx])\1{3,}/gi;
const PRONOUNCEABLE_START = /^(?:[^aeiouy]?|s?[bcfgp][lr]|s?[dt]r|[cpstw]h|thr|s[cklmnptw])[aeiouy]/i;
/** More characters than this between two words may be a generated part. */
const LONGEST_GAP = 4;
const LEAST_SHARE_OF_WORDS = 0.7;

const piecesOf = (part: string): string[] => part.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
const partsOf = (text: string): string[] => text.replace(PADDING, " ").match(/[A-Za-z\d]+/g) ?? [];

/** `part` is what stands between two separators, and `piece` is one word of it in camel case. */
function isReadable(piece: string, part: string): boolean {
  if (piece !== part && !/[a-z]/.test(piece)) return false;
  // An abbreviation, such as `jwt`, has no vowel to know it by.
  if (piece === part && /^[a-z]{1,4}$/i.test(piece)) return true;
  return isWord(piece) && !/[^aeiouy]{5}/i.test(piece) && (piece === part || PRONOUNCEABLE_START.test(piece));
}

/** Whether a text is words throughout, in any case and with any separators, such as `aLongRandom32ByteString`. */
export function looksHandWritten(text: string): boolean {
  let [total, inWords, gap] = [0, 0, 0];
  for (const part of partsOf(text)) {
    for (const piece of piecesOf(part)) {
      gap = isReadable(piece, part) ? 0 : gap + piece.length;
      if (gap > LONGEST_GAP) return false;
      total += piece.length;
      inWords += gap ? 0 : piece.length;
    }
  }
  return total > 0 && inWords >= LEAST_SHARE_OF_WORDS * total;
}

/** Whether a text is words, one of which says that it is made up, as in `jwt-secret-for-tests`. */
export function hasDummyWord(text: string): boolean {
  return looksHandWritten(text) && partsOf(text).some((part) => piecesOf(part).some((piece) => DUMMY_WORD.test(piece)));
}

/** This machine, or a container that goes by its bare name. */
export function isLocalHost(host: string): boolean {
  return /^(?:[\w-]+|127\.[\d.]+|0\.0\.0\.0|\[::1\]|.+\.localhost|.+\.docker\.internal)(?::\d+)?$/i.test(host);
}
