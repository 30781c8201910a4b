// A sync must change no committed file, take no value from a program, and leave no new file for git to pick up.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { resolve } from "../../../src/core/resolve/resolve";
import { check, typedEnv } from "../../../src/entries/schema";
import { encrypt } from "../../../src/entries/secrets";
import { sync } from "../../../src/entries/sync";
import { project } from "../../helpers/cli";

/** A repository that tracks `files`, and has `own` beside them. */
function repository(files, own = {}) {
  const directory = project(files);
  const git = (...args) => execFileSync("git", args, { cwd: directory.root, encoding: "utf8", stdio: "pipe" });
  git("init");
  git("add", "--force", ".");
  directory.write(own);
  const warnings = [];
  const run = (more = {}) => sync(directory.options({ ...more, onWarning: (warning) => warnings.push(warning) }));
  const names = (output) => output.split("\n").filter(Boolean);
  return {
    ...directory,
    git,
    run,
    warnings,
    modified: () => names(git("diff", "--name-only")),
    unignored: () => names(git("ls-files", "--others", "--exclude-standard")),
  };
}

const IGNORE = { ".gitignore": "*.local\n" };
const NEEDS_B = { "app.js": "if (!process.env.B) throw new Error();" };
const TRACKED = { ...IGNORE, ...NEEDS_B, ".env.example": "A=placeholder\nB=2\n", ".env": "A=1\n" };
const configured = (envtree) => ({ "package.json": JSON.stringify({ envtree }) });

describe("a tracked target", () => {
  test.each([
    ["from its example", {}, {}],
    ["from another file", {}, { from: ".env.example" }],
    ["in a workspace", { "package.json": "{}" }, { workspace: true }],
    ["when package.json names it as the file to load", configured({ path: ".env" }), {}],
    ["when no file may be made", {}, { strategy: "directory", create: false }],
  ])("is left alone %s, and sync says what it lacks", async (_, files, options) => {
    const { run, warnings, modified, list } = repository({ ...TRACKED, ...files });
    expect(await run(options)).toMatchObject({ changed: false, files: [{ added: [], lacking: ["B"] }] });
    expect(warnings).toMatchObject([{ code: "TRACKED_TARGET", message: expect.stringContaining("It lacks B.") }]);
    expect([modified(), list().includes(".env.local")]).toEqual([[], false]);
  });

  test.each([".env", ".env.development"])("such as %s is not hidden by a copy of .env.local.example", async (name) => {
    const { run, options, warnings, list } = repository({ ...IGNORE, ".env.local.example": "B=2\n", [name]: "A=1\n" });
    expect(await run()).toMatchObject({ changed: false, files: [{ lacking: ["B"] }] });
    expect(warnings).toMatchObject([{ code: "TRACKED_TARGET", message: expect.stringContaining('"directory"') }]);
    expect([list().includes(".env.local"), resolve(options()).env.A]).toEqual([false, "1"]);
    await run({ strategy: "directory" });
    expect(resolve(options({ strategy: "directory" })).env).toEqual({ A: "1", B: "2" });
  });

  test("is left alone where git cannot say that it is tracked, and an ignored file is still synced", async () => {
    const { run, write, read, warnings } = repository(TRACKED);
    write({ ".git/index": "damaged" });
    await run();
    expect(read()).toBe("A=1\n");
    expect(warnings).toMatchObject([{ message: expect.stringMatching(/may be tracked.*It lacks B\..*git failed/) }]);
    write({ ".gitignore": ".env\n" });
    await run();
    expect(read()).toBe("A=1\nB=2\n");
  });

  test("is none in a .git directory that holds no repository", async () => {
    const { options, read } = project({ ...TRACKED, ".git/": "" });
    await sync(options());
    expect(read()).toBe("A=1\nB=2\n");
  });

  test.each([[{ file: ".env" }], [{ path: ".env" }]])("is changed when it is named: %j", async (options) => {
    const { run, read } = repository(TRACKED);
    await run(options);
    expect(read()).toBe("A=1\nB=2\n");
  });

  test("is changed when it is encrypted", async () => {
    const { run, options, warnings } = repository(TRACKED);
    encrypt(options({ path: ".env" }));
    await run();
    expect([resolve(options()).env.B, warnings]).toEqual(["2", []]);
  });

  test("is not pruned, is not made again once deleted, and does not drop --apply in silence", async () => {
    const { run, read, at, list } = repository({ ...TRACKED, ".env": "A=1\nB=2\nOLD=3\n", "ci.env": "A=9\n" });
    await run({ prune: true });
    await expect(run({ apply: "ci.env" })).rejects.toMatchObject({ code: "FILE_PROTECTED" });
    expect(read()).toBe("A=1\nB=2\nOLD=3\n");
    fs.rmSync(at(".env"));
    await run();
    expect(list()).not.toContain(".env");
  });

  test.each(["directory", "cascade"])("under %s, .env.local takes only the keys that it lacks", async (strategy) => {
    const { run, read, options, warnings, modified } = repository({ ...TRACKED, ...configured({ strategy }) });
    await run();
    expect([read(".env.local"), resolve(options()).env]).toEqual(["B=2\n", { A: "1", B: "2" }]);
    expect([(await run()).changed, warnings, modified()]).toEqual([false, [], []]);
  });

  test("the local file hides nothing in another mode", async () => {
    const files = { ...TRACKED, ...configured({ strategy: "directory" }), ".env.production": "B=live\n" };
    const { run, read, options } = repository(files);
    await run();
    expect([read(".env.development.local"), resolve(options({ mode: "production" })).env.B]).toEqual(["B=2\n", "live"]);
  });

  test("a generated secret goes to the local file, and the person's own values stay", async () => {
    const example = "# @generate=hex(8)\nA=\n# @generate=hex(8)\nS=\n";
    const { run, read } = repository({ ...TRACKED, ".env.example": example }, { ".env.local": "MINE=1\n" });
    await run({ strategy: "directory" });
    expect(read(".env.local")).toMatch(/^MINE=1\n\n# @generate=hex\(8\)\nS=[\da-f]{16}\n$/);
  });

  test("--check still fails while it is out of date", { tags: "built" }, () => {
    const { envtree } = repository(TRACKED);
    expect([envtree("sync --check").status, envtree("sync").status]).toEqual([1, 0]);
  });
});

describe("a blank key", () => {
  const APP = { "package.json": "{}", ".env.example": "# Seconds\nTIMEOUT= # at most 60\nNAME=\n" };
  const FALLBACK = { ...APP, "app.js": "use(process.env.TIMEOUT ?? 30, process.env.NAME || 'x');" };

  test.each([
    ["a new file", {}],
    ["a file that is there", { ".env": "" }],
  ])("arrives commented out in %s if it would replace a fallback", async (_, own) => {
    const { run, read, options } = repository(FALLBACK, own);
    expect((await run()).files).toMatchObject([{ commentedOut: ["TIMEOUT"] }]);
    expect(read()).toBe("# Seconds\n# TIMEOUT= # at most 60\nNAME=\n");
    expect([(await run()).changed, check(options()).problems]).toEqual([false, []]);
  });

  test("arrives commented out if its schema accepts it unset and refuses it blank", async () => {
    const schema = "z.object({ TIMEOUT: z.string().url().optional(), NAME: z.string().min(1) }).parse(process.env);";
    const { run, options } = repository({ ...APP, "app.js": `import { z } from "zod"; ${schema}` });
    expect((await run()).files).toMatchObject([{ commentedOut: ["TIMEOUT"] }]);
    expect(check(options()).problems).toMatchObject([{ code: "REFUSED_BY_SCHEMA", key: "NAME" }]);
  });

  test("check does not ask for it where sync could not add it", () => {
    expect(check(repository({ ...FALLBACK, ".env": "NAME=x\n" }).options()).problems).toEqual([]);
  });

  test("check still asks for one that is @required", () => {
    const { options } = repository({ ...FALLBACK, ".env.example": "# @required\nTIMEOUT=\n" }, { ".env": "" });
    expect(check(options()).problems).toMatchObject([{ code: "MISSING_KEY", key: "TIMEOUT" }]);
  });

  test("one that is already in force, or that --apply sets, stays", async () => {
    const { run, read, write } = repository(FALLBACK, { "ci.env": "TIMEOUT=\n" });
    await run({ apply: "ci.env" });
    expect(read()).toMatch(/^TIMEOUT=/m);
    write({ ".env": "TIMEOUT=\n" });
    await run();
    expect(read()).toMatch(/^TIMEOUT=/m);
  });

  test("the fallback may be in any package under the example", async () => {
    const { run, options } = repository({
      ...APP,
      "package.json": '{ "workspaces": ["apps/*"] }',
      "apps/a/package.json": "{}",
      "apps/b/package.json": "{}",
      "apps/b/main.ts": "const { TIMEOUT = '30' } = process.env;",
    });
    await run({ cwd: "apps/a" });
    expect([resolve(options()).env, check(options({ workspace: true })).problems]).toEqual([{ NAME: "" }, []]);
  });

  test("stays in force where typedEnv() would throw without it", async () => {
    const source = 'import { typedEnv } from "envtree/schema"; typedEnv(); use(process.env.TIMEOUT ?? 30);';
    const { run, options } = repository({ ...APP, "app.js": source });
    await run();
    expect(typedEnv(undefined, options())).toEqual({ TIMEOUT: "", NAME: "" });
  });

  test.each([
    ["a defaults file", { "app/.env.defaults": "TIMEOUT=30\n" }, {}],
    ["the root's file in a cascade", { ".env": "TIMEOUT=30\n" }, { strategy: "cascade" }],
  ])("does not hide the value of %s", async (_, own, more) => {
    const { run, options } = repository({ "app/.env.example": "TIMEOUT=\nNAME=\n" }, own);
    await run({ cwd: "app", ...more });
    expect(resolve(options({ cwd: "app", ...more })).env).toEqual({ TIMEOUT: "30", NAME: "" });
  });

  test.each([
    ["only the root's example", { ".env.example": "URL=\n" }, {}],
    ["a blank in the root's file", {}, { ".env": "URL=\n" }],
  ])("under scoped, does not hide a value that the root gets later, given %s", async (_, files, own) => {
    const manifests = { "package.json": '{"workspaces":["app"]}', "app/package.json": "{}" };
    const { run, options, write } = repository({ ...manifests, ...files, "app/.env.example": "URL=\nNAME=\n" }, own);
    const scoped = { strategy: "cascade", scoped: true };
    await run({ workspace: true, ...scoped });
    write({ ".env": "URL=http://shop.test\n" });
    expect(resolve(options({ cwd: "app", ...scoped })).env).toEqual({ URL: "http://shop.test", NAME: "" });
  });
});

describe("a program that runs from committed files", () => {
  const APP = {
    ...IGNORE,
    ...configured({ strategy: "directory" }),
    ".env": "PORT=3000\n",
    ".env.example": "PORT=80\nBUCKET=your-bucket\nOAUTH_ID=fake\n",
    "app.js": 'use(process.env.BUCKET ?? "public"); if (process.env.OAUTH_ID) enable();',
  };
  const found = (options) => check(options).problems.map(({ severity, code, key }) => `${severity} ${code} ${key}`);
  const withExample = (more) => ({ ...APP, ".env.example": APP[".env.example"] + more });

  test("gets no value from its example, and no file of comments", async () => {
    const { run, options, list } = repository(APP);
    expect(await run()).toMatchObject({ changed: false, files: [{ created: false, added: [] }] });
    expect([resolve(options()).env, list().includes(".env.local")]).toEqual([{ PORT: "3000" }, false]);
    expect(found(options())).toEqual(["warning MISSING_KEY OAUTH_ID"]);
    expect(found(options({ mode: "production" }))).toEqual(["error MISSING_KEY BUCKET", "error MISSING_KEY OAUTH_ID"]);
  });

  test("gets the keys that it requires, and those that their values refer to", async () => {
    const files = withExample("DB=db\nHOST=${DB}.test\nURL=http://${HOST}\n# @required\nNAME=x\n");
    const { run, options, read } = repository({ ...files, "db.js": "if (!process.env.URL) throw new Error();" });
    expect(found(options())).toContain("error MISSING_KEY URL");
    expect((await run()).files).toMatchObject([{ commentedOut: ["BUCKET", "OAUTH_ID"] }]);
    expect(resolve(options()).env).toEqual({
      PORT: "3000",
      DB: "db",
      HOST: "db.test",
      URL: "http://db.test",
      NAME: "x",
    });
    expect(read(".env.local")).toContain("# BUCKET=your-bucket\n# OAUTH_ID=fake\n");
    expect([found(options()), (await run()).changed]).toEqual([[], false]);
  });

  test.each([
    ["--no-commented asks for them", {}, { commented: false }],
    ["typedEnv() needs them", { "env.js": 'import { typedEnv } from "envtree/schema"; typedEnv();' }, {}],
  ])("gets all values if %s", async (_, files, more) => {
    const { run, options } = repository({ ...APP, ...files });
    await run(more);
    expect(resolve(options()).env).toEqual({ PORT: "3000", BUCKET: "your-bucket", OAUTH_ID: "fake" });
  });

  test("keeps the code's default even where the committed file itself is named", async () => {
    const { run, read } = repository(APP);
    await run({ file: ".env" });
    expect(read()).toBe("PORT=3000\n# BUCKET=your-bucket\nOAUTH_ID=fake\n");
  });

  test.each([
    ["is named with --file", {}, { file: ".env.local" }],
    ["wins over the committed file", { ".env.local": "" }, { strategy: "winner" }],
  ])("keeps its values where the person's own file %s", async (_, own, more) => {
    const { run, options } = repository(APP, own);
    await run(more);
    expect(resolve(options({ strategy: more.strategy })).env).toEqual({ PORT: "3000" });
  });

  test.each([
    ["only a mode's file is committed", { ".env.development": APP[".env"] }, ".env"],
    ["a guide copies it", { "README.md": "cp .env.example .env.local" }],
  ])("keeps only its defaults from an example that is meant to be copied, as %s", async (_, files, absent) => {
    const all = Object.entries({ ...APP, ...files }).filter(([name]) => name !== absent);
    const { run, options } = repository(Object.fromEntries(all));
    await run();
    expect(resolve(options()).env).toEqual({ PORT: "3000", OAUTH_ID: "fake" });
  });

  test("is not one whose committed file lies in another directory", async () => {
    const { run, read } = repository({ ".env": "TELEMETRY=0\n", "web/.env.example": "A=1\n" });
    await run({ cwd: "web" });
    expect(read("web/.env")).toBe("A=1\n");
  });

  test("has one warning for a long catalogue", () => {
    const { options } = repository(withExample([..."ABCDEF"].map((key) => `${key}=x\n`).join("")));
    expect(check(options()).problems).toMatchObject([
      { severity: "warning", message: expect.stringContaining("nothing sets OAUTH_ID, A, B") },
    ]);
  });

  test("is told why nothing was written", { tags: "built" }, () => {
    const { status, stderr } = repository(APP).envtree("sync --check");
    expect([status, stderr]).toEqual([0, expect.stringMatching(/not created.*\.env\.local.*2 keys.*--no-commented/s)]);
  });
});

describe("a key with a default in the code", () => {
  const APP = { "package.json": "{}", ".env.example": "TIMEOUT=5\n", "app.js": "use(process.env.TIMEOUT ?? 30);" };
  const codes = (files, own, mode) => check(repository(files, own).options({ mode })).problems.map(({ code }) => code);

  test.each([
    ["development", []],
    ["test", []],
    ["staging", ["MISSING_KEY"]],
    ["production", ["MISSING_KEY"]],
  ])("in %s gives %j", (mode, expected) => {
    expect(codes(APP, { ".env": "" }, mode)).toEqual(expected);
  });

  test("needs no .env file", () => {
    expect(codes(APP, {}, "development")).toEqual([]);
  });

  test("is missing if another package reads it without one", () => {
    const other = {
      "package.json": '{"workspaces":["b"]}',
      "b/package.json": "{}",
      "b/b.js": "use(process.env.TIMEOUT)",
    };
    expect(codes({ ...APP, ...other }, { ".env": "" }, "development")).toEqual(["MISSING_KEY"]);
  });
});

describe("a generator's template", () => {
  test.each(['SECRET="$SECRET"', "SECRET=${SECRET}", "SECRET={{ vault.secret }}", "SECRET=<%= secret %>"])(
    "with %s is neither copied nor asked for, unless it is named",
    async (line) => {
      const { run, options, list } = repository({ "package.json": "{}", ".env.template": `A=1\r\n${line}\r\n` });
      await expect(run()).rejects.toThrow("for a generator to fill in");
      expect([list().includes(".env"), check(options()).problems]).toEqual([false, []]);
      expect((await run({ example: ".env.template" })).changed).toBe(true);
    },
  );

  test.each([
    [".env.template", "A=${A:-1}\nB=$A\nPATH=bin:$PATH\n"],
    [".env.example", "NPM_TOKEN=${NPM_TOKEN}\n"],
  ])("is not %s with ordinary references", async (name, text) => {
    const { run, read } = repository({ [name]: text });
    await run();
    expect(read()).toBe(text);
  });
});

describe("a new file", () => {
  const EXAMPLE = { ".env.example": "A=1\n" };

  test.each([
    ["there is no .gitignore", {}, "/.env\n"],
    ["the .gitignore has other lines", { ".gitignore": "dist" }, "dist\n/.env\n"],
    ["a line lets it through", { ".gitignore": ".env*\n!.env\n" }, ".env*\n!.env\n/.env\n"],
  ])("is ignored when %s", async (_, files, expected) => {
    const { run, read, at, unignored } = repository({ ...EXAMPLE, ...files });
    expect((await run()).files).toMatchObject([{ created: true, ignoredIn: at(".gitignore") }]);
    expect([read(".gitignore"), unignored().includes(".env")]).toEqual([expected, false]);
  });

  test("is not made from an example of comments, and so hides nothing", async () => {
    const { run, list, warnings } = repository({ "app/.env.example": "# Optional\n# A=1\n" }, { ".env": "B=1\n" });
    expect((await run({ cwd: "app" })).changed).toBe(false);
    expect([list("app"), warnings]).toEqual([[".env.example"], []]);
  });

  test("behind a link, it is the file itself that is ignored", async () => {
    const { run, unignored } = repository({ "app/.env.example": "A=1\n", "app/.env": { link: "../shared.env" } });
    await run({ cwd: "app" });
    expect(unignored()).toEqual([".gitignore"]);
  });

  test("nothing is added if git ignores it already, in a dry run, or for an example", async () => {
    const { run, write, list } = repository(EXAMPLE);
    expect((await run({ dryRun: true })).files[0].ignoredIn).toBeDefined();
    write({ ".git/info/exclude": ".env\n" });
    await run();
    await run({ from: ".env", file: ".env.sample" });
    expect(list()).toEqual([".env", ".env.example", ".env.sample", ".git"]);
  });

  test("the command says how, and what it could not do", { tags: "built" }, () => {
    expect(repository(EXAMPLE).envtree("sync").stderr).toContain("a line was added to .gitignore");
    const blocked = repository(EXAMPLE, { ".gitignore/": "" });
    expect(blocked.envtree("sync")).toMatchObject({ status: 0, stderr: expect.stringContaining("yourself") });
  });
});

test("the report of a large workspace is short, and --json has all", { tags: "built" }, () => {
  const packages = Array.from({ length: 40 }, (_, index) => [
    [`p/${index}/package.json`, "{}"],
    [`p/${index}/.env.example`, "A=cut#short\n"],
  ]);
  const { envtree } = repository({
    "package.json": '{ "workspaces": ["p/*"] }',
    ...Object.fromEntries(packages.flat()),
  });
  expect(JSON.parse(envtree("sync --workspace --check --json").stdout).files).toHaveLength(40);
  const { stderr } = envtree("sync --workspace");
  expect(stderr).toMatch(/37 more CUT_AT_HASH warnings.*changed 30 more files/s);
  expect(stderr.split("\n").length).toBeLessThan(45);
  expect(envtree("sync --workspace").stderr).toContain("40 files are unchanged");
});
