import { createHash } from "node:crypto";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { leaksAsText } from "../../../src/cli/output/leak-report";
import { createRedactor, findLeaks } from "../../../src/entries/secrets";
import { looksHandWritten } from "../../../src/toolkit/leaks/dummy-values";
import { committed } from "./repository";

const RANDOM = "Zr7Vq2k9x0PpLm3nB8";
const MANIFEST = { "package.json": '{"name":"@acme-shop/root"}' };
const hashOf = (seed, encoding) => createHash("sha256").update(String(seed)).digest(encoding);

/** The findings if a .env file has this text, and a committed file the word. */
const leaksOf = (name, text, word) => committed({ ...MANIFEST, [name]: `${text}\n`, "notes.md": word }).leaks();

describe("no secret", () => {
  test.each([
    ["the project's name, on this machine", ".env.development", "U=postgres://app:acme-shop@localhost/x", "acme-shop"],
    ["the project's name, under its own key", ".env", "DB_PASSWORD=acme_shop", "acme_shop"],
    ["the name of the user", ".env", "DB_USER=storefront\nDB_PASSWORD=storefront", "storefront"],
    ["a committed word, for a container", ".env", "U=redis://:sunflower@cache:6379", "sunflower"],
    ["a committed word, beside a local host", ".env", "DB_HOST=127.0.0.1\nDB_PASSWORD=sunflower", "sunflower"],
    ["a dummy that the tests hold", ".env", "JWT_SECRET=jwt-secret-for-tests", "jwt-secret-for-tests"],
    ["a dummy of the right length", ".env.development", "SIGNING_KEY=aRandom32BytesLongEncodedStringAA=", ""],
    ["the name of its own key", ".env", "GOOGLE_CLIENT_SECRET=client_secret", "client_secret"],
    ["a padded dummy", ".env", "API_KEY=fake-key-1234567890123456", "fake-key-1234567890123456"],
    ["any words in a committed file for tests", ".env.test", "SESSION_SECRET=keyboard-cat", "keyboard-cat"],
    ["a few characters in a committed file for tests", ".env.test", "CLIENT_SECRET=123;", ""],
    ["any words in a fixture", "test/fixtures/a/.env.ci2", "SESSION_SECRET=keyboard-cat", ""],
    ["a value that is marked to stay readable", ".env.ci", `DSN_TOKEN=${RANDOM} # @plain`, RANDOM],
  ])("%s", (_name, file, text, word) => {
    expect(leaksOf(file, text, word)).toEqual([]);
  });
});

describe("still a secret", () => {
  test.each([
    ["a random password, on this machine", ".env", `U=postgres://app:${RANDOM}@localhost/x`, RANDOM],
    ["a word, for a remote host", ".env", "U=postgres://app:sunflower@db.acme.io/x", "sunflower"],
    ["a word, beside a remote host", ".env", "U_HOST=db.acme.io\nU_PASSWORD=sunflower", "sunflower"],
    ["a word, with no host", ".env", "U_PASSWORD=sunflower", "sunflower"],
    ["a word, for a container in production", ".env.production.local", "U=redis://:sunflower@cache", "sunflower"],
    ["a dummy with a random part", ".env", "U_TOKEN=test-token-for-local-x8Kq2mZp", "test-token-for-local-x8Kq2mZp"],
    ["a random value in a file for tests", ".env.test.local", `U_TOKEN=${RANDOM}`, RANDOM],
  ])("%s", (_name, file, text, word) => {
    expect(leaksOf(file, text, word)).toEqual([expect.stringMatching(/^notes.md U/)]);
  });

  test("a local password that no commit has yet", () => {
    const { leaks, write, shell } = committed({ ".env": "U=redis://:sunflower@localhost\n" });
    write({ "a.js": "sunflower" });
    shell("git add .");
    expect([leaks(), leaks({ staged: true })]).toEqual([["a.js U"], ["a.js U"]]);
  });

  test("a dummy that is marked @secret", () => {
    const files = { ".env": "K=words-for-tests\n", ".env.example": "# @secret\nK=\n", "a.js": "words-for-tests" };
    expect(committed(files).leaks()).toEqual(["a.js K"]);
  });

  test("the address of a remote service whose password is the project's name, though not that name", () => {
    const address = "postgres://app:acme-shop@db.acme.io/x";
    const { leaks, options } = committed({ ...MANIFEST, ".env.staging": `U=${address}\n`, "a.js": address });
    expect([leaks(), findLeaks(options()).skipped]).toEqual([[".env.staging U", "a.js U"], ["U"]]);
  });
});

test("a dummy that a CI workflow puts in the shell is no secret, but a random value there is", () => {
  const processEnv = { A_TOKEN: "playwright-token", B_TOKEN: RANDOM };
  const { leaks } = committed({ ".env.example": "A_TOKEN=\nB_TOKEN=\n", "ci.yml": JSON.stringify(processEnv) });
  expect(leaks({ processEnv })).toEqual(["ci.yml B_TOKEN"]);
});

test("generated secrets do not pass for words", () => {
  const generated = Array.from({ length: 1000 }, (_, seed) =>
    ["hex", "base64", "base64url"].flatMap((encoding) => [20, 43].map((size) => hashOf(seed, encoding).slice(0, size))),
  );
  expect(generated.flat().filter(looksHandWritten)).toEqual([]);
});

test("redaction leaves the project's name alone, and hides any other local password", () => {
  const text = "A=postgres://app:acme-shop@localhost/x\nB=redis://:sunflower@localhost\n";
  const redactor = createRedactor(committed({ ...MANIFEST, ".env": text, "a.js": "sunflower" }).options());
  redactor.write("acme-shop sunflower\n");
  expect(String(redactor.read())).toBe("acme-shop [B redacted]\n");
});

test("PUBLIC_ makes a key public only where a tool sends it to the browser", () => {
  const { leaks } = committed({
    "package.json": '{"workspaces":["*"]}',
    "web/package.json": '{"devDependencies":{"@sveltejs/kit":"2"}}',
    "api/package.json": "{}",
    ".env": `PUBLIC_ROOT_TOKEN=${RANDOM}a\nSANITY_STUDIO_TOKEN=${RANDOM}b\n`,
    "web/.env": `PUBLIC_WEB_TOKEN=${RANDOM}c\n`,
    "api/.env": `PUBLIC_API_TOKEN=${RANDOM}d\n`,
    "a.js": [..."abcd"].map((end) => RANDOM + end).join("\n"),
  });
  expect(leaks()).toEqual(["a.js PUBLIC_API_TOKEN"]);
});

describe("the report", () => {
  const reportOf = (files) => {
    const { options, root } = committed(files);
    const report = findLeaks(options());
    const lines = leaksAsText(report).map((line) => line.replaceAll(`${path.relative(".", root)}/`, ""));
    return { report, lines };
  };

  test("tells a secret once, with a count of its places, and the JSON has each", () => {
    const { report, lines } = reportOf({ ".env": `TOKEN=${RANDOM}\n`, "a.js": `${RANDOM}\n`.repeat(6) });
    expect(report.leaks).toHaveLength(6);
    expect(lines).toEqual([
      "a.js:1 holds TOKEN, as plain text.",
      "  TOKEN is in 6 places. The others: a.js:2, a.js:3, a.js:4 and 2 more",
      "--json lists every place.",
      "✘ 1 leak in 6 places (looked for 1 secret in 2 files)",
    ]);
  });

  test("fits on a screen, however much there is", () => {
    const settings = (prefix) =>
      Array.from({ length: 60 }, (_, n) => `${prefix}${n}_TOKEN=${hashOf(prefix + n, "hex")}\n`);
    const { lines } = reportOf({
      ".env": settings("A").join(""),
      "a.txt": settings("A").join(""),
      ".env.prod": settings("B").join(""),
    });
    expect(lines[0]).toBe(
      ".env.prod:1 sets B0_TOKEN, B1_TOKEN, B2_TOKEN and 57 more, as plain text. Keep this file out of git, or encrypt it.",
    );
    expect(lines.slice(15)).toEqual([
      "46 more are not shown. --json lists every place.",
      "✘ 120 leaks (looked for 120 secrets in 3 files)",
    ]);
  });
});
