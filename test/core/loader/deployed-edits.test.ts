// @module-tag built
// The commands that edit, under `deployedModes`. Which file `save` chooses is in core/resolve/deployed-modes.test.ts.
import fs from "node:fs";
import { expect, test } from "vitest";
import { Dotenv } from "../../../src/index";
import { project } from "../../helpers/cli";

const SHARED = { ".env": "DB=dev\n", ".env.local": "MINE=1\n", "app/.env": "PORT=1\n" };

function shop(more) {
  const envtree = { strategy: "cascade", deployedModes: ["staging", "production"] };
  const manifests = { "package.json": JSON.stringify({ workspaces: ["app"], envtree }), "app/package.json": "{}" };
  const directory = project({ ".git/": "", ...manifests, ...SHARED, ".env.staging": "DB=staging\n", ...more });
  const inStaging = (line, cwd) => directory.envtree(`${line} --mode staging`, { cwd });
  return { ...directory, inStaging };
}

test.each([
  ["set", ({ inStaging }) => inStaging("set TOKEN=made-up-token", "app")],
  ["merge", ({ inStaging }) => inStaging("merge .env.example", "app")],
  ["sync", ({ inStaging }) => inStaging("sync", "app")],
  ["save", ({ options }) => new Dotenv(options({ cwd: "app", mode: "staging" })).save({ TOKEN: "made-up-token" })],
])("%s encrypts a package's new file for the key that the mode has", (_, edit) => {
  const directory = shop({ "app/.env.example": "TOKEN=made-up-token\n" });
  const { inStaging, read } = directory;
  inStaging("encrypt");
  edit(directory);
  expect(read("app/.env.staging")).toMatch(/^TOKEN=encrypted:/m);
  expect(inStaging("get TOKEN", "app").stdout).toBe("made-up-token\n");
});

test("a mode's new file does not take development's key, and is said to be plain", () => {
  const { envtree, read } = shop();
  envtree("encrypt --file .env");
  expect(envtree("set DB=live --mode production").stderr).toContain(".env.production is not encrypted, although .env");
  expect(read(".env.production")).toBe("DB=live\n");
});

test("encrypt --workspace changes the mode's files alone, and its check misses none", () => {
  const { inStaging, read } = shop({ "app/.env.staging.local": "PORT=2\n", ".env.production": "DB=live\n" });
  expect(inStaging("encrypt --workspace").status).toBe(0);
  expect(Object.keys(SHARED).map(read)).toEqual(Object.values(SHARED));
  expect(read(".env.production")).toBe("DB=live\n");
  for (const file of [".env.staging", "app/.env.staging.local"]) expect(read(file)).toContain("=encrypted:");
  expect(inStaging("encrypt --workspace --check").status).toBe(1);
});

test("backup restore does not bring back a deleted file of development's", () => {
  const { envtree, inStaging, read, write, at } = shop();
  envtree("backup create --file .env.local");
  inStaging("backup create");
  fs.rmSync(at(".env.local"));
  write({ ".env.staging": "DB=slip\n" });
  inStaging("backup restore");
  expect([read(".env.staging"), fs.existsSync(at(".env.local"))]).toEqual(["DB=staging\n", false]);
});

test("unset leaves a shared file alone, and says how to change it", () => {
  const { inStaging, read } = shop();
  expect(inStaging("unset DB").stderr).toContain(".env:1 still sets DB. Name that file with --file\n");
  expect([read(".env"), read(".env.staging")]).toEqual(["DB=dev\n", ""]);
});

test("a link to a shared file of another directory is refused", () => {
  const { inStaging, read } = shop({ "app/.env.staging": { link: "../.env" } });
  expect(inStaging("set DB=staging", "app").stderr).toContain("FILE_PROTECTED");
  expect(read(".env")).toBe("DB=dev\n");
});
