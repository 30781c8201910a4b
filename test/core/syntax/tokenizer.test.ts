import dotenv from "dotenv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { tokenize } from "../../../src/core/syntax/tokenizer";
import { readValue, writtenValue } from "../../../src/core/syntax/value";
import { anyText, runs } from "../../helpers/arbitraries";

function entriesOf(text) {
  const entries = [];
  tokenize(text, (entry) => entries.push(entry));
  return entries;
}

test("finds the same keys and values as dotenv, and covers the text exactly", () => {
  const property = fc.property(anyText, (text) => {
    const entries = entriesOf(text);
    const variables = entries.filter(({ kind }) => kind === "variable");
    const found = Object.fromEntries(variables.map((entry) => [entry.key, readValue(writtenValue(text, entry))]));
    expect(Object.entries(found)).toEqual(Object.entries(dotenv.parse(text, { fast: true })));
    expect(entries.map(({ start, end }) => text.slice(start, end)).join("")).toBe(text);
  });
  fc.assert(property, runs(20_000));
});

test("counts lines across every kind of line end and multi-line values", () => {
  const entries = entriesOf('# c\r\nA="1\n2"\r\r\n  \nexport B: 2\noops');
  expect(entries.map(({ kind, line }) => `${line} ${kind}`)).toEqual([
    "1 comment",
    "2 variable",
    "4 blank",
    "6 variable",
    "7 unknown",
  ]);
});
