// What another tool's expansion can make of a text. Tools and their versions differ in whether they expand a referenced
// value again, and in which operators they know, so this accepts each of those results and no other.
import type { EarlierLoad } from "./known-loaders";

/** How often a referenced value is searched for further references. It also ends a cycle. */
const MAX_DEPTH = 3;

/** `valuesOf` gives each value that the tool may have seen for a name, and none if the name was unset. */
export function canExpandTo(
  result: string,
  text: string,
  { references, keepsUnsetReferences }: EarlierLoad,
  valuesOf: (name: string) => string[],
): boolean {
  if (!references) return result === text;

  // Each of these takes the offsets in `result` at which a piece may start, and gives those at which it may end.
  const literal = (piece: string, starts: number[]): number[] =>
    starts.filter((at) => result.startsWith(piece, at)).map((at) => at + piece.length);

  const expanded = (piece: string, starts: number[], depth: number): number[] => {
    let ends = starts;
    let done = 0;
    const plainUpTo = (end?: number): number[] => literal(piece.slice(done, end).replaceAll("\\$", "$"), ends);
    for (const match of depth < MAX_DEPTH ? piece.matchAll(references) : []) {
      if (piece[match.index - 1] === "\\") continue;
      const before = plainUpTo(match.index);
      if (!before.length) return [];
      const after = choicesFor(match).flatMap((one) => [...literal(one, before), ...expanded(one, before, depth + 1)]);
      const isKept = match.groups?.operator || !match.groups?.name;
      ends = [...new Set(isKept ? [...after, ...literal(match[0], before)] : after)];
      done = match.index + match[0].length;
    }
    return plainUpTo();
  };

  const choicesFor = (match: RegExpMatchArray): string[] => {
    const { name = "", operator = "", word = "" } = match.groups ?? {};
    const values = valuesOf(name);
    const isFilled = values.some(Boolean);
    if (operator.endsWith("+")) return [isFilled ? word : ""];
    if (operator.endsWith("-")) return values.length && !values.includes("") ? values : [word, ...values];
    if (operator) return ["", ...values];
    return values.length ? values : [keepsUnsetReferences ? match[0] : ""];
  };

  return expanded(text, [0], 0).includes(result.length);
}
