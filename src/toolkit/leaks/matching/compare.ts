// Whether a text spells a secret at one position, with escapes and fillers.
import type { LeakEncoding } from "./encodings";
import { endOfFiller, escapeAt, isCutEscape, isCutFiller, isEscapable, startsEscape } from "./escapes";

/** One way to read the text so far. */
interface PartialMatch {
  at: number;
  /** How many bytes of the secret it has matched. */
  matched: number;
  /** The kind of escape that it has met. A text is escaped in one way throughout. */
  encoding?: LeakEncoding;
}

export interface Comparison {
  /** The longest reading that matches the whole secret. */
  found?: PartialMatch;
  /** The text ended while a reading still matched. */
  isCut: boolean;
}

/** A secret may itself hold what looks like an escape, so each such place is read both ways. */
export function compare(text: string, start: number, wanted: string): Comparison {
  const result: Comparison = { isCut: false };
  const readings: PartialMatch[] = [{ at: start, matched: 0 }];
  const branched = new Set<string>();

  const branch = ({ at, matched, encoding }: PartialMatch): void => {
    const end = matched ? endOfFiller(text, at) : undefined;
    if (end) readings.push({ at: end, matched, encoding });
    const escaped = escapeAt(text, at);
    if (escaped && wanted.startsWith(escaped.bytes, matched) && escaped.encoding === (encoding ?? escaped.encoding))
      readings.push({ at: escaped.end, matched: matched + escaped.bytes.length, encoding: escaped.encoding });
    result.isCut ||= (matched > 0 && isCutFiller(text, at)) || (isCutEscape(text, at) && isEscapable(wanted, matched));
  };

  for (let reading = readings.pop(); reading; reading = readings.pop()) {
    for (; reading.matched < wanted.length; reading.at++, reading.matched++) {
      const character = text.charAt(reading.at);
      if (startsEscape(text, reading.at)) {
        const state = `${reading.at} ${reading.matched} ${reading.encoding}`;
        if (branched.has(state)) break;
        branched.add(state);
        branch(reading);
      }
      result.isCut ||= !character;
      if (character !== wanted[reading.matched]) break;
    }
    if (reading.matched === wanted.length && reading.at > (result.found?.at ?? 0)) result.found = reading;
  }
  return result;
}
