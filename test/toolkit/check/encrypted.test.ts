import { expect, test } from "vitest";
import { encryptValue, newKeyPair } from "../../../src/core/secrets/encryption/public-key";
import { check, typedEnv } from "../../../src/entries/schema";
import { project } from "../../helpers/cli";
import { thrown, tree } from "../../helpers/tree";

const { publicKey, privateKey } = newKeyPair();
const sealed = (text) => encryptValue(text, publicKey);
const HEAD = `DOTENV_PUBLIC_KEY=${publicKey}\n`;
const WITH_KEY = { processEnv: { DOTENV_PRIVATE_KEY: privateKey } };
const codes = ({ problems }) => problems.map(({ code, severity }) => `${code} ${severity}`);

test("a value that stays closed is one error, and stops only a program that reads it", () => {
  const { options } = tree({
    ".env": `${HEAD}PORT=${sealed("80")}\nURL=http://host:\${PORT}\nOPEN=1`,
    ".env.example": "# @type=port\nPORT=\n# @type=url\nURL=\nOPEN=",
  });
  const anything = { "~standard": { validate: (value) => ({ value }) } };
  expect([codes(check(options())), codes(check(options(WITH_KEY)))]).toEqual([["ENCRYPTED_VALUE error"], []]);
  expect(thrown(() => typedEnv({ URL: anything }, options())).problems).toMatchObject([
    { code: "ENCRYPTED_VALUE", key: "URL" },
  ]);
  expect(typedEnv({ OPEN: anything }, options())).toEqual({ OPEN: "1" });
});

test.each([
  ["VITE_URL=${DSN}", ["PUBLIC_SECRET error"]],
  [`VITE_URL=${sealed("${DSN}")}`, []],
  ["VITE_URL=${VITE_HOST}", []],
])("a public key built from an encrypted value: %#", (line, expected) => {
  const files = { ".env": `${HEAD}DSN=${sealed("db")}\nVITE_HOST=${sealed("host")}\n${line}` };
  expect(codes(check(tree(files).options(WITH_KEY)))).toEqual(expected);
});

test("git may track a .local file that is all encrypted, but never the keys", () => {
  const { shell, options, write } = project({
    ".env.local": `${HEAD}A=${sealed("1")}`,
    ".env.keys": `DOTENV_PRIVATE_KEY=${privateKey}`,
  });
  shell("git init -q && git add .env.local");
  expect(check(options()).problems).toMatchObject([{ code: "UNIGNORED_FILE", file: expect.stringMatching(/keys$/) }]);
  shell("git add .env.keys");
  write({ ".env.local": `${HEAD}A=${sealed("1")}\nB=plain` });
  expect(codes(check(options()))).toEqual(["TRACKED_FILE error", "TRACKED_FILE error"]);
});
