import fs from "node:fs";
import { expect, test } from "vitest";
import { Dotenv, resolve } from "../../../src/index";
import { project } from "../../helpers/cli";
import { unixMode } from "../../helpers/system";

const GIT = "git -c user.name=t -c user.email=t@example.com -c protocol.file.allow=always";

function checkout(files, script) {
  const directory = project(files);
  const { status, stderr } = directory.shell(script.replaceAll("git ", `${GIT} `));
  expect(status, stderr).toBe(0);
  return directory;
}

test.each([
  [
    "a separate git directory named modules",
    "mkdir modules && git init -q --separate-git-dir modules/own own",
    "own",
    undefined,
  ],
  [
    "one under the outer checkout's own modules folder",
    "mkdir -p x/.git/modules && git init -q --separate-git-dir x/.git/modules/own own",
    "own",
    undefined,
  ],
  ["a submodule", "git submodule -q add ./lib sub", "sub", "outer"],
  [
    "a submodule of a worktree",
    'git worktree add -q wt && cp .env wt && cd wt && git submodule -q add "$PWD/../lib" sub',
    "wt/sub",
    "outer",
  ],
  [
    "a worktree of a submodule",
    "git submodule -q add ./lib sub && git -C sub worktree add -q ../other",
    "other",
    undefined,
  ],
])("the walk and %s", (_, script, cwd, expected) => {
  const start =
    "git init -q . && git commit -q --allow-empty -m x && git init -q lib && git -C lib commit -q --allow-empty -m x";
  const { options } = checkout({ ".env": "FROM=outer\n" }, `${start} && ${script}`);
  expect(resolve(options({ cwd })).env.FROM).toBe(expected);
});

const ROOT_TEXT = "# kept\nROOT=main\n";

const withWorktree = () =>
  checkout(
    {
      "main/.gitignore": "/.env\n/api/.env\n",
      "main/.env": ROOT_TEXT,
      "main/api/.env": "PORT=4000\n",
      "main/api/package.json": "{}",
      "main/web/.env": { link: "../.env" },
    },
    "cd main && git init -q && git add . && git commit -qm x && git worktree add -q ../wt",
  );

test("a worktree reads its missing files from the main checkout, under the option only", () => {
  const { options, at, write } = withWorktree();
  const inApi = { cwd: "wt/api", strategy: "cascade" };
  expect(resolve(options(inApi)).env).toEqual({});
  const { env, candidates } = resolve(options({ ...inApi, mainWorktree: true }));
  expect(env).toEqual({ PORT: "4000", ROOT: "main" });
  expect(candidates[0]).toMatchObject({ path: at("main/api/.env"), standsInFor: at("wt/api/.env") });
  expect(resolve(options({ cwd: "wt/web", mainWorktree: true }))).toMatchObject({
    env: { ROOT: "main" },
    diagnostics: [],
  });
  write({ "wt/api/.env": "OWN=1\n" });
  expect(resolve(options({ ...inApi, mainWorktree: true })).env).toEqual({ OWN: "1", ROOT: "main" });
});

test.each([
  ["save", "wt", (dotenv) => dotenv.save({ A: 1 }), `${ROOT_TEXT}A=1\n`],
  ["save to the owner", "wt/api", (dotenv) => dotenv.save({ ROOT: "own" }, { to: "owner" }), "# kept\nROOT=own\n"],
  ["save through a link", "wt/web", (dotenv) => dotenv.save({ A: 1 }), `${ROOT_TEXT}A=1\n`],
  ["remove", "wt", (dotenv) => dotenv.remove("ROOT"), "# kept\n"],
])("%s copies the file into the worktree first", (_, cwd, change, text) => {
  const { options, read, mode, at } = withWorktree();
  change(new Dotenv(options({ cwd, mainWorktree: true, strategy: "cascade" })));
  expect([read("wt/.env"), mode("wt/.env"), read("main/.env")]).toEqual([text, unixMode(0o600), ROOT_TEXT]);
  expect(fs.lstatSync(at("wt/web/.env")).isSymbolicLink()).toBe(true);
});

test("the commands mark the main checkout's files, suggest the option, and edit a copy", { tags: "built" }, () => {
  const { envtree, read, write } = withWorktree();
  const inWorktree = (line) => envtree(line, { cwd: "wt" });
  expect(inWorktree("explain").stderr).toContain("mainWorktree");
  expect(inWorktree("check").stdout).toContain("mainWorktree");
  expect(envtree("explain", { cwd: "main" }).stderr).toBe("");
  expect(inWorktree("explain --main-worktree").stdout).toContain(".env (main checkout)");
  expect(inWorktree("set A=1 --main-worktree").status).toBe(0);
  expect([read("wt/.env"), read("main/.env")]).toEqual([`${ROOT_TEXT}A=1\n`, ROOT_TEXT]);
  write({ "wt/api/.env.example": "PORT=1\nNEW=2\n" });
  expect(envtree("sync --main-worktree", { cwd: "wt/api" }).status).toBe(0);
  expect([read("wt/api/.env"), read("main/api/.env")]).toEqual(["PORT=4000\nNEW=2\n", "PORT=4000\n"]);
});

test("the option is suggested where only the key of an encrypted file is missing", { tags: "built" }, () => {
  const { envtree, write, read } = checkout(
    { "main/.env": "A=1\n" },
    "cd main && git init -q && envtree encrypt && git add . && git commit -qm x && git worktree add -q ../wt",
  );
  const inWorktree = (line) => envtree(line, { cwd: "wt" });
  expect(inWorktree("explain").stderr).toMatch(/main\/\.env\.keys.*mainWorktree/);
  expect(inWorktree("check").stdout).toContain("mainWorktree");
  write({ "wt/.env.keys": read("main/.env.keys") });
  expect(inWorktree("explain").stderr).toBe("");
});
