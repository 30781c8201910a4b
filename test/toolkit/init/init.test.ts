import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { initReportLines } from "../../../src/cli/output/init-report";
import { init } from "../../../src/toolkit/init/init";
import { thrown, tree } from "../../helpers/tree";

const json = (fields) => `${JSON.stringify(fields, null, 2)}\n`;

function workspace(scripts, files = {}, rootFields = {}) {
  const directory = tree({
    "package.json": json({ name: "shop", workspaces: ["apps/*"], ...rootFields }),
    "apps/web/package.json": json({ name: "web", scripts }),
    ...files,
  });
  const git = (...args) => execFileSync("git", args, { cwd: directory.root, stdio: "pipe" });
  git("init", "--quiet");
  const run = (write = false, cwd = "") =>
    init({ cwd: directory.at(cwd), write, isCommandName: (word) => word === "diff" });
  const snapshot = () =>
    fs
      .readdirSync(directory.root, { recursive: true })
      .filter((name) => !name.startsWith(`.git${path.sep}`) && fs.lstatSync(directory.at(name)).isFile())
      .map((name) => [name, directory.read(name)]);
  const manifest = (name = "") => JSON.parse(directory.read(path.join(name, "package.json")));
  return { ...directory, git, run, snapshot, manifest };
}

test.each([
  ["dotenv -e ../../.env -- next dev", "envtree next dev"],
  ["dotenv -e ../../.env --", "envtree --"],
  ["dotenv -e ../../.env -- diff a b", "envtree -- diff a b"],
  ["dotenv -e ../../.env -- $RUNNER", "envtree -- $RUNNER"],
  ["dotenv -e ../../.env npx -- prisma migrate", "envtree npx prisma migrate"],
  ["pnpm exec dotenv -e ../../.env -- a  'b  c' 2>&1 | tee log", "envtree a  'b  c' 2>&1 | tee log"],
  ["cross-env A=$(date +%s) dotenv -e ../../.env -- a", "cross-env A=$(date +%s) envtree a"],
  [
    "if [ -f x ]; then dotenv -e ../../.env a; fi; dotenv -e ../../.env b",
    "if [ -f x ]; then envtree a; fi; envtree b",
  ],
  ['dotenv -e "my file" -- a', 'envtree --if-exists -e "my file" -- a'],
  ["dotenv -e 'my file' -v 'A=b c' -v B='$x' -- a", `envtree -v "A=b c" -v B='$x' --if-exists -e "my file" -- a`],
  ["LOG=warn NAME='a b' dotenv -e ../../.env -- a", 'envtree --variable LOG=warn --variable NAME="a b" -- a'],
  [`A='{"a":1}' dotenv -e ../../.env -- a`, `A='{"a":1}' envtree a`],
  ["DEBUG= dotenv -e ../../.env -v A=b\\ c -- a", 'envtree --variable DEBUG= -v A=b" "c -- a'],
  ["cross-env LOG=warn dotenv -e ../../.env -- a", "cross-env LOG=warn envtree a"],
  ["LOG=warn dotenv -o -e ../../.env -- a", "LOG=warn envtree -o -- a"],
  ["DIR=~/x dotenv -e ../../.env -- a", "DIR=~/x envtree a"],
  ["dotenv -e ../../.env -v A=$B -- a", "envtree -v A=$B -- a"],
  ["npx @dotenvx/dotenvx run -f ../../.env -- a", "envtree a"],
  ["DOTENV_CONFIG_QUIET=true node -r dotenv/config a.js", "DOTENV_CONFIG_QUIET=true node -r envtree/load a.js"],
  ["nodemon -r dotenv/config app.js", "nodemon -r envtree/load app.js"],
])("%s becomes %s", (before, after) => {
  const { run, manifest } = workspace({ script: before });
  run(true);
  expect(manifest("apps/web").scripts.script).toBe(after);
});

test.each([
  ["dotenv -e .env.$STAGE -- a", "known only when the script runs"],
  ["(cd sub; dotenv a)", "its directory is known only"],
  ["dotenv -e .env next dev -p 3000", "takes -p for its own"],
  ["dotenv -o node app.js", "takes the next word"],
  ["dotenv -e .env", "callers may add flags"],
  ["dotenv -c test -o -- a", "refuses -c with -o"],
  ["dotenv sleep 1.0", "respells a number"],
  ["dotenv run a", "another tool"],
  ['concurrently "dotenv -- a" b', "inside quotes"],
  ["dotenv -- a && NODE_OPTIONS='-r dotenv/config' b", "inside quotes"],
  ["dotenv -- a 'unclosed", "shell syntax"],
  ["dotenv-flow -e .env -- a", "does not translate dotenv-flow"],
  ["dotenvx encrypt", "only the command run"],
  ["dotenvx run --convention=nextjs -- a", "--convention"],
  ["dotenvx run -- a", "encrypted", { "apps/web/.env.ci": "DOTENV_PUBLIC_KEY_CI=02ab\nA=encrypted:x" }],
  ["dotenvx run -- a", "keep its values", { "apps/web/.env": "A=$(whoami)" }],
  ["dotenvx run --ignore MISSING_ENV_FILE a", "takes the program"],
  ["dotenvx --quiet get A", "only the command run"],
  ["node -r dotenv/config -r dotenv-expand/config a.js", "does not translate dotenv-expand"],
  ["node -r dotenv/config a.js", "envtree/load is not sure", { ".env": "A=1" }],
  ["dotenv -e ../../.env -- npx pm2 start a.js", "saves it to disk"],
  ["DOTENV_CONFIG_MODE=$STAGE dotenv a", "DOTENV_CONFIG_MODE"],
  ["env-cmd -x a '${A:-x}'", "differently", { "apps/web/.env": "A=1" }],
  ["dotenvx run -- a", "Dockerfile sets DOTENV_FILE", { Dockerfile: "ENV DOTENV_FILE .env.prod" }],
  ["env-cmd -e staging a", "for -e"],
  ["env-cmd -f env.json a", "JSON"],
  ["dotenv -e sub -- a", "a directory or a pipe", { "apps/web/sub/": "" }],
  ["dotenv -- a", "keep its values", { "apps/web/.env": "A=${B:?is needed}" }],
  ["dotenv -- a", "keep its values", { "apps/web/.env": Buffer.from("A=caf\xe9", "latin1") }],
  ["dotenv-mono --depth 0 -- a", "--depth"],
])("%s is left: %s", (script, reason, files) => {
  const { run, manifest } = workspace({ script }, files);
  expect(run(true).scripts[0].left?.reason).toContain(reason);
  expect(manifest("apps/web").scripts).toEqual({ script });
});

test("Prisma's seed is translated, and another tool's command is listed", () => {
  const command = "dotenv -e ../../.env -- a";
  const fields = { description: "dotenv for us", keywords: ["dotenv"], "lint-staged": { "*.ts": [command] } };
  const { run, manifest } = workspace({}, { "apps/web/package.json": json({ ...fields, prisma: { seed: command } }) });
  expect(run(true).scripts.map(({ name, left }) => [name, Boolean(left)])).toEqual([
    ["lint-staged.*.ts.0", true],
    ["prisma.seed", false],
  ]);
  expect(manifest("apps/web")).toEqual({ ...fields, prisma: { seed: "envtree a" } });
});

test("a script that only has the word in it is not listed", () => {
  const scripts = { a: "npm install dotenv && node scripts/dotenv.js", b: "yarn dotenv", dotenv: "echo" };
  expect(workspace(scripts).run().scripts).toEqual([]);
});

test.each([
  ["a file that is here", { "apps/web/.env": "PORT=1" }],
  ["a file of one mode", { ".env.staging": "PORT=1" }],
  ["a file that only an example promises", { "apps/web/.env.example": "PORT=1" }],
])("%s keeps the -e, and its keys are named", (_, files) => {
  const [{ changes }] = workspace({ dev: "dotenv -e ../../.env -- a" }, files).run().scripts;
  expect(changes).toMatchObject([{ after: "envtree --if-exists -e ../../.env --", avoided: { keys: ["PORT"] } }]);
});

test.each([
  [{ "README.md": 'echo "API_URL=x" > apps/web/.env' }, true],
  [{ "docs/start.md": "Put your own keys in ./apps/web/.env.local." }, true],
  [{ "apps/web/README.md": "echo A=1 >> .env" }, true],
  [{ "apps/web/README.md": "It reads ../../.env and process.env. Copy apps/web/.env.example." }, false],
  [{ "README.md": "touch .env apps/api/.env", "apps/web/.gitignore": ".env" }, false],
])("%j shows that developers have a file in the package: %s", (files, isShown) => {
  const plan = workspace({ dev: "dotenv -e ../../.env -- a" }, files).run();
  expect(plan.scripts[0].changes[0].after).toBe(isShown ? "envtree --if-exists -e ../../.env --" : "envtree");
  expect(initReportLines(plan).join(" ").includes("without -e also loads any .env,")).toBe(!isShown);
});

test("a script is left if a caller hands it pm2", () => {
  const { run } = workspace({ load: "dotenv -e ../../.env --", start: "npm run load -- pm2 start a.js" });
  expect(run().scripts[0].left.reason).toMatch(/^when "start" runs it, it starts pm2/);
});

const CARRIERS = ["DOTENV_CONFIG_MODE", "TURBO_ENVTREE_MODE"];

test.each([
  [{}, undefined, CARRIERS],
  [{ globalEnv: ["DOTENV_*"] }, { modeVariable: "APP_ENV" }, ["DOTENV_*", "TURBO_ENVTREE_MODE", "APP_ENV"]],
  [{ globalPassThroughEnv: ["NODE_ENV"] }, undefined, [...CARRIERS, "NODE_ENV"]],
  [{ envMode: "loose" }, undefined, [...CARRIERS, "NODE_ENV"]],
])("the turbo.json %j with the options %j hashes %j, and passes the markers", (turbo, envtree, globalEnv) => {
  const { run, read } = workspace({}, { "turbo.json": json(turbo) }, { envtree });
  run(true);
  const globalPassThroughEnv = [...(turbo.globalPassThroughEnv ?? []), "TURBO_ENVTREE_*"];
  expect(JSON.parse(read("turbo.json"))).toEqual({ ...turbo, globalEnv, globalPassThroughEnv });
  expect(run().changedFiles).toEqual([]);
});

test("a turbo.json that is not understood is left, with a note", () => {
  const { run, read } = workspace({}, { "turbo.json": '{"globalEnv": 1}' });
  expect([run(true).notes, read("turbo.json")]).toEqual([
    [expect.stringContaining("turbo.json is left")],
    '{"globalEnv": 1}',
  ]);
});

test.each([
  [{ ".env.staging": "" }, '["staging", "production"]'],
  [{ "apps/web/.env.production.example": "" }, '["production"]'],
  [{ ".env.test": "", ".env.ci": "", ".env.local": "" }, undefined],
])("with %j, deployedModes is suggested as %s, and never turned on", (files, modes) => {
  const { run, manifest } = workspace({}, files);
  expect(run(true).notes).toEqual(modes ? [expect.stringContaining(`"deployedModes": ${modes}`)] : []);
  expect(manifest().envtree).toEqual({ strategy: "cascade", nested: true });
});

test.each([
  [{ scripts: { start: "npm run load -- node .", load: "dotenv --" } }, true],
  [{ scripts: { start: "node -r envtree/load ." }, devDependencies: { envtree: "*" } }, true],
  [{ scripts: { start: "envtree node ." }, dependencies: { envtree: "*" } }, false],
  [{ scripts: { start: "dotenv -- expo start" } }, false],
  [{ scripts: { start: "node .", dev: "dotenv -- node ." } }, false],
])("a package with %j is told to list envtree in dependencies: %s", (fields, isTold) => {
  const { notes } = workspace({}, { "apps/web/package.json": json(fields) }).run();
  expect(notes.some((note) => note.includes('runs envtree in web. List envtree in "dependencies"'))).toBe(isTold);
});

test("files that no one has yet keep their order", () => {
  const { run } = workspace({ a: "dotenv -e .env -e .env.local -- a", b: "dotenv -e .env.local -e .env -- b" });
  expect(run().scripts.map(({ changes }) => changes[0].after)).toEqual([
    "envtree --if-exists -e .env -e .env.local --",
    "envtree",
  ]);
});

test("a tracked link to the root's file is that file", () => {
  const { run } = workspace(
    { a: "dotenv -e ../../.env a" },
    { ".env.example": "A=1", "apps/web/.env": { link: "../../.env" } },
  );
  expect(run().scripts[0].changes[0].after).toBe("envtree");
});

test("a reference to a later file is sure only where the version of dotenv-cli is known", () => {
  const files = { "apps/web/a": "URL=${HOST}/x", "apps/web/b": "HOST=h" };
  const leftWith = (range) =>
    workspace({ dev: "dotenv -e a -e b -- a" }, files, { devDependencies: { "dotenv-cli": range } }).run().scripts[0]
      .left;
  expect(["^11.0.0", "^7.4.2", "catalog:"].map((range) => leftWith(range)?.difference.unsure)).toEqual([
    undefined,
    ["URL"],
    ["URL"],
  ]);
});

test("options that are there stay, and each script makes up for them", () => {
  const envtree = { override: true, ifExists: true, mode: "production" };
  const { run, manifest } = workspace({ dev: "dotenv -e ../../.env a" }, { ".env.production": "A=1" }, { envtree });
  run(true);
  expect([manifest().envtree, manifest("apps/web").scripts.dev]).toEqual([
    envtree,
    "envtree --no-override -e ../../.env -- a",
  ]);
});

test("the modes are tried under the repository's own mode variable", () => {
  const envtree = { modeVariable: "APP_ENV" };
  const { run } = workspace({ dev: "NODE_ENV=test dotenv -e ../../.env a" }, { ".env.production": "A=1" }, { envtree });
  expect(run().scripts[0].changes[0].avoided.keys).toEqual(["A"]);
});

const TWO_LEVELS = { ".env": "PORT=1\nROOT=1", "apps/web/.env": "PORT=2" };

test.each([
  ["two levels of files", {}, TWO_LEVELS, {}, { strategy: "cascade", nested: true }],
  [
    "an import of dotenv-mono",
    {},
    { ...TWO_LEVELS, "apps/web/a.js": 'require("dotenv-mono")' },
    {},
    { strategy: "winner", nested: true },
  ],
  ["a script that runs envtree", { a: "envtree a" }, TWO_LEVELS, {}, { strategy: "winner" }],
  [
    "an outer script with the same key",
    { a: "dotenv a" },
    TWO_LEVELS,
    { a: "dotenv turbo a" },
    { strategy: "cascade" },
  ],
  [
    "scripts that do not start each other",
    { a: "dotenv a", b: "dotenv -e ../../.env b" },
    TWO_LEVELS,
    {},
    { strategy: "cascade", nested: true },
  ],
])("the options fit %s", (_, scripts, files, rootScripts, options) => {
  const { run, manifest } = workspace(scripts, files, { scripts: rootScripts });
  run(true);
  expect(manifest().envtree).toEqual(options);
});

test.each([
  [{ load: "dotenv --", migrate: "pnpm load pnpm --filter db migrate" }, undefined],
  [{ setup: "dotenv -- pnpm migrate", migrate: "pnpm --filter db migrate" }, undefined],
  [{ load: "dotenv --", dev: "pnpm load next dev" }, true],
])("a package with %j may start another's script, so nested is %s", (scripts, nested) => {
  const { run } = workspace(scripts, {
    "apps/web/.env": "DB=1",
    "apps/db/.env": "DB=2",
    "apps/db/package.json": json({ scripts: { migrate: "dotenv a" } }),
  });
  expect(run().options.nested).toBe(nested);
});

test("the plan of a large repository fits two screens of 80 columns, and the data has all", () => {
  const numbers = Array.from({ length: 30 }, (_, index) => index);
  const scripts = (n) => ({ a: `dotenv -e ../../.env -v N${n}=1 a`, b: `dotenv --unknown-${"x".repeat(n + 1)} b` });
  const files = numbers.flatMap((n) => [
    [`apps/p${n}/package.json`, json({ scripts: scripts(n) })],
    [`apps/p${n}/.env`, numbers.map((key) => `KEY_${key}=1`).join("\n")],
    [`apps/p${n}/.env.example`, ""],
    [`apps/p${n}/index.js`, 'require("dotenv")'],
  ]);
  const plan = workspace({}, { "turbo.json": '{"pipeline":{}}', ...Object.fromEntries(files) }).run();
  const lines = initReportLines(plan).slice(1);
  expect([lines.length <= 64, lines.filter((line) => line.length > 80 || line.includes("--turbo"))]).toEqual([
    true,
    [],
  ]);
  expect(
    lines
      .join(" ")
      .replace(/ +/g, " ")
      .match(/and \d+ more(?:, which --json lists)?|change \d+ keys/g),
  ).toEqual(["and 24 more, which --json lists", "change 30 keys", "and 24 more, which --json lists", "and 27 more"]);
  expect([plan.scripts.length, plan.imports.length, plan.scripts[0].changes[0].avoided.keys.length]).toEqual([
    60, 30, 30,
  ]);
});

const ROOT_SECRET = { ".env.example": "PAYMENT_SECRET=\nNEXT_PUBLIC_TOKEN=\nHOST=" };
const SECOND_APP = { "apps/api/package.json": json({ scripts: { dev: "dotenv -e ../../.env a" } }) };

test.each([
  ["a package's example lacks a secret", { ...ROOT_SECRET, "apps/web/.env.example": "HOST=" }, "back from web."],
  [
    "only its value shows that a key is a secret",
    { ".env": `STRIPE_KEY=sk_live_${"x7Kq2m".repeat(4)}`, "apps/web/.env.example": "HOST=" },
    "back from web.",
  ],
  ["two packages without examples share the secrets", { ...ROOT_SECRET, ...SECOND_APP }, "an example first."],
  ["the only package needs the secret", { ...ROOT_SECRET, "apps/web/.env.example": "# PAYMENT_SECRET=" }, undefined],
  ["the root has no secret", { ".env.example": "HOST=", ...SECOND_APP }, undefined],
  ["it is on", { ...ROOT_SECRET, ...SECOND_APP }, undefined, { envtree: { scoped: true } }],
])("scoped is mentioned or not where %s, and never turned on", (_, files, ending, rootFields) => {
  const { run, manifest } = workspace({ dev: "dotenv -e ../../.env a" }, files, rootFields);
  expect(run(true).notes.filter((note) => note.includes('"scoped"'))).toEqual(
    ending ? [expect.stringContaining(ending)] : [],
  );
  expect(manifest().envtree.scoped).toBe(rootFields?.envtree.scoped);
});

test("under scoped a package gets no new example, which would take the root's keys from it", () => {
  const files = { ".env": "A=1", "apps/web/.env": "B=1" };
  const { run, at } = workspace({}, files, { envtree: { scoped: true, strategy: "cascade" } });
  expect(run().newExamples).toEqual([at(".env.example")]);
});

test("a script is left where envtree would fetch what the old loader handed on as text", () => {
  const files = { "apps/web/.env": "TOKEN=op://shop/api/token" };
  const { run } = workspace({ dev: "dotenv -- op run a" }, files, { envtree: { secretStores: ["op"] } });
  expect(run().scripts[0].left.difference.keys).toEqual(["TOKEN"]);
});

test("each package is told what to add for its framework, unless it has that, will have it or is a library", () => {
  const { run, at } = workspace(
    { dev: "dotenv -e ../../.env -- next dev" },
    {
      "apps/done/package.json": json({ scripts: { dev: "vite" } }),
      "apps/done/vite.config.ts": 'import { envtree } from "envtree/vite";',
      "apps/mobile/package.json": json({ scripts: { dev: "dotenv -e ../../.env -- expo start" } }),
      "apps/ui/package.json": json({ dependencies: { next: "16", dates: "*" } }),
      "apps/dates/package.json": json({ name: "dates", scripts: { build: "vite build" } }),
    },
  );
  const plan = run();
  expect(plan.advice).toEqual([
    { directory: at("apps/web"), tool: "Next.js", advice: expect.stringContaining("withEnvtree") },
  ]);
  expect(initReportLines(plan)).toContain("  Next.js in apps/web");
});

test("an Nx repository is a workspace with one install, and its targets are listed", () => {
  const targets = { seed: { command: "dotenv -e .env -- node seed.js" } };
  const { root, at } = tree({
    ".git/": "",
    "package.json": json({ scripts: { start: "dotenv a" }, dependencies: { "dotenv-cli": "11" } }),
    "nx.json": "{}",
    "apps/api/project.json": json({ targets }),
  });
  const { scripts, nextSteps } = init({ cwd: root, write: false, isCommandName: () => false });
  expect(scripts[1]).toMatchObject({ file: at("apps/api/project.json"), name: "targets.seed.command", changes: [] });
  expect(nextSteps.map(({ command }) => command.replace(/\/path\S+/, "PACKAGE"))).toEqual([
    "npm install PACKAGE",
    "npx envtree scan --workspace",
    "npx envtree check --workspace",
  ]);
});

test("projects that only share a repository are named, as each needs its own init", () => {
  const { root } = tree({ ".git/": "", "backend/package.json": "{}", "frontend/package.json": "{}" });
  const error = thrown(() => init({ cwd: root, write: false, isCommandName: () => false }));
  expect(error.message).toContain("its own install: backend, frontend.");
});

test("a .gitignore that git cannot read is not taken to hide anything", () => {
  const { run, at } = workspace({}, { ".gitignore": Buffer.from("\ufeff.env\r\n", "utf16le"), ".env": "API_SECRET=x" });
  expect(thrown(() => run(true))).toMatchObject({ file: at(".gitignore"), message: expect.stringContaining("UTF-16") });
});

test("an outer script does not change what envtree already gives inside it", () => {
  const { run, manifest } = workspace({ a: "envtree a" }, TWO_LEVELS, {
    envtree: { nested: true },
    scripts: { a: "dotenv turbo a" },
  });
  run(true);
  expect(manifest().scripts.a).toBe("envtree --no-nested -- turbo a");
});

const MIXED_SCRIPTS = {
  dev: "TOKEN=hushed dotenv -v 'KEY=hushed too' -- a --key=hushed",
  left: "dotenv -xhushed -- a",
  other: "env-cmd -f odd a",
};
const MIXED_FILES = {
  ".env": "# hushed\nAPI_SECRET=hushed\nJWT=\nXy7_Qp2-Vn8sLk4tRb6mWc1zHd9fGj3aEu5oNi0hushed=\n",
  "apps/web/odd": "hushed line=1",
  "apps/web/src/a.ts": '// import "dotenv/config";\nimport { config } from "dotenv";\n',
};

test("a plan writes nothing, a second write changes nothing, and no value is shown or copied", () => {
  const { run, snapshot, read, at } = workspace(MIXED_SCRIPTS, MIXED_FILES);
  const before = snapshot();
  const plan = run(false, "apps/web");
  expect(snapshot()).toEqual(before);
  expect(run(true)).toEqual({ ...plan, written: true });
  const after = snapshot();
  expect([run(true).changedFiles, snapshot()]).toEqual([[], after]);
  expect(plan.changedFiles).toEqual(["package.json", "apps/web/package.json", ".gitignore", ".env.example"].map(at));
  expect(plan.imports).toEqual([{ file: at("apps/web/src/a.ts"), line: 2, module: "dotenv" }]);
  expect(read(".env.example")).toBe("API_SECRET=\nJWT=\n");
  expect(initReportLines(plan).join("\n")).not.toContain("hushed");
});

test("if one file cannot be written, none is changed", () => {
  const { run, snapshot } = workspace(MIXED_SCRIPTS, MIXED_FILES);
  const before = snapshot();
  const { renameSync, linkSync } = fs;
  const failing = (real) => (from, to) => {
    if (to.endsWith(".env.example")) throw Object.assign(new Error("full"), { code: "ENOSPC" });
    return real(from, to);
  };
  vi.spyOn(fs, "renameSync").mockImplementation(failing(renameSync));
  vi.spyOn(fs, "linkSync").mockImplementation(failing(linkSync));
  expect(thrown(() => run(true)).code).toBe("WRITE_FAILED");
  expect(snapshot()).toEqual(before);
});

test.each([
  [
    '\uFEFF{\r\n\t"scripts": { "a": "dotenv \\u0061" },\r\n\t"files": ["x"]\r\n}',
    '\uFEFF{\r\n\t"scripts": { "a": "envtree a" },\r\n\t"files": ["x"],\r\n\t"envtree": {\r\n\t\t"strategy": "cascade"\r\n\t}\r\n}',
  ],
  ['{"name":"a"}', '{"name":"a", "envtree": {"strategy":"cascade"}}'],
  ["{}\n", '{\n  "envtree": {\n    "strategy": "cascade"\n  }\n}\n'],
  ['{\r "name": "a"\r}\r', '{\r "name": "a",\r "envtree": {\r  "strategy": "cascade"\r }\r}\r'],
])("a single package's manifest %j keeps its layout", (before, after) => {
  const { run, read } = workspace({}, { "package.json": before });
  run(true);
  expect(read("package.json")).toBe(after);
});

test("a broken package.json is named, and nothing is written", () => {
  const { run, snapshot, at } = workspace({}, { "apps/api/package.json": "{" });
  const before = snapshot();
  expect(thrown(() => run(true))).toMatchObject({ code: "INVALID_WORKSPACE", file: at("apps/api/package.json") });
  expect(snapshot()).toEqual(before);
});

test.each([
  ["nothing is ignored", {}, [], [".env", ".env.local", ".env.*.local", ".envtree/"]],
  ["all is ignored, the new example too", { ".gitignore": ".env*", ".env": "A=1" }, [], ["!/.env.example"]],
  [
    "a .env is committed",
    { ".env": "A=1", "apps/web/.env": "API_SECRET=x", ".env.production": "DB_PASSWORD=x", ".env.test": "A=2" },
    [".env"],
    [".env.local", ".env.*.local", ".envtree/", "/.env.production", "/apps/web/.env"],
  ],
  [
    "a copy holds a secret",
    { ".env.bak": "API_SECRET=x" },
    [],
    [".env", ".env.local", ".env.*.local", ".envtree/", "/.env.bak"],
  ],
  ["a .env is let through", { ".gitignore": "*.local\n!apps/web/.env\n" }, [], [".envtree/"]],
])("ignore lines where %s", (_, files, tracked, lines) => {
  const { run, git } = workspace({}, files);
  if (tracked.length) git("add", ...tracked);
  expect(run(true).ignoreLines).toEqual(lines);
  const ignored = git("check-ignore", "apps/web/.env.local", ".envtree/backups/a", ".env.example");
  expect([String(ignored), run().changedFiles]).toEqual(["apps/web/.env.local\n.envtree/backups/a\n", []]);
});

test("a package gets an example only for keys that none above it describes", () => {
  const { run, at, read } = workspace(
    {},
    {
      ".env.sample": "A=",
      ".env": "A=1\nB=1",
      "apps/web/.env": "A=2",
      "apps/api/package.json": "{}",
      "apps/api/.env.local": "C=1",
    },
  );
  expect([run(true).newExamples, read("apps/api/.env.example")]).toEqual([[at("apps/api/.env.example")], "C=\n"]);
});

test.each([
  [{}, ["npm install -D PACKAGE", "npx envtree scan --workspace"]],
  [{ "pnpm-lock.yaml": "", ".env.example": "" }, ["pnpm add -w -D PACKAGE", "pnpm envtree sync --workspace"]],
  [{ "yarn.lock": "" }, ["yarn add -W -D envtree@file:PACKAGE"]],
  [{ ".yarnrc.yml": "" }, ["yarn add -D envtree@file:PACKAGE", "yarn --cwd apps/web add -D envtree@file:PACKAGE"]],
  [
    { "bun.lock": "", "turbo.json": "{}" },
    ["bun add -D PACKAGE", "bun run envtree scan --workspace", "bun run envtree scan --workspace --turbo"],
  ],
  [
    { "apps/my api/package.json": json({ scripts: { start: "dotenv a" } }) },
    ["npm install -D PACKAGE", 'npm install -w "apps/my api" PACKAGE'],
  ],
  [
    { "apps/web/package.json": json({ scripts: { start: "dotenv a" }, dependencies: { "dotenv-cli": "7" } }) },
    ["npm install -D PACKAGE", "npm install -w apps/web PACKAGE"],
  ],
])("the next steps with %j", (files, first) => {
  const steps = workspace({ dev: "dotenv a" }, files).run().nextSteps;
  expect(steps.map(({ command }) => command.replace(/\/path\/to\/\S+/, "PACKAGE")).slice(0, first.length)).toEqual(
    first,
  );
});
