// What `scan --turbo` reports and writes. e2e/tools/turbo-scan.test.ts holds it against turbo itself.
import fc from "fast-check";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { appendToList } from "../../../src/core/edit/json";
import { encrypt } from "../../../src/toolkit/encrypt/encrypt";
import { scanTurbo } from "../../../src/toolkit/scan/turbo/scan-turbo";
import { project } from "../../helpers/cli";
import { thrown } from "../../helpers/tree";

const asJson = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, content]) => [
      name,
      typeof content === "string" ? content : JSON.stringify(content),
    ]),
  );

const repository = (turbo, more = {}) =>
  project(
    asJson({
      ".git/HEAD": "",
      ".gitignore": ".env\n.env.*\n",
      "package.json": { name: "root", workspaces: ["apps/*"], devDependencies: { turbo: "^2.11.0" } },
      "turbo.json": turbo,
      "apps/web/package.json": { name: "web", scripts: { build: "make", test: "make" } },
      "apps/web/a.js": "process.env.API_URL, process.env.CI",
      ...more,
    }),
  );

const found = ({ options }, more) =>
  scanTurbo(options(more))
    .findings.map(({ name, effect = "unused", excluded }) => `${name} ${effect}${excluded ? " excluded" : ""}`)
    .join(", ");

const MODE = { globalEnv: ["NODE_ENV"] };
const build = (task, more) => ({ ...MODE, ...more, tasks: { build: task } });

test.each([
  [{ tasks: { build: {} } }, "API_URL stripped, NODE_ENV stripped"],
  [build({ passThroughEnv: ["API_URL"] }), ""],
  [build({ env: ["API_*", "DEAD"] }), "DEAD unused"],
  [build({ env: ["!API_U*", "*"] }), "API_URL stripped excluded"],
  [build({ passThroughEnv: ["!API_URL"] }, { globalPassThroughEnv: ["API_*"] }), "API_URL stripped"],
  [build({ passThroughEnv: ["!API_URL"] }, { globalEnv: ["*"] }), "API_URL stripped"],
  [build({ inputs: ["$TURBO_DEFAULT$", "!a.js"] }), ""],
  [build({}, { envMode: "loose" }), "API_URL stale"],
  [build({ cache: false }, { envMode: "loose" }), ""],
  [{ globalPassThroughEnv: ["*"], tasks: { build: {} } }, "NODE_ENV stale"],
  [{ ...MODE, tasks: { build: { env: ["API_URL"] }, "web#build": {} } }, "API_URL stripped"],
  [{ futureFlags: { globalConfiguration: true }, global: { env: ["*"] }, tasks: { build: {} } }, ""],
])("keys: %j", (turbo, expected) => {
  expect(found(repository(turbo))).toBe(expected);
});

test.each([
  [{}, "apps/web/.env stale, .env stale, apps/.env.production stale"],
  [{ inputs: ["$TURBO_ROOT$/.env*", "../.env.{production,test}", ".env"] }, ""],
  [{ inputs: ["$TURBO_ROOT$/**/.env*", "!.env"] }, "apps/web/.env stale excluded"],
])("files: %j", (task, expected) => {
  const files = { ".env.example": "", "apps/.env.production": "", "apps/web/.env": "", "apps/web/.env.bak": "" };
  expect(found(repository(build({ env: ["*"], ...task }), files))).toBe(expected);
});

test("tests count for a test task, scripts when the task runs them, and a fixed mode needs no variable", () => {
  const directory = repository(
    { tasks: { build: {}, test: {} } },
    {
      "apps/web/package.json": {
        name: "web",
        envtree: { mode: "x" },
        scripts: { build: "npm run gen", gen: "node scripts/gen.js", test: "t" },
      },
      "apps/web/a.js": "",
      "apps/web/a.test.js": "process.env.TEST_DB",
      "apps/web/scripts/gen.js": "process.env.GEN",
      "apps/web/scripts/seed.js": "process.env.SEED",
    },
  );
  expect([found(directory), found(directory, { tasks: ["test"] })]).toEqual(["GEN stripped", "TEST_DB stripped"]);
});

test.each([
  ["through another script", "pnpm with-env make -f Makefile", "config/app.env"],
  ["after a cd", "cd ../.. && dotenv -e conf/ci.env -- node build.js", "conf/ci.env"],
  ["in quotes", `dotenvx run -f "../../my conf/ci.env" -- make`, "my conf/ci.env"],
  ["without env in its name", "envtree -e ../../settings -- node -e 1", "settings"],
  ["for node", "(cd .. && node --env-file='a b.env' x.js)", "apps/a b.env"],
])("a file that the script names %s is an input", (_, command, file) => {
  const scripts = { build: command, "with-env": "envtree -e ../../config/app.env --" };
  const directory = repository(build({ env: ["*"] }), { "apps/web/package.json": { name: "web", scripts } });
  expect(found(directory)).toBe(`${file} stale`);
  scanTurbo(directory.options({ write: true }));
  expect(found(directory)).toBe("");
});

test.each([
  ["tsc", {}, ""],
  ["rimraf dist && vite build", { "apps/db/vite.config.js": "export default {}" }, ""],
  ["vite build", { "apps/db/vite.config.js": 'import "./env"' }, "DB_URL"],
  ["vite build", { "apps/db/b.js": "import.meta.env.VITE_A" }, "VITE_A"],
  ["tsdown", { "apps/db/b.js": "process.env.VITE_A" }, ""],
  ["tsup --env.A $A", {}, "A"],
  ["tsc; node dist", {}, "DB_URL"],
])("a library built by %j with %j needs %j, and its user needs its keys", (command, files, keys) => {
  const { options } = repository(build({}), {
    "apps/web/package.json": { name: "web", scripts: { build: "make" }, dependencies: { db: "*" } },
    "apps/web/a.js": 'import "db"',
    "apps/db/package.json": { name: "db", scripts: { build: command } },
    "apps/db/index.js": "process.env.DB_URL",
    ...files,
  });
  const { findings } = scanTurbo(options());
  const lackedBy = (name) => findings.filter((one) => one.package === name).map((one) => one.name);
  expect([lackedBy("db").join(), lackedBy("web")[0]]).toEqual([keys, "DB_URL"]);
});

const builtBy = (command, files = {}, manifest = {}, turbo = build({})) =>
  repository(turbo, { "apps/web/package.json": { name: "web", scripts: { build: command }, ...manifest }, ...files });
const BUILD_SCRIPT = 'import { build } from "esbuild"; import "./options.mjs";';

test.each([
  ["tsc", "tsc -p . && cp a.js dist", {}, ""],
  ["esbuild", "esbuild a.js --bundle --platform=node", {}, ""],
  ["Bun", "bun build a.js --compile", {}, ""],
  [
    "a script that calls esbuild",
    "node b.mjs",
    { "b.mjs": BUILD_SCRIPT, "options.mjs": "process.env.MINIFY" },
    "MINIFY",
  ],
  ["a config that defines one key", "tsup", { "tsup.config.ts": "export default { a: process.env.SHA }" }, "SHA"],
  ["a variable of the shell", "OUT=dist; esbuild a.js --define:V=$VERSION --outdir=$OUT", {}, "VERSION"],
  ["a config that takes every key", "tsup", { "tsup.config.ts": "export default { env: process.env }" }, "API_URL"],
  ["Bun, inlining", "bun build a.js --env=inline", {}, "API_URL"],
  [
    "Prisma and Nest, beside another tool's config",
    "prisma generate && nest build",
    {
      "prisma.config.ts": 'import "dotenv/config"; import { env } from "prisma/config"; env("DB_URL")',
      "trigger.config.ts": "process.env.JOBS",
    },
    "DB_URL",
  ],
  ["a script, beside another tool's config", "make", { "trigger.config.ts": "process.env.JOBS" }, "API_URL"],
  ["that tool", "trigger deploy", { "a.js": "", "trigger.config.ts": "process.env.JOBS" }, "JOBS"],
  [
    "a script that looks for an editor",
    "make",
    { "a.js": "process.env.JB_IDE_PORT, process.env.ELECTRON_RUN_AS_NODE" },
    "",
  ],
  [
    "a script that starts others",
    "node b.mjs",
    { "b.mjs": 'import "esbuild"; import "node:child_process"' },
    "API_URL",
  ],
  ["Vite, whose plugins may run an application", "vite build", {}, "API_URL"],
  ["a script that sets the key itself", "API_URL=/api make && tsc", {}, ""],
  ["a script that sets the key for another program", "API_URL=/api generate && make", {}, "API_URL"],
  ["a script that gives the key a fallback", "API_URL=${API_URL:-/api} make", {}, "API_URL"],
])("a program that is built by %s needs the keys that the build reads", (_, command, files, expected) => {
  const inWeb = Object.fromEntries(Object.entries(files).map(([name, text]) => [`apps/web/${name}`, text]));
  expect(found(builtBy(command, inWeb))).toBe(expected && `${expected} stripped`);
});

test.each([
  ["dependencies", ""],
  ["optionalDependencies", ""],
  ["peerDependencies", "NEXT_PUBLIC_A stale"],
])("a framework in %s leaves %j", (field, expected) => {
  const files = { "apps/web/a.js": "process.env.NEXT_PUBLIC_A" };
  expect(found(builtBy("make", files, { [field]: { next: "1" } }))).toBe(expected);
});

test("a key that a host sets for the build must get through, and one for run time need not", () => {
  const files = { "apps/web/a.js": "process.env.CF_PAGES_URL, process.env.VERCEL_URL, process.env.FLY_REGION" };
  expect(found(builtBy("make", files))).toBe("CF_PAGES_URL stripped");
  expect(found(builtBy("make", files, {}, build({}, { envMode: "loose" })))).toBe("");
});

test("a file is no default input if .git/info/exclude ignores it, and is one if git tracks it", () => {
  const directory = builtBy("make", { ".gitignore": "", "apps/web/.env": "" }, {}, build({ env: ["*"] }));
  expect(found(directory)).toBe("");
  directory.write({ ".git/info/exclude": ".env\n" });
  expect(found(directory)).toBe("apps/web/.env stale");
  expect(directory.shell("rm .git/HEAD && git init -q && git add -f apps/web/.env").status).toBe(0);
  expect(found(directory)).toBe("");
});

test("a task whose command has a mode needs that mode's files, and the others once NODE_ENV reaches it", () => {
  const files = { "apps/web/.env.production": "", "apps/web/.env.development": "" };
  const foundWith = (env) => found(builtBy("next build", files, {}, { tasks: { build: { env: ["API_*", ...env] } } }));
  expect(foundWith([])).toBe("apps/web/.env.production stale");
  expect(foundWith(["NODE_ENV"])).toBe("apps/web/.env.production stale, apps/web/.env.development stale");
});

const CARRIERS = ["DOTENV_CONFIG_MODE", "TURBO_ENVTREE_MODE"];
const ON_OLD = "DOTENV_CONFIG_MODE stripped, TURBO_ENVTREE_MODE stripped";
const ON_NEW = "DOTENV_CONFIG_MODE stripped, TURBO_ENVTREE_MODE stale";
const STAGING = { ".env.staging": "" };

function underTurbo(version, envtree, command, files, turbo = {}) {
  const root = { workspaces: ["apps/*"], devDependencies: { turbo: version }, envtree };
  const config = { globalDependencies: ["**/.env*"], tasks: { build: { env: ["API_URL"] } }, ...turbo };
  return builtBy(command, { "package.json": root, ...files }, {}, config);
}

test.each([
  ["2.11.0", {}, "envtree -- next build", {}, ""],
  ["2.11.0", {}, "envtree -- next build", STAGING, ON_NEW],
  ["2.5.8", {}, "envtree -- next build", STAGING, ON_OLD],
  ["catalog:", {}, "envtree -- next build", STAGING, ON_OLD],
  ["2.11.0", {}, "next build", { ...STAGING, "apps/web/next.config.js": 'require("envtree/next")' }, ON_NEW],
  ["2.11.0", {}, "envtree --mode staging -- next build", STAGING, ""],
  ["2.11.0", { modeVariable: "STAGE" }, "envtree -- next build", {}, `${ON_NEW}, STAGE stripped`],
  ["2.11.0", { deployedModes: ["staging"] }, "envtree -- next build", {}, ON_NEW],
  ["2.5.8", { nested: true }, "envtree -- next build", {}, `TURBO_ENVTREE_NESTED stripped, ${ON_OLD}`],
  ["2.11.0", { nested: true }, "envtree make", STAGING, `NODE_ENV stripped, TURBO_ENVTREE_NESTED stale, ${ON_NEW}`],
  ["2.5.8", { secretStores: ["op"] }, "envtree -- next build", {}, "TURBO_ENVTREE_STORES stripped"],
  ["2.5.8", { nested: true, modeVariable: "STAGE" }, "next build", STAGING, ""],
  ["2.5.8", { nested: true }, "dotenvx run -- next build", STAGING, ""],
])("under turbo %s with %j, %j and %j lack %j", (version, options, command, files, expected) => {
  const directory = underTurbo(version, options, command, files);
  expect(found(directory)).toBe(expected);
  expect(found(directory, { processEnv: { DOTENV_CONFIG_MODE: "staging" } })).toBe(expected);
  scanTurbo(directory.options({ write: true }));
  expect(found(directory)).toBe("");
});

test.each([
  ["vite build", ON_NEW],
  ["tsc", ""],
])("with an adapter, and a source that names no key, %j lacks %j", (command, expected) => {
  const files = { ...STAGING, "apps/web/vite.config.js": 'import "envtree/vite"', "apps/web/a.js": "" };
  const directory = underTurbo("2.11.0", {}, command, files, { tasks: { build: {} } });
  expect(found(directory)).toBe(expected);
});

test("envtree's own variables go to the root, so that the tasks that were not examined get them too", () => {
  const writtenTo = (turbo) => {
    const { options, read } = underTurbo("2.5.8", { nested: true }, "envtree -- next build", {}, turbo);
    scanTurbo(options({ write: true }));
    return parse(read("turbo.json"));
  };
  const markers = ["TURBO_ENVTREE_*"];
  expect(writtenTo({})).toMatchObject({ globalEnv: CARRIERS, globalPassThroughEnv: markers });
  expect(writtenTo({ futureFlags: { globalConfiguration: true } }).global).toEqual({
    env: CARRIERS,
    passThroughEnv: markers,
  });
  expect(writtenTo({ globalEnv: ["!DOTENV_*"] }).globalEnv).toEqual(["!DOTENV_*", "TURBO_ENVTREE_MODE"]);
});

test("the private key of an encrypted file must be passed, unless the root opens the file before turbo", () => {
  const files = { ".env.production": "A=1", ".env.test": "A=2" };
  const directory = builtBy(
    "envtree -- next build",
    files,
    {},
    { globalDependencies: [".env*"], ...build({ env: ["API_*", ...CARRIERS] }) },
  );
  for (const file of Object.keys(files)) encrypt(directory.options({ file }));
  expect(found(directory)).toBe("DOTENV_PRIVATE_KEY_PRODUCTION stripped");
  scanTurbo(directory.options({ write: true }));
  expect(parse(directory.read("apps/web/turbo.json")).tasks.build).toEqual({
    passThroughEnv: ["DOTENV_PRIVATE_KEY_PRODUCTION"],
  });
  expect(found(directory)).toBe("");

  directory.write(
    asJson({
      "apps/web/turbo.json": { extends: ["//"] },
      "apps/web/package.json": { name: "web", scripts: { build: "next build" } },
      "package.json": { workspaces: ["apps/*"], scripts: { build: "envtree -- turbo build" } },
    }),
  );
  expect(found(directory)).toBe("");
  directory.write({ "apps/web/next.config.js": 'require("envtree/next")' });
  expect(found(directory)).toBe("DOTENV_PRIVATE_KEY_PRODUCTION stripped");
});

test("what may not change the output is only counted, and a long report is cut down", { tags: "built" }, () => {
  const many = Array.from({ length: 200 }, (_, at) => `process.env.A_SERVER_SETTING_${at}`).join();
  const apps = [..."abcdefghijkl"].flatMap((name) => [
    [`apps/${name}/package.json`, { name, scripts: { build: "next build" } }],
    [`apps/${name}/page.js`, "process.env.ON_THE_SERVER"],
    [`apps/${name}/next.config.js`, `${many}, process.env.ONLY_${name}`],
  ]);
  const { envtree } = builtBy("next build", Object.fromEntries(apps));
  const { stdout } = envtree("scan --turbo");
  expect(stdout).toMatch(/^These change what a task produces:\n\na#build\n {2}Read, but stripped from the task:\n/);
  expect(stdout.split("\n").length).toBeLessThan(70);
  expect(stdout).toContain("and 189 more");
  expect(stdout).toContain("Not shown: 2 names in 13 tasks");
  expect([stdout, envtree("scan --turbo --json").stdout].map((text) => text.includes("ON_THE_SERVER"))).toEqual([
    false,
    true,
  ]);
  expect(envtree("scan --turbo", { cwd: "apps/l" }).stdout).toContain("A_SERVER_SETTING_199");
});

test("--write keeps comments and layout, --dry-run writes nothing, and --check then passes", { tags: "built" }, () => {
  const own =
    '{\r\n\t"extends": ["//"],\r\n\t"tasks": {\r\n\t\t"build": {\r\n\t\t\t"env": [\r\n\t\t\t\t"CI" // why\r\n\t\t\t],\r\n\t\t}\r\n\t}\r\n}';
  const { envtree, read } = repository(build({ inputs: ["src/**"] }), { "apps/web/turbo.jsonc": own, ".env": "" });
  expect(envtree("scan --turbo --check --format github")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^::error file=apps\/web\/a.js,line=1,title=TURBO_MISSING_KEY::.*web#build.*API_URL/),
  });
  expect(envtree("scan --turbo --dry-run").stderr).toContain(
    "would change apps/web/turbo.jsonc\n  build.env: API_URL\n",
  );
  expect(read("apps/web/turbo.jsonc")).toBe(own);
  expect(envtree("scan --turbo --write").status).toBe(0);
  expect(read("apps/web/turbo.jsonc").replaceAll("\r\n", "|").replaceAll("\t", ">")).toBe(
    '{|>"extends": ["//"],|>"tasks": {|>>"build": {|>>>"env": [|>>>>"CI", // why|>>>>"API_URL"|>>>],|>>>"inputs": [|' +
      '>>>>"$TURBO_EXTENDS$",|>>>>".env*",|>>>>"$TURBO_ROOT$/apps/.env*",|>>>>"$TURBO_ROOT$/.env*"|>>>],|>>}|>}|}',
  );
  expect(envtree("scan --turbo --check")).toMatchObject({ status: 0, stdout: "Nothing is missing in 1 task.\n" });
});

test("a task that no package has a script for is not called complete", { tags: "built" }, () => {
  const { envtree } = repository({ tasks: { dev: {} } });
  expect(envtree("scan --turbo --task dev").stdout).toContain("No task was examined");
});

test("for an older turbo, inherited lists are copied and paths are relative", () => {
  const manifest = { workspaces: ["apps/*"], devDependencies: { turbo: "2.3.0" } };
  const { options, read } = repository(build({ env: ["CI"] }), { "package.json": manifest, ".env": "" });
  scanTurbo(options({ write: true }));
  expect(read("apps/web/turbo.json")).toBe(`{
  "extends": ["//"],
  "tasks": {
    "build": {
      "env": ["CI", "API_URL"],
      "inputs": ["$TURBO_DEFAULT$", ".env*", "../.env*", "../../.env*"]
    }
  }
}
`);
});

test("a baseline accepts today's gaps, task by task", () => {
  const directory = repository({ tasks: { build: {}, test: {} } });
  const { options, write } = directory;
  scanTurbo(options({ updateBaseline: true }));
  expect(scanTurbo(options({ tasks: ["test"] }))).toMatchObject({ ok: false, baseline: { stale: [] } });
  expect(scanTurbo(options()).ok).toBe(true);
  write({ "apps/web/b.js": "process.env.NEW" });
  expect(scanTurbo(options()).ok).toBe(false);
});

test.each([
  [{ pipeline: { build: {} } }, {}, "Turborepo 1"],
  ['{"tasks": {', {}, "not a valid JSON"],
  [build({ inputs: [{ mode: "jit", globs: [] }] }), {}, "other than strings"],
  [build({}, { global: {} }), {}, "future flag"],
  [{ tasks: { biuld: {} } }, {}, "has no task build"],
  [build({}), { "apps/web/turbo.json": { extends: ["//", "web"] } }, "back to itself"],
  [build({}), { "apps/web/turbo.json": '{"extends":["//"],"tasks":{},"tasks":{}}' }, "twice"],
])("what is not understood is refused: %j %j", (turbo, more, reason) => {
  const { options, list } = repository(turbo, more);
  const before = list("apps/web");
  expect(thrown(() => scanTurbo(options({ write: true }))).message).toContain(reason);
  expect(list("apps/web")).toEqual(before);
});

test("an append changes nothing else, wherever the comments and line ends are", () => {
  const gap = fc.constantFrom("", " ", "\n  ", " /* a, ] */ ", ' // "b", }\n');
  const shape = fc.constantFrom(
    '{ "t" : { "l" : [ "a" , "b" ] } }',
    '{ "t" : { "l" : [ "a" , ] , } }',
    '{ "t" : { "l" : [ ] } }',
    '{ "t" : { "l" : null } }',
    '{ "t" : { } , "u" : 1 }',
    '{ "u" : 1 , }',
  );
  const commentsIn = (text) => text.match(/\/\*.*?\*\/|\/\/.*/g) ?? [];
  fc.assert(
    fc.property(shape, fc.array(gap, { minLength: 16, maxLength: 16 }), (words, gaps) => {
      const before = words
        .split(" ")
        .map((word, at) => word + gaps[at])
        .join("");
      const after = appendToList(before, ["t", "l"], ['x"$&']);
      const [old, errors] = [parse(before), []];
      expect(parse(after, errors, { allowTrailingComma: true })).toEqual({
        ...old,
        t: { l: [...(old.t?.l ?? []), 'x"$&'] },
      });
      expect([errors, commentsIn(after)]).toEqual([[], commentsIn(before)]);
    }),
    { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: 500 },
  );
});

test("above a project that has its own install, the error names the one with a turbo.json", { tags: "built" }, () => {
  const { envtree } = project({ ".git/": "", "web/package.json": "{}", "web/turbo.json": "{}" });
  expect(envtree("scan --turbo")).toMatchObject({ status: 1, stderr: expect.stringContaining("Run this in web,") });
});
