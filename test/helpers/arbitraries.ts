import fc from "fast-check";
import { isWindows } from "./system";

export const SEED = Number(process.env.FUZZ_SEED ?? 20261);

/** The quick loop tries a tenth of the inputs, and so does Windows, where files are slow. */
const isQuick = import.meta.env.MODE === "unit" || isWindows;
export const rounds = (count) => (isQuick ? Math.min(count, Math.max(25, count / 10)) : count);
export const runs = (count) => ({ seed: SEED, numRuns: rounds(count) });

export const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((parts) => parts.join(""));

const AWKWARD = [..."'\"`\\$#= \t\n\r{}:-nx", "\\n", "\r\n", "é", "日", "\u2028", "\u00a0", "${A}", "$B", "\\$"];

/** Any text, but rich in what the grammar cares about. */
export const anyText = joined(
  [
    ...AWKWARD,
    "\nA=",
    "\nB=",
    "\nC: ",
    "export ",
    "export",
    "A",
    "\ufeff",
    "\u2029",
    "\0",
    "__proto__",
    "\n__proto__:",
    "constructor",
  ],
  30,
);

export const awkwardValue = joined(AWKWARD, 8);

/** A template of the kind that bash and envtree must read alike. */
export const template = fc.letrec((tie) => ({
  text: fc.array(tie("part"), { maxLength: 3 }).map((parts) => parts.join("")),
  part: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("x", "/", ":", "-", "+", "?", " ", "{", "}", "\\$", "$/", "&", "$SET/", "$UNSET.", "$TRICKY-"),
    fc.constantFrom("${SET}", "${EMPTY}", "${UNSET}", "${TRICKY}"),
    fc
      .tuple(
        fc.constantFrom("SET", "EMPTY", "UNSET", "TRICKY"),
        fc.constantFrom(":-", "-", ":+", "+", ":-", "-", ":+", "+", ":?", "?"),
        tie("text"),
      )
      .map(([name, operator, word]) => `\${${name}${operator}${word}}`),
  ),
})).text;

export const documentKey = fc.constantFrom("A", "B", "PORT", "DB_HOST", "DB_USER", "API_KEY", "API_URL", "x.y");

const documentLine = fc.oneof(
  fc.constantFrom("", " ", "# note", "#", "  # DB", "# API", "not an assignment", "# B=off"),
  fc
    .tuple(
      fc.constantFrom("", "", "export ", "  "),
      documentKey,
      fc.constantFrom("=", "=", " = ", ": "),
      fc.constantFrom("", "1", "two words", "'a#b'", '"a\\nb"', '"a\nB=inside\n"', "`it's`", "é"),
      fc.constantFrom("", "", " # why", "  "),
    )
    .map((parts) => parts.join("")),
);

/** A file as people write it. It has no references, so dotenv's `parse` gives what it loads to. */
export const documentText = fc
  .tuple(fc.array(documentLine, { maxLength: 12, size: "max" }), fc.constantFrom("\n", "\r\n"), fc.boolean())
  .map(([lines, lineEnd, isEnded]) => lines.join(lineEnd) + (isEnded ? lineEnd : ""));
