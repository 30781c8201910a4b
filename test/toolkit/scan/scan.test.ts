import { expect, test } from "vitest";
import { scanAsAnnotations, scanAsText } from "../../../src/cli/output/scan/variables";
import { Disk } from "../../../src/core/resolve/disk";
import { check, scan } from "../../../src/entries/schema";
import { resolve } from "../../../src/index";
import { misnamedKeys } from "../../../src/toolkit/scan/misnamed";
import { needOf, PackageReads, usageOf } from "../../../src/toolkit/scan/package-reads";
import { hasTerminal, onTerminal, project } from "../../helpers/cli";
import { run } from "../../helpers/processes";
import { unixMode } from "../../helpers/system";
import { tree } from "../../helpers/tree";

const withStatus = (files, status) =>
  scan(tree(files).options()).variables.flatMap((variable) => (variable.status === status ? variable.name : []));
const rowsOf = ({ variables }) =>
  variables.map((one) => [one.package, one.name, one.status, one.via ?? []].flat().join(" "));

const APP = {
  ".env.example": "# Old words @type=port\n# PORT=81\nPORT=80 # ours\nOLD=${PART}\nPART=1\n",
  "src/app.js": `// ENV LOG_DIR: Where logs go (required when LOG_OUTPUT is file) (default: /var/log)
    use(process.env.LOG_DIR, process.env.NODE_ENV);
    /** ENV PORT: Where to listen (required)
     *  ENV NOTE: Not @required or @typo=1 (default: a @secret $b) */
    use(process.env.PORT, process.env.LOG_OUTPUT, process.env.RETRIES ?? 3);
    if (!process.env.DSN) throw new Error(process.env.PORT);`,
};

test("the table leads with what needs action, and ends in a summary", { tags: "built" }, () => {
  const { envtree } = project(APP);
  expect(envtree("scan")).toMatchObject({
    status: 0,
    stdout: `name        status      required            where            default       description
DSN         undeclared  yes                 src/app.js:6
LOG_DIR     undeclared  if LOG_OUTPUT=file  src/app.js:2     /var/log      Where logs go
LOG_OUTPUT  undeclared                      src/app.js:5
NOTE        undeclared                                       a @secret $b  Not @required or @typo=1
RETRIES     undeclared                      src/app.js:5     3
OLD         unused                          .env.example:4
PORT        declared    yes                 src/app.js:5 +1                Where to listen
NODE_ENV    system                          src/app.js:2

Declare the undeclared keys with --write, or accept them for now with --update-baseline.
Before you remove an unused key, make sure that no installed package reads it by itself.
5 undeclared (1 required), 1 unused, 1 declared, 1 system.
`,
  });
  expect(envtree("scan --check")).toMatchObject({ status: 1, stdout: expect.not.stringContaining("PORT") });
});

test.each([70, 80, 120])("the table fits %i columns", { tags: "built" }, (width) => {
  const source = `// ENV A: ${"word ".repeat(80)}\nprocess.env.A ?? "${"x".repeat(200)}"; process.env.${"B".repeat(130)}`;
  const { envtree } = project({ [`${"folder/".repeat(30)}a.js`]: source });
  const lines = envtree("scan", { env: { COLUMNS: String(width) } }).stdout.split("\n");
  expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(width);
  // A has a default, and so comes after the key that has none.
  expect(lines[2]).toMatch(/^A +undeclared +….*a\.js:2/);
});

test("--write adds keys and refreshes descriptions, once, and text stays text", { tags: "built" }, () => {
  const { envtree, read, options } = project(APP);
  const summary = "5 added, 1 updated, 0 removed\n  added: DSN, LOG_DIR, LOG_OUTPUT, NOTE, RETRIES\n  updated: PORT\n";
  expect(envtree("scan --dry-run").stderr).toContain(`would change .env.example: ${summary}`);
  expect(read(".env.example")).toBe(APP[".env.example"]);
  expect(envtree("scan --write")).toMatchObject({
    stdout: expect.stringMatching(/^DSN +added/m),
    stderr: expect.stringContaining(summary),
  });
  expect(read(".env.example")).toBe(`# PORT=81
# Where to listen
# @type=port
PORT=80 # ours
OLD=\${PART}
PART=1

# @required
DSN=

# Where logs go
# @required(if LOG_OUTPUT=file) @default=/var/log
# LOG_DIR=/var/log

# LOG_OUTPUT=

# Not \\@required or \\@typo=1
# @default="a @secret $b"
# NOTE='a @secret $b'

# RETRIES=3
`);
  expect(envtree("scan --write").stderr).toContain("unchanged");
  expect(envtree("scan --check").status).toBe(0);
  expect(check(options()).problems.filter(({ code }) => code === "INVALID_CONTRACT")).toEqual([]);
});

test("after --write and sync a program still gets its defaults", { tags: "built" }, () => {
  const source = 'console.log(process.env.RETRIES ?? 3, process.env.port ?? 80, process.env.TEXT ?? "a\\nB=1")';
  const { envtree, read } = project({ "a.js": source, ".env.example": "KEPT=1" });
  for (const command of ["scan --write", "scan --write", "sync"]) expect(envtree(command).status).toBe(0);
  expect(read(".env.example")).toBe('KEPT=1\n\n# RETRIES=3\n# TEXT="a\\nB=1"\n# port=80\n');
  expect(envtree(["--", process.execPath, "a.js"]).stdout).toBe("3 80 a\nB=1\n");
});

test("--write leaves a commented-out key its own comments, and refreshes its description", () => {
  const { options, read } = tree({
    ".env.example": "# @type=url\r\n# DSN=x\r\n# old\r\nA=\r\n# old\r\n# B=\r\n",
    "a.js": "// ENV A: new\n// ENV B: newer\nprocess.env.C",
  });
  expect(scan(options({ write: true })).changes).toMatchObject([{ added: ["C"], updated: ["A", "B"] }]);
  expect(read(".env.example")).toBe("# @type=url\r\n# DSN=x\r\n# new\r\nA=\r\n# newer\r\n# B=\r\n\r\n# C=\r\n");
});

test("the platform's variables are system, and an application's own with the same prefix are not", () => {
  const names = [
    "CONTEXT",
    "GITHUB_CLIENT_SECRET",
    "GITHUB_SHA",
    "MODE",
    "VERCEL_GIT_COMMIT_SHA",
    "VERCEL_TOKEN",
    "VERCEL_URL",
  ];
  const files = { "a.js": `import.meta.env.DEV; ${names.map((name) => `process.env.${name}`)}` };
  expect(withStatus(files, "system")).toEqual(["DEV", "GITHUB_SHA", "VERCEL_GIT_COMMIT_SHA", "VERCEL_URL"]);
});

test("a key of another mode's example is declared", () => {
  const files = { ".env.dev.example": "# A=1", ".env.prod.example": "B=", "a.js": "process.env.A, process.env.B" };
  expect(withStatus(files, "declared")).toEqual(["A", "B"]);
});

test("a key is unused only if its name stands in no code or configuration", () => {
  const used = "COMPOSE DOCKER SHELL_KEY PY GO AWS_PROFILE_EU EU_BUCKET OTEL_SERVICE_NAME TZ".split(" ");
  const unused = "DOCS TURBO TYPES COMMENT TRAILING PART AWS_REGION".split(" ");
  const files = {
    ".env.example": [...used, ...unused].map((key) => `${key}=\n`).join(""),
    ".env": "DOCS=1",
    "package.json": '{"dependencies":{"@opentelemetry/sdk-node":"1"}}',
    "compose.yaml": "image: ${COMPOSE}\n# ${COMMENT}",
    Dockerfile: "ARG DOCKER",
    "run.sh": 'echo "$SHELL_KEY" $PARTLY',
    "api/settings.py": 'os.environ["PY"]  # was TRAILING',
    "main.go": 'os.Getenv("GO") + os.Getenv("AWS_PROFILE_" + stage)',
    "a.js": "process.env[`${region}_BUCKET`]",
    "README.md": "DOCS",
    "turbo.json": '{"globalEnv":["TURBO"]}',
    "env.d.ts": "interface E { TYPES: string }",
  };
  expect(withStatus(files, "unused")).toEqual(unused);
});

test("a key that a dependency reads is not unused: by its installed code, or else by the custom of SDKs", () => {
  const files = {
    ".env.example":
      "ACME_REGION=\nWIDGET_MODE=\nACME_API_KEY=\nIN_README=\nGROQ_API_KEY=\nGROQ_OLD_MODEL=\nOTHER_API_KEY=",
    "package.json": '{"dependencies":{"@acme/sdk":"1","groq-sdk":"1"}}',
    "node_modules/@acme/sdk/dist/esm/client.js": 'process.env.ACME_REGION; readEnv("WIDGET_MODE")',
    "node_modules/@acme/sdk/README.md": "process.env.IN_README",
  };
  expect(withStatus(files, "unused")).toEqual(["ACME_API_KEY", "IN_README", "GROQ_OLD_MODEL", "OTHER_API_KEY"]);
});

const WORKSPACE = {
  "package.json": '{"name":"root","workspaces":["a","a/b"]}',
  ".env.example": "SHARED=\nDEAD=",
  "a/package.json": "{}",
  "a/index.js": "if (!process.env.A || !process.env.BOTH) throw error",
  "a/b/package.json": "{}",
  "a/b/index.js": "process.env.SHARED; process.env.BOTH ?? 1",
};

test("in a workspace a shared key is unused only if no package reads it, and new keys go to the nearest example", () => {
  const { options, read, list } = tree(WORKSPACE);
  expect(rowsOf(scan(options({ cwd: "a/b" })))).toEqual(["b BOTH undeclared", "b SHARED declared"]);
  expect(rowsOf(scan(options({ workspace: true, write: true })))).toEqual([
    "a A undeclared",
    "a BOTH undeclared",
    "b BOTH undeclared",
    "b SHARED declared",
    "root DEAD unused",
  ]);
  expect(read(".env.example")).toBe("SHARED=\nDEAD=\n\n# @required\nA=\n\n# BOTH=\n");
  expect(list("a")).toEqual(["b", "index.js", "package.json"]);
});

const LIBRARIES = {
  "package.json": '{"name":"root","workspaces":["p/*"]}',
  "p/web/package.json": '{"dependencies":{"auth":"*"}}',
  "p/web/.env.example": "DB=",
  "p/api/package.json": '{"dependencies":{"db":"*"}}',
  "p/auth/package.json": '{"name":"auth","dependencies":{"db":"*"}}',
  "p/auth/index.js": "process.env.AUTH ?? 1",
  "p/db/package.json": '{"name":"db"}',
  "p/db/index.js": "if (!process.env.DB) throw error",
  "p/db/index.test.js": "process.env.SLOW_TESTS",
  "docs/.env.example": "SITE=",
  "docs/site.js": "process.env.SITE",
};

test("a package reads what its workspace dependencies read, and a library is declared for by its dependents", () => {
  const { options, read, mode, list } = tree(LIBRARIES);
  expect(rowsOf(scan(options({ workspace: true, write: true })))).toEqual([
    "api DB undeclared db",
    "auth AUTH undeclared",
    "auth DB declared db",
    "db DB declared",
    "db SLOW_TESTS undeclared",
    "web AUTH undeclared auth",
    "web DB declared db",
    "docs SITE declared",
  ]);
  expect([read("p/web/.env.example"), read("p/api/.env.example")]).toEqual(["DB=\n\n# AUTH=1\n", "# @required\nDB=\n"]);
  expect([mode("p/api/.env.example"), list("p/auth")]).toEqual([unixMode(0o644), ["index.js", "package.json"]]);
  expect(scan(options({ workspace: true })).ok).toBe(true);
});

test.each(["p/api/a.js", "release.js"])("--check passes after --write makes a new example for %s", (file) => {
  const { options } = tree({ ...LIBRARIES, "p/db/index.js": "process.env.DB", [file]: "process.env.NEW" });
  expect(rowsOf(scan(options({ workspace: true, write: true })))).toContain("api DB declared db");
  expect(scan(options({ workspace: true })).ok).toBe(true);
});

test.each([
  ['import type { Db } from "db"; import { type Row } from "db/rows";', false],
  ['import type { Db } from "db"; import { type Row, open } from "db/rows";', true],
  ['import type { Db } from "db"; import "db/register";', true],
])("whether a dependency runs: %s", (source, runs) => {
  const files = { "p/web/package.json": "{}", "p/auth/package.json": "{}", "p/api/a.ts": source };
  const { options } = tree({ ...LIBRARIES, ...files });
  expect(rowsOf(scan(options({ workspace: true, write: true }))).includes("api DB undeclared db")).toBe(runs);
  expect(scan(options({ workspace: true })).ok).toBe(true);
});

test.each(["drizzle.config.ts", "src/scripts/seed.ts", "src/mock.ts", "a.stories.tsx"])(
  "a dependency's %s is not passed on",
  (name) => {
    const { options } = tree({ ...LIBRARIES, [`p/db/${name}`]: "process.env.OWN" });
    expect(rowsOf(scan(options({ workspace: true }))).filter((row) => row.includes("OWN"))).toEqual([
      "db OWN undeclared",
    ]);
  },
);

test("an example in a package's src folder is the package's, and declares the keys of its dependencies", () => {
  const { options, read } = tree({
    ...LIBRARIES,
    "p/api/src/.env.example": "DB=\nOLD=\n",
    "p/api/a.js": "process.env.A",
  });
  const rows = rowsOf(scan(options({ workspace: true, write: true }))).filter((row) => row.includes("api"));
  expect(rows).toEqual(["api A undeclared", "api DB declared db", "api OLD unused"]);
  expect(read("p/api/src/.env.example")).toBe("DB=\nOLD=\n\n# A=\n");
});

test.each([
  ["process.env.DB", ["NEW"]],
  ["const { A, B, C } = process.env", ["A", "B", "C", "NEW"]],
])("an app without an example uses another's only if most of its keys are there for this app: %s", (web, expected) => {
  const { options } = tree({
    ...LIBRARIES,
    "p/web/.env.example": "DB=\nA=\nB=\nC=",
    "p/web/a.js": web,
    "p/api/package.json": "{}",
    "p/api/a.js": "const { A, B, C, NEW } = process.env",
  });
  const { variables } = scan(options({ cwd: "p/api" }));
  expect(variables.filter(({ status }) => status === "undeclared").map(({ name }) => name)).toEqual(expected);
});

test("at 80 columns a workspace's table tells long keys apart, and names the package", { tags: "built" }, () => {
  const key = "STORAGE_BACKEND_ACCESS_TOKEN_ENCRYPTION";
  const source = `if (!process.env.${key}_KEY) throw e; process.env.${key}_IV`;
  const { envtree } = project({ ...LIBRARIES, "p/web/src/config/storage.js": source });
  const { stdout } = envtree("scan --workspace --check", { env: { COLUMNS: "80" } });
  expect(stdout).toMatch(/^STORAGE\w+…\w+_KEY .* web$[\s\S]*^STORAGE\w+…\w+_IV .* web$/m);
  expect(Math.max(...stdout.split("\n").map(({ length }) => length))).toBeLessThanOrEqual(80);
});

test("PackageReads tells a typedEnv that takes the whole contract from one with a shape", () => {
  const source = (args) => `import { typedEnv } from "envtree/schema"; export const env = typedEnv(${args})`;
  const { root, at } = tree({ ...LIBRARIES, "p/auth/env.js": source(""), "p/api/env.js": source("{ A: rule }") });
  const reads = new PackageReads(root, new Disk());
  expect(["p/web", "p/api"].map((name) => reads.readsWholeContract(at(name)))).toEqual([true, false]);
});

test("with a baseline only new keys fail, and stale entries are reported", { tags: "built" }, () => {
  const { envtree, write } = project(WORKSPACE);
  expect(envtree("scan --workspace --update-baseline").stdout).toContain("Recorded 3 findings");
  expect(envtree("scan --workspace --check").status).toBe(0);
  expect(envtree("scan --check", { cwd: "a/b" })).toMatchObject({
    status: 0,
    stdout: expect.not.stringContaining("Stale"),
  });
  write({ "a/index.js": "\nprocess.env.NEW, process.env.BOTH" });
  const { status, stdout } = envtree("scan --workspace --check --format github");
  expect(status).toBe(1);
  expect(stdout.split("\n")).toEqual([
    expect.stringMatching(/^::error file=a\/index.js,line=2,title=UNDECLARED_KEY::.*NEW is read by a,/),
    expect.stringMatching(/^::warning file=.env.example,line=2,title=UNUSED_KEY::.*DEAD/),
    expect.stringMatching(/^::notice .*Stale.*UNDECLARED_KEY A in a/),
    "1 undeclared, 1 unused, 1 accepted, 1 declared.",
    "",
  ]);
});

test.runIf(hasTerminal)("progress shows on a terminal only", { tags: "built" }, () => {
  const { root, envtree } = project(WORKSPACE);
  expect(run("script", onTerminal("scan --workspace"), { cwd: root }).stdout).toContain("scanning 3/3: b");
  expect(envtree("scan --workspace").stderr).toBe("");
});

const MIXED = {
  "package.json": '{"devDependencies":{"tailwindcss":"4"}}',
  "src/app.js": "process.env.APP; process.env.CI;\nload(process.env)",
  "src/auth.config.js": "process.env.AUTH",
  "tailwind.config.js": "process.env.THEME",
  "db/scripts/seed.js": "process.env.SEED; process.env.APP",
  "src/app.test.js": "process.env.SLOW; process.env.SEED",
};

test("the keys of tooling and tests stand apart, and the places that were not followed are named", {
  tags: "built",
}, () => {
  expect(project(MIXED).envtree("scan").stdout).toBe(`name   status      where
APP    undeclared  src/app.js:1 +1
AUTH   undeclared  src/auth.config.js:1
CI     system      src/app.js:1

Read only by scripts and tools:
SEED   undeclared  db/scripts/seed.js:1 +1
THEME  undeclared  tailwind.config.js:1

Read only by tests:
SLOW   undeclared  src/app.test.js:1

The source may read other variables, at 1 place:
  src/app.js:2 gives the environment to code that scan cannot follow

Declare the undeclared keys with --write, or accept them for now with --update-baseline.
5 undeclared (2 only in tooling, 1 only in tests), 1 system.
`);
});

test("a package whose reads cannot be followed is not said to read nothing", { tags: "built" }, () => {
  const { envtree } = project({ "a.js": "load(process.env)" });
  expect(envtree("scan").stdout).toMatch(/a\.js:1 gives the environment[\s\S]*No variable was found by its name\.\n$/);
  expect(envtree("scan --format github").stdout).toMatch(/^::notice file=a.js,line=1,title=UNTRACED_READ::/);
});

test("a long report is cut to what matters most, and --check and --json have the rest", { tags: "built" }, () => {
  const reads = (prefix) => Array.from({ length: 100 }, (_, at) => `process.env.${prefix}_${at};`).join("\n");
  const { envtree } = project({
    "a.js": `${reads("APP")} if (!process.env.ZONE) throw error`,
    "a.test.js": reads("TEST"),
  });
  const lines = envtree("scan").stdout.split("\n");
  expect(lines.length).toBeLessThan(40);
  expect(lines[1]).toMatch(/^ZONE +undeclared +yes/);
  expect(lines).toContain("76 more undeclared: APP_30, APP_31, APP_32 and 73 more");
  expect(lines).toContain("100 undeclared, read only by tests: TEST_0, TEST_1, TEST_10 and 97 more");
  expect(envtree("scan --check").stdout.match(/^\w+ +undeclared {2}/gm)).toHaveLength(201);
  expect(JSON.parse(envtree("scan --json").stdout).variables).toHaveLength(201);
});

test("a Worker's keys are declared by its configuration and .dev.vars.example, which takes the new ones", () => {
  const { options, read, list } = tree({
    "wrangler.jsonc": '{\n  // "OFF": "x"\n  "vars": { "A": "a" },\n  "d1_databases": [{ "binding": "DB" }]\n}',
    ".dev.vars": "B=secret\nC=secret",
    ".dev.vars.example": "B=\n",
    "src/index.js":
      "// ENV A: words\nexport default { fetch: (request, env) => use(env.A, env.B, env.C, env.DB, env.OFF) }",
  });
  expect(scan(options({ write: true })).variables.map(({ name, status }) => `${name} ${status}`)).toEqual([
    "A declared",
    "B declared",
    "C undeclared",
    "OFF undeclared",
  ]);
  expect(read(".dev.vars.example")).toBe("B=\n\n# C=\n# OFF=\n");
  expect(list()).not.toContain(".env.example");
  expect(scan(options()).ok).toBe(true);
});

test("a Worker below the scanned directory declares its own keys, and --check passes after --write", () => {
  const { options, read } = tree({
    "a.js": "process.env.BOTH",
    "edge/.dev.vars.example": "KNOWN=\n",
    "edge/index.js": "export default { fetch: (request, env) => use(env.KNOWN, env.NEW, env.BOTH) }",
  });
  scan(options({ write: true }));
  expect([read("edge/.dev.vars.example"), read(".env.example")]).toEqual(["KNOWN=\n\n# NEW=\n", "# BOTH=\n"]);
  expect(scan(options()).ok).toBe(true);
});

test.each([
  [{ "a.ts": "const SIZE: number = 5; f(SIZE, `${SIZE}`)" }, ["SIZE"]],
  [{ "a.ts": "export const SIZE = 5", "b.ts": 'import {\n  SIZE,\n} from "./a"; f(SIZE)' }, ["SIZE"]],
  [{ "a.ts": "const SIZE = settings.SIZE" }, []],
  [{ "a.ts": 'const SIZE = setting("SIZE")' }, []],
  [{ "a.ts": "const SIZE = 5", "b.ts": "const { SIZE } = settings" }, []],
  [{ "a.ts": 'import { SIZE } from "@env"' }, []],
  [{ "a.ts": "declare const SIZE: string; f(SIZE)" }, []],
])("a constant of the same name is no use of a key: %j", (files, unused) => {
  expect(withStatus({ ...files, ".env.example": "SIZE=5" }, "unused")).toEqual(unused);
});

const scanOf = (declared, read) =>
  scan(tree({ ".env.example": declared.replace(/ |$/g, "=\n"), "a.js": `const { ${read} } = process.env` }).options());

test.each([
  ["PATREON_ID", "PATREON_CLIENT_ID", ["PATREON_CLIENT_ID"]],
  ["API_URL SMTP_PASSWROD", "NEXT_PUBLIC_API_URI, SMTP_PASSWORD", ["NEXT_PUBLIC_API_URI", "SMTP_PASSWORD"]],
  ["PANDA_BROKERS PANDA_TOPIC", "KAFKA_BROKERS, KAFKA_TOPIC", ["KAFKA_BROKERS", "KAFKA_TOPIC"]],
  ["PANDA_TIMEOUT", "KAFKA_TIMEOUT", []],
  ["SLACK_CLIENT_ID SLACK_CLIENT_SECRET", "ZOOM_CLIENT_ID, ZOOM_CLIENT_SECRET", []],
  ["DB_HOST POOL_MIN KEY_1 DATABASE_URL", "DB_PORT, POOL_MAX, KEY_2, TEST_DATABASE_URL", []],
  ["ACME_ID", "ACME_CLIENT_ID, ACME_TEAM_ID", []],
])("the unused %s and the undeclared %s may be misnamed: %j", (declared, read, paired) => {
  expect(misnamedKeys(scanOf(declared, read).variables).map(({ undeclared }) => undeclared.name)).toEqual(paired);
});

test("a misnamed key comes first in a report", () => {
  const report = scanOf("PATREON_ID", "A, PATREON_CLIENT_ID");
  expect(scanAsText(report, { findingsOnly: false, isWritten: false }).join(" ").replace(/\s+/g, " ")).toMatch(
    /^These may be one key under two names: \S*a.js:1 reads PATREON_CLIENT_ID, but \S*.env.example:1 has PATREON_ID /,
  );
  expect(scanAsAnnotations(report)[0]).toContain("Is it the unused PATREON_ID?");
});

test.each([
  ["if (!process.env.A) throw e", true],
  ["assert(process.env.A?.trim())", true],
  ['const a = process.env.A; if (a === undefined || a === "") throw e', true],
  ["if (process.env.A === undefined) throw e", false],
  ['if (!process.env.A?.split(",")) throw e', false],
  ["if (on) assert(process.env.A)", false],
])("whether the source throws on a blank: %s", (text, rejectsBlank) => {
  const { root } = tree({ "a.js": text });
  expect(needOf(usageOf(new PackageReads(root, new Disk()).sourcesOf(root)).get("A"))).toMatchObject({ rejectsBlank });
});

const SCOPED = {
  "package.json": '{"name":"root","workspaces":["p/*"],"envtree":{"strategy":"cascade","scoped":true}}',
  ".env.example": "DB=\nSTRIPE_KEY=\n",
  ".env": "DB=db\nSTRIPE_KEY=secret\nGROQ_API_KEY=groq\nTZ=UTC\nIN_SCRIPT=1\n",
  "p/web/package.json": '{"dependencies":{"db":"*","groq-sdk":"1"},"scripts":{"a":"echo $IN_SCRIPT"}}',
  "p/web/a.js": "process.env.NEW ?? 1",
  "p/site/package.json": "{}",
  "p/db/package.json": '{"name":"db"}',
  "p/db/index.js": "if (!process.env.DB) throw error",
};

test("under scoped, --write gives each application an example with the keys that it uses", () => {
  const { options, read, list } = tree(SCOPED);
  const keysOf = (cwd) => Object.keys(resolve(options({ cwd })).env).sort();
  scan(options({ write: true }));
  expect(read("p/web/.env.example")).toMatch(/\n\n# DB=\n# GROQ_API_KEY=\n# IN_SCRIPT=\n# NEW=1\n# TZ=\n$/);
  expect(keysOf("p/web")).toEqual(["DB", "GROQ_API_KEY", "IN_SCRIPT", "TZ"]);
  expect(keysOf("p/site")).toEqual(["TZ"]);
  expect(list("p/db")).toEqual(["index.js", "package.json"]);
  expect(check(options({ workspace: true })).ok).toBe(true);
  expect(scan(options({ write: true }))).toMatchObject({ ok: true, changes: [] });
});

test.each([
  ["envtree -- drizzle-kit push", "undeclared", "\n# @required\nDB=\n"],
  ["envtree check", "declared", ""],
])("an app's example does not declare the keys of a library that loads its own: %s", (script, status, added) => {
  const { options, read } = tree({
    ...SCOPED,
    "p/web/.env.example": "DB=\n",
    "p/db/.env.example": "# OTHER=\n",
    "p/db/package.json": JSON.stringify({ name: "db", scripts: { push: script } }),
  });
  expect(rowsOf(scan(options({ write: true })))).toContain(`db DB ${status}`);
  expect(read("p/db/.env.example")).toBe(`# OTHER=\n${added}`);
});

test("under scoped, a library that loads its own environment gets an example too, whole at the first write", () => {
  const { options, read } = tree({
    ...SCOPED,
    "p/web/.env.example": "DB=\n# POOL=\n",
    "p/db/package.json": '{"name":"db","scripts":{"seed":"node -r envtree/load seed.js"}}',
    "p/db/seed.js": "process.env.POOL",
  });
  scan(options({ write: true }));
  expect(read("p/db/.env.example")).toMatch(/\n\n# DB=\n# POOL=\n# TZ=\n$/);
});
