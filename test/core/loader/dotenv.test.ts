import path from "node:path";
import { expect, test } from "vitest";
import Default, { config, Dotenv, dotenvConfig, dotenvLoad, EnvtreeError, load, parse } from "../../../src/index";
import { dist, node } from "../../helpers/processes";
import { thrown, tree } from "../../helpers/tree";

test("has dotenv-mono's names", () => {
  expect([Default, dotenvLoad, dotenvConfig]).toEqual([Dotenv, load, config]);
  expect([Default.load, Default.config, Default.Dotenv]).toEqual([load, config, Dotenv]);
});

test("properties read dotenv-mono's defaults, and can be written", () => {
  const directory = tree({ ".env.server": "A=1" });
  const dotenv = new Dotenv(directory.options());
  const { cwd, debug, defaults, depth, encoding, expand, extension, override, path, quiet } = dotenv;
  expect({ cwd, debug, defaults, depth, encoding, expand, extension, override, path, quiet }).toEqual({
    cwd: directory.root,
    debug: false,
    defaults: ".env.defaults",
    depth: 4,
    encoding: "utf8",
    expand: true,
    extension: "",
    override: false,
    path: "",
    quiet: true,
  });
  dotenv.extension = ".server";
  dotenv.extension = undefined;
  dotenv.priorities = { ".env.top": 100 };
  expect(dotenv.priorities).toEqual({
    ".env.server.development.local": 75,
    ".env.server.local": 50,
    ".env.server.development": 25,
    ".env.server": 1,
    ".env.top": 100,
  });
  expect(dotenv.load().env).toEqual({ A: "1" });
  expect(thrown(() => Object.assign(dotenv, { depth: -1 })).code).toBe("INVALID_OPTION");
  dotenv.cwd = undefined;
  expect(dotenv.cwd).toBe(process.cwd());
});

test("loadFile gives load's env and touches nothing", () => {
  const directory = tree({ ".env": "A=${S}\nS=file\n", ".env.defaults": "D=1" });
  const processEnv = { S: "shell" };
  const dotenv = new Dotenv(directory.options({ processEnv })).loadFile();
  const env = { A: "shell", S: "shell", D: "1" };
  expect(dotenv).toMatchObject({ env, plain: "A=${S}\nS=file\n", config: { parsed: env } });
  expect(processEnv).toEqual({ S: "shell" });
  expect([dotenv.load().env, processEnv]).toEqual([env, env]);
});

test("loading again replaces what the instance set, and unload undoes it", () => {
  const directory = tree({ ".env": "A=1\nGONE=1\nP=${P}:x\nTAKEN=1\nNODE_ENV=test", ".env.test": "A=wrong" });
  const processEnv = { P: "/bin" };
  const dotenv = load(directory.options({ processEnv, override: true }));
  processEnv.TAKEN = "theirs";
  directory.write({ ".env": "A=2\nP=${P}:x" });
  dotenv.load();
  expect(processEnv).toEqual({ A: "2", P: "/bin:x", TAKEN: "theirs" });
  dotenv.unload();
  expect(processEnv).toEqual({ P: "/bin", TAKEN: "theirs" });
});

test("a second instance takes the first one's values for the shell", () => {
  const directory = tree({ ".env": "A=1", "other.env": "A=2" });
  const processEnv = {};
  load(directory.options({ processEnv }));
  expect(load(directory.options({ processEnv, path: "other.env" })).env.A).toBe("1");
});

test("a failed reload leaves the environment as it was", () => {
  const directory = tree({ ".env": "A=1" });
  const processEnv = {};
  const dotenv = load(directory.options({ processEnv }));
  directory.write({ ".env": "A=2\nB=${NEEDED:?}" });
  expect(thrown(() => dotenv.load())).toBeInstanceOf(EnvtreeError);
  expect([processEnv, dotenv.env]).toEqual([{ A: "1" }, { A: "1" }]);
});

test("no file is silent, but a missing path warns and sets config.error", () => {
  const directory = tree();
  const warnings = [];
  const onWarning = ({ code }) => warnings.push(code);
  expect(config(directory.options({ onWarning }))).toEqual({ parsed: {} });
  directory.write({ ".env": "A=1", "folder/": "" });
  expect(config(directory.options({ onWarning, path: "typo" }))).toMatchObject({ error: { code: "FILE_NOT_FOUND" } });
  expect(config(directory.options({ onWarning, path: "folder" })).parsed).toEqual({});
  expect(warnings).toEqual(["FILE_NOT_FOUND", "FILE_UNREADABLE"]);
});

test("find gives the best file, or what a matcher finds", () => {
  const directory = tree({ ".env": "", "app/": "" });
  const dotenv = new Dotenv(directory.options({ cwd: "app", path: "other" }));
  expect(dotenv.find()).toBe(directory.at(".env"));
  const matcher = (_, at) => ({ foundPath: at === directory.root ? at : null, foundDotenv: path.join(at, "x") });
  expect(dotenv.find(matcher)).toBe(directory.at("x"));
  expect(new Dotenv(tree().options()).find()).toBeNull();
});

test("parse reads text and bytes, and expands nothing", () => {
  expect(parse("A=${B}")).toEqual({ A: "${B}" });
  expect(new Dotenv().parse(Buffer.from("\ufeffA=é", "utf16le"))).toEqual({ A: "é" });
});

test("debug and the summary go to stderr", { tags: "built" }, () => {
  const directory = tree({ ".env": "A=1" });
  const preload = (env) => node(["-r", dist("load.js"), "-e", "0"], { cwd: directory.root, env });
  const summary = `envtree: 1 variable from ${directory.at(".env")}\n`;
  expect(preload({ DOTENV_CONFIG_QUIET: "false" })).toMatchObject({ stdout: "", stderr: summary });
  expect(preload({ DOTENV_CONFIG_DEBUG: "true" }).stderr).toContain(`A from ${directory.at(".env")}:1`);
});

test("keys named after Object's members pollute nothing", () => {
  const directory = tree({ ".env": "__proto__=x\nconstructor=c\nhasOwnProperty=h\nA=${constructor}" });
  const processEnv = {};
  const dotenv = load(directory.options({ processEnv })).save({ toString: "t" });
  expect(Object.entries(processEnv)).toEqual([
    ["constructor", "c"],
    ["hasOwnProperty", "h"],
    ["A", "c"],
  ]);
  expect(dotenv.env.toString).toBe("t");
  expect(Object.getPrototypeOf(dotenv.env)).toBe(Object.prototype);
  expect(thrown(() => dotenv.save(JSON.parse('{"__proto__":"x"}'))).code).toBe("INVALID_KEY");
});
