import { execFileSync } from "node:child_process";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { check } from "../../../src/entries/schema";
import { project } from "../../helpers/cli";
import { tree } from "../../helpers/tree";

const brief = ({ problems }) =>
  problems.map(({ code, key, affects }) =>
    [code, key, affects.map(({ name }) => name).join()].filter(Boolean).join(" "),
  );
const inWorkspace = (files, options) =>
  check(tree({ ...WORKSPACE, ...files }).options({ workspace: true, ...options }));

const WORKSPACE = {
  "package.json": '{"name":"root","workspaces":["apps/*"]}',
  ".env.example": "DB=\nMAIL=",
  "apps/web/package.json": '{"name":"web"}',
  "apps/web/.env.example": "PORT=",
  "apps/db/package.json": '{"name":"db"}',
};
const SYNCED = { ".env": "DB=1\nMAIL=1", "apps/web/.env": "PORT=1" };

describe("who answers for a key", () => {
  test("an app with its own example need not hold the root's keys", () => {
    expect(brief(inWorkspace(SYNCED))).toEqual([]);
  });

  test("a root key that it reads and loses to the strategy is one error, which suggests cascade", () => {
    const files = { ...SYNCED, "apps/web/db.js": "connect(process.env.DB);" };
    const report = inWorkspace(files);
    expect(brief(report)).toEqual(["MISSING_KEY DB web"]);
    expect(report.problems[0].message).toContain("cascade");
    expect(brief(inWorkspace(files, { strategy: "cascade" }))).toEqual([]);
  });

  test("so is one that its workspace dependency reads", () => {
    const files = {
      ...SYNCED,
      "apps/web/package.json": '{"name":"web","dependencies":{"db":"*"}}',
      "apps/db/index.js": "connect(process.env.DB);",
    };
    expect(brief(inWorkspace(files))).toEqual(["MISSING_KEY DB web"]);
  });

  test.each([
    ["index.js", ["MISSING_KEY DB web"]],
    ["index.test.js", []],
  ])("a devDependency that %s imports, and which also reads NODE_ENV", (file, expected) => {
    const files = {
      ...SYNCED,
      ".env.example": "DB=\nNODE_ENV=",
      ".env": "DB=1\nNODE_ENV=development",
      "apps/web/package.json": '{"name":"web","devDependencies":{"db":"*"}}',
      [`apps/web/${file}`]: 'import "db";',
      "apps/db/index.js": "connect(process.env.DB, process.env.NODE_ENV);",
    };
    expect(brief(inWorkspace(files))).toEqual(expected);
  });

  test("an app that calls typedEnv() needs every key, as that call would throw", () => {
    const files = { ...SYNCED, "apps/web/env.js": 'import { typedEnv } from "envtree/schema";\ntypedEnv();' };
    expect(brief(inWorkspace(files))).toEqual(["MISSING_KEY DB web", "MISSING_KEY MAIL web"]);
  });

  test("the root, and a package without an example, answer for all of the root's keys", () => {
    expect(brief(inWorkspace({ ...SYNCED, ".env": "DB=1" }))).toEqual(["MISSING_KEY MAIL root,db"]);
  });

  test("a value that is there is validated, read or not", () => {
    const files = { ...SYNCED, ".env.example": "# @type=int\nDB=\nMAIL=", "apps/web/.env": "PORT=1\nDB=x" };
    expect(brief(inWorkspace(files))).toEqual(["INVALID_VALUE DB web"]);
  });

  test("a directory that is no package answers for its example, but a fixture does not", () => {
    const files = { ...SYNCED, "docker/.env.sample": "TAG=", "apps/web/test/fixtures/a/.env.example": "X=" };
    expect(brief(inWorkspace(files))).toEqual(["MISSING_KEY TAG docker"]);
  });

  test("a fault of a file that packages link to is reported once, at that file", () => {
    const { problems } = inWorkspace({
      ...SYNCED,
      ".env": "DB=1\nDB=2\nMAIL=",
      "apps/db/.env": { link: "../../.env" },
    });
    expect(problems).toMatchObject([{ code: "DUPLICATE_KEY", affects: [{ name: "root" }, { name: "db" }] }]);
  });
});

describe("a fresh clone", () => {
  test("is told once to run sync, and not of the links that wait for the file", () => {
    const report = inWorkspace({ "apps/db/.env": { link: "../../.env" }, ".env.defaults": "MAIL=" });
    expect([report.ok, brief(report)]).toEqual([false, ["NO_ENV_FILE root,db,web"]]);
    expect(report.problems[0].message).toContain("envtree sync --workspace");
  });

  test.each([
    [{ processEnv: { DB: "1" } }, ["MISSING_KEY MAIL", "MISSING_KEY PORT"]],
    [{ processEnv: { PORT: "1" } }, ["NO_ENV_FILE"]],
    [{ ignore: ["NO_ENV_FILE"] }, ["MISSING_KEY DB", "MISSING_KEY MAIL", "MISSING_KEY PORT"]],
    [{ ignore: ["MISSING_KEY"] }, []],
  ])("with %j", (options, expected) => {
    const { problems } = check(tree({ ".env.example": "DB=\nMAIL=\nPORT=" }).options(options));
    expect(problems.map(({ code, key }) => [code, key].join(" ").trim())).toEqual(expected);
  });

  test("needs no file if every key is optional", () => {
    expect(check(tree({ ".env.example": "# PORT=80" }).options())).toMatchObject({ ok: true, problems: [] });
  });
});

describe("beside a committed .env.development", () => {
  const keys = (count) => Array.from({ length: count }, (_, index) => `K${index}=\n`).join("");
  function codesOf(files, more) {
    const { root, options } = tree({ ".env.development": "K0=1", ...files });
    for (const args of [["init"], ["add", "--force", ".env.development"]])
      execFileSync("git", args, { cwd: root, stdio: "ignore" });
    return check(options(more)).problems.map(({ code, severity }) => `${code} ${severity}`);
  }
  const missing = (count) => Array(count).fill("MISSING_KEY error");

  test("a fresh clone is told once to run sync, unless the file lacks only a few keys", () => {
    expect(codesOf({ ".env.example": keys(9) })).toEqual(["NO_ENV_FILE error"]);
    expect(codesOf({ ".env.example": keys(3) })).toEqual(missing(2));
  });

  test("the keys that a skipped .env holds make one error, and a key that it lacks has its own", () => {
    const files = { ".env.example": keys(10), ".env": keys(9) };
    expect(codesOf(files)).toEqual(["SKIPPED_FILE error", ...missing(1)]);
    expect(codesOf(files, { ignore: ["SKIPPED_FILE"] })).toEqual(missing(9));
    expect(codesOf(files, { strategy: "directory" })).toEqual(missing(1));
  });
});

test("many packages without a finding share a row", { tags: "built" }, () => {
  const libraries = Array.from({ length: 11 }, (_, index) => [`apps/${index}/package.json`, "{}"]);
  const { envtree } = project({ ...WORKSPACE, ...SYNCED, ...Object.fromEntries(libraries), "apps/web/.env": "" });
  expect(envtree("check --workspace").stdout).toMatch(/\nweb +✘ 1 error\nthe other 13 +✔ ok\n/);
});

// Put together here, so that no scanner takes this file for a leak.
const TOKEN = ["ghp", "R7mQ2vX9kLp4Tz8WbN3cYh6JdF1sGa5UeK0o"].join("_");

test.each([
  ["a placeholder", "AUTH_SECRET='supersecret'", []],
  ["a placeholder for a @secret", "# @secret\nAUTH_SECRET='supersecret'", []],
  ["a development value for a @secret", "# @secret\nAUTH_SECRET=dev-only", []],
  ["a shared random value", "ENCRYPTION_KEY=7be41c09d2f85a36b0c47e19", []],
  ["a password that is a word of its prose", "# The user is acmestore\nDB_PASSWORD=acmestore", []],
  ["a bracketed password in an address", "URL=postgres://user:[PASSWORD]@db.acme.io/app", []],
  ["one plain word under two keys", "VITE_CLIENT_ID=something\nCLIENT_SECRET=something", []],
  ["a key that is repeated with one value", "A=1\nA=1", ["DUPLICATE_KEY warning"]],
  ["a key that is repeated with two values", "A=1\nA=2", ["DUPLICATE_KEY warning", "DUPLICATE_KEY warning"]],
  ["the word password in an address", "URL=postgres://user:password@db.acme.io/app", []],
  ["a masked vendor key", "KEY=sk_live_xxxxxxxxxxxxxxxxxxxx", []],
  ["keys that are made for browsers", "NEXT_PUBLIC_POSTHOG_API_KEY=phc_1\nVITE_MAPBOX_TOKEN=pk.9f8e7d6c5b", []],
  [
    "keys that are not made for browsers",
    "NEXT_PUBLIC_OPENAI_API_KEY=k1\nVITE_POSTHOG_PERSONAL_API_KEY=k2",
    ["PUBLIC_SECRET warning", "PUBLIC_SECRET warning"],
  ],
  ["a blank that only looks secret", "NEXT_PUBLIC_DEMO_PASSWORD=\n# VITE_API_SECRET=", []],
  ["a sample URL in a comment", "# As in smtp://bob:pass1234@smtp.mailhost.com:587\nSMTP_URL=", []],
  ["a real URL in a comment", "# URL=pg://app:Xk39fjs02kdQ7wLp4z@db.acme.io/app", ["SECRET_IN_EXAMPLE warning"]],
  ["a random value for a @secret", "# @secret\nENCRYPTION_KEY=7be41c09d2f85a36b0c47e19", ["SECRET_IN_EXAMPLE error"]],
  ["a live token", `GH=${TOKEN}`, ["SECRET_IN_EXAMPLE warning"]],
  ["a live token for a @secret", `# @secret\nGH=${TOKEN}`, ["SECRET_IN_EXAMPLE error"]],
])("a copy of an example with %s", (_, text, expected) => {
  const { problems } = check(tree({ ".env.example": text, ".env": text }).options());
  expect(problems.map(({ code, severity }) => `${code} ${severity}`)).toEqual(expected);
});

test("a live token is found in a comment of another mode's example, with no .env, and is not shown", () => {
  const report = check(tree({ ".env.example": "", ".env.prod.example": `\n# GH=${TOKEN}` }).options());
  expect(report.problems).toMatchObject([{ code: "SECRET_IN_EXAMPLE", line: 2 }]);
  expect(JSON.stringify(report)).not.toContain(TOKEN);
});

test.each([
  [`GH=${TOKEN}`, [{ code: "TRACKED_FILE", severity: "warning" }]],
  ["JWT_SECRET=shared-for-development", []],
])("a tracked .env with no annotations: %#", { tags: "built" }, (text, expected) => {
  const { shell, options } = project({ ".env": text });
  shell("git init -q && git add .env");
  const report = check(options());
  expect(report.problems).toMatchObject(expected);
  expect(JSON.stringify(report)).not.toContain(TOKEN);
});

test("a key that is missing although sync has nothing to add says why", () => {
  const { problems } = check(tree({ ".env.example": "A=", ".env": "#A=1" }).options());
  expect(problems).toMatchObject([
    { code: "MISSING_KEY", message: expect.stringContaining(".env has it commented out") },
  ]);
});

test("check and sync point to an example in src", { tags: "built" }, () => {
  const { envtree } = project({ "src/.env.example": "A=" });
  for (const said of [envtree("check").stdout, envtree("sync").stderr])
    expect(said).toContain("folder src has an example");
});

test("the report says which example was taken, and the option names another", () => {
  const { options } = tree({ ".env.dev.example": "A=", ".env.azure.example": "B=", ".env": "A=1" });
  expect(check(options())).toMatchObject({ ok: true, notes: [expect.stringContaining("Took .env.dev.example")] });
  const named = check(options({ example: ".env.azure.example" }));
  expect([named.contracts.map((file) => path.basename(file)), named.ok]).toEqual([[".env.azure.example"], false]);
  expect(check(options({ example: "gone" })).problems).toMatchObject([{ code: "FILE_NOT_FOUND" }]);
});

test("GitHub gets errors first, and each text names its file", { tags: "built" }, () => {
  const { envtree } = project({ ".env": "A=1\nA=2", ".env.example": "A=\nB=" });
  expect(envtree("check --format github").stdout).toBe(
    "::error file=.env.example,line=2,title=MISSING_KEY::.env.example:2: B is not set.\n" +
      "::warning file=.env,line=2,title=DUPLICATE_KEY::.env:2: A is also set on line 1. This one wins.\n",
  );
});
