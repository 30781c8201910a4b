// The option `deployedModes`. A whole team's way from a laptop to production is in e2e/tools/staging.test.ts.
import { describe, expect, test } from "vitest";
import { check } from "../../../src/entries/schema";
import { sync } from "../../../src/entries/sync";
import { Dotenv, lookup, resolve } from "../../../src/index";
import { project } from "../../helpers/cli";
import { thrown, tree } from "../../helpers/tree";

const OPTIONS = { strategy: "cascade", deployedModes: ["staging", "production"] };
const filesWith = (options, more) => ({
  ".git/": "",
  "package.json": JSON.stringify({ envtree: { ...OPTIONS, ...options } }),
  ".env": "DB=dev\nPORT=1\n",
  ".env.local": "DB=laptop\nONLY_MINE=1\n",
  ".env.staging": "DB=staging\n",
  ".env.production": "DB=live\n",
  ...more,
});
const resolveIn = (processEnv, options, more) => resolve(tree(filesWith(options, more)).options({ processEnv }));

test.each([
  [{}, { DB: "laptop", ONLY_MINE: "1", PORT: "1" }],
  [{ NODE_ENV: "test" }, { DB: "dev", PORT: "1" }],
  [
    { NODE_ENV: "production", DOTENV_CONFIG_MODE: "staging" },
    { DB: "staging", PORT: "1" },
  ],
  [{ NODE_ENV: "production" }, { DB: "live", PORT: "1" }],
  [
    { NODE_ENV: "production", DOTENV_CONFIG_DEPLOYED_MODES: "[]" },
    { DB: "laptop", ONLY_MINE: "1", PORT: "1" },
  ],
])(".env.local is for development only: %j", (shell, env) => {
  expect(resolveIn(shell).env).toEqual(env);
});

test("a mode's own local file serves it, also under the winner strategy and an extension", () => {
  const shell = { NODE_ENV: "staging" };
  expect(resolveIn(shell, {}, { ".env.staging.local": "DB=mine" }).env.DB).toBe("mine");
  const files = { ".env.api.local": "DB=laptop", ".env.api": "DB=api" };
  expect(resolveIn(shell, { strategy: "winner", extension: "api" }, files).env.DB).toBe("api");
});

test.each([{ DOTENV_CONFIG_MODE: "stagign" }, { NODE_ENV: "qa" }])(
  "another mode is refused with the list: %j",
  (shell) => {
    expect(thrown(() => resolveIn(shell)).message).toContain("The modes are development, test, staging, production.");
  },
);

test("lookup and the reading of an option need no mode", () => {
  const { options, at } = tree(filesWith());
  expect(lookup(".env", options({ mode: "qa" }))).toEqual([at(".env")]);
  expect(["staging", "qa"].map((mode) => new Dotenv(options({ mode })).strict)).toEqual([true, false]);
});

test.each([["development"], ["a/b"], [3]])("the list cannot hold %j", (name) => {
  expect(thrown(() => resolveIn({}, { deployedModes: [name] })).code).toBe("INVALID_OPTION");
});

describe.each([
  ["ciphertext", `DB=encrypted:${"B".repeat(140)}`],
  ["a conflict", "<<<<<<< ours\nDB=a\n=======\nDB=b\n>>>>>>> theirs\n"],
  ["an unresolved reference", "DB=${HOST}/db"],
])("%s", (_, text) => {
  const files = { ".env.staging": text, ".env.test": text };

  test("stops a deployed mode only, unless strict is turned off", () => {
    expect(thrown(() => resolveIn({ NODE_ENV: "staging" }, {}, files)).message).toContain("staging is a deployed mode");
    expect(resolveIn({ NODE_ENV: "test" }, {}, files).diagnostics).not.toEqual([]);
    expect(resolveIn({ NODE_ENV: "staging" }, { strict: false }, files).diagnostics).not.toEqual([]);
  });

  test("fails check in that mode", () => {
    expect(check(tree(filesWith({}, files)).options({ mode: "staging" })).ok).toBe(false);
  });
});

test("a deployed mode is no fallback for the team's own variable", () => {
  const options = { modeVariable: "APP_ENV" };
  expect(thrown(() => resolveIn({ NODE_ENV: "production" }, options)).message).toMatch(
    /APP_ENV is not set.*set APP_ENV/,
  );
  expect(resolveIn({ NODE_ENV: "production", APP_ENV: "staging" }, options).env.DB).toBe("staging");
  expect(resolveIn({ NODE_ENV: "test" }, options).mode).toBe("test");
});

describe("an edit in a deployed mode", () => {
  const ONLY_SHARED = { ".git/": "", ".env": "DB=dev\n", "app/.env": "PORT=1\n", "app/.env.local": "PORT=2\n" };
  const inStaging = (directory, more) => directory.options({ ...OPTIONS, cwd: "app", mode: "staging", ...more });

  test("creates the mode's file beside the winning one", () => {
    const directory = tree(ONLY_SHARED);
    expect(new Dotenv(inStaging(directory)).save({ PORT: 80 }).env.PORT).toBe("80");
    expect(["app/.env", "app/.env.local", "app/.env.staging"].map(directory.read)).toEqual([
      "PORT=1\n",
      "PORT=2\n",
      "PORT=80\n",
    ]);
  });

  test("or beside the file that owns the key", () => {
    const directory = tree(ONLY_SHARED);
    new Dotenv(inStaging(directory)).save({ DB: "staging" }, { to: "owner" });
    expect([".env", ".env.staging"].map(directory.read)).toEqual(["DB=dev\n", "DB=staging\n"]);
  });

  test("removes nothing from a shared file, and changes one that is named", () => {
    const directory = tree(ONLY_SHARED);
    new Dotenv(inStaging(directory)).remove("PORT");
    expect(directory.read("app/.env")).toBe("PORT=1\n");
    new Dotenv(inStaging(directory, { path: ".env" })).save({ PORT: 3 });
    expect(directory.read("app/.env")).toBe("PORT=3\n");
  });

  test("warns where the new file hides the shared one", () => {
    const codes = [];
    const onWarning = ({ code }) => codes.push(code);
    new Dotenv(inStaging(tree(ONLY_SHARED), { strategy: "winner", onWarning })).save({ A: 1 });
    expect(codes).toEqual(["HIDES_FILE"]);
  });

  test("refuses a link to a shared file", () => {
    const directory = tree({ ...ONLY_SHARED, "app/.env.staging": { link: ".env" } });
    expect(thrown(() => new Dotenv(inStaging(directory)).save({ PORT: 80 })).code).toBe("FILE_PROTECTED");
  });

  test("is what sync makes too", async () => {
    const directory = tree(filesWith({}, { ".env.example": "DB=\nPORT=\nNEW=1\n" }));
    await sync(directory.options({ mode: "staging" }));
    expect([".env", ".env.local"].map(directory.read)).toEqual(["DB=dev\nPORT=1\n", "DB=laptop\nONLY_MINE=1\n"]);
    expect(resolve(directory.options({ mode: "staging" })).env).toEqual({ DB: "staging", PORT: "1", NEW: "1" });
  });
});

describe("the command", { tags: ["built"] }, () => {
  const SCRIPTS = { e2e: "vite build && playwright test" };
  const dbFor = (line, { env, options, files } = {}) => {
    const manifest = JSON.stringify({ scripts: SCRIPTS, envtree: { ...OPTIONS, ...options } });
    const { stdout, stderr } = project(filesWith({}, { "package.json": manifest, ...files })).envtree(`-p DB ${line}`, {
      env,
    });
    return stdout.trim() || stderr;
  };
  const APP_ENV = { modeVariable: "APP_ENV" };

  test.each([
    ["-- vite build", {}, /^live$/],
    ["-- vite build", { options: APP_ENV }, /APP_ENV is not set/],
    ["-- vite build --mode production", { options: APP_ENV }, /APP_ENV is not set/],
    ["-- vite build --mode staging", { options: APP_ENV, env: { NODE_ENV: "production" } }, /^staging$/],
    ["-- vite build --mode stagign", {}, /there is no mode "stagign"/],
    ["-- vitest bench", {}, /^dev$/],
    ["-- npm run e2e", {}, /run in production and development.*pass --mode/],
    ["--mode test -- npm run e2e", {}, /^dev$/],
    ["-e .env -c staging", {}, /^staging$/],
  ])("%s with %j", (line, given, expected) => {
    expect(dbFor(line, given)).toMatch(expected);
  });

  test("does not give a build the developer's file for want of one of its own", () => {
    const { envtree } = project({
      ".git/": "",
      "package.json": JSON.stringify({ envtree: OPTIONS }),
      ".env.local": "DB=laptop",
    });
    expect(envtree("-p DB -- next build").stdout).toBe("\n");
  });

  test("explain says why .env.local is skipped, and set writes the mode's file", () => {
    const { envtree, read } = project(filesWith());
    expect(envtree("explain --mode staging").stdout).toMatch(/\.env\.local .*skipped: for development only/);
    expect(envtree("set PORT=80 --mode staging --owner").status).toBe(0);
    expect([read(".env"), read(".env.staging")]).toEqual(["DB=dev\nPORT=1\n", "DB=staging\nPORT=80\n"]);
  });

  test.each(["scan --turbo", "find-leaks", "init", "check --mode staging,production"])(
    "%s tries modes of its own",
    (line) => {
      const manifest = JSON.stringify({
        name: "a",
        scripts: { build: "envtree -- next build" },
        envtree: { ...OPTIONS, ...APP_ENV },
      });
      const files = filesWith(
        {},
        { "package.json": manifest, "turbo.json": '{"tasks":{"build":{}}}', ".env.ci": "A=1" },
      );
      const { stdout, stderr } = project(files).envtree(line);
      expect(stdout + stderr).not.toMatch(/there is no mode|never guessed/);
    },
  );
});

test("check does not ask staging to load .env.local, and says why a key there is missing", () => {
  const { options } = tree({
    ".env.example": "A=\nB=",
    ".env.staging": "A=1",
    ".env.local": "B=1\nDEBUG_PANEL=1",
  });
  const { problems } = check(options({ deployedModes: ["staging"], mode: "staging", strategy: "cascade" }));
  expect(problems).toMatchObject([{ code: "MISSING_KEY", message: expect.stringContaining("for development only") }]);
});
