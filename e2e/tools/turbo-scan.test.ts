// `scan --turbo`, with turbo's own hashes and environment as the judge.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { BIN, project } from "../../test/helpers/cli";
import { PROJECT, run } from "../../test/helpers/processes";
import { toolbox } from "../toolbox";

let tools;
beforeAll(() => {
  tools = toolbox("turbo@2.11");
});

const KEYS = ["WEB_KEY", "API_KEY", "DB_URL", "NEXT_PUBLIC_A", "VITE_A", "NODE_ENV"];
const FILES = [".env", "apps/.env", "apps/web/.env.production", "apps/api/.env.local"];

/** web has two frameworks, of which turbo infers one. api depends on db. plain reads nothing. */
function monorepo(turboFiles, version = "2.11.0") {
  const manifest = (name, more) => JSON.stringify({ name, scripts: { build: "node build.js" }, ...more });
  const directory = project({
    "package.json": JSON.stringify({
      name: "root",
      packageManager: "npm@10.0.0",
      workspaces: ["apps/*", "db"],
      devDependencies: { turbo: version },
    }),
    ".gitignore": ".env*\n.turbo\n",
    "apps/web/package.json": manifest("web", { dependencies: { next: "1" }, devDependencies: { vite: "1" } }),
    "apps/web/build.js": 'console.log("got", process.env.WEB_KEY, process.env.NEXT_PUBLIC_A, process.env.VITE_A)',
    "apps/api/package.json": manifest("api", { dependencies: { db: "*" } }),
    "apps/api/build.js": "process.env.API_KEY",
    "apps/plain/package.json": manifest("plain"),
    "apps/plain/build.js": "",
    "db/package.json": '{"name":"db"}',
    "db/index.js": "process.env.DB_URL",
    ...Object.fromEntries(FILES.map((file) => [file, "A=1\n"])),
    ...Object.fromEntries(
      Object.entries(turboFiles).map(([file, content]) => [file, JSON.stringify(content, null, 2)]),
    ),
  });
  expect(directory.shell("git init -q && git add -A").status).toBe(0);
  const turbo = (args, env = {}) => {
    const quiet = { PATH: process.env.PATH, TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1", CI: "1" };
    const result = run(tools.bin("turbo"), ["run", "build", ...args], {
      cwd: directory.root,
      env: { ...quiet, ...env },
    });
    expect(result, result.stderr).toMatchObject({ status: 0 });
    return result.stdout;
  };
  const tasks = (env) => JSON.parse(turbo(["--dry=json"], env)).tasks.filter((task) => task.package !== "db");
  /** For each key and file, the packages whose hash a change of it changes. */
  const effects = (causes) => {
    const before = tasks();
    const changed = (env) =>
      tasks(env)
        .filter(({ hash }) => !before.some((task) => task.hash === hash))
        .map((task) => task.package)
        .sort()
        .join();
    const effectOf = (cause) => {
      if (KEYS.includes(cause)) return changed({ [cause]: "changed" });
      const text = directory.read(cause);
      directory.write({ [cause]: `${text}\n` });
      const packages = changed();
      directory.write({ [cause]: text });
      return packages;
    };
    return Object.fromEntries(causes.map((cause) => [cause, effectOf(cause)]));
  };
  return { ...directory, turbo, tasks, effects };
}

const AFFECTED = {
  WEB_KEY: "web",
  API_KEY: "api",
  DB_URL: "api",
  NEXT_PUBLIC_A: "web",
  VITE_A: "web",
  NODE_ENV: "api,web",
  ".env": "api,web",
  "apps/.env": "api,web",
  "apps/web/.env.production": "web",
  "apps/api/.env.local": "api",
  "apps/web/build.js": "web",
};

const INHERITED = { env: ["KEPT_*"], inputs: ["$TURBO_DEFAULT$", "!*.md"], outputs: ["dist/**"] };

test.each([
  ["one root file", { "turbo.json": { tasks: { build: {} } } }],
  ["inherited lists", { "turbo.jsonc": { tasks: { build: INHERITED } } }],
  ["inherited lists, written for an older turbo", { "turbo.json": { tasks: { build: INHERITED } } }, "2.0.0"],
  [
    "package#task, and a package's file that replaces a list",
    {
      "turbo.json": { envMode: "loose", tasks: { build: INHERITED, "api#build": { env: ["API_*"] } } },
      "apps/web/turbo.json": { extends: ["//"], tasks: { build: { env: [] } } },
    },
  ],
  [
    "the global key, and a package that extends another",
    {
      "turbo.json": { futureFlags: { globalConfiguration: true }, global: { env: ["KEPT_*"] }, tasks: { build: {} } },
      "db/turbo.json": { extends: ["//"], tasks: { build: { outputs: ["dist/**"], env: ["OTHER"] } } },
      "apps/api/turbo.json": { extends: ["//", "db"] },
    },
  ],
])("after --write, a change reaches the hashes that it affects and no others: %s", (_, files, version) => {
  const { envtree, effects, tasks } = monorepo(files, version);
  const before = tasks();
  expect(envtree("scan --turbo --check").status).toBe(1);
  expect(envtree("scan --turbo --write").status).toBe(0);
  expect(effects(Object.keys(AFFECTED))).toEqual(AFFECTED);
  expect(envtree("scan --turbo --check").status).toBe(0);
  // Nothing that a task had is lost.
  for (const { taskId, resolvedTaskDefinition: now } of tasks()) {
    const { env, inputs, outputs } = before.find((task) => task.taskId === taskId).resolvedTaskDefinition;
    expect(now).toMatchObject({ env: expect.arrayContaining(env), inputs: expect.arrayContaining(inputs), outputs });
  }
});

test("what is reported is exactly what turbo does not hash", () => {
  const { envtree, effects } = monorepo({
    "turbo.json": {
      globalDependencies: ["apps/.env"],
      globalEnv: ["DB_*"],
      tasks: { build: { env: ["*_KEY", "!WEB_*"], inputs: ["$TURBO_DEFAULT$", ".env.{local,test}"] } },
    },
  });
  const { findings } = JSON.parse(envtree("scan --turbo --json").stdout);
  const hashed = effects([...KEYS, ...FILES]);
  const missed = [...KEYS, ...FILES].flatMap((cause) =>
    AFFECTED[cause].split(",").flatMap((name) => (hashed[cause].split(",").includes(name) ? [] : `${name} ${cause}`)),
  );
  expect(missed.length).toBeGreaterThan(4);
  expect(findings.map((finding) => `${finding.package} ${finding.name}`).sort()).toEqual(missed.sort());
});

test.each([
  [{}, "got undefined b undefined"],
  [{ envMode: "loose" }, "got a b c"],
])("a task that is not cached gets its keys: %j", (task, atFirst) => {
  const { envtree, turbo } = monorepo({ "turbo.json": { tasks: { build: { cache: false, ...task } } } });
  const output = () => turbo(["--filter=web"], { WEB_KEY: "a", NEXT_PUBLIC_A: "b", VITE_A: "c" });
  expect(output()).toContain(atFirst);
  expect(envtree("scan --turbo --check").status).toBe(task.envMode ? 0 : 1);
  envtree("scan --turbo --write");
  expect(output()).toContain("got a b c");
});

test("a key that the task's passThroughEnv withholds is reported, and arrives after --write", () => {
  const { envtree, turbo } = monorepo({
    "turbo.json": { globalEnv: ["WEB_*"], tasks: { build: { passThroughEnv: ["!WEB_KEY"] } } },
  });
  const output = () => turbo(["--filter=web"], { WEB_KEY: "a" });
  expect(output()).toContain("got undefined");
  envtree("scan --turbo --write");
  expect(output()).toContain("got a");
});

test("the manual's recipe makes each file on the walk an input", () => {
  const manual = fs.readFileSync(path.join(PROJECT, "docs/turborepo.md"), "utf8");
  const [, recipe] = /## Making the files inputs by hand[\s\S]*?```json\n([\s\S]*?)```/.exec(manual);
  const { envtree, effects } = monorepo({ "turbo.json": JSON.parse(recipe) });
  expect(effects([...FILES, "NODE_ENV", "apps/web/build.js"])).toEqual({
    ".env": "api,plain,web",
    "apps/.env": "api,plain,web",
    "apps/web/.env.production": "web",
    "apps/api/.env.local": "api",
    NODE_ENV: "api,plain,web",
    "apps/web/build.js": "web",
  });
  expect(envtree("scan --turbo --json").stdout).not.toMatch(/TURBO_MISSING_(?:INPUT|MODE)/);
});

test("turbo finds a framework in optionalDependencies, and heeds .git/info/exclude unless the file is tracked", () => {
  const { envtree, effects, write, shell } = monorepo({
    "turbo.json": { tasks: { build: { env: ["*_KEY", "DB_*", "VITE_*", "NODE_ENV"] } } },
  });
  const manifest = { name: "web", scripts: { build: "node build.js" }, optionalDependencies: { next: "1" } };
  write({
    "apps/web/package.json": JSON.stringify(manifest),
    ".gitignore": ".turbo\n",
    ".git/info/exclude": ".env*\n",
  });
  shell("git add -f apps/api/.env.local");
  const causes = ["NEXT_PUBLIC_A", "apps/web/.env.production", "apps/api/.env.local"];
  const hashed = effects(causes);
  const reported = JSON.parse(envtree("scan --turbo --json").stdout).findings.map(({ name }) => name);
  expect(causes.filter((cause) => !hashed[cause])).toEqual(["apps/web/.env.production"]);
  expect(causes.filter((cause) => reported.includes(cause))).toEqual(["apps/web/.env.production"]);
});

test("a private key and a host's key are stripped, and arrive after --write", () => {
  const { envtree, turbo, write, read } = monorepo({ "turbo.json": { tasks: { build: {} } } });
  const build = `"${process.execPath}" "${BIN}" -- node build.js`;
  write({
    "apps/web/package.json": JSON.stringify({ name: "web", scripts: { build } }),
    "apps/web/build.js": 'console.log("got", process.env.SECRET, process.env.CF_PAGES_URL)',
    "apps/web/.env": "SECRET=opened\n",
  });
  envtree("encrypt", { cwd: "apps/web" });
  const env = { CF_PAGES_URL: "url", DOTENV_PRIVATE_KEY: /[\da-f]{64}/.exec(read(".env.keys"))?.[0] };
  write({ ".env.keys": "" });
  expect(turbo(["--filter=web"], env)).toMatch(/got encrypted:\S+ undefined/);
  envtree("scan --turbo --write");
  expect(turbo(["--filter=web"], env)).toContain("got opened url");
});
