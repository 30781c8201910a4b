// Loaders that read the app's .env before envtree does, and leave no sign of themselves.
import fs from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { BIN } from "../../test/helpers/cli";
import { dist, node, run } from "../../test/helpers/processes";
import { tree } from "../../test/helpers/tree";
import { toolbox } from "../toolbox";

let tools;
beforeAll(() => {
  const libraries = ["dotenv@16", "dotenv-expand@12", "@next/env@15", "@prisma/client@6", "deno@2"];
  tools = toolbox(...libraries, "drizzle-kit@0.31", "drizzle-orm@0.44", "@libsql/client@0.15", "vitest@4");
});

const LOAD = JSON.stringify(dist("load.js"));
const SHOW = "console.log([process.env.REF, process.env.PW, process.env.WHO].join())";

const monorepo = (files) =>
  tree({
    ".git/": "",
    "package.json": '{"envtree":{"strategy":"cascade"}}',
    ".env": "ZONE=dev",
    "app/.env": "REF=at-${ZONE}\nPW='k9$tail'\nWHO=shared\n",
    "app/.env.local": "WHO=mine\n",
    node_modules: { link: tools.module() },
    ...files,
  });

test("drizzle-kit makes the database that envtree names", () => {
  const { at } = monorepo({
    "app/schema.ts": `import { integer, sqliteTable } from "drizzle-orm/sqlite-core";
      export const rows = sqliteTable("rows", { id: integer() });`,
    "app/drizzle.config.ts": `import ${LOAD};
      const url = \`file:\${process.env.REF}-\${process.env.WHO}.db\`;
      export default { dialect: "sqlite", schema: "./schema.ts", dbCredentials: { url } };`,
  });
  run(tools.bin("drizzle-kit"), ["push"], { cwd: at("app") });
  expect(fs.readdirSync(at("app")).filter((name) => name.endsWith(".db"))).toEqual(["at-dev-mine.db"]);
});

// A generated client calls this with the paths that `prisma generate` found. That command downloads its engines.
const PRISMA = `require("@prisma/client/runtime/library").warnEnvConflicts({ rootEnvPath: require("path").resolve(".env") })`;

const LOADERS = [
  ["dotenv", 'require("dotenv/config")'],
  ["dotenv-expand", 'require("dotenv-expand").expand(require("dotenv").config())'],
  ["Node", "process.loadEnvFile()"],
  ["Prisma's client", PRISMA],
  ["@next/env, as in Payload", 'require("@next/env").loadEnvConfig(".", true)'],
];

test.each(LOADERS)("the program gets envtree's values after %s", (_, loader) => {
  const cwd = monorepo().at("app");
  expect(node(["-p", `${loader}; process.env.REF`], { cwd }).stdout).toMatch(/^at-(?!dev)/);
  const { stdout, stderr } = node(["-e", `${loader}; require(${LOAD}); ${SHOW}`], { cwd });
  expect([stdout, stderr]).toEqual(["at-dev,k9$tail,mine\n", ""]);
});

test("a value set by hand still wins after dotenv", () => {
  const options = { cwd: monorepo().at("app"), env: { PW: "k9", WHO: "shared" } };
  expect(node(["-e", `${LOADERS[0][1]}; require(${LOAD}); ${SHOW}`], options).stdout).toBe("at-dev,k9,shared\n");
});

test("after deno run --env-file the misreadings give way, and the plain copy is named", () => {
  const { at } = monorepo({ "app/main.mjs": `import ${JSON.stringify(dist("load.mjs"))}; ${SHOW}` });
  const env = { DENO_NO_UPDATE_CHECK: "1", DENO_DIR: at("deno") };
  const { stdout, stderr } = run(tools.bin("deno"), ["run", "-A", "--env-file", "main.mjs"], { cwd: at("app"), env });
  expect([stdout, stderr]).toEqual([
    "at-dev,k9$tail,shared\n",
    expect.stringContaining("WHO in the environment may be"),
  ]);
});

test("what an outer run has left does not reach a scoped Vitest project", () => {
  const plugin = `import { envtree } from ${JSON.stringify(dist("vite.mjs"))};`;
  const project = (name) => ({
    [`${name}/package.json`]: "{}",
    [`${name}/.env.example`]: `${name.toUpperCase()}_KEY=`,
    [`${name}/vitest.config.mjs`]: `${plugin} export default { plugins: [envtree()] };`,
    [`${name}/keys.test.js`]: `import { test } from "vitest";
      test("keys", () => console.log("${name} has " + Object.keys(process.env).filter((key) => key.endsWith("_KEY"))));`,
  });
  const { root } = monorepo({
    "package.json": '{"envtree":{"strategy":"cascade","scoped":true,"nested":true}}',
    ".env": "API_KEY=1\nWEB_KEY=2\nROOT_KEY=3",
    "vitest.config.mjs": `${plugin} export default { plugins: [envtree()], test: { projects: ["api", "web"] } };`,
    ...project("api"),
    ...project("web"),
  });
  const { stdout } = node([BIN, "--", tools.bin("vitest"), "run", "--reporter=verbose"], {
    cwd: root,
    env: { NO_COLOR: "1" },
  });
  expect(stdout.match(/\w+ has .*/g).sort()).toEqual(["api has API_KEY", "web has WEB_KEY"]);
});
