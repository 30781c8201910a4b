// Says on which lines of a file the secrets stand.
import type { LeakEncoding } from "./encodings";
import type { KnownSecret, Matcher } from "./matcher";
import { PiecewiseSearch, type Step } from "./piecewise-search";

export interface Found {
  line: number;
  key: string;
  encoding: LeakEncoding;
}

/** One result for each key on a line. `counts` has the last word on each secret that is found. */
export function searchLines(
  pieces: Iterable<Buffer>,
  matcher: Matcher,
  counts: (secret: KnownSecret) => boolean = () => true,
): Found[] {
  const found = new Map<string, Found>();
  let line = 1;
  /** Most files are one piece and hold no secret, so their lines are never counted. */
  let uncounted = "";
  const note = ({ text, matches, decided }: Step): void => {
    line += countLineFeeds(uncounted);
    let counted = 0;
    for (const { start, secret, encoding } of matches) {
      const { key } = secret;
      line += countLineFeeds(text.slice(counted, start));
      counted = start;
      if (!found.has(`${line} ${key}`) && counts(secret)) found.set(`${line} ${key}`, { line, key, encoding });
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
