import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { lookup, resolve } from "../../../src/index";
import { node, PROJECT, run } from "../../helpers/processes";
import { isRoot, NOBODY, thrown, tree } from "../../helpers/tree";

const DEEP = "a/b/c/d/e";

describe("the end of the walk", () => {
  test.each([
    ["a repository", { ".git/": "" }, {}, "", "repository"],
    ["a nearer repository", { ".git/": "", "a/b/c/d/.git/": "" }, {}, "a/b/c/d", "repository"],
    ["a submodule", { ".git/": "", "a/b/.git": "gitdir: ../../.git/modules/b\n" }, {}, "", "repository"],
    ["a lone submodule", { "a/.git": "gitdir: ../.git/modules/a\n" }, {}, "a", "repository"],
    ["a worktree", { ".git/": "", "a/.git": "gitdir: /modules/.git/worktrees/a\n" }, {}, "a", "repository"],
    ["no repository", {}, {}, "a/b", "defaultDepth"],
    ["npm workspaces", { "package.json": '{"workspaces":["a"]}' }, {}, "", "workspace"],
    ["a pnpm workspace", { "pnpm-workspace.yaml": "" }, {}, "", "workspace"],
    ["a near workspace", { "a/b/c/d/nx.json": "{}" }, {}, "a/b", "defaultDepth"],
    ["depth", { ".git/": "" }, { depth: 1 }, DEEP, "depth"],
    ["depth past a repository", { "a/b/c/d/.git/": "" }, { depth: 4 }, "a/b", "depth"],
    ["rootDir", {}, { rootDir: "../.." }, "a/b/c", "rootDir"],
    ["rootDir through a link", { [`${DEEP}/up`]: { link: "../.." } }, { rootDir: "up" }, "a/b/c", "rootDir"],
    ["a marker directory", { "a/.hg/": "" }, { rootFiles: ["go.mod", ".hg"] }, "a", "rootFiles"],
    ["a callback", {}, { rootCallback: (directory) => path.basename(directory) === "c" }, "a/b/c", "rootCallback"],
    ["the first of two bounds", {}, { depth: 2, rootDir: "../../.." }, "a/b/c/d", "depth"],
  ])("%s", (_, files, options, last, endedBy) => {
    const directory = tree({ [`${DEEP}/`]: "", ...files });
    const { walk } = resolve(directory.options({ cwd: DEEP, ...options }));
    expect([walk.directories.at(-1), walk.endedBy]).toEqual([directory.at(last), endedBy]);
  });

  test("a bound that is never reached leaves the file system's root", () => {
    const { walk } = resolve(tree().options({ rootDir: "elsewhere" }));
    expect([walk.directories.at(-1), walk.endedBy]).toEqual([path.parse(walk.directories[0]).root, "fileSystem"]);
  });

  test("a submodule made by git belongs to its parent", () => {
    const directory = tree({ "lib/README": "", "app/.env": "A=parent" });
    const git = "git -c user.name=t -c user.email=t@example.com -c protocol.file.allow=always";
    const script = `(cd lib && git init -q && git add . && ${git} commit -qm x) && cd app && git init -q && ${git} submodule -q add ../lib`;
    expect(run("sh", ["-c", script], { cwd: directory.root }).status).toBe(0);
    expect(resolve(directory.options({ cwd: "app/lib" })).env).toEqual({ A: "parent" });
  });
});

describe("ranking", () => {
  const files = {
    ".git/": "",
    ".env": "",
    ".env.defaults": "",
    "app/.env": "",
    "app/.env.test": "",
    "app/.env.local": "",
    "app/.env.test.local": "",
    "app/.env.defaults": "",
  };
  const near = ["app/.env.test.local", "app/.env.local", "app/.env.test", "app/.env"];

  test.each([
    [{}, [near[0], "app/.env.defaults"]],
    [{ strategy: "directory" }, [...near, "app/.env.defaults"]],
    [{ strategy: "cascade" }, [...near, ".env", "app/.env.defaults", ".env.defaults"]],
    [{ defaults: false }, [near[0]]],
    [{ defaults: false, priorities: { ".env.test.local": null, ".env.local": -1 } }, ["app/.env.test"]],
    [{ defaults: false, priorities: { ".env": 76 } }, ["app/.env"]],
    [{ path: ["../.env", ".env"] }, [".env", "app/.env", "app/.env.defaults"]],
  ])("%j", (options, loaded) => {
    const directory = tree(files);
    const resolution = resolve(directory.options({ cwd: "app", mode: "test", ...options }));
    expect(resolution.files).toEqual(loaded.map(directory.at));
    expect(resolution.winner).toBe(directory.at(loaded[0]));
  });

  test("candidates say why they were not loaded", () => {
    const directory = tree({ ".env": "", "app/.env.local": "" });
    expect(resolve(directory.options({ cwd: "app" })).candidates).toEqual([
      { path: directory.at("app/.env.local"), kind: "ranked", priority: 50, depth: 0, loaded: true, status: "loaded" },
      { path: directory.at(".env"), kind: "ranked", priority: 1, depth: 1, loaded: false, status: "outranked" },
    ]);
  });

  test("a defaults file alone is loaded but does not win", () => {
    const { env, winner } = resolve(tree({ ".env.defaults": "A=1" }).options());
    expect([env, winner]).toEqual([{ A: "1" }, undefined]);
  });

  test("a file that a link brings in twice is loaded once", () => {
    const directory = tree({ ".env": "F=${F:-}x", "app/.env": { link: "../.env" } });
    const { env, candidates } = resolve(directory.options({ cwd: "app", strategy: "cascade" }));
    expect([env.F, candidates[1].status]).toEqual(["x", "duplicate"]);
  });

  test("a link to nothing is passed over, with a warning that names its target", () => {
    const directory = tree({ ".env": "A=weak", ".env.local": { link: "gone" } });
    const { env, diagnostics, winner } = resolve(directory.options());
    expect([env, diagnostics[0].code, winner]).toEqual([{ A: "weak" }, "BROKEN_LINK", directory.at(".env")]);
    expect(diagnostics[0].message).toContain("link to gone");
  });
});

describe.runIf(isRoot)("a world-writable directory", () => {
  test.each([
    ["another user's file above cwd is skipped", 0o1777, NOBODY, "app", {}],
    ["root's file is loaded", 0o1777, 0, "app", { A: "1" }],
    ["a file in cwd is loaded", 0o1777, NOBODY, "", { A: "1" }],
    ["an ordinary directory is trusted", 0o755, NOBODY, "app", { A: "1" }],
  ])("%s", (_, mode, owner, cwd, env) => {
    const directory = tree({ ".env": "A=1", "app/": "" });
    fs.chmodSync(directory.root, mode);
    fs.chownSync(directory.at(".env"), owner, owner);
    const resolution = resolve(directory.options({ cwd }));
    expect(resolution.env).toEqual(env);
    expect(resolution.diagnostics.map(({ code }) => code)).toEqual(env.A ? [] : ["UNTRUSTED_FILE"]);
  });

  test("another user's link and package.json are skipped too", () => {
    const manifest = '{"envtree":{"path":"secret"}}';
    const directory = tree({ secret: "A=1", ".env": { link: "secret" }, "package.json": manifest, "app/": "" });
    fs.chmodSync(directory.root, 0o1777);
    for (const name of [".env", "package.json"]) fs.lchownSync(directory.at(name), NOBODY, NOBODY);
    const { env, diagnostics } = resolve(directory.options({ cwd: "app" }));
    expect([env, diagnostics.length]).toEqual([{}, 2]);
  });
});

test("lookup gives the names in the nearest directory that has any", () => {
  const directory = tree({ "a.json": "", "app/b.json": "", "app/c.json": "", "app/src/a.json/": "" });
  const cwd = directory.at("app/src");
  expect(lookup(["a.json", "c.json", "b.json"], { cwd })).toEqual(["app/c.json", "app/b.json"].map(directory.at));
  expect(lookup("a.json", { cwd, depth: 2 })).toEqual([]);
  expect(thrown(() => lookup([])).code).toBe("INVALID_OPTION");
});

test("the demo shows the winner of each package and mode", { tags: "built" }, () => {
  const stdout = node([path.join(PROJECT, "test/fixtures-tree/demo.cjs")]).stdout.replaceAll(path.sep, "/");
  expect(stdout).toMatch(/apps\/api +test +apps\/api\/.env.test.local +0\n/);
  expect(stdout).toMatch(/apps\/web +development +apps\/.env.development +3000\n/);
  expect(stdout).toMatch(/apps\/web +production +.env.production +3000\n/);
});
