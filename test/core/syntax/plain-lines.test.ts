import fc from "fast-check";
import { expect, test } from "vitest";
import { findMisreading } from "../../../src/core/syntax/misreadings";
import { entryAt, plainEntryAt } from "../../../src/core/syntax/tokenizer";
import { valueIn } from "../../../src/core/syntax/value";
import { rounds, runs } from "../../helpers/arbitraries";

const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
const oneOf = (...texts) => fc.constantFrom(...texts);
const body = fc.array(fc.oneof(oneOf(...ASCII, "\u2028", "\u201c"), oneOf(..."xn\\\"'`# =")), { maxLength: 3 });
const lines = fc.tuple(
  oneOf("A=", "A_B=", "MFRGGZDFMZTWQ2LKNNWG=", "#", "\n", "\r"),
  oneOf("", '"', "'"),
  body,
  oneOf("\n", "\r\n", ""),
  oneOf("", "\n", "B=1\n", '"x"\n', "\n'x'", " ", "#"),
);

test("the short cut gives the grammar's entry and value, and hides no warning", () => {
  let taken = 0;
  const property = fc.property(lines, ([head, quote, characters, lineEnd, next]) => {
    const text = head + quote + characters.join("") + quote + lineEnd + next;
    const found = plainEntryAt(text, 0, 1);
    if (!found) return;
    taken++;
    const { plainValue, ...entry } = found;
    const whole = entryAt(text, 0, 1);
    expect([entry, findMisreading(text, whole)]).toEqual([whole, undefined]);
    if (whole.kind === "variable") expect(plainValue).toBe(valueIn(text, whole));
  });
  fc.assert(property, runs(20_000));
  expect(taken).toBeGreaterThan(rounds(20_000) / 10);
});
