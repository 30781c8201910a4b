// The plugin's hooks, called as Vite calls them. The real Vite and its frameworks are in e2e/.
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { envtree } from "../../../src/entries/vite";
import { tree } from "../../helpers/tree";

const BUILD = { mode: "production" };

/** `between` stands for the other plugins' `config` hooks, and gives what they change in the config. */
function configure(options, config, between = () => {}) {
  const plugin = envtree(options);
  plugin.apply(config, BUILD);
  const final = { ...config, ...between() };
  const returned = plugin.config.handler(final, BUILD);
  return { ...final, ...returned };
}

const { argv } = process;

afterEach(() => {
  process.argv = argv;
  vi.restoreAllMocks();
  configure({}, { envDir: false });
  vi.unstubAllEnvs();
  expect(process.env.VITE_FROM).toBeUndefined();
});

test.each([
  ["the mode's file over .env.local", {}, {}, ".env.production"],
  ["the option's mode", { mode: "staging" }, {}, ".env.staging.local"],
  ["the extension's files", { extension: "web" }, {}, ".env.web.production"],
  ["Vite's order beside other priorities", { priorities: { ".env.ci": 10 } }, {}, ".env.production"],
  ["a priority that the user gives the mode's file", { priorities: { ".env.production": 25 } }, {}, ".env.local"],
  ["no .env.local in a deployed mode", { deployedModes: ["qa"], mode: "qa" }, {}, undefined],
  ["nothing with envDir: false", {}, { envDir: false }, undefined],
  ["nothing with envFile: false", {}, { envFile: false }, undefined],
  ["a path in spite of envDir: false", { path: ".env.local" }, { envDir: false }, ".env.local"],
])("it takes %s", (_, options, config, file) => {
  const names = ["local", "production", "staging", "staging.local", "web.local", "web.production"];
  const { root } = tree(Object.fromEntries(names.map((name) => [`.env.${name}`, `VITE_FROM=.env.${name}`])));
  configure(options, { root, ...config });
  expect(process.env.VITE_FROM).toBe(file);
});

test("under deployedModes, .env.local overrides .env.development, as in every other load", () => {
  const { root } = tree({ ".env.local": "VITE_FROM=local", ".env.development": "VITE_FROM=development" });
  configure({ deployedModes: ["production"], mode: "development" }, { root });
  expect(process.env.VITE_FROM).toBe("local");
});

test.each([
  ["turned off if it would add production's keys to staging", "VITE_LIVE=1", false],
  ["left on if staging has each of those keys", "VITE_FROM=production", undefined],
])("Vite's own loader is %s", (_, production, envDir) => {
  const { root } = tree({ ".env.staging": "VITE_FROM=staging", ".env.production": production });
  expect(configure({ mode: "staging" }, { root }).envDir).toBe(envDir);
});

test("production's keys that a framework has copied leave a staging build, and a value that it has set stays", () => {
  const production = "VITE_COPIED=live\nVITE_EXPANDED=${VITE_COPIED}/x\nVITE_OWN=live";
  const { root } = tree({ ".env.staging": "VITE_FROM=staging", ".env.production": production });
  const set = { VITE_COPIED: "live", VITE_EXPANDED: "live/x", VITE_OWN: "computed" };
  const { envDir } = configure({ mode: "staging" }, { root }, () => {
    for (const [key, value] of Object.entries(set)) vi.stubEnv(key, value);
  });
  expect([envDir, ...Object.keys(set).map((key) => process.env[key])]).toEqual([
    false,
    undefined,
    undefined,
    "computed",
  ]);
});

const MODE_FILES = { ".env.development": "VITE_FROM=development", ".env.production": "VITE_FROM=production\nLIVE=1" };
const SVELTE_KIT = { env: {}, plugins: [{ name: "vite-plugin-sveltekit-setup" }] };

/** What the plugin says in a SvelteKit app. */
function saidInSvelteKit(options, files) {
  const error = vi.spyOn(console, "error").mockImplementation(() => {});
  const plugin = envtree(options);
  plugin.config.handler({ root: tree(files).root }, BUILD);
  plugin.configResolved(SVELTE_KIT);
  return error.mock.calls.flat();
}

test("each file that a framework reads in spite of the plugin is named, with its keys", () => {
  const files = { ...MODE_FILES, ".env.staging": "VITE_FROM=staging", ".env.local": "LAPTOP=1" };
  expect(saidInSvelteKit({ deployedModes: ["staging"], mode: "staging" }, files)).toEqual([
    expect.stringMatching(/\.env\.production is not for this mode.* get LIVE\. Move /),
    expect.stringMatching(/\.env\.local is not for this mode.* get LAPTOP\. Rename /),
  ]);
});

test.each([
  ["/r/node_modules/.bin/svelte-kit sync", "development"],
  ["/r/node_modules/@sveltejs/kit/svelte-kit.js sync", "development"],
  ["/r/node_modules/svelte-check/bin/svelte-check", "development"],
  ["C:\\r\\node_modules\\astro\\astro.js check", "development"],
  ["/r/node_modules/@react-router/dev/bin.js typegen", "development"],
  ["/r/node_modules/next/dist/bin/next typegen", "development"],
  ["/r/node_modules/.bin/astro build", "production"],
  ["/svelte-kit/node_modules/vite/bin/vite.js build", "production"],
  ["/r/next/build.js check", "production"],
])("under deployedModes, %s gets %s", (command, mode) => {
  process.argv = ["node", ...command.split(" ")];
  const said = saidInSvelteKit({ deployedModes: ["production"] }, MODE_FILES);
  expect([process.env.VITE_FROM, said]).toEqual([mode, []]);
});

test("a type generator needs no named mode, follows one, and has its own without deployedModes", () => {
  process.argv = ["node", "/r/node_modules/.bin/svelte-kit", "sync"];
  const modeWith = (options) => {
    configure({ modeVariable: "APP_ENV", ...options }, { root: tree(MODE_FILES).root });
    return process.env.VITE_FROM;
  };
  expect(modeWith({})).toBe("production");
  expect(modeWith({ deployedModes: ["production"] })).toBe("development");
  vi.stubEnv("APP_ENV", "production");
  expect(modeWith({ deployedModes: ["production"] })).toBe("production");
});

test("a later plugin's envDir counts, and the first directory leaves no value and no warning", () => {
  const { at } = tree({ "app/.env": "VITE_FROM=app\nONLY_APP=${UNSET:?}", "conf/.env": "VITE_FROM=conf" });
  let seen;
  configure({ strict: true }, { root: at("app") }, () => {
    seen = process.env.VITE_FROM;
    return { envDir: "../conf" };
  });
  expect([seen, process.env.VITE_FROM, process.env.ONLY_APP]).toEqual(["app", "conf", undefined]);
});

test("a later plugin's envDir: false takes the values back", () => {
  configure({}, { root: tree({ ".env": "VITE_FROM=app" }).root, configFile: false }, () => ({ envDir: false }));
  expect(process.env.VITE_FROM).toBeUndefined();
});

test("a framework's second Vite, which reads no files, leaves the values of the first", () => {
  const { root } = tree({ ".env": "VITE_FROM=app" });
  configure({}, { root });
  configure({}, { root, configFile: false, envFile: false });
  expect(process.env.VITE_FROM).toBe("app");
});

test("a copy of Vite's own reading gives way, and a value that a plugin chose does not", () => {
  const { root } = tree({ "conf/.env": "COPIED='pa$word'\nCHOSEN=file" });
  configure({}, { root }, () => {
    vi.stubEnv("COPIED", "pa");
    vi.stubEnv("CHOSEN", "plugin");
    return { envDir: "conf" };
  });
  expect([process.env.COPIED, process.env.CHOSEN]).toEqual(["pa$word", "plugin"]);
});

test("a file's NODE_ENV is never written, even with override", () => {
  vi.stubEnv("NODE_ENV", "production");
  const { test } = configure({ override: true }, { root: tree({ ".env": "NODE_ENV=development\nA=1" }).root });
  expect([process.env.NODE_ENV, test.env]).toEqual(["production", { A: "1" }]);
});

test.each(["..", "../env"])(
  "with scoped, the envDir %s gives only the app's keys, and Vite does not read it",
  (directory) => {
    const { at } = tree({
      ".git/": "",
      [path.join("app", directory, ".env")]: "VITE_FROM=root\nVITE_OTHER=root",
      "app/package.json": "{}",
      "app/.env.example": "VITE_FROM=",
    });
    const { envDir } = configure({ scoped: true }, { root: at("app"), envDir: directory });
    expect([process.env.VITE_FROM, process.env.VITE_OTHER, envDir]).toEqual(["root", undefined, false]);
  },
);

test("processEnv is the shell, and gets the values in place of process.env", () => {
  const { root } = tree({ ".env": "VITE_FROM=${WHO}" });
  const processEnv = { WHO: "mine" };
  configure({ processEnv }, { root });
  expect([processEnv.VITE_FROM, process.env.VITE_FROM]).toEqual(["mine", undefined]);
});
