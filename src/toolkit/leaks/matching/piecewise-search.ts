// Searches bytes that come in pieces, so that a secret is found wherever they are cut.
import { base64Before } from "./escapes";
import type { Match, Matcher } from "./matcher";

/** What one piece leaves for the next. */
export interface Carry {
  /** The bytes that could be the start of a secret, and those before them that tell whether a line is wrapped. */
  held: Buffer;
  /** How many of them were already given, alone or in a match. */
  covered: number;
}

export interface Step {
  /** The held bytes and the new piece. The offsets below count in these. */
  data: Buffer;
  /** As in `Search`. */
  text: string;
  /** In order. One that lies inside an earlier one, such as a line of a PEM block, is left out. */
  matches: Match[];
  /** The bytes before this were given in an earlier step. */
  covered: number;
  /** The bytes from here on come again in the next step. */
  decided: number;
}

export class PiecewiseSearch {
  constructor(
    private readonly matcher: Matcher,
    private carry: Carry = nothing(),
  ) {}

  /** No piece means that the input has ended. */
  next(piece?: Buffer): Step {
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
    this.carry = nothing();
    return carry;
  }
}

const nothing = (): Carry => ({ held: Buffer.alloc(0), covered: 0 });
