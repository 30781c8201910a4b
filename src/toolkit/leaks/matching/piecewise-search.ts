// Searches bytes that come in pieces, so that a secret is found wherever they are cut.

import type { LeakEncoding } from "./encodings";
import { base64Before } from "./escapes";
import type { KnownSecret, Match, Matcher } from "./matcher";

/** What one piece leaves for the next. */
export interface Carry {
  /** The bytes that could be the start of a secret, and those before them that tell whether a line is wrapped. */
  held: Buffer;
  /** How many of them were already output, alone or in a match. */
  covered: number;
}

export interface SearchStep {
  /** The held bytes and the new piece. The offsets below count in these. */
  data: Buffer;
  /** As in `Search`. */
  text: string;
  /** In order. One that lies inside an earlier one, such as a line of a PEM block, is left out. */
  matches: Match[];
  /** The bytes before this were output in an earlier step. */
  covered: number;
  /** The bytes from here on come again in the next step. */
  decided: number;
}

export class PiecewiseSearch {
  constructor(
    private readonly matcher: Matcher,
    private carry: Carry = emptyCarry(),
  ) {}

  /** No piece means that the input has ended. */
  next(piece?: Buffer): SearchStep {
    const { held, covered } = this.carry;
    const data = piece && held.length ? Buffer.concat([held, piece]) : (piece ?? held);
    const { text, matches: all, decided } = this.matcher.search(data, !piece);
    const matches: Match[] = [];
    let end = covered;
    for (const match of all) {
      if (match.end <= end) continue;
      matches.push(match);
      end = match.end;
    }
    const kept = decided - base64Before(text, decided);
    // A copy, as the caller may fill its buffer again.
    this.carry = { held: Buffer.from(data.subarray(kept)), covered: Math.max(end, decided) - kept };
    return { data, text, matches, covered, decided };
  }

  /** For another search that goes on with the same input. This one forgets what it held. */
  handOver(): Carry {
    const { carry } = this;
    this.carry = emptyCarry();
    return carry;
  }
}

const emptyCarry = (): Carry => ({ held: Buffer.alloc(0), covered: 0 });

export interface LineMatch {
  line: number;
  key: string;
  encoding: LeakEncoding;
}

/** The lines of a file that hold a secret, once for each key. A match for which `isConfirmed` is false is dropped. */
export function searchLines(
  pieces: Iterable<Buffer>,
  matcher: Matcher,
  isConfirmed: (secret: KnownSecret) => boolean = () => true,
): LineMatch[] {
  const found = new Map<string, LineMatch>();
  let line = 1;
  /** Most files are one piece and hold no secret, so their lines are never counted. */
  let uncounted = "";
  const note = ({ text, matches, decided }: SearchStep): void => {
    line += countLineFeeds(uncounted);
    let counted = 0;
    for (const { start, secret, encoding } of matches) {
      const { key } = secret;
      line += countLineFeeds(text.slice(counted, start));
      counted = start;
      if (!found.has(`${line} ${key}`) && isConfirmed(secret)) found.set(`${line} ${key}`, { line, key, encoding });
    }
    uncounted = text.slice(counted, decided);
  };
  const search = new PiecewiseSearch(matcher);
  for (const piece of pieces) note(search.next(piece));
  const last = search.next();
  if (last.matches.length) note(last);
  return [...found.values()];
}

function countLineFeeds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
