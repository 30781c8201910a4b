import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { encryptValue, newKeyPair } from "../../../../src/core/secrets/encryption/public-key";
import { check, typedEnv } from "../../../../src/entries/schema";
import { load, resolve } from "../../../../src/index";
import { SEED } from "../../../helpers/arbitraries";
import { thrown, tree } from "../../../helpers/tree";

const [PAIR, OTHER] = [newKeyPair(), newKeyPair()];
const sealed = (text, pair = PAIR) => encryptValue(text, pair.publicKey);
const HEAD = `DOTENV_PUBLIC_KEY_PRODUCTION=${PAIR.publicKey}\n`;
const FILE = `${HEAD}A=${sealed("alpha")}\nB="${sealed("${A}/\\$b")}"\nC='${sealed("${A}\\$")}'\n`;
const VALUES = { A: "alpha", B: "alpha/$b", C: "${A}\\$" };
const NAME = "DOTENV_PRIVATE_KEY_PRODUCTION";

function loaded(files = {}, options = {}) {
  const directory = tree({ ".git/": "", "api/.env.production": FILE, ...files });
  return resolve(directory.options({ cwd: "api", mode: "production", ...options }));
}

test.each([
  ["the shell", {}, { processEnv: { [NAME]: PAIR.privateKey } }],
  ["a list in the shell", {}, { processEnv: { [NAME]: `${OTHER.privateKey}, junk, ${PAIR.privateKey}` } }],
  ["the shell, in its quotes", {}, { processEnv: { [NAME]: `"${PAIR.privateKey}"\n` } }],
  ["the shell, as a whole line of the key file", {}, { processEnv: { [NAME]: `${NAME}='${PAIR.privateKey}'` } }],
  [
    "the shell, under another name",
    {},
    { processEnv: { [NAME]: OTHER.privateKey, DOTENV_PRIVATE_KEY_CI: PAIR.privateKey } },
  ],
  ["a key file, under another name", { ".env.keys": `DOTENV_PRIVATE_KEY_OLD=${PAIR.privateKey}` }, {}],
  ["keysFile", { "vault/keys": `${NAME}=${PAIR.privateKey}` }, { keysFile: "../vault/keys" }],
  [
    "the root, past a nearer file of other keys",
    { ".env.keys": `${NAME}=${PAIR.privateKey}`, "api/.env.keys": `${NAME}=${OTHER.privateKey}` },
    {},
  ],
  ["an earlier line of the same name", { ".env.keys": `${NAME}=${PAIR.privateKey}\n${NAME}=${OTHER.privateKey}` }, {}],
])("the key comes from %s", (_, files, options) => {
  const { env, diagnostics } = loaded(files, options);
  expect([env, diagnostics]).toEqual([{ DOTENV_PUBLIC_KEY_PRODUCTION: PAIR.publicKey, ...VALUES }, []]);
});

test("without the key the values stay, with one warning that says where it was looked for", () => {
  const { env, diagnostics } = loaded();
  expect(env.A).toMatch(/^encrypted:/);
  expect(diagnostics).toMatchObject([{ code: "ENCRYPTED_VALUE", line: 2 }]);
  expect(diagnostics[0].message).toMatch(/DOTENV_PRIVATE_KEY_PRODUCTION.*shell.*api.\.env\.keys, .*4.\.env\.keys/);
});

test("a wrong key is told apart, and is not shown", () => {
  const { diagnostics } = loaded({}, { processEnv: { [NAME]: OTHER.privateKey } });
  expect(diagnostics).toMatchObject([{ code: "WRONG_KEY" }]);
  expect(JSON.stringify(diagnostics)).not.toContain(OTHER.privateKey);
});

test("a text that is no key is not called the wrong key", () => {
  const { diagnostics } = loaded({}, { processEnv: { [NAME]: PAIR.privateKey.slice(1) } });
  expect(diagnostics).toMatchObject([{ code: "WRONG_KEY", message: expect.stringContaining("64 hexadecimal") }]);
});

test.each([
  ["no mode", {}, true],
  ["a mode that was asked for", { NODE_ENV: "development" }, false],
  ["its own mode", { NODE_ENV: "production" }, false],
  ["a key for development too", { DOTENV_PRIVATE_KEY: OTHER.privateKey }, false],
])("production's key and %s: the hint is no warning", (_, more, isGiven) => {
  const { options } = tree({ ".env": "A=dev\n", ".env.production": FILE });
  const said = vi.spyOn(console, "error").mockImplementation(() => {});
  load(options({ strict: true, onWarning: undefined, processEnv: { [NAME]: PAIR.privateKey, ...more } }));
  expect(said.mock.calls).toEqual(isGiven ? [[expect.stringMatching(/no mode is.*--mode production/)]] : []);
});

test("strict, check and typedEnv fail without the key", () => {
  const { options } = tree({ ".env": FILE, ".env.example": "A=\nB=\nC=\n" });
  expect(thrown(() => resolve(options({ strict: true }))).code).toBe("STRICT");
  expect(check(options())).toMatchObject({ ok: false, problems: [{ code: "ENCRYPTED_VALUE" }] });
  expect(thrown(() => typedEnv(undefined, options())).code).toBe("INVALID_ENV");
  const withKey = options({ processEnv: { [NAME]: PAIR.privateKey } });
  expect([check(withKey).problems, typedEnv(undefined, withKey)]).toEqual([[], VALUES]);
});

test("a value that nothing needs is not decrypted, so it needs no key", () => {
  const { env, diagnostics } = loaded(
    { "api/.env.local": "A=1\nB=2\n" },
    { strategy: "cascade", processEnv: { C: "3" } },
  );
  expect([env.A, env.C, diagnostics]).toEqual(["1", "3", []]);
});

test.each([{ mode: "keys" }, { extension: "keys" }, { priorities: { ".env.keys": 99 } }, { defaults: ".env.keys" }])(
  ".env.keys is no candidate under %j",
  (options) => {
    expect(loaded({ "api/.env.keys": `${NAME}=${PAIR.privateKey}` }, options).env).not.toHaveProperty(NAME);
  },
);

test("any change to a value is a clear fault, and never a wrong value", () => {
  const { options, write } = tree();
  const good = Buffer.from(sealed("a secret").slice("encrypted:".length), "base64");
  const flipped = fc
    .tuple(fc.nat(good.length - 1), fc.integer({ min: 1, max: 255 }))
    .map(([at, bits]) => good.map((byte, index) => (index === at ? byte ^ bits : byte)));
  const cut = fc.nat(good.length - 1).map((length) => good.subarray(0, length));
  const texts = fc.oneof(
    fc
      .oneof(flipped, cut, fc.uint8Array({ maxLength: 200, size: "max" }))
      .map((bytes) => Buffer.from(bytes).toString("base64")),
    fc.nat(100).map((at) => `${good.toString("base64").slice(0, at)}!${good.toString("base64").slice(at)}`),
  );
  const causes = new Set();
  fc.assert(
    fc.property(texts, (text) => {
      write({ ".env": `${HEAD}A=encrypted:${text}\n` });
      const { env, diagnostics } = resolve(options({ processEnv: { [NAME]: PAIR.privateKey } }));
      expect([env.A, diagnostics]).toMatchObject([`encrypted:${text}`, [{ code: "DAMAGED_VALUE", key: "A", line: 2 }]]);
      causes.add(/damaged: (.*?)\./.exec(diagnostics[0].message)[1]);
    }),
    { seed: SEED, numRuns: 200 },
  );
  expect(causes.size).toBe(5);
});
