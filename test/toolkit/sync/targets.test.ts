import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { parse } from "dotenv";
import { describe, expect, test } from "vitest";
import { resolve } from "../../../src/core/resolve/resolve";
import { slashedPath } from "../../../src/core/support/paths";
import { encrypt } from "../../../src/entries/secrets";
import { sync } from "../../../src/entries/sync";
import { project } from "../../helpers/cli";
import { serve } from "../../helpers/server";
import { tree } from "../../helpers/tree";

/** Commits the named files, in a new repository if there is none. */
function commit(cwd, ...names) {
  const git = (...args) => execFileSync("git", args, { cwd, stdio: "ignore" });
  git("init");
  git("add", "--force", ...names);
  git("-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false", "commit", "-m", "x");
}

/** Syncs twice, and gives what the first run changed and warned of. */
async function synced(files, { tracked, ...more } = {}) {
  const directory = tree(files);
  if (tracked) commit(directory.root, ...tracked);
  const warnings = [];
  const report = await sync(directory.options({ ...more, onWarning: ({ code }) => warnings.push(code) }));
  expect((await sync(directory.options(more))).changed).toBe(false);
  const names = report.files.filter(({ changed }) => changed).map(({ path }) => slashedPath(directory.root, path));
  return { ...directory, warnings, changed: Object.fromEntries(names.map((name) => [name, directory.read(name)])) };
}

const A = "A=1\n";
const B = "B=2\n";
const MINE = "X=x\n";
const GUIDE = { "CONTRIBUTING.md": "Run `cp .env.dev.example .env`." };

describe("the target", () => {
  // biome-ignore format: one case a line
  test.each([
    ...[".env.sample", ".env-template", ".env_example", ".env.dist", "example.env"].map((name) => [name, { [name]: A }, {}, { ".env": A }]),
    ["a local example", { ".env.local.example": A }, {}, { ".env.local": A }],
    ["dev is development", { ".env.dev.example": A, ".env.prod.example": B }, {}, { ".env.development": A }],
    ["prod is production", { ".env.dev.example": A, ".env.prod.example": B }, { mode: "production" }, { ".env.production": B }],
    ["the file that the project's guide names", { ".env.dev.example": A, ...GUIDE }, {}, { ".env": A }],
    ["the file in use, not .env", { ".env.example": A, ".env.local": MINE }, {}, { ".env.local": `${MINE}\n${A}` }],
    ["the file in use, which a new one would hide", { ".env.local.example": A, ".env": MINE }, {}, { ".env": `${MINE}\n${A}` }],
    [".env, where both are loaded", { ".env.example": A, ".env.local": MINE }, { strategy: "directory" }, { ".env": A }],
    ["a package's own file", { ".env.example": A, "app/.env": MINE }, { cwd: "app" }, { "app/.env": `${MINE}\n${A}` }],
    ["the root's file in a cascade", { ".env.example": A, "app/.env": MINE }, { cwd: "app", strategy: "cascade" }, { ".env": A }],
    ["two examples and one winner", { ".env.example": "A=0\nB=2\n", ".env.local.example": A }, {}, { ".env.local": A + B }],
    ["two examples in a cascade", { ".env.example": A, ".env.local.example": B }, { strategy: "cascade" }, { ".env": A, ".env.local": B }],
    ["a person's value, not the placeholder", { ".env.example": A + B, ".env": "A='mine'\n", ".env.local": "" }, {}, { ".env.local": `A='mine'\n${B}` }],
    ["the option", { ".env.example": A, ".env.dev-oci.example": B }, { example: ".env.dev-oci.example" }, { ".env": B }],
    ["the option, off the walk", { "config/env.tpl": A, "app/": "" }, { cwd: "app", example: "../config/env.tpl" }, { ".env": A }],
    ["the extension", { ".env.server.example": A }, { extension: "server" }, { ".env.server": A }],
    ["past an example of another mode", { ".env.example": A, "app/.env.test.example": B }, { cwd: "app" }, { ".env": A }],
    ["the root's file, to which an app links", { ".env.example": A, "app/.env": { link: "../.env" } }, { cwd: "app" }, { ".env": A }],
    ["not a link to nothing", { ".env.example": A, ".env.local": { link: "gone" } }, {}, { ".env": A }],
  ])("%s", async (_, files, more, expected) => {
    const { changed, warnings, options } = await synced(files, more);
    expect([changed, warnings]).toEqual([expected, []]);
    expect(resolve(options(more)).env).toMatchObject(parse(Object.values(expected).join("")));
  });

  // biome-ignore format: one case a line
  test.each([
    ["a mode's keys stay out of .env", { ".env.test.example": A, ".env": MINE }, { mode: "test" }, { ".env.test": A }],
    ["a mode's keys stay out of .env.local", { ".env.prod.example": A, ".env.local": MINE }, { mode: "production" }, { ".env.production": A }],
    ["no value goes to another mode", { ".env.example": A, ".env.test.example": B, ".env": "A=mine" }, { mode: "test" }, { ".env.test": `${B}\n${A}` }],
    ["a tracked winner is left alone", { ".env.example": A, ".env.development": MINE }, { tracked: [".env.development"] }, { ".env": A }],
    ["the root's example prunes no package", { ".env.example": A, "app/.env": MINE }, { cwd: "app", prune: true }, { ".env": A }],
  ])("%s, with a warning", async (_, files, more, expected) => {
    const { changed, warnings } = await synced(files, more);
    expect([changed, warnings]).toEqual([expected, ["HIDES_FILE"]]);
  });

  test("only examples of other modes", async () => {
    const { options } = tree({ ".env.prod.example": A });
    await expect(sync(options())).rejects.toThrow(/.env.prod.example.*give --mode or --example/);
  });

  test("a tracked link does not create a file outside the repository", async () => {
    const { options, at, list } = tree({ "repo/.env.example": A, "repo/.env": { link: "../outside" } });
    commit(at("repo"), ".env");
    await expect(sync(options({ cwd: "repo" }))).rejects.toThrow("link to ../outside, which is outside the repository");
    expect(list()).toEqual(["repo"]);
  });

  test("a worktree's file starts as a copy of the main checkout's", async () => {
    const { options, at, read } = tree({ "main/.env.example": A, "main/.env.local": MINE });
    commit(at("main"), ".env.example");
    execFileSync("git", ["worktree", "add", "../linked"], { cwd: at("main"), stdio: "ignore" });
    await sync(options({ cwd: "linked", mainWorktree: true, strict: true }));
    expect(["linked/.env.local", "main/.env.local"].map(read)).toEqual([`${MINE}\n${A}`, MINE]);
  });

  test("the command says which example it took", { tags: "built" }, () => {
    const { stderr } = project({ ".env.dev.example": A, ".env.dev-oci.example": B }).envtree("sync");
    expect(stderr).toMatch(
      /Took .env.dev.example .* not .env.dev-oci.example.*\n.*created .env.development.*\n {2}from: /,
    );
  });
});

describe("a workspace", () => {
  const ROOT = { "package.json": '{"workspaces":["p/*"]}', "p/a/package.json": "{}", "p/b/package.json": "{}" };
  const configured = (envtree) => JSON.stringify({ workspaces: ["p/*"], envtree });

  // biome-ignore format: one case a line
  test.each([
    ["directories that are no package", { ".env.example": A, "docker/.env.sample": B, "p/a/fixtures/.env.example": A }, { ".env": A, "docker/.env": B }],
    ["links to the root's file", { ".env.example": A, "p/a/.env": { link: "../../.env" }, "p/b/.env.local": { link: "../../.env" }, "p/b/.env.example": B }, { ".env": `${A}\n${B}` }],
    ["a package's own options", { "p/a/package.json": '{"envtree":{"example":"keys.txt"}}', "p/a/keys.txt": A }, { "p/a/.env": A }],
    ["an example that all inherit", { "package.json": configured({ example: "config/keys" }), "config/keys": A }, { ".env": A }],
    ["a path that packages inherit", { "package.json": configured({ path: "all.env" }), "p/a/.env.example": A, "docker/.env.example": B }, { "all.env": A, "docker/.env": B }],
  ])("%s", async (_, files, expected) => {
    const { changed, warnings } = await synced({ ...ROOT, ...files }, { workspace: true });
    expect([changed, warnings]).toEqual([expected, []]);
  });

  test("a link that leads nowhere does not stop the others", async () => {
    const files = { ...ROOT, ".env.example": A, "p/a/.env.example": B, "p/a/.env": { link: "../../gone/.env" } };
    const { changed, warnings } = await synced(files, { workspace: true });
    expect([changed, warnings]).toEqual([{ ".env": A }, ["BROKEN_LINK"]]);
  });

  test("to the examples: a link gets none, and a key stays in its own", async () => {
    const examples = { ".env.example": A, "p/b/.env-template": A, "p/b/.env.local.example": B };
    const files = {
      ...ROOT,
      ...examples,
      ".env": A,
      "p/a/.env": { link: "../../.env" },
      "p/b/.env.local": A + B + MINE,
    };
    const { changed } = await synced(files, { workspace: true, toExample: true });
    expect(changed).toEqual({ "p/b/.env-template": `${A}X=\n` });
  });
});

test("a pasted secret never reaches an example", async () => {
  const { changed, warnings } = await synced(
    { ".env": "JWT=\nXy7_Qp2-Vn8sLk4tRb6mWc1zHd9fGj3aEu5oNi0Tq4w=\nA=1\n" },
    { toExample: true },
  );
  expect([changed, warnings]).toEqual([{ ".env.example": "JWT=\nA=\n" }, ["INVALID_LINE"]]);
});

describe("@generate", () => {
  const EXAMPLE = "# @generate=hex(32)\nH=change-me\nB= # @secret @generate=base64(16)\n# @generate=hex(8)\nOLD=\n";

  test.each([[{}], [{ ".env": "OLD=\n" }]])("fills new keys only: %j", async (files) => {
    const one = parse((await synced({ ".env.example": EXAMPLE, ...files })).read());
    const other = parse((await synced({ ".env.example": EXAMPLE, ...files })).read());
    expect(one.H).toMatch(/^[\da-f]{64}$/);
    expect([one.B.length, Buffer.from(one.B, "base64").length, one.OLD.length]).toEqual([
      24,
      16,
      files[".env"] ? 0 : 16,
    ]);
    expect(one.H).not.toBe(other.H);
  });

  test("holds where a mode's example repeats the key", async () => {
    const { read } = await synced({ ".env.example": EXAMPLE, ".env.dev.example": "H=\nOLD=fixed\n" });
    expect(parse(read(".env.development"))).toMatchObject({ H: expect.stringMatching(/^\w{64}$/), OLD: "fixed" });
  });

  test("makes nothing for a key that arrives commented out", async () => {
    expect((await synced({ ".env.example": EXAMPLE }, { commented: true })).read()).toContain("# H=change-me");
  });

  test("a faulty one, or a tracked target, is an error", async () => {
    const { options, write, root, read } = tree({ ".env.example": "# @generate=hex\nH=change-me\n", ".env": "" });
    await expect(sync(options())).rejects.toMatchObject({ code: "INVALID_CONTRACT", line: 2 });
    write({ ".env.example": EXAMPLE });
    commit(root, ".env");
    await expect(sync(options())).rejects.toThrow("is tracked by git");
    expect(read()).toBe("");
  });

  test("is shown only by --reveal", { tags: "built" }, () => {
    const { envtree, at } = project({ ".env.example": EXAMPLE });
    const shows = (flags) => {
      const { stdout, stderr, status } = envtree(`sync ${flags}`);
      expect(status).toBe(0);
      fs.rmSync(at(".env"), { force: true });
      return /[\da-f]{64}/.test(stdout + stderr);
    };
    expect(["--dry-run", "--json", "--debug", "--dry-run --reveal"].map(shows)).toEqual([false, false, false, true]);
    expect(envtree("sync").stderr).toContain("generated: H, B, OLD");
  });
});

describe("an encrypted file", () => {
  function encrypted(files) {
    const directory = tree({ ".env": "A=private\n", ...files });
    encrypt(directory.options({ path: ".env" }));
    return directory;
  }

  test("takes a generated secret though it is tracked, and keeps its public key out of the example", async () => {
    const { options, root, read } = encrypted({ ".env.example": "A=\n# @generate=hex(16)\nS=\n" });
    commit(root, ".env");
    expect((await sync(options({ prune: true }))).files).toMatchObject([{ added: ["S"], removed: [] }]);
    expect(parse(read()).S).toMatch(/^encrypted:/);
    expect(resolve(options()).env.S).toMatch(/^[\da-f]{32}$/);
    expect((await sync(options({ toExample: true }))).changed).toBe(false);
  });

  test("gives no value to a plain file that outranks it", async () => {
    const { options, write, read } = encrypted({ ".env.example": A + B });
    write({ ".env.local": MINE });
    await sync(options());
    expect([read(".env.local"), parse(read()).B]).toEqual([MINE, expect.stringMatching(/^encrypted:/)]);
  });
});

describe("--comments replaces what the source once said", () => {
  const [BEFORE, AFTER] = ["# old\n# my note\nA=a\n", "# new\n# my note\nA=a\n"];

  test("at a commit", async () => {
    const { options, write, read, root } = tree({ ".env.example": "# old\nA=\n", ".env": BEFORE });
    commit(root, ".env.example");
    write({ ".env.example": "# new\nA=\n" });
    await sync(options({ comments: true }));
    expect(read()).toBe(AFTER);
  });

  test("at the last sync", async () => {
    const server = await serve("# old\nA=\n");
    const { options, read } = tree({ ".env": "# my note\nA=a\n" });
    await sync(options({ comments: true, from: server.url }));
    expect(read()).toBe(BEFORE);
    server.answer = "# new\nA=\n";
    await sync(options({ comments: true, from: server.url }));
    expect(read()).toBe(AFTER);
  });
});
