// `npm run fuzz` runs this for a million inputs. FUZZ_RUNS and FUZZ_SEED change the count and the seed.
import assert from "node:assert/strict";
import { isUtf8 } from "node:buffer";
import dotenv from "dotenv";
import fc from "fast-check";
import { test } from "vitest";
import { parseEnvFile } from "../src/core/resolve/env-file";
import { Expander, unexpanded } from "../src/core/resolve/expansion/expander";
import { mergeLayers } from "../src/core/resolve/layers";
import { decode } from "../src/core/syntax/decode";
import { encodeEdit } from "../src/core/syntax/encode";
import { anyText, joined, rounds, runs } from "./helpers/arbitraries";

const RUNS = Number(process.env.FUZZ_RUNS ?? (import.meta.env.MODE === "long" ? 1_000_000 : 10_000));

const references = joined(["\nA=", "\nB=", "\nC=", "${", "$", "A", "B", "C", "}", "}", ":-", "+", ":?", "\\", '"'], 30);
const bytes = fc
  .tuple(
    fc.oneof(anyText, references),
    fc.constantFrom("utf8", "utf8", "latin1", "utf16le"),
    fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 2 }),
  )
  .map(([text, encoding, damage]) => {
    const buffer = Buffer.from(text, encoding);
    for (const [at, byte] of damage) buffer[at % buffer.length] = byte;
    return buffer;
  });

function checkDecoder(input, label) {
  const decoded = decode(input, label);
  if (decoded.encoding === "utf-8") assert.equal(decoded.firstInvalid === -1, isUtf8(input));
  // Refusing an edit is allowed. Changing bytes that it did not touch is not.
  const edited = encodeEdit(input, decoded, decoded.text);
  if (edited || decoded.encoding === "utf-8") assert.deepEqual(edited, input);
}

function checkScannerAndExpansion(input, label) {
  const file = parseEnvFile("file", input, label);
  const shell = () => undefined;
  const strongest = mergeLayers([{ file, beatsShell: false }], shell, { pinned: [] });
  const expected = Object.entries(dotenv.parse(file.text, { fast: true }));
  assert.deepEqual(
    new Map([...strongest].map(([key, link]) => [key, unexpanded(link)])),
    new Map(expected.map(([key, value]) => [key, value.split("\0")[0]])),
  );
  const expander = new Expander(strongest, { expand: true, shell });
  for (const link of strongest.values()) assert.doesNotMatch(expander.valueOf(link), /STAND_IN|word|value|undefined/);
  for (const { line, column } of [...file.diagnostics, ...expander.warnings.toArray()]) {
    if (line) assert.ok(column >= 1 && column <= file.text.split(/\r\n?|\n/)[line - 1].length + 1);
  }
}

test(`decoder, scanner and expansion hold on ${rounds(RUNS)} inputs`, { timeout: 3_600_000 }, () => {
  const property = fc.property(bytes, fc.constantFrom("utf8", "utf8", "utf8", "shift_jis"), (input, label) => {
    checkDecoder(input, label);
    checkScannerAndExpansion(input, label);
  });
  fc.assert(property, runs(RUNS));
});
