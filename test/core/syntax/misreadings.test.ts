import dotenv from "dotenv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseEnvText } from "../../../src/core/resolve/env-file";
import { joined, runs } from "../../helpers/arbitraries";

const warnings = (text) => parseEnvText("file", text).diagnostics;
const BODY = "MIIEvQIBADANBgkqhkiG9w0BAQEFAASC";

test.each([
  ['THEME="{"bg":"#fff"}"', "CUT_AT_HASH", 15],
  ['THEME="{"bg":" #fff"}" # dark', "CUT_AT_HASH", 16],
  ["NOTE='it's #1'", "CUT_AT_HASH", 12],
  ["COLOR=#fff", "CUT_AT_HASH", 7],
  ["CHANNEL=#general # where alerts go", "CUT_AT_HASH", 9],
  ["SEPARATOR=#", "CUT_AT_HASH", 11],
  ["P=k9# the rest", "CUT_AT_HASH", 5],
  ['P="k9"#tail"', "CUT_AT_HASH", 7],
  ['GREETING="hello" there', "TEXT_AFTER_QUOTE", 17],
  ['URL="https://acme.test/api" staging', "TEXT_AFTER_QUOTE", 28],
  ['TOKEN="k9/Qx+z" (old)', "TEXT_AFTER_QUOTE", 16],
  ['PAIR="a":"b"', "TEXT_AFTER_QUOTE", 9],
  ["CSP='self' 'unsafe-inline'", "TEXT_AFTER_QUOTE", 11],
  ["A='it'\\''s'", "TEXT_AFTER_QUOTE", 7],
  ['A="open\nB=2\nSIZE=27"', "QUOTE_SPANS_KEYS", 3],
  ['A = "open\nB = 2\nSIZE = 27"', "QUOTE_SPANS_KEYS", 5],
  ['  A="open\n  B=2\n  SIZE=27"', "QUOTE_SPANS_KEYS", 5],
  ['A: "open\nB: 2\nSIZE: 27"', "QUOTE_SPANS_KEYS", 4],
  ['A="open\nB=2\nsize=27"', "QUOTE_SPANS_KEYS", 3],
  ['A="open\r\nB=2\r\nEMPTY="', "QUOTE_SPANS_KEYS", 3],
  ['A="sk-0123456789abcdef\nSIZE=27"', "QUOTE_SPANS_KEYS", 3],
  ["a='open\nexport b=2\n# for the admins'", "QUOTE_SPANS_KEYS", 3],
])("%j warns of %s", (text, code, column) => {
  expect(warnings(text)).toMatchObject([{ code, line: 1, column }]);
});

test.each([
  'A="{"a":1}" # see "docs"',
  'A="x" #the "why"',
  "KEY=# put your key here",
  "KEY=#your provider's key",
  "KEY=## put your key here",
  'BANNER="\n<<<<<<<<<< hello >>>>>>>>>>\n=======\n"',
  "A='x'#don't",
  "A='it's'",
  'A="say "hi" now"',
  'A="a\\"#b"',
  'FROM="Acme Inc" <mail@acme.test>',
  'RUN="/opt/my tool/bin" serve',
  "CSP='self' https://acme.test",
  `KEY="-----BEGIN KEY-----\n${BODY}\nAB==\n-----END KEY-----"`,
  `KEY="${BODY}\n${BODY}\nABC="`,
  'JSON=\'{\n  "a": "B=1",\n  "c": 2\n}\'',
  'INI="[db]\nhost=x\nport=1"',
  'RUN="$HOME/my tool" serve',
  'DB="Server=a;\nDatabase=b;\nUID=c"',
  'opts="-Xmx1g\n-Dmode=fast"',
  'SQL="UPDATE t SET\n  DONE = 1"',
  'LABELS="A=1\nB=2"',
  'BLOCK="\nA=1\nB=2\n"',
  'SCRIPT="set -e\nDEBUG=1\nnpm test"',
])("%j is silent", (text) => {
  expect(warnings(text)).toEqual([]);
});

test.each([
  ["between lines", "A=1\n<<<<<<< HEAD\nB=1\n=======\nB=2\n>>>>>>> topic\n", [2]],
  ["with the base, in CRLF", "<<<<<<< HEAD\r\nB=1\r\n||||||| base\r\nB=0\r\n=======\r\n>>>>>>> topic\r\n", [1]],
  ["inside a quoted value", 'K="one\n<<<<<<< HEAD\ntwo\n=======\n2\n>>>>>>> topic\nthree"\n', [2]],
  ["of which only the last marker is left", "B=1\n>>>>>>> topic\n", [2]],
  ["and a second one", "<<<<<<< a\nB=1\n=======\n>>>>>>> b\n".repeat(2), [1, 5]],
])("a merge conflict %s is named once", (_name, text, lines) => {
  expect(warnings(text)).toMatchObject(lines.map((line) => ({ code: "MERGE_CONFLICT", line })));
});

test("a row of equals signs alone is no conflict", () => {
  expect(warnings("A=1\n=======\nB=2\n")).toMatchObject([{ code: "INVALID_LINE" }]);
});

test("a quoted line that loads as less than its quotes hold always warns", () => {
  // A quote, a space and a # start a true comment.
  const content = joined([..."ab#:{ '\""], 10).filter((text) => !/"\s+#|"#\s|^\s*#/.test(text));
  const property = fc.property(content, (text) => {
    const line = `A="${text}"`;
    const isComment = /^A="[^"]*"#/.test(line) && text.split('"').length % 2 === 1;
    if (dotenv.parse(line, { fast: true }).A !== text && !isComment) expect(warnings(line), line).not.toEqual([]);
  });
  fc.assert(property, runs(5000));
});

// A quadratic search would not end at this size.
test.each([`"${"/".repeat(2 ** 21)}"x`, `"a" <${"@".repeat(2 ** 21)}`])(
  "a long value is judged in one pass (%#)",
  (value) => {
    expect(warnings(`A=${value}`)).toMatchObject([{ code: "TEXT_AFTER_QUOTE" }]);
  },
);
