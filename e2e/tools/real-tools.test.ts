// One tree under each real tool, judged by what the page, the bundle or the process really holds.
// The root has HOST_X in a file for each mode. The app's .env has a reference to it, a `$` and an encrypted value.
//
// The rows marked `ci`, and the tests after the table, run everywhere. The other rows take too long for CI, and are skipped
// where CI=true. Compose, and the Node 24 that Nuxt, Expo and Wrangler need, come from conda-forge through micromamba.
// Without micromamba their rows are skipped, except in CI.
import { describe, expect, test } from "vitest";
import { recipe } from "../project";
import * as apps from "../real-tools/apps";
import { openPage, repositoryFor, rightValues, SERVER_SECRET } from "../real-tools/repository";
import { onPath } from "../servers";

const ci = true;
const follows = true;
const DEV = "development";
const BUILT = "production";
const AT = "--host 127.0.0.1 --port $PORT";
const DIST = "node ../../serve-files.mjs dist";
const CUT = "http://development.example/x pa server-secret";

// No browser opens Next's dev server: that would make it ask the registry for updates.
const NEXT_DEV = { mode: DEV, serve: "next dev -H 127.0.0.1", sides: ["html"] };
const AS_NX_STARTS_IT = "NX_LOAD_DOT_ENV_FILES=true NX_WORKSPACE_ROOT=../.. REF=http:///x PW=pa";
const ROUTER_BUILD = { mode: BUILT, serve: "envtree -- react-router-serve build/server/index.js" };
const KIT_BUILD = { mode: BUILT, serve: "NODE_ENV=production envtree -- node build" };
const NUXT_SERVER = "NODE_ENV=production envtree -- node .output/server/index.mjs";
const WRANGLER_DEV = "wrangler dev --ip 127.0.0.1 --port $PORT --inspector-port 0";
const COMPOSE_CONFIG = "docker-compose config --format json | node show.cjs";
const BUNFIG = recipe("[test]");

/**
 * A row runs `run` to its end, and then starts `serve`. Without `serve`, `run` must print the values.
 * - `adapter`: how the app's own config or source calls envtree, if it does
 * - `follows`: the server must go on to show an edit of the root's file
 * - `wrong`: what a set-up gives that cannot be made right. `check` must warn about these rows, and about no other.
 */
const TABLE = [
  [
    apps.vite,
    { ci, mode: DEV, adapter: "plugin", serve: `vite ${AT}` },
    { ci, mode: DEV, serve: `envtree -- vite ${AT}` },
    { ci, mode: BUILT, adapter: "plugin", run: "vite build", serve: DIST },
    { ci, mode: BUILT, run: "envtree -- vite build", serve: DIST },
    { ci, mode: "test", run: "envtree -- vite build --mode test", serve: DIST },
    { ci, mode: "test", adapter: "plugin", run: "vitest run" },
    { ci, mode: "test", run: "envtree -- vitest run" },
  ],
  [
    apps.next,
    { ...NEXT_DEV, adapter: "withEnvtree", follows },
    { ...NEXT_DEV, adapter: "withEnvtree", serve: `envtree -- ${NEXT_DEV.serve}` },
    { ...NEXT_DEV, serve: `envtree -- ${NEXT_DEV.serve}`, wrong: CUT },
    { ...NEXT_DEV, adapter: "withEnvtree", serve: `${AS_NX_STARTS_IT} ${NEXT_DEV.serve}`, follows },
    { mode: BUILT, adapter: "withEnvtree", run: "next build", serve: "next start -H 127.0.0.1" },
    { ci, mode: BUILT, run: "envtree -- next build", serve: "envtree -- next start -H 127.0.0.1" },
  ],
  [
    apps.reactRouter,
    { ci, mode: DEV, adapter: "plugin first", serve: `react-router dev ${AT}`, follows },
    { ci, mode: DEV, adapter: "plugin last", serve: `react-router dev ${AT}` },
    { mode: DEV, serve: `envtree -- react-router dev ${AT}` },
    { ...ROUTER_BUILD, adapter: "plugin first", run: "react-router build" },
    { ...ROUTER_BUILD, adapter: "plugin last", run: "react-router build" },
    { ...ROUTER_BUILD, run: "envtree -- react-router build" },
  ],
  [
    apps.svelteKit,
    { mode: DEV, adapter: "plugin first", serve: `vite dev ${AT}` },
    { ci, mode: DEV, adapter: "plugin last", serve: `vite dev ${AT}`, follows },
    { mode: DEV, serve: `envtree -- vite dev ${AT}` },
    { ...KIT_BUILD, adapter: "plugin first", run: "vite build" },
    { ...KIT_BUILD, ci, adapter: "plugin last", run: "vite build" },
    { ...KIT_BUILD, run: "envtree -- vite build" },
  ],
  [
    apps.astro,
    { ci, mode: DEV, adapter: "plugin", serve: `astro dev ${AT}`, follows },
    { mode: DEV, serve: `envtree -- astro dev ${AT}` },
    { mode: BUILT, adapter: "plugin", run: "astro build", serve: DIST },
    { mode: BUILT, run: "envtree -- astro build", serve: DIST },
  ],
  [
    apps.nuxt,
    { mode: DEV, adapter: "config", serve: `nuxt dev ${AT}` },
    { mode: DEV, serve: `envtree -- nuxt dev ${AT}` },
    { mode: BUILT, adapter: "config", run: "nuxt build", serve: NUXT_SERVER },
    { mode: BUILT, run: "envtree -- nuxt build", serve: "envtree -- nuxt preview" },
  ],
  [
    apps.expo,
    { mode: DEV, adapter: "config", run: "expo export --platform web --dev", serve: DIST },
    { mode: DEV, run: "envtree -- expo export --platform web --dev", serve: DIST },
    { mode: BUILT, adapter: "config", run: "expo export --platform web", serve: DIST },
    { mode: BUILT, run: "envtree -- expo export --platform web", serve: DIST },
  ],
  [
    apps.node,
    { ci, mode: DEV, adapter: "import", run: "node --env-file=.env app.mjs" },
    { ci, mode: BUILT, adapter: "import", run: "NODE_ENV=production node --env-file-if-exists .env app.mjs" },
  ],
  [
    apps.bun,
    { ci, mode: DEV, adapter: "import", run: "bun app.mjs" },
    { ci, mode: BUILT, adapter: "import", run: "NODE_ENV=production bun --env-file=.env app.mjs" },
    { ci, mode: DEV, run: "envtree -- bun app.mjs" },
    { ci, mode: "test", run: "envtree -- bun test" },
    { ci, mode: DEV, files: { "bunfig.toml": BUNFIG }, run: "bun run app.mjs" },
    { ci, mode: "test", files: { "bunfig.toml": BUNFIG }, run: "bun test" },
    { ci, files: { "bunfig.toml": BUNFIG.split("[test]")[0] }, run: "bun test", wrong: "http:///x pa encrypted:" },
  ],
  [
    apps.nx,
    { ci, mode: DEV, adapter: "import", run: "cd ../.. && nx run app:show" },
    { ci, mode: BUILT, run: "cd ../.. && NODE_ENV=production nx run app:wrapped" },
    { ci, mode: DEV, run: "cd ../.. && envtree --nested -- nx run app:wrapped" },
    { ci, mode: DEV, run: "envtree -- nx run app:show" },
  ],
  [
    apps.wrangler,
    { mode: DEV, run: recipe(".dev.vars").split(" && ")[0], serve: WRANGLER_DEV },
    { serve: `envtree -- ${WRANGLER_DEV}`, wrong: "http:///x pa encrypted:" },
  ],
  [
    apps.compose,
    { ci, mode: DEV, run: `${recipe("--format dotenv").trim()} && ${COMPOSE_CONFIG}` },
    { ci, run: `envtree print --format docker > .env.compose && ${COMPOSE_CONFIG}`, wrong: CUT },
  ],
];

describe.each(TABLE.map(([app, ...rows]) => [app.name, app, rows]))("%s", (_, app, rows) => {
  for (const row of rows) {
    const commands = [row.run, row.serve].filter(Boolean).join(", then ");
    const outcome = row.wrong ? "goes wrong, and check says so" : `gives the values of ${row.mode}`;
    const name = `${commands}${row.adapter ? ` (${row.adapter})` : ""} ${outcome}`;
    const isSkipped = process.env.CI === "true" ? !row.ci : app.programs && !onPath("micromamba");
    test.skipIf(isSkipped)(name, () => tryRow(app, row));
  }
});

async function tryRow(app, { mode, adapter, files, run, serve, wrong, follows, sides = app.sides }) {
  const repository = repositoryFor(app, { adapter, files, scripts: { build: run, start: serve } });
  const { problems } = JSON.parse(repository.shell("envtree check --json || true"));
  expect(problems.filter(({ code }) => code === "TOOL_SETUP")).toHaveLength(wrong ? 1 : 0);

  // An encrypted text differs from run to run.
  const expectOnServer = (text) => expect(text.replace(/(?<=encrypted:).*/, "")).toBe(wrong ?? rightValues(mode));
  const output = run && repository.shell(run);
  if (!serve) return expectOnServer(/(?<=got ).*/.exec(output)?.[0] ?? output);

  const server = await repository.serve(serve);
  if (sides?.includes("html")) await server.serves(`>${wrong ?? rightValues(mode)}<`);
  else {
    const textOf = await openPage(server.url);
    if (sides?.includes("server") ?? true) expectOnServer(await textOf("server"));
    if (sides?.includes("browser") ?? true) expect(await textOf("browser")).toBe(rightValues(mode, "browser-secret"));
  }
  if (run && app.browserFiles) {
    const scriptsHolding = (text) =>
      repository.filesHolding(app.browserFiles, text).filter((file) => /\.js$/.test(file));
    expect(scriptsHolding(SERVER_SECRET)).toEqual([]);
  }
  if (!follows) return;
  repository.write({ "../../.env.development": "HOST_X=edited.example" });
  await server.serves(`>${rightValues("edited")}<`);
}

test("Nx under the wrapper alone cuts a value of the root's file, and check says so", () => {
  const root = { name: "root", workspaces: ["apps/*"], scripts: { show: "envtree -- nx run app:show" } };
  const files = { "../../package.json": JSON.stringify(root), "../../.env": "PW='pa$word'" };
  const { shell, write } = repositoryFor(apps.nx, { files });
  write({ ".env": "REF=a\nSECRET=b" });
  const line = `cd ../.. && ${root.scripts.show.replace("--", "--strategy cascade --")}`;
  expect(shell(line)).toContain("got a pa b");
  expect(shell("cd ../.. && envtree check --strategy cascade || true")).toMatch(/Nx reads .* the value of PW/);
});

describe("the Vite plugin", () => {
  const configWith = (plugins, more = "") =>
    `import { envtree } from "envtree/vite"; export default { plugins: [${plugins}], ${more} };`;
  const builtWith = (files, command = "vite build") => {
    const main = "console.log(import.meta.env, `is ${import.meta.env.PROD ? 'production' : 'development'}`);";
    const { shell, filesHolding } = repositoryFor(apps.vite, { files: { "main.js": main, ...files } });
    shell(command);
    return (text) => filesHolding("dist", text).length > 0;
  };

  test("takes the envDir of a later plugin", () => {
    const later = '{ name: "later", enforce: "post", config: () => ({ envDir: "../conf" }) }';
    const holds = builtWith({
      "vite.config.js": configWith(`envtree(), ${later}`),
      "../conf/.env": "VITE_A=${HOST_X}/a",
    });
    expect(["production.example/a", "VITE_PW"].map(holds)).toEqual([true, false]);
  });

  test.each([
    ["the plugin", "envtree()", "vite build"],
    ["the plugin with override", "envtree({ override: true })", "vite build"],
    ["the wrapper", "", "envtree -- vite build"],
  ])("and the wrapper keep a root file's NODE_ENV from a build: %s", (_, plugin, command) => {
    const holds = builtWith({ "vite.config.js": configWith(plugin), "../../.env": "NODE_ENV=development" }, command);
    expect(["is production", "is development"].map(holds)).toEqual([true, false]);
  });

  test("with scoped, builds in only the app's keys of an envDir at the root", () => {
    const holds = builtWith({
      "vite.config.js": configWith("envtree({ scoped: true })", 'envDir: "../.."'),
      "../../.env": "VITE_MINE=1\nVITE_THEIRS=1",
      ".env.example": "VITE_MINE=",
    });
    expect(["VITE_MINE", "VITE_THEIRS"].map(holds)).toEqual([true, false]);
  });

  const printing = (name) =>
    `import { test } from "vitest";
    test("env", () => console.log("${name}:", process.env.PW, import.meta.env.VITE_NAME, process.env.THEIRS));`;

  test("follows Vitest's root", () => {
    const files = { "../../vitest.config.mjs": configWith("envtree()", 'test: { root: "apps/app" }') };
    expect(repositoryFor(apps.vite, { files }).shell("cd ../.. && vitest run")).toContain(`got ${rightValues("test")}`);
  });

  test.each([
    ["with the plugin at the root too", "envtree()", {}, "root"],
    ["without it", "", {}, "root"],
    ["and only their own keys under scoped", "envtree()", { DOTENV_CONFIG_SCOPED: "true" }, "undefined"],
  ])("gives Vitest's projects their own values, %s", (_, plugin, env, theirs) => {
    const project = (name) => ({
      [`../${name}/vite.config.mjs`]: configWith("envtree()"),
      [`../${name}/package.json`]: JSON.stringify({ name }),
      [`../${name}/.env`]: `VITE_NAME=${name}\nPW='${name}$word'`,
      [`../${name}/.env.example`]: "PW=",
      [`../${name}/env.test.mjs`]: printing(name),
    });
    const files = {
      ...project("one"),
      ...project("two"),
      "../../.env": "VITE_NAME=root\nTHEIRS=root",
      "../../vitest.config.mjs": configWith(plugin, 'test: { projects: ["apps/one", "apps/two"] }'),
    };
    const output = repositoryFor(apps.vite, { files }).shell("cd ../.. && vitest run", env);
    expect(output.match(/^(?:one|two): .*/gm).sort()).toEqual([
      `one: one$word one ${theirs}`,
      `two: two$word two ${theirs}`,
    ]);
  });
});
