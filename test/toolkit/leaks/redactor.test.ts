import fc from "fast-check";
import { expect, test } from "vitest";
import { createRedactor, encrypt } from "../../../src/entries/secrets";
import { Matcher } from "../../../src/toolkit/leaks/matching/matcher";
import { PiecewiseSearch } from "../../../src/toolkit/leaks/matching/piecewise-search";
import { redactingStream } from "../../../src/toolkit/leaks/redactor";
import { runs } from "../../helpers/arbitraries";
import { tree } from "../../helpers/tree";

const SECRET = 'k9/Vq+2"é &>?x~Zr7';
const streamFor = (matcher) => redactingStream(new PiecewiseSearch(matcher));
const base64 = (text) => Buffer.from(text).toString("base64");

function through(stream, chunks) {
  const output = [];
  const drain = () => {
    for (let chunk = stream.read(); chunk; chunk = stream.read()) output.push(chunk);
  };
  for (const chunk of chunks) {
    stream.write(chunk);
    drain();
  }
  return new Promise((resolve) =>
    stream
      .on("data", (chunk) => output.push(chunk))
      .on("end", () => resolve(Buffer.concat(output)))
      .end(),
  );
}

const splitAt = (bytes, cuts) =>
  [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b)].map((from, index, all) =>
    bytes.subarray(from, all[index + 1]),
  );

test("however the output is split, each secret is replaced and all else is identical", async () => {
  const secrets = { A: SECRET, LONGER: `${SECRET}-and-more`, REPEATS: "abababababX1" };
  const matcher = new Matcher(Object.entries(secrets).map(([key, value]) => ({ key, value })));
  const spelled = [
    ...Object.entries(secrets),
    ["A", encodeURIComponent(SECRET)],
    ["A", JSON.stringify(SECRET).slice(1, -1)],
    ["A", Buffer.from(SECRET).toString("hex")],
    ["A", base64(SECRET)],
  ];
  const piece = fc.oneof(
    fc.constantFrom(...spelled).map(([key, text]) => [Buffer.from(`${text}\0`), Buffer.from(`[${key} redacted]\0`)]),
    fc.uint8Array({ maxLength: 20 }).map((bytes) => [bytes, bytes]),
    fc
      .constantFrom("abababab", `${SECRET.slice(0, -1)}\n`, "k9", "\x1b[31m")
      .map((text) => [Buffer.from(text), Buffer.from(text)]),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece), fc.array(fc.nat(), { maxLength: 40, size: "max" }), async (pieces, cuts) => {
      const [input, expected] = [0, 1].map((side) => Buffer.concat(pieces.map((pair) => pair[side])));
      expect((await through(streamFor(matcher), splitAt(input, cuts))).toString("latin1")).toBe(
        expected.toString("latin1"),
      );
    }),
    runs(500),
  );
});

test("secrets that overlap leave nothing of either, at every split", async () => {
  const matcher = new Matcher([
    { key: "A", value: "first-SHARED" },
    { key: "B", value: "SHARED-second" },
  ]);
  const input = Buffer.from("<first-SHARED-second>");
  for (let cut = 0; cut < input.length; cut++) {
    expect(String(await through(streamFor(matcher), splitAt(input, [cut])))).toBe("<[A redacted][B redacted]>");
  }
});

test("only what could start a secret is held back", () => {
  const stream = streamFor(new Matcher([{ key: "A", value: SECRET }]));
  const after = (text) => {
    stream.write(text);
    return String(stream.read() ?? "");
  };
  expect(["Continue? ", "\r50%", "go k9/V", "x"].map(after)).toEqual(["Continue? ", "\r50%", "go ", "k9/Vx"]);
});

test("createRedactor knows every package's and mode's secrets, the shell's, the private keys and those it is given", async () => {
  const { options, read } = tree({
    ".git/": "",
    "package.json": '{"workspaces":["a"]}',
    ".env":
      "API_TOKEN=root-value-1\nNEXT_PUBLIC_TOKEN=public-value-1\nCOPIED_SECRET=from-the-example\nNOTE=declared-value-1\nNAME=ordinary-value\n",
    ".env.example": "COPIED_SECRET=from-the-example\n# @secret\nNOTE=\n",
    "a/package.json": "{}",
    "a/.env.production": "ANY=sealed-value-1\n",
  });
  encrypt(options({ file: "a/.env.production" }));
  const redactor = createRedactor(
    options({ processEnv: { CI_TOKEN: "shell-value-1" }, secrets: { VAULT: "given-value-1" } }),
  );
  const kept = "public-value-1 from-the-example ordinary-value";
  const output = await through(redactor, [
    `root-value-1 declared-value-1 sealed-value-1 shell-value-1 given-value-1 ${read(".env.keys").match(/\w{64}/)} ${kept}`,
  ]);
  const labels = ["API_TOKEN", "NOTE", "ANY", "CI_TOKEN", "VAULT", "DOTENV_PRIVATE_KEY_PRODUCTION"].map(
    (key) => `[${key} redacted]`,
  );
  expect(String(output)).toBe(`${labels.join(" ")} ${kept}`);
});

test("an encrypted value is redacted even if it reads like a setting", async () => {
  const { options } = tree({ ".env": "COMPANY=Acme Cloud\n" });
  encrypt(options());
  expect(String(await through(createRedactor(options()), ["by Acme Cloud"]))).toBe("by [COMPANY redacted]");
});
