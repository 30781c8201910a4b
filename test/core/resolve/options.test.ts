import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { fromArguments, resolveSettings, variableFor } from "../../../src/core/resolve/options/settings";
import { OPTION_NAMES, OPTIONS } from "../../../src/core/resolve/options/table";
import { Dotenv, lookup, resolve } from "../../../src/index";
import { dist, node } from "../../helpers/processes";
import { thrown, tree } from "../../helpers/tree";

const manifest = (envtree) => JSON.stringify({ envtree });

const [APP, A, B] = ["/srv/app", "/a.env", "/b.env"].map((file) => path.resolve(file));

/** For each option: as text, and the value that it means. */
const SAMPLES = {
  cwd: [APP, APP],
  path: [JSON.stringify([A, B]), [A, B]],
  ifExists: ["true", true],
  example: [A, A],
  keysFile: [B, B],
  nested: ["1", true],
  scoped: ["on", true],
  secretStores: ["op, vault", ["op", "vault"]],
  mainWorktree: ["yes", true],
  strategy: ["cascade", "cascade"],
  mode: [" staging ", "staging"],
  modeVariable: ["APP_ENV", "APP_ENV"],
  deployedModes: ["staging, production", ["staging", "production"]],
  extension: [".server.", "server"],
  priorities: ['{".env.ci":9}', { ".env.ci": 9 }],
  defaults: ["off", false],
  depth: ["2", 2],
  rootDir: [APP, APP],
  rootFiles: ["go.mod, .hg", ["go.mod", ".hg"]],
  expand: ["all", "all"],
  override: ["YES", true],
  encoding: ["gbk", "gbk"],
  strict: ["1", true],
  debug: ["On", true],
  quiet: ["no", false],
};

test.each(OPTION_NAMES.filter((name) => OPTIONS[name].flag))("%s comes through all four sources", (name) => {
  const [text, value] = SAMPLES[name];
  const directory = tree({ "app/package.json": manifest({ [name]: value }) });
  const cwd = name === "cwd" ? undefined : directory.root;
  const variable = variableFor(name);
  expect(resolveSettings({ cwd, processEnv: {}, [name]: value })[name]).toEqual(value);
  expect(fromArguments([`${variable.toLowerCase()}=${text}`])[name]).toEqual(value);
  expect(resolveSettings({ cwd, processEnv: { [variable]: text } })[name]).toEqual(value);
  if (cwd) expect(resolveSettings(directory.options({ cwd: "app" }))[name]).toEqual(value);
});

test.each([
  ["express:*", true],
  [2, true],
  ["off", false],
  [0, false],
])("debug takes %j as dotenv does", (debug, expected) => {
  expect(resolveSettings({ processEnv: {}, debug }).debug).toBe(expected);
});

test("ifExists passes over a missing path, and the error without it names the option", () => {
  const { options } = tree({ ".env": "WALK=1\n", "b.env": "B=1\n", "link.env": { link: "gone" } });
  const lenient = (path) => resolve(options({ path, ifExists: true, strict: true })).env;
  expect([lenient(["a.env", "link.env", "b.env"]), lenient("a.env")]).toEqual([{ B: "1" }, {}]);
  expect(resolve(options({ path: "a.env" })).diagnostics[0].message).toContain("ifExists");
});

test("an argument beats a variable, which beats package.json", { tags: "built" }, () => {
  const modes = Object.fromEntries(["a", "v", "p"].map((mode) => [`.env.${mode}`, `FROM=${mode}`]));
  const directory = tree({ ...modes, "package.json": manifest({ mode: "p" }) });
  const from = (env, ...args) =>
    node(["-r", dist("load.js"), "-p", "process.env.FROM", ...args], { cwd: directory.root, env }).stdout.trim();
  expect(from({ DOTENV_CONFIG_MODE: "v" }, "dotenv_config_mode=a", "dotenv_config_other=1")).toBe("a");
  expect(from({ DOTENV_CONFIG_MODE: "v", NODE_ENV: "a" })).toBe("v");
  expect(from({ DOTENV_CONFIG_MODE: "" })).toBe("p");
  expect(resolve(directory.options({ mode: "a", processEnv: { DOTENV_CONFIG_MODE: "v" } })).env.FROM).toBe("a");
});

test("paths in package.json count from that file", { tags: "built" }, () => {
  const directory = tree({
    "package.json": `\ufeff${manifest({ path: "config/shared.env" })}`,
    "config/shared.env": "A=1",
    "app/package.json": '{"dependencies":{"envtree":"*"}}',
  });
  expect(resolve(directory.options({ cwd: "app" })).env).toEqual({ A: "1" });
  directory.write({ "package.json": manifest({ cwd: "config" }), "config/.env": "A=2" });
  expect(node(["-r", dist("load.js"), "-p", "process.env.A"], { cwd: directory.at("app") }).stdout).toBe("2\n");
});

test("a broken package.json warns only if it mentions envtree", () => {
  const directory = tree({ "package.json": '{"envtree": {,}}', "app/package.json": "{oops" });
  const { diagnostics } = resolve(directory.options({ cwd: "app" }));
  expect(diagnostics).toMatchObject([{ code: "INVALID_PACKAGE_JSON", file: directory.at("package.json") }]);
});

test("path takes a URL and ~", { tags: "built" }, () => {
  const directory = tree({ "a.env": "A=1", "app/": "" });
  expect(resolve(directory.options({ path: pathToFileURL(directory.at("a.env")) })).env).toEqual({ A: "1" });
  const env = { HOME: directory.root, DOTENV_CONFIG_PATH: "~/a.env" };
  expect(node(["-r", dist("load.js"), "-p", "process.env.A"], { cwd: directory.at("app"), env }).stdout).toBe("1\n");
});

test("the mode comes from modeVariable, and an empty one is unset", () => {
  const modeOf = (options) => resolve(tree().options(options)).mode;
  expect(modeOf({ modeVariable: "APP_ENV", processEnv: { APP_ENV: "qa", NODE_ENV: "test" } })).toBe("qa");
  expect(modeOf({ processEnv: { NODE_ENV: " " } })).toBe("development");
});

test.each([
  [{ depth: 0 }, '"depth" (set in the call)'],
  [{ depth: 1.5 }, '"depth"'],
  [{ strategy: "all" }, "winner, directory or cascade"],
  [{ override: "maybe" }, "true or false"],
  [{ priorities: { ".env": "high" } }, '"priorities"'],
  [{ encoding: "klingon" }, '"encoding"'],
  [{ path: new URL("https://example.com/.env") }, '"path"'],
  [{ rootCallback: "x" }, "a function"],
  [{ stratgy: "cascade" }, 'no option "stratgy"'],
  [{ processEnv: { NODE_ENV: "../x" } }, '"mode" (set in NODE_ENV)'],
  [{ processEnv: { DOTENV_CONFIG_ROOT_FILES: '["a",1]' } }, "DOTENV_CONFIG_ROOT_FILES"],
])("%j is refused", (options, message) => {
  const error = thrown(() => resolve(tree().options(options)));
  expect(error).toMatchObject({ name: "EnvtreeError", code: "INVALID_OPTION" });
  expect(error.message).toContain(message);
});

test("a wrong option in package.json names that file", () => {
  const directory = tree({ "package.json": manifest({ depth: "deep" }) });
  expect(thrown(() => resolve(directory.options())).message).toContain(directory.at("package.json"));
});

test("dotenv's own options are accepted", () => {
  expect(resolve(tree({ ".env": "A=1" }).options({ fast: true, debug: undefined })).env).toEqual({ A: "1" });
});

test("a NODE_ENV that can name no file stops a load, but not lookup or the reading of an option", () => {
  const { at, options } = tree({ ".env": "A=1" });
  const given = options({ processEnv: { NODE_ENV: "feature/x" } });
  expect(lookup(".env", given)).toEqual([at(".env")]);
  const dotenv = new Dotenv(given);
  expect([dotenv.override, dotenv.priorities[".env"]]).toEqual([false, 1]);
  expect(thrown(() => dotenv.load()).message).toContain("set in NODE_ENV");
});
