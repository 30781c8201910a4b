import fs from "node:fs";
import { expect, test } from "vitest";
import { encrypt, findLeaks } from "../../../src/entries/secrets";
import { BIN, project } from "../../helpers/cli";
import { thrown } from "../../helpers/tree";

const SECRET = 'k9/Vq+2"é &>?x~Zr7';
const TOKEN = "Tq4wXy7Qp2Vn8sLk4tRb";
const PEM_LINE = "MIIEvQIBADANBgkqhkiG9w0BAQEFAASCBKcwggSjAgEAAoIBAQC7VJTUt9Us8cKj";
const GIT = "git -c user.name=t -c user.email=t@example.com";
const encoded = (text, encoding) => Buffer.from(text).toString(encoding);

function repository(files = {}) {
  const directory = project({
    ".gitignore": ".env\n.env.production\ndist\n",
    "package.json": '{"workspaces":["apps/*"]}',
    ".env": `API_SECRET='${SECRET}'\nDB_URL=postgres://app:p%40ssW0rd-9x@localhost/app\nTLS_PRIVATE_KEY="-----BEGIN PRIVATE KEY-----\n${PEM_LINE}\n-----END PRIVATE KEY-----"\n`,
    "apps/api/package.json": "{}",
    "apps/api/.env.production": `API_TOKEN=${TOKEN}\n`,
    "apps/web/package.json": "{}",
    "apps/web/.env": { link: "../../.env" },
    ...files,
  });
  directory.shell("git init -q && git add -f apps/web/.env");
  const leaks = (more) =>
    findLeaks(directory.options(more)).leaks.map(({ file, line, key, encoding }) =>
      [file.slice(directory.root.length + 1), line, key, encoding].join(" "),
    );
  return { ...directory, leaks };
}

test("a secret is found in each of its spellings, from any package, and is not in the report", () => {
  const lines = [
    [SECRET, "API_SECRET plain"],
    [JSON.stringify({ SECRET }), "API_SECRET json"],
    [JSON.stringify(JSON.stringify({ SECRET })), "API_SECRET json"],
    [encodeURIComponent(SECRET), "API_SECRET url"],
    [new URLSearchParams({ SECRET }), "API_SECRET url"],
    [encoded(SECRET, "hex").toUpperCase(), "API_SECRET hex"],
    ...["", "a:", "ab:", "abc:"].map((user) => [
      `Basic ${encoded(`${user}${SECRET}!`, "base64")}`,
      "API_SECRET base64",
    ]),
    [encoded(`x${SECRET}y`, "base64url"), "API_SECRET base64url"],
    ["p@ssW0rd-9x", "DB_URL plain"],
    [PEM_LINE, "TLS_PRIVATE_KEY plain"],
    [TOKEN, "API_TOKEN plain"],
  ];
  const { leaks, options } = repository({
    "notes.txt": `${lines.map(([text]) => text).join("\n")}\n-----BEGIN PRIVATE KEY-----\n`,
  });
  expect(leaks({ cwd: "apps/web" })).toEqual(lines.map(([, found], index) => `notes.txt ${index + 1} ${found}`));
  expect(JSON.stringify(findLeaks(options()))).not.toContain(TOKEN);
});

test("placeholders, public keys and common values are not looked for, and the last are named", () => {
  const values =
    "A_SECRET=as-in-the-example\nVITE_TOKEN=public-token-123\nDB_PASSWORD=postgres\nPIN_SECRET=x1y2\nURL=postgres://postgres:postgres@db/app\n";
  const { options } = repository({
    ".env": values,
    ".env.example": "# A_SECRET=as-in-the-example\n",
    "compose.yml": values,
  });
  expect(findLeaks(options())).toMatchObject({ ok: true, skipped: ["DB_PASSWORD", "PIN_SECRET"] });
});

test("of a wholly encrypted file the settings are named and left out, and whatever may be a secret is found", () => {
  const settings = {
    APP_URL: "https://app.acme.io/api/v1",
    AWS_REGION: "eu-central-1",
    COMPANY: "Acme Cloud",
    DB_URL: "postgres://postgres:postgres@db:5432/app",
    LOG_FORMAT: "structured",
    MAX_BYTES: "10485760",
    MODEL: "gpt-4o-mini",
    PAY_PUBLISHABLE_KEY: "pk_Hh5Jj6Kk7Ll8Mm9Nn0",
    SUPPORT: "help@acme.io",
  };
  const secrets = {
    ADMIN_PIN: "48291736",
    CARD: "4929173648291736",
    DOOR: "Summer2024!",
    FEED_URL: `https://acme.io/feed/${TOKEN}x`,
    LOGIN: "admin:sunflower",
    MARKED: "moonlight",
    RECOVERY: "correct horse battery staple",
    ROOT_PW: "starlight",
    VENDOR: "kXbQwTzRpLmN",
  };
  const all = Object.entries({ ...settings, ...secrets });
  const { options } = repository({
    ".env": all.map(([key, value]) => `${key}=${value}\n`).join(""),
    ".env.example": "# @secret\nMARKED=\n",
    "apps/api/.env.production": "",
    "notes.txt": all.map(([, value]) => value).join("\n"),
  });
  encrypt(options());
  const { leaks, skipped } = findLeaks(options());
  expect([leaks.map(({ key }) => key), skipped]).toEqual([Object.keys(secrets), Object.keys(settings)]);
});

test("a certificate is no secret, beside a private key or encrypted alone", () => {
  const block = (kind, line) => `-----BEGIN ${kind}-----\n${line}\n-----END ${kind}-----\n`;
  const certificate = block("CERTIFICATE", TOKEN.repeat(2).toUpperCase());
  const { leaks, options } = repository({
    ".env": `CA="${certificate}"\nTLS="${certificate}${block("PRIVATE KEY", PEM_LINE)}"\n`,
    "a.txt": certificate + PEM_LINE,
  });
  encrypt(options());
  expect(leaks()).toEqual(["a.txt 4 TLS plain"]);
});

test("a pipe that is named is searched", { tags: "built" }, () => {
  const { stdout } = repository().shell(`echo ${TOKEN} | envtree find-leaks /dev/stdin`);
  expect(stdout).toContain("stdin:1 holds API_TOKEN");
});

test("the password of a connection string is found alone", () => {
  const { leaks } = repository({
    ".env": "SQL=Server=db;Password=Lk8sN2vP7q;\nJDBC=jdbc:x://db?password=Uu7sN2vP7q&ssl=1\nLINK=/a?token={{token}}\n",
    "a.txt": "Lk8sN2vP7q\nUu7sN2vP7q\n/a?token={{token}}",
  });
  expect(leaks()).toEqual(["a.txt 1 SQL plain", "a.txt 2 JDBC plain"]);
});

test("a random value in an example is a leak until it is committed, and always under @secret", () => {
  const [pasted, shared, marked] = ["Zr7Vq2k9x0PpLm3nB8", "ae13021afef0819c3a30", "Hh5Jj6Kk7Ll8Mm9Nn0"];
  const committed = `DEV_SECRET=${shared}\n# @secret\nMARKED=${marked}\n`;
  const { leaks, shell, write } = repository({
    ".env": `${committed}NEW_SECRET=${pasted}\nNEW_TOKEN=fill-this-in\n`,
    ".env.example": committed,
    "compose.yml": shared,
  });
  shell(`git add . && ${GIT} commit -qm x`);
  write({ ".env.example": `${committed}# NEW_SECRET=${pasted}\nNEW_TOKEN=fill-this-in\n` });
  shell("git add .");
  expect(leaks({ staged: true })).toEqual([".env.example 3 MARKED plain", ".env.example 4 NEW_SECRET plain"]);
  expect(leaks()).toHaveLength(2);
});

test("made-up words in a committed file for tests are no secret, but a random value there is", () => {
  const { leaks, shell } = repository({
    ".env.test": "AUTH_SECRET=test-secret-for-ci\nREAL_TOKEN=Zr7Vq2k9x0PpLm3nB8\n",
    "auth.test.js": "test-secret-for-ci",
  });
  shell(`git add . && ${GIT} commit -qm x`);
  expect(leaks()).toEqual([".env.test 2 REAL_TOKEN plain"]);
});

test.each(["dist", "dist/*", "/dist/**"])("a copy of a .env file in a build is found, with %s ignored", (pattern) => {
  const copy = `API_TOKEN=${TOKEN}\n`;
  const { leaks } = repository({ ".gitignore": `.env*\n${pattern}\n`, "dist/.env": copy, "dist/app/.env": copy });
  expect(leaks({ paths: "dist" })).toEqual(["dist/.env 1 API_TOKEN plain", "dist/app/.env 1 API_TOKEN plain"]);
});

test("a path is searched though git ignores it, binary and large files too, and one that cannot be read is reported", () => {
  const large = Buffer.concat([Buffer.alloc(2 ** 20 - 5, "\n\0"), Buffer.from(TOKEN), Buffer.alloc(2 ** 20)]);
  const { leaks, options, at } = repository({
    "dist/a.js.map": TOKEN,
    "dist/app.bin": large,
    "dist/loop": { link: "." },
  });
  expect(leaks()).toEqual([]);
  expect(leaks({ paths: ["dist"] })).toEqual([
    "dist/a.js.map 1 API_TOKEN plain",
    `dist/app.bin ${2 ** 19 - 1} API_TOKEN plain`,
  ]);
  expect(leaks({ paths: "." })).toHaveLength(2);
  expect(findLeaks(options({ paths: ["dsit"] }))).toMatchObject({ ok: false, unreadable: [{ file: at("dsit") }] });
});

test("secrets that only the shell has, or that stand outside the packages, count too", () => {
  const { leaks } = repository({
    ".env.example": "CI_TOKEN=\n",
    "tools/py/.env": "PY_SECRET=python-side-77\n",
    "a.txt": "only-in-ci-42\npython-side-77",
  });
  expect(leaks({ processEnv: { CI_TOKEN: "only-in-ci-42" } })).toEqual([
    "a.txt 1 CI_TOKEN plain",
    "a.txt 2 PY_SECRET plain",
  ]);
});

test("staged reads the index, and refuses key files and plain secret files but not encrypted ones", () => {
  const { leaks, shell, write, options } = repository({
    "staged.js": TOKEN,
    "later.js": "",
    ".env.test": "DB_PASSWORD=ab1\n",
    ".env.ci": "A_SECRET=sealed-away-1\n",
  });
  encrypt(options({ file: ".env.ci" }));
  shell("git add -f staged.js later.js .env.test .env.ci .env.keys");
  write({ "staged.js": "", "later.js": TOKEN, ".env.test": "" });
  expect(leaks({ staged: true })).toEqual([
    ".env.keys 2 DOTENV_PRIVATE_KEY_CI plain",
    ".env.test 1 DB_PASSWORD plain",
    "staged.js 1 API_TOKEN plain",
  ]);
});

test("a baseline accepts old findings, and holds no value", () => {
  const { leaks, write, read } = repository({ "old.js": TOKEN });
  leaks({ updateBaseline: true });
  write({ "new.js": TOKEN });
  expect([leaks(), read("envtree-baseline.json").includes(TOKEN)]).toEqual([["new.js 1 API_TOKEN plain"], false]);
});

test("outside a repository it asks for a path", () => {
  expect(thrown(() => findLeaks(project({}).options())).message).toContain("Name the paths");
});

test("as a hook it stops a real commit", { tags: "built" }, () => {
  const { shell, write, at, envtree } = repository({ "app.js": "" });
  write({ ".git/hooks/pre-commit": `#!/bin/sh\nexec "${process.execPath}" "${BIN}" find-leaks --staged\n` });
  fs.chmodSync(at(".git/hooks/pre-commit"), 0o755);
  expect(shell(`git add . && ${GIT} commit -qm clean`).status).toBe(0);
  write({ "app.js": `\nfetch("${TOKEN}")` });
  const { status, stderr } = shell(`cd apps && ${GIT} commit -qam leak`);
  expect([status, stderr.split("\n")[0]]).toEqual([1, "app.js:2 holds API_TOKEN, as plain text."]);
  expect(envtree("find-leaks --format github")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^::error file=app.js,line=2,title=LEAKED_SECRET::/),
  });
});

test("a committed .env file is a source where .gitignore hides all that it does not list", () => {
  const secret = "Zr7Vq2k9x0PpLm3nB8";
  const { leaks } = repository({
    ".gitignore": "*\n!*/\n!py/.env\n!a.js\n",
    "py/.env": `PY_TOKEN=${secret}\n`,
    "a.js": secret,
  });
  expect(leaks()).toContain("a.js 1 PY_TOKEN plain");
});
