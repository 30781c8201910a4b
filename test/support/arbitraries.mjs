import fc from "fast-check";

export const SEED = Number(process.env.FUZZ_SEED ?? 20261);
export const runs = (numRuns) => ({ seed: SEED, numRuns });

export const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((parts) => parts.join(""));

const AWKWARD = [..."'\"`\\$#= \t\n\r{}:-nx", "\\n", "\r\n", "é", "日", "\u2028", "\u00a0", "${A}", "$B", "\\$"];

/** Any text, but rich in what the grammar cares about. */
export const anyText = joined(
  [...AWKWARD, "\nA=", "\nB=", "\nC: ", "export ", "export", "A", "\ufeff", "\u2029", "\0", "__proto__", "constructor"],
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
