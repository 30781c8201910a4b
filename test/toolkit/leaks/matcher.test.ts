import fc from "fast-check";
import { expect, test } from "vitest";
import { Matcher } from "../../../src/toolkit/leaks/matching/matcher";
import { PiecewiseSearch, searchLines } from "../../../src/toolkit/leaks/matching/piecewise-search";
import { redactingStream } from "../../../src/toolkit/leaks/redactor";
import { runs } from "../../helpers/arbitraries";

const matcherOf = (value) => new Matcher([{ key: "K", value }]);
const code = (character, width) => character.codePointAt(0).toString(16).padStart(width, "0");
const base64 = (text) => Buffer.from(text).toString("base64");
const json = (text) => JSON.stringify(text).slice(1, -1);
const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#x27;" };

const SPELLERS = [
  ["HTML entities", "html", (text) => text.replace(/[&<>"']/g, (one) => ENTITIES[one])],
  ["decimal entities", "html", (text) => text.replace(/\W/gu, (one) => `&#${one.codePointAt(0)};`)],
  ["JSON", "json", json],
  ["JSON in JSON", "json", (text) => json(json(text))],
  [
    "\\u in capitals",
    "json",
    (text) => json(text).replace(/[<>&]|[^ -~]/g, (one) => `\\u${code(one, 4).toUpperCase()}`),
  ],
  ["\\u with braces", "json", (text) => json(text).replace(/[^ -~]/gu, (one) => `\\u{${code(one, 1)}}`)],
  ["\\x", "json", (text) => json(text).replace(/[<é]/g, (one) => `\\x${code(one, 2)}`)],
  ["a template literal", "json", (text) => text.replace(/[`$\\]/g, "\\$&")],
  ["a shell word", "json", (text) => text.replace(/[ -/:-@[-`{-~]/g, "\\$&")],
  ["a URL's part", "url", encodeURIComponent],
  ["a whole URL", "url", encodeURI],
  ["a form", "url", (text) => String(new URLSearchParams({ "": text })).slice(1)],
];

/** What the stream has given after these writes, and after its end if `ends`. */
function redacted(secret, chunks, ends = true) {
  const stream = redactingStream(new PiecewiseSearch(matcherOf(secret)));
  const output = [];
  stream.on("data", (chunk) => output.push(chunk));
  for (const chunk of chunks) stream.write(chunk);
  if (ends) stream.end();
  return new Promise((resolve) => setImmediate(() => resolve(String(Buffer.concat(output)))));
}

const byteByByte = (text) => [...Buffer.from(text)].map((byte) => Buffer.of(byte));

test.each(SPELLERS)("a secret in %s is found, and reported as %s", (_name, encoding, spell) => {
  for (const secret of ['<k9`"é 🔑&Vq$x\\Zr7', 'k9VqZr7Lm2<`"é 🔑&\\']) {
    const found = searchLines([Buffer.from(`first\nx=${spell(secret)};`)], matcherOf(secret));
    expect(found).toEqual([{ line: 2, key: "K", encoding }]);
  }
});

test("any secret is redacted in any spelling, whole or byte by byte", async () => {
  const piece = fc.constantFrom(..."aZ7n<>&\"'`\\%$ +/é🔑", "%2F", "&lt;", "\\n");
  const secrets = fc.array(piece, { minLength: 8, maxLength: 14 }).map((pieces) => pieces.join(""));
  const property = fc.asyncProperty(secrets, fc.constantFrom(...SPELLERS), async (secret, [, , spell]) => {
    const text = `~${spell(secret)}~`;
    expect(await redacted(secret, [text])).toBe("~[K redacted]~");
    expect(await redacted(secret, byteByByte(text))).toBe("~[K redacted]~");
  });
  await fc.assert(property, runs(2000));
});

test.each([
  ["base64", 76, "\n"],
  ["a mail", 76, "\r\n"],
  ["openssl, indented in YAML", 64, "\n    "],
  ["Ruby, in a JSON string", 60, "\\n"],
])("base64 as wrapped by %s is found at every offset", async (_name, width, lineEnd) => {
  const secret = "Tq4wXy7Qp2Vn8sLk4tRb";
  for (let offset = 0; offset < 120; offset++) {
    const text = base64(`${"#".repeat(offset)}${secret}.`).replace(new RegExp(`.{${width}}`, "g"), `$&${lineEnd}`);
    expect(searchLines([Buffer.from(text)], matcherOf(secret))).toMatchObject([{ encoding: "base64" }]);
    expect(await redacted(secret, byteByByte(text))).toBe(await redacted(secret, [text]));
  }
});

test("a secret with colour codes anywhere inside it is redacted, and the codes are kept", async () => {
  const secret = "Tq4wXy7Qp2Vn8sLk4tRb";
  const [on, off] = ["\x1b[01;31m\x1b[K", "\x1b(B\x1b[m"];
  for (let at = 1; at < secret.length - 1; at++) {
    const text = `a ${secret.slice(0, at)}${on}${secret[at]}${off}${secret.slice(at + 1)} b`;
    for (const chunks of [[text], byteByByte(text)])
      expect(await redacted(secret, chunks)).toBe(`a [K redacted]${on}${off} b`);
  }
});

test.each([
  ["a whole line", "ready\n"],
  ["a coloured line", "\x1b[32mready\x1b[0m\n"],
  ["a checksum", `sha256:${"0a".repeat(31)}79\n`],
  ["a percentage", "\r50%"],
])("%s is not held back, though a spelling of a secret starts as it ends", async (_name, text) => {
  expect(await redacted("y~~Tq4wXy7Qp2Vn8s", [text], false)).toBe(text);
});

test("a different character behind an escape is no match", () => {
  expect(searchLines([Buffer.from("k9&gt;VqZr7Lm2 k9\nVqZr7Lm2")], matcherOf("k9<VqZr7Lm2"))).toEqual([]);
});

// A search that tried each reading anew would not end.
test("a secret of many backslashes, and a flood of colour codes, are searched in one pass", () => {
  const text = Buffer.from(`${"\\".repeat(60)}y k${"\x1b[0m".repeat(50_000)}`);
  expect(searchLines([text], matcherOf(`${"\\".repeat(34)}x`))).toEqual([]);
});
