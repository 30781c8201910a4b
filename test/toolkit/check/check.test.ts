import fs from "node:fs";
import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { check } from "../../../src/entries/schema";
import { project } from "../../helpers/cli";
import { isWindows } from "../../helpers/system";
import { thrown, tree } from "../../helpers/tree";

const brief = ({ problems }) =>
  problems.map(({ code, file, line }) => [code, file && path.basename(file), line].filter(Boolean).join(" "));
const found = (files, options) => brief(check(tree(files).options(options)));

test.each([
  ["a plain key may be empty", "", "A=", []],
  ["a plain key must be set", "", "", ["MISSING_KEY"]],
  ["a required key may not be empty", "@required", "A=", ["EMPTY_VALUE"]],
  ["an optional key may be empty, whatever its type", "@optional @type=port", "A=", []],
  ["a typed key may not be empty", "@type=port", "A=", ["@type=port"]],
  ["a default stands in", "@default=80 @type=port", "", []],
  ["a condition that holds", "@required(if B=file)", "B=file", ["MISSING_KEY"]],
  ["a condition that does not hold", "@required(if B=file)", "B=stdout", []],
  ["a condition on any value", "@required (if B)", "B=x\nA=", ["EMPTY_VALUE"]],
  ["a condition on a boolean in another spelling", "@required(if FLAG=true)", "FLAG=YES", ["MISSING_KEY"]],
  ["a number above its limit", "@type=int @min=1 @max=5", "A=6", ["@max=5"]],
  ["several broken rules at once", "@min=3 @pattern=^sk_ @length=4", "A=é", ["@min=3", "@length=4", "@pattern=^sk_"]],
  ["a pattern with flags and a space", '@pattern="/^a b$/i" @length=3', "A=A B", []],
  ["the items of a list are counted", "@type=list @max=2", "A=a,b,c", ["@max=2"]],
  ["an @ in prose is no annotation", "Ask @alice or a@b.example about @acme/db \\@required", "A=", []],
])("%s", (_, annotations, env, expected) => {
  const example = `# ${annotations}\nA=\n# @optional\nB=\n# @optional @type=boolean\nFLAG=`;
  const { problems, ok } = check(tree({ ".env.example": example, ".env": env }).options());
  expect([problems.map(({ code, rule }) => (code === "INVALID_VALUE" ? rule : code)), ok]).toEqual([
    expected,
    !expected.length,
  ]);
});

test.each([
  ["int", ["-3", "0"], ["1.5", "0x10", "9007199254740993", " 1"]],
  ["number", ["1e3", "-.5"], ["NaN", "Infinity", "1,5", "1e999"]],
  ["boolean", ["TRUE", "off", "1", "No"], ["2", "maybe"]],
  ["port", ["0", "65535"], ["65536", "-1", "80a"]],
  ["url", ["postgres://u:p@h/db", "file:./dev.db"], ["localhost:3000", "/path", "example.com"]],
  ["email", ["a@b.example"], ["a@b", "a b@c.example"]],
  ["json", ["null", '{"a":1}'], ["{a:1}"]],
  ["enum(a, b c)", ["a", "b c"], ["A", "b"]],
])("@type=%s", (type, valid, invalid) => {
  const directory = tree({ ".env.example": `A= # @type=${type}` });
  const passing = [...valid, ...invalid].filter((A) => check(directory.options({ processEnv: { A } })).ok);
  expect(passing).toEqual(valid);
});

test.each([
  ["@requierd", "Did you mean @required?"],
  ["The port @Type=port", "Did you mean @type?"],
  ["@type=prot", "Did you mean port?"],
  ["@generate=hex(0)", "@generate=hex(BYTES)"],
  ["@min=few", "@min=NUMBER"],
  ["@pattern=(", "@pattern="],
  ["@required(when B)", "@required(if"],
  ["@required=false", "@required(if"],
  ["@required @optional", "both"],
  ["@type=int @default=x", "its @default"],
])("%s is a fault of the contract", (annotations, message) => {
  const { problems } = check(tree({ "env.example": `# ${annotations}\nA=`, ".env": "A=1" }).options());
  expect(problems).toMatchObject([{ code: "INVALID_CONTRACT", message: expect.stringContaining(message) }]);
});

test("the nearer example wins, and every problem names the line that gave the value, not the value", {
  tags: "built",
}, () => {
  const { envtree } = project({
    ".env.example": "# @type=int\nA=\n# @type=int\nB=\n# @type=url\nS=\nGONE=",
    "app/.env.example": "A=",
    "app/index.js": "process.env.GONE",
    ".env": "A=hushed\nB=hushed",
  });
  const options = { cwd: "app", env: { S: "hushed" } };
  expect(envtree("check", options)).toMatchObject({
    status: 1,
    stdout: `error [INVALID_VALUE]
  S (from the shell) must be a valid URL with a scheme (@type=url).
error ../.env:2 [INVALID_VALUE]
  B must be a whole number (@type=int).
error ../.env.example:7 [MISSING_KEY]
  GONE is not set.

✘ 3 errors
`,
  });
  expect(envtree("check --json", options).stdout).not.toContain("hushed");
});

describe("lint", () => {
  test.each([
    [
      "a bad line, a failed reference and a repeated key",
      { ".env": "A=1\noops\nA=${B:?}" },
      ["INVALID_LINE .env 2", "REQUIRED_VARIABLE .env 3", "DUPLICATE_KEY .env 3"],
    ],
    [
      "lines that other loaders read differently",
      { ".env": "A='${B}'\nB=\"a\\\"b\"\nC: 1\nD='k9$tail'" },
      [1, 2, 3].map((line) => `NOT_PORTABLE .env ${line}`),
    ],
    ["a tilde that a shell would expand", { ".env": "A=~/data\nB='~/data'\nC=~1.2\nD=a/~/b" }, ["NOT_PORTABLE .env 1"]],
    ["a skipped file with a key of its own", { ".env": "A=1\nB=1", ".env.local": "A=2" }, ["SKIPPED_FILE .env 2"]],
    ["a skipped file whose keys are all set", { ".env": "A=1", ".env.local": "A=2" }, []],
    [
      "a secret under a browser prefix, by name and by reference",
      { ".env": "VITE_API_SECRET=1\nVITE_TOKEN_TTL=1\nDB_PASSWORD=1\nU=$DB_PASSWORD\nNEXT_PUBLIC_U=$U" },
      ["PUBLIC_SECRET .env 1", "PUBLIC_SECRET .env 5"],
    ],
    [
      "a @secret under a browser prefix that is not set",
      { ".env.example": "# @secret @optional\nSTORYBOOK_A=" },
      ["PUBLIC_SECRET .env.example 2"],
    ],
    [
      "the value of a @secret in the example",
      { ".env.example": "# @secret\nA=k9", ".env": "A='k9'" },
      ["SECRET_IN_EXAMPLE .env.example 2"],
    ],
    [
      "a real value in a comment of the example",
      { ".env.example": "TOKEN=\n# was k9\\$a81bc77", ".env": "TOKEN='k9$a81bc77'" },
      ["SECRET_IN_EXAMPLE .env.example 2"],
    ],
    ["a placeholder in both files", { ".env.example": "# @secret\nA=changeme", ".env": "A=changeme" }, []],
  ])("%s", (_, files, expected) => {
    expect(found(files)).toEqual(expected);
  });

  test("warnings fail only under --strict, and rules can be turned off", { tags: "built" }, () => {
    const { envtree } = project({ ".env.example": "# @optional\nPORT=", ".env": "PROT=1" });
    expect(envtree("check")).toMatchObject({ status: 0, stdout: expect.stringContaining("Did you mean PORT?") });
    expect(envtree("check --strict").status).toBe(1);
    expect(envtree("check --strict --ignore UNKNOWN_KEY")).toMatchObject({ status: 0, stdout: "✔ ok\n" });
    expect(envtree("check --ignore UNKOWN_KEY").stderr).toContain("Did you mean UNKNOWN_KEY?");
  });

  test("git must neither track nor see a private file", { tags: "built" }, () => {
    const { shell, options, write, envtree } = project({
      ".env.example": "# @secret\nA=",
      ".env": "A=1",
      ".env.local": "",
      ".env.development": "A=${A}",
    });
    const inGit = () => brief(check(options({ strategy: "directory" })));
    expect(inGit()).toEqual([]);
    shell("git init -q && git add .env .env.development");
    expect(inGit()).toEqual(["TRACKED_FILE .env", "UNIGNORED_FILE .env.local"]);
    expect(envtree("check", { env: { PATH: "" } }).stdout).toContain("GIT_FAILED");
    write({ ".gitignore": ".env\n*.local" });
    expect(inGit()).toEqual(["TRACKED_FILE .env"]);
    shell("git rm -q --cached .env");
    expect(inGit()).toEqual([]);
  });

  // Windows allows no such name.
  test.skipIf(isWindows)("no text breaks out of a GitHub annotation", { tags: "built" }, () => {
    const { envtree } = project({
      "a,b::\n::error c/.env.example": "# @type=enum(50%0A::stop-commands::x)\nA=",
      ".env": "",
    });
    const { stdout } = envtree(["check", "--format", "github", "--cwd", "a,b::\n::error c"]);
    expect(stdout).toBe(
      "::error file=a%2Cb%3A%3A%0A%3A%3Aerror c/.env.example,line=2,title=MISSING_KEY::a,b::%0A::error c/.env.example:2: A is not set.\n",
    );
    const invalid = envtree(["check", "--format", "github", "--cwd", "a,b::\n::error c", "-v", "A=1"]).stdout;
    expect(invalid).toMatch(/^::error title=INVALID_VALUE::[^\n]*50%250A[^\n]*\n$/);
  });
});

describe("workspace", () => {
  const PACKAGES = {
    ".env": "PORT=x\nWEB_ONLY=1",
    ".env.production": "PORT=80",
    ".env.example": "# @type=port\nPORT=",
    "apps/api/package.json": '{"name":"api"}',
    "apps/api/.env.example": "TOKEN=",
    "apps/api/.env.production": "TOKEN=1",
    "apps/web/package.json": '{"name":"web"}',
    "apps/web/.env.example": "WEB_ONLY=",
    "apps/web/node_modules/x/package.json": "{}",
    "apps/old/package.json": "{}",
    "apps/not-a-package/": "",
  };

  test.each([
    ["npm", { "package.json": '{"name":"all","workspaces":["apps/*","!apps/old"]}' }],
    ["yarn", { "package.json": '{"name":"all","workspaces":{"packages":["./apps/api/","apps/web"]}}' }],
    [
      "pnpm",
      { "package.json": '{"name":"all"}', "pnpm-workspace.yaml": "packages:\n  - 'apps/**' # all\n  - '!**/old'" },
    ],
  ])("%s: a table of packages by modes, with a shared fault once", { tags: "built" }, (_, manifest) => {
    const { envtree } = project({ ...PACKAGES, ...manifest });
    expect(
      envtree("check --workspace --mode development,production --strategy cascade", { cwd: "apps" }).stdout,
    ).toBe(`error ../.env:1 [INVALID_VALUE]
  PORT must be a port from 0 to 65535 (@type=port).
  in all, api, web (development)
error api/.env.example:1 [MISSING_KEY]
  TOKEN is not set.
  in api (development)

package  development  production
all      ✘ 1 error    ✔ ok
api      ✘ 2 errors   ✔ ok
web      ✘ 1 error    ✔ ok

✘ 2 errors
`);
  });

  test("each file is read once, and one broken package does not hide the others", () => {
    const broken = { "apps/old/package.json": '{"envtree":{"depth":0}}', "package.json": '{"workspaces":["apps/*"]}' };
    const options = tree({ ...PACKAGES, ...broken }).options({ workspace: true, modes: ["development", "production"] });
    check(options);
    const readers = [vi.spyOn(fs, "openSync"), vi.spyOn(fs, "readFileSync")];
    const report = check(options);
    const opened = readers.flatMap(({ mock }) => mock.calls.map(([file]) => file));
    expect([opened.length, new Set(opened).size]).toEqual([10, 10]);
    expect([report.results.length, brief(report)]).toEqual([
      8,
      expect.arrayContaining(["INVALID_OPTION", "INVALID_VALUE .env 1"]),
    ]);
  });

  test.each([
    {},
    { "package.json": '{"workspaces":["gone/*"]}' },
    { "package.json": '{"workspaces":' },
    { "pnpm-workspace.yaml": "a: [" },
  ])("%j is no workspace", (files) =>
    expect(thrown(() => check(tree(files).options({ workspace: true }))).code).toBe("INVALID_WORKSPACE"),
  );
});

const LIVE = "sk_live_abcdef123456";
const REMOTE = "pg://u:Xk39fjs02kd@db.acme.test/app";
const LOCAL = "pg://u:Xk39fjs02kd@localhost/app";

// biome-ignore format: one case a line
test.each([
  ["a nearer example does not switch @secret off", { ".env.example": "# @secret\nK=", ".env": "K=hushed-value", "app/.env.example": "K=hushed-value" }, ["SECRET_IN_EXAMPLE error"]],
  ["a vendor's key in an example", { ".env.example": `K=${LIVE}`, ".env": `K=${LIVE}` }, ["SECRET_IN_EXAMPLE warning"]],
  ["a remote password in an example", { ".env.example": `K=${REMOTE}`, ".env": `K=${REMOTE}` }, ["SECRET_IN_EXAMPLE warning"]],
  ["a local one", { ".env.example": `K=${LOCAL}`, ".env": `K=${LOCAL}` }, []],
  ["a secret copied into a public key", { ".env.example": "# @secret\nK=\nVITE_K=", ".env": "K=hushed-value\nVITE_K=x/hushed-value" }, ["PUBLIC_SECRET error"]],
  ["a vendor's key in a public key", { ".env.example": "VITE_K=", ".env": `VITE_K=${LIVE}` }, ["PUBLIC_SECRET warning"]],
  ["annotations of a commented-out key", { ".env.example": "# @type=url\n# DSN=x\nK=", ".env": "K=80" }, []],
  ["annotations above a key's other value", { ".env.example": "# @type=url\n# K=x\n# D=1 logs each query\nK=", ".env": "K=80" }, ["INVALID_VALUE error"]],
  ["annotations of no key", { ".env.example": "# @required marks a key\n\n# @required\n\nK=", ".env": "K=" }, ["INVALID_CONTRACT warning"]],
  ["a misspelled condition", { ".env.example": "OUTPUT=\n# @required(if OUTPT=a)\nK=\n# @required(if CI_ONLY)\nL=", ".env": "OUTPUT=a" }, ["INVALID_CONTRACT warning"]],
  ["a bad default is said once", { ".env.example": "# @type=int @default=abc\nK=" }, ["INVALID_CONTRACT error"]],
  ["databases' addresses", { ".env.example": "# @type=url\nK=\n# @type=url\nL=", ".env": "K=mongodb://a:1,b:2/x?r=0\nL=postgresql://u:p@/db?host=/run" }, []],
  ["a bad host among several", { ".env.example": "# @type=url\nK=", ".env": "K=mongodb://a:1,b:port/x" }, ["INVALID_VALUE error"]],
])("%s", (_, files, expected) => {
  const { problems } = check(tree({ "app/": "", ...files }).options({ cwd: "app", ignore: ["GIT_FAILED"] }));
  expect(problems.map(({ code, severity }) => `${code} ${severity}`)).toEqual(expected);
});

test("a whole number that is too large is told so", () => {
  const { problems } = check(tree({ ".env.example": "# @type=int\nK=", ".env": "K=1234567890123456789" }).options());
  expect(problems[0].message).toContain("small enough");
});

test("an annotation names the package and the mode", { tags: "built" }, () => {
  const { envtree } = project({
    "package.json": '{"workspaces":["api"]}',
    ".env.example": "DB=",
    ".env": "DB=1",
    "api/package.json": '{"name":"api"}',
    "api/.env.production": "",
  });
  expect(envtree("check --workspace --mode test,production --format github").stdout).toContain(
    "Try the cascade strategy. In api (production).\n",
  );
});

test.each(["source other.env", ". ./other.env"])("the line %s is told how to load two files", (line) => {
  expect(check(tree({ ".env": `${line}\nA=1` }).options()).problems).toMatchObject([
    { code: "INVALID_LINE", line: 1, message: expect.stringContaining('name each with -e or the option "path"') },
  ]);
});
