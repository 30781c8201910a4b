// @module-tag built
// One table of cases: a command, its shell, the mode whose values it gets, and the line on stderr.
// e2e/tools/mode-order.test.ts runs the dangerous ones under the real Vite, Next and Turborepo.
import { describe, expect, test } from "vitest";
import { BIN, project } from "../helpers/cli";
import { dist } from "../helpers/processes";

type Case = [command: string, shell: string, mode: string, message?: string, files?: Record<string, string>];

const json = JSON.stringify;
const withOptions = (envtree: object) => ({ "package.json": json({ envtree }) });
const OWN_VARIABLE = withOptions({ modeVariable: "APP_ENV" });
/** Shows the mode that a preload takes. Each mode's file has a key of its own, which no outer value can hide. */
const SHOW = `require(${json(dist("load.js"))});
console.log(Object.keys(process.env).filter((key) => key.startsWith("OF_")).join("+").replaceAll("OF_", ""));`;
/** Starts a Node program with some variables set, as cross-env does. */
const SET = `const words = process.argv.slice(2);
while (words[0].includes("=")) { const [name, value] = words.shift().split("="); process.env[name] = value; }
require("child_process").execFileSync(process.execPath, words, { stdio: "inherit" });`;

const SCRIPTS = {
  build: "vite build && node sitemap.js",
  postbuild: "next-sitemap",
  stage: "vite build --mode staging",
  pretest: "vite build",
  test: "homemade-runner",
  e2e: "npm run build && playwright test",
  deploy: "npm run stage",
  "build:prod": "vite build && node sitemap.js",
  start: 'concurrently "next start" "node worker.js"',
};
const FILES = {
  ".git/HEAD": "",
  ".env": "DB=development\nOF_development=1",
  ".env.test": "DB=test\nOF_test=1",
  ".env.staging": "DB=staging\nOF_staging=1",
  ".env.production": "DB=production\nOF_production=1",
  "package.json": json({
    workspaces: ["apps/*"],
    scripts: SCRIPTS,
  }),
  "turbo.json": json({ tasks: { e2e: { dependsOn: ["build"] }, start: { dependsOn: ["build"] } } }),
  "apps/web/package.json": json({
    name: "web",
    scripts: { build: "next build", e2e: "playwright test", start: "next start", ship: "vite build --mode staging" },
  }),
  "apps/web/turbo.json": json({ tags: ["x"] }),
  "apps/api/package.json": json({ name: "api", scripts: { seed: "node seed.js", start: "node .", lint: "oxlint" } }),
  "show.cjs": SHOW,
  "set.cjs": SET,
  "envtree.cjs": `require(${json(BIN)});`,
  "node_modules/next/cli.js": `process.env.NODE_ENV ??= "production"; ${SHOW}`,
  "node_modules/@remix-run/serve/cli.js": 'require("../../next/cli.js");',
  "node_modules/webpack/cli.js": SHOW,
};

/** A command with one of the programs above is run. For any other, `-p` shows what it would get. */
function holds(cases: Case[]): void {
  test.each(cases)("%s | %s | %s", (command, shell, mode, message, files) => {
    const words = command.match(/'[^']*'|\S+/g)?.map((word) => word.replaceAll("'", "")) ?? [];
    const env = Object.fromEntries(shell.match(/\S+/g)?.map((pair) => pair.split("=")) ?? []);
    const isRun = /(?:show|set|envtree)\.cjs|cli\.js/.test(command);
    const args = ["--strict", ...(isRun ? [] : ["-p", "DB"]), ...words];
    const { stdout, stderr, status } = project({ ...FILES, ...files }).envtree(args, { env });
    expect({ mode: stdout.trim(), status }).toEqual({ mode, status: 0 });
    expect(stderr).toMatch(message ? new RegExp(`^envtree: .*${message}.*\n$`) : /^$/);
  });
}

const STAYS = "so the mode stays development";

describe("production only for a build or a production server", () =>
  holds([
    ["-- npm run e2e", "", "development", `playwright runs in development, ${STAYS}`],
    ["-- sh -c 'npm run build && mocha'", "", "development", STAYS],
    ["-- sh -c 'npm run build && cypress run'", "", "development", STAYS],
    ["-- sh -c 'npm run build && knex seed:run'", "", "development", STAYS],
    ["-- sh -c 'npm run build && ./seed.sh'", "", "development", STAYS],
    ["-- sh -c 'vite build && node migrate.js'", "", "development", STAYS],
    ["-- sh -c 'mocha && vite build'", "", "development", STAYS],
    ["-- concurrently 'next start' 'playwright test'", "", "development", STAYS],
    ["-- npm test", "", "development", STAYS],
    ["-- turbo run e2e", "", "development", STAYS],
    ["-- sh -c 'nx build api && playwright test'", "", "development", STAYS],
    ["-- sh -c 'turbo build -F api && node seed.js'", "", "development", STAYS],
    ["-- turbo run seed build", "", "development", STAYS],
    ["-- sh -c 'npm run stage && node migrate.js'", "", "development", STAYS],
    ["-- sh -c 'vite build && ./seed.sh generate'", "", "development", STAYS],
    ["-- sh -c 'ng build && ng e2e'", "", "development", STAYS],
    ["-- sh -c 'astro build && astro db push'", "", "development", STAYS, { ".env.production": "DB=production" }],
    ["-- vue-cli-service test:e2e", "", "development"],
    ["-- sh -c 'next build && payload migrate'", "", "development", STAYS],
    ["-- sh -c 'vite build && nest start'", "", "development", STAYS],
    ["-- sh -c 'vite build && node server.js'", "npm_lifecycle_event=start", "development", STAYS],
    ["-- npm run build", "", "production"],
    ["-- npm run build:prod", "", "production"],
    ["-- npm start", "", "production"],
    ["-- turbo run build lint", "", "production"],
    ["-- sh -c 'vite build && node sitemap.js'", "npm_lifecycle_event=build", "production"],
    ["-- sh -c 'tsc -b && vite build && cp a dist && npm publish'", "", "production"],
    ["-- sh -c 'prisma migrate deploy && next start'", "", "production"],
    ["-- sh -c 'next build && node migrate.js && next start'", "", "production"],
    ["-- turbo run start", "", "production"],
    ["-- sh -c 'vite build && gh-pages -d dist'", "", "production", "gh-pages follows the build"],
    ["-- sh -c 'vite build --mode test && playwright test'", "", "test"],
    ["-- sh -c 'next build && node server.js'", "NODE_ENV=production", "production"],
  ]));

describe("the order of the sources", () =>
  holds([
    ["--mode test -- vite build", "NODE_ENV=production", "test"],
    ["-- vite build", "APP_ENV=staging NODE_ENV=production", "staging", "", OWN_VARIABLE],
    ["-- vite build --mode production", "APP_ENV=staging", "staging", "", OWN_VARIABLE],
    ["-- vite build --mode staging", "NODE_ENV=production", "staging"],
    ["-- rsbuild build --env-mode staging", "NODE_ENV=production", "staging"],
    ["-- ng build -c staging", "NODE_ENV=production", "staging"],
    ["-- vite build --mode development", "NODE_ENV=production", "development"],
    ["-- vite build --mode production", "NODE_ENV=staging", "staging"],
    ["-- webpack --mode development", "NODE_ENV=staging", "staging"],
    ["-- vite build", "NODE_ENV=staging", "staging"],
    ["-- other", "NODE_ENV=test", "test", "", OWN_VARIABLE],
    ["-- other", "", "development", "", OWN_VARIABLE],
  ]));

describe("inside an outer run", () =>
  holds([
    ["--mode staging -- node show.cjs", "NODE_ENV=production", "staging"],
    ["--mode staging --nested -- node show.cjs", "NODE_ENV=production", "staging"],
    ["--mode staging -- node show.cjs", "APP_ENV=production", "staging", "APP_ENV is production", OWN_VARIABLE],
    ["--mode staging -- node node_modules/next/cli.js", "", "staging"],
    ["--mode staging -- node node_modules/@remix-run/serve/cli.js", "", "staging"],
    ["--mode staging -- node node_modules/webpack/cli.js --mode production", "", "staging"],
    ["--mode staging -- node set.cjs NODE_ENV=test show.cjs", "", "staging+test"],
    [
      "--mode staging -- node set.cjs NODE_ENV=production show.cjs",
      "",
      "staging+production",
      "outer run chose staging",
    ],
    ["--mode staging -- node set.cjs NODE_ENV=production show.cjs", "", "staging", "", OWN_VARIABLE],
    ["--mode staging -- node envtree.cjs -o -p DB vite build", "", "staging"],
    ["--mode staging -- node envtree.cjs -o -p DB vitest", "", "test"],
    ["-- node envtree.cjs -o -p DB vite build", "", "production"],
    // Only `nested` would let the inner run's files replace the outer one's values.
    ["--mode staging -- node envtree.cjs --mode test -p DB", "", "staging"],
  ]));

describe("the preload in a bundler's config", () =>
  holds([
    ["-e none --if-exists -- node node_modules/webpack/cli.js --mode=production", "", "production"],
    ["-e none --if-exists -- node node_modules/webpack/cli.js --mode none", "", "development"],
    ["-e none --if-exists -- node show.cjs --mode production", "", "development"],
  ]));

describe("a mode in doubt", () =>
  holds([
    ["--mode stagign", "", "development", "stagign has no file.*--mode staging"],
    ["--mode prod", "", "development", "prod has no file.*--mode production"],
    ["--mode stg", "", "development", "stg has no file.*--mode staging"],
    ["--mode preview", "", "development"],
    ["--mode preview", "", "development", "", { ".env.preview-example": "DB=" }],
    ["--mode integration", "", "development", "--mode int,", { ".env.int": "DB=int" }],
    ["--mode integration", "", "development", "", { ".env.integration.example": "DB=" }],
    ["-- other", "APP_ENV=staging", "development", "APP_ENV is staging, but the mode is development"],
    ["-- other", "APP_ENV=qa", "development"],
    ["-- other", "NODE_ENV=production", "production", "APP_ENV is not set", OWN_VARIABLE],
    ["-- vite build", "NODE_ENV=development", "development", "vite build runs in production, but.*NODE_ENV"],
    ["-- vite build --mode production", "NODE_ENV=development", "development", "runs in production, but"],
    ["-- vitest", "NODE_ENV=production", "production", "vitest runs in test, but"],
    ["-- vite build --mode staging", "DOTENV_CONFIG_MODE=production", "production", "runs in staging, but"],
    ["-- ng build -c fr", "NODE_ENV=production", "development", "mode fr has no file, but it beats NODE_ENV"],
    ["-- sh -c 'npm run stage && vitest'", "NODE_ENV=production", "production", "so the mode stays production"],
    ["-- node --env-file=.env.staging app", "", "development", "node is told to read .env.staging"],
    ["-- nuxt build --dotenv .env.staging", "", "production", "nuxt is told to read .env.staging"],
    ["--mode staging -- node --env-file=.env.staging app", "", "staging"],
    ["-- node --env-file=.env.extra app", "", "development", "", { ".env.extra": "OTHER=1" }],
    ["-e .env --mode staging", "", "development", "only the named files are loaded, and not .*\\.env\\.staging"],
    ["-e .env -c staging", "", "staging"],
    ["-e .env", "NODE_ENV=production", "development"],
  ]));

describe("lines that are easy to misread", () =>
  holds([
    ["-- sh -c 'vite build > log --mode staging'", "", "staging"],
    ["-- timeout 60 vite build --mode staging", "", "staging"],
    ["-- nice -n 5 npm run stage", "", "staging"],
    ["-- deno task stage", "", "staging"],
    ["-- pn stage", "", "staging"],
    ["-- pnx vite build --mode staging", "", "staging"],
    ["-- dx vite build --mode staging", "", "staging"],
    ["-- dotenv run -f extra vite build --mode staging", "", "staging"],
    ["-- pnpm deploy", "", "staging"],
    ["-- pnpm --store-dir build --registry build --env-file build stage", "", "staging"],
    ["-- nyc --require a -i b -e c --extension d --temp-dir e --nycrc-path f vitest", "", "test"],
    ["-- c8 --config a --src b vitest", "", "test"],
    [
      "-- yarn test",
      "",
      "development",
      "",
      { "package.json": json({ packageManager: "yarn@4.0.0", scripts: SCRIPTS }) },
    ],
    ["-- rsbuild build --mode development", "", "production"],
    ["-- turbo run ship --filter=tag:x", "", "staging"],
    ["-- nx run-many -t ship -p apps/web", "", "staging"],
  ]));

describe("a line that was not understood", () =>
  holds([
    ["-- sh -c 'wrapper vite build --mode staging && next build'", "", "production", "also holds --mode staging"],
    ["-- wrapper vite build --mode staging", "NODE_ENV=production", "production", "also holds --mode staging"],
    ["-- npm run build --mode=staging", "", "production", "also holds --mode staging"],
    ["-- vite build --mode $STAGE", "", "development", "an unknown mode"],
    ["-- vite build --mode $STAGE", "NODE_ENV=production", "production", "an unknown mode"],
    ["-- vite build $FLAGS", "", "production", "known only to the shell"],
    ["-- turbo run build --filter=nothing", "", "production", "matches no package"],
    ["-- turbo run build --filter=nothing", "NODE_ENV=production", "production", "matches no package"],
    ["-- pnpm --unheard-of build stage", "", "production", "--unheard-of of pnpm may take a value"],
    ["-- next start -p $PORT", "", "production"],
  ]));

describe("with deployedModes", () => {
  const DEPLOYED = { deployedModes: ["staging", "production"] };
  const files = { "package.json": json({ workspaces: ["apps/*"], scripts: SCRIPTS, envtree: DEPLOYED }) };
  holds([
    ["-- next build", "", "production", "", files],
    ["-- turbo run build lint", "", "production", "", files],
    ["-- pnpm -r start", "", "production", "", files],
    ["-- npm run stage", "NODE_ENV=production", "staging", "", files],
    ["-- npm run e2e", "NODE_ENV=test", "test", "", files],
  ]);

  test.each([
    ["vite build --mode $STAGE", { NODE_ENV: "production" }, "an unknown mode, and a deployed mode is never guessed"],
    ["vite build --mode stagign", {}, 'there is no mode "stagign"'],
    ["turbo run build test", {}, "run in production and test"],
  ])("`%s` with %j stops, also where only development has a file", (command, env, message) => {
    const { envtree } = project({ ...withOptions(DEPLOYED), ".env.development": "DB=development" });
    expect(envtree(`-p DB -- ${command}`, { env })).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });

  test("a test runner without a file does not get the developer's", () => {
    const { envtree } = project({ ...withOptions(DEPLOYED), ".env.local": "DB=laptop" });
    expect(envtree("-p DB -- vitest")).toMatchObject({ stdout: "\n", stderr: "" });
  });
});

test.each([
  ["sh -c vite\tbuild&&gh-pages", {}],
  ["vite build", { NODE_ENV: "development", APP_ENV: "staging" }],
  ["other", { NODE_ENV: "production", DOTENV_CONFIG_MODE_VARIABLE: "APP_ENV" }],
])("without files, as in CI, `%s` with %j is silent", (command, env) => {
  const { stdout, stderr } = project({}).envtree(`-p DB -- ${command}`, { env: { ...env, DB: "shell" } });
  expect({ stdout, stderr }).toEqual({ stdout: "shell\n", stderr: "" });
});
