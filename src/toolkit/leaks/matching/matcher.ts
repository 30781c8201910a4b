// Finds any number of secrets, in all their spellings. A secret is compared in full only where its first eight bytes
// stand. A hash rules out nearly every position, and around an escape or a filler the bytes are decoded first.
import { remember } from "../../../core/support/memo";
import { compare } from "./compare";
import { type LeakEncoding, spellingsOf } from "./encodings";
import { bytesOf, decodeInto, ESCAPE_STARTS, endOfFiller, escapeAt, isCutEscape, isCutFiller } from "./escapes";

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** An 18-bit hash. */
function hashOf(high: number, low: number): number {
  return Math.imul(Math.imul(high, 0x9e3779b1) ^ low, 0x85ebca6b) >>> 14;
}

/**
 * Rules out nearly every position of a text as the start of a secret, by a hash of the eight bytes there.
 * The numbers are written out: a bundler turns a constant into a variable, which the hot loop would read at each step.
 */
class StartFilter {
  readonly #ofEight = new Uint8Array(2 ** 18);
  /** Any eight bytes hold six that start at a multiple of three, so only every third position has to be looked up. */
  readonly #ofSix = new Uint8Array(2 ** 18);

  add(start: DataView): void {
    this.#ofEight[hashOf(start.getInt32(0), start.getInt32(4))] = 1;
    for (let at = 0; at < 3; at++) this.#ofSix[hashOf(start.getInt32(at), start.getUint16(at + 4))] = 1;
  }

  passes(text: DataView, at: number): boolean {
    return this.#ofEight[hashOf(text.getInt32(at), text.getInt32(at + 4))] === 1;
  }

  /** The hot loop: the first position from `from` on that passes, or -1. */
  next(text: DataView, from: number): number {
    const ofSix = this.#ofSix;
    const last = text.byteLength - 8;
    for (let at = from + 2; at <= last + 2; at += 3) {
      if (!ofSix[hashOf(text.getInt32(at), text.getUint16(at + 4))]) continue;
      for (let start = at - 2; start <= at && start <= last; start++) if (this.passes(text, start)) return start;
    }
    return -1;
  }
}

/** No shorter text is looked for: it would be found by chance. */
export const SHORTEST_MATCH = 8;

export interface KnownSecret {
  key: string;
  value: string;
  /** It is no secret if the last commit already holds all of these texts. */
  unlessCommitted?: string[];
}

interface Pattern {
  /** With one character for each byte. */
  bytes: string;
  secret: KnownSecret;
  encoding: LeakEncoding;
}

export interface Match extends Omit<Pattern, "bytes"> {
  start: number;
  end: number;
}

export interface Search {
  /** The bytes, with one character for each. Empty if there is no secret to look for. */
  text: string;
  /** In order, and the longest first at each position. They may overlap. */
  matches: Match[];
  /** From here on the bytes could be the start of a secret, and must be searched again with what follows. */
  decided: number;
}

/** Compares the patterns with the text at a position. */
type Visit = (start: number, patterns: Pattern[] | undefined) => void;

const around = Buffer.alloc(2 * SHORTEST_MATCH - 1);
const aroundView = viewOf(around);

export class Matcher {
  readonly #filter = new StartFilter();
  /** Each pattern, under each of its beginnings of up to eight bytes. */
  readonly #byStart = new Map<string, Pattern[]>();
  /** Whether a byte occurs in those beginnings. */
  readonly #isEarlyByte = new Uint8Array(256);

  constructor(secrets: readonly KnownSecret[]) {
    const seen = new Set<string>();
    // Of two keys with one value the first is kept, and that should be a certain one.
    const uncertainty = ({ unlessCommitted }: KnownSecret): number => (unlessCommitted ? 1 : 0);
    for (const secret of secrets.toSorted((one, other) => uncertainty(one) - uncertainty(other))) {
      for (const [spelling, encoding] of seen.has(secret.value) ? [] : spellingsOf(secret.value)) {
        if (!seen.has(spelling)) this.#add({ bytes: bytesOf(spelling), secret, encoding });
        seen.add(spelling);
      }
    }
  }

  /** `isLast` says that nothing follows, so that all is decided. */
  search(data: Buffer, isLast: boolean): Search {
    const matches: Match[] = [];
    let decided = data.length;
    if (!this.#byStart.size) return { text: "", matches, decided };
    const text = data.toString("latin1");
    const view = viewOf(data);
    const visit: Visit = (start, patterns = []) => {
      for (const { bytes, secret, encoding } of patterns) {
        if (start >= decided) return;
        const { found, isCut } = compare(text, start, bytes);
        if (isCut && !isLast) decided = start;
        else if (found) {
          const spelled = encoding === "plain" ? (found.encoding ?? encoding) : encoding;
          matches.push({ start, end: found.at, secret, encoding: spelled });
        }
      }
    };
    const visitPlain = (at: number): void => visit(at, this.#byStart.get(text.slice(at, at + SHORTEST_MATCH)));

    for (let at = this.#filter.next(view, 0); at !== -1; at = this.#filter.next(view, at + 1)) visitPlain(at);
    for (let at = Math.max(0, data.length - SHORTEST_MATCH + 1); at < data.length && !isLast; at++) visitPlain(at);
    for (const first of ESCAPE_STARTS) this.#visitEscaped(text, first, visit);
    const inOrder = matches.sort((one, other) => one.start - other.start || other.end - one.end);
    return { text, matches: inOrder.filter(({ start }) => start < decided), decided };
  }

  /** Visits the secrets that have an escape or a filler within their first eight bytes, which the hot loop cannot see. */
  #visitEscaped(text: string, first: string, visit: Visit): void {
    let lastFillerEnd: number | undefined;
    for (let at = text.indexOf(first); at !== -1; at = text.indexOf(first, at + 1)) {
      const fillerEnd = endOfFiller(text, at);
      // A secret does not start with a filler, so of several in a row the first stands for all.
      const isWanted = fillerEnd ? at !== lastFillerEnd : this.#mayBeEarlyEscape(text, at);
      lastFillerEnd = fillerEnd;
      if (isWanted) this.#visitAround(text, at, visit);
    }
  }

  #mayBeEarlyEscape(text: string, at: number): boolean {
    const escaped = escapeAt(text, at);
    return (
      (escaped && this.#isEarlyByte[escaped.bytes.charCodeAt(0)] === 1) ||
      isCutEscape(text, at) ||
      isCutFiller(text, at)
    );
  }

  /** Looks at the seven raw bytes before an escape, and at the eight decoded bytes from it on. */
  #visitAround(text: string, at: number, visit: Visit): void {
    const before = Math.min(at, SHORTEST_MATCH - 1);
    for (let index = 0; index < before; index++) around[index] = text.charCodeAt(at - before + index);
    const filled = decodeInto(around, before, text, at);
    for (let index = 0; index <= before; index++) {
      const end = Math.min(index + SHORTEST_MATCH, filled);
      const isWhole = end - index === SHORTEST_MATCH;
      if (isWhole && !this.#filter.passes(aroundView, index)) continue;
      const patterns = this.#byStart.get(around.toString("latin1", index, end));
      // Base64 often starts with a sign, and would hold back the last character of each "50%".
      visit(at - before + index, index === before ? patterns?.filter(isText) : patterns);
    }
  }

  #add(pattern: Pattern): void {
    if (pattern.bytes.length < SHORTEST_MATCH) return;
    const start = pattern.bytes.slice(0, SHORTEST_MATCH);
    const bytes = Buffer.from(start, "latin1");
    this.#filter.add(viewOf(bytes));
    for (let length = 0; length <= SHORTEST_MATCH; length++)
      remember(this.#byStart, start.slice(0, length), () => []).push(pattern);
    for (const byte of bytes) this.#isEarlyByte[byte] = 1;
  }
}

const isText = ({ encoding }: Pattern): boolean => !encoding.startsWith("base64");
