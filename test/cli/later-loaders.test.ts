// @module-tag built
// What `run` does about a tool's own loader. Stand-ins show the variables here, and e2e/ runs the real tools.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { project } from "../helpers/cli";

const SHOWN = ["__NEXT_PROCESSED_ENV", "EXPO_NO_DOTENV", "NX_LOAD_DOT_ENV_FILES", "NODE_ENV"];
const NEXT_OFF = "__NEXT_PROCESSED_ENV=true";
const NX_OFF = "NX_LOAD_DOT_ENV_FILES=false";

function started(command, files, { env, cwd = "app" } = {}) {
  const programs = ["next", "expo", "nx", "vite", "astro", "react-router", "npm"];
  const directory = project({
    ".git/": "",
    "package.json": JSON.stringify({ workspaces: ["app", "lib"], envtree: { strategy: "cascade" } }),
    "app/package.json": JSON.stringify({ name: "app", scripts: { build: "node make-env.js && next build" } }),
    "lib/package.json": '{ "name": "lib" }',
    "app/.env": "A=1",
    ...Object.fromEntries(
      programs.map((name) => [`bin/${name}`, `#!/bin/sh\nenv | grep -E '^(${SHOWN.join("|")})='; true`]),
    ),
    ...files,
  });
  for (const name of programs) fs.chmodSync(directory.at(`bin/${name}`), 0o755);
  const PATH = [directory.at("bin"), process.env.PATH].join(path.delimiter);
  const { status, stdout, stderr } = directory.envtree(command, { cwd, env: { PATH, ...env } });
  expect(status, stderr).toBe(0);
  return { shown: stdout.trim(), stderr };
}

test.each([
  ["Next's is off when all of its files are loaded", "-- next build", {}, NEXT_OFF],
  ["another mode's file does not keep it on", "-- next build", { "app/.env.development": "B=1" }, NEXT_OFF],
  [
    "nor does production's in a staging build",
    "--mode staging -- next build",
    { "app/.env.production": "B=1" },
    NEXT_OFF,
  ],
  ["a file that the strategy passes over does", "--strategy winner -- next build", { "app/.env.local": "B=1" }, ""],
  ["so do the files of another directory", "-- next build ../lib", { "lib/.env": "B=1" }, ""],
  ["it stays on after a program that may write a file", "-- npm run build", {}, ""],
  ["unless a value would be cut", "-- npm run build", { "app/.env": "PW='pa$word'" }, NEXT_OFF],
  ["Expo's is off", "-- expo export", {}, "EXPO_NO_DOTENV=1"],
  ["Expo's stays on where `path` names another file", "-e ci -- expo export", { "app/ci": "B=1" }, ""],
  ["Nx's is off", "-- nx run app:serve", { ".env.production": "B=1" }, NX_OFF],
  ["Nx's stays on for another project's file", "-- nx run app:serve", { "lib/.env": "B=1" }, ""],
  ["Nx's stays on for a target's file", "-- nx run app:serve", { "app/.env.prepare": "B=1" }, ""],
  ["Nx's stays on for a root file, whose keys it would remove", "-- nx run app:serve", { ".env": "B=1" }, ""],
])("a tool's own loader: %s", (_, command, files, shown) => {
  expect(started(command, files).shown).toBe(shown);
});

test("a switch that the user has set stays as it is", () => {
  expect(started("-- expo export", {}, { env: { EXPO_NO_DOTENV: "0" } }).shown).toBe("EXPO_NO_DOTENV=0");
});

test("a value that a tool will cut is named, and not shown, unless an adapter or a switch saves it", () => {
  const files = { "app/.env": "PW='pa$word'", ".env": "ABOVE='a$b'" };
  const { stderr } = started("-- next dev", files);
  expect(stderr).toMatch(/next dev .* cuts at a \$ the value of PW\. In next\.config, .*withEnvtree/);
  expect(stderr).not.toContain("word");
  expect(started("-- next build", files).stderr).toBe("");
  expect(started("-- next dev", { ...files, "app/next.config.mjs": 'import "envtree/next";' }).stderr).toBe("");
});

test("the keys that Vite would add to a staging build are named, unless the plugin keeps them out", () => {
  const files = { ".env.staging": "A=2", "app/.env.production": "VITE_LIVE=1\nUNBUNDLED=1" };
  expect(started("--mode staging -- vite build", files).stderr).toMatch(/\.env\.production .* adds VITE_LIVE\. /);
  expect(started("-- vite build --mode staging", files).stderr).toBe("");
  const withPlugin = { ...files, "app/vite.config.js": 'import "envtree/vite";' };
  expect(started("--mode staging -- vite build", withPlugin).stderr).toBe("");
});

test("each file that adds keys is named, with its own remedy", () => {
  const files = { "app/.env.production": "VITE_LIVE=1", "app/.env.local": "VITE_LAPTOP=1" };
  expect(started("--deployed-modes staging --mode staging -- vite build", files).stderr).toMatch(
    /\.env\.production and .*\.env\.local .* VITE_LIVE, VITE_LAPTOP\. Move \.env\.production .* Rename \.env\.local /,
  );
});

test.each([
  ["adds", { "app/.env.production": "LIVE=1" }],
  ["cuts", { ".env": "PW='a$b'", "app/.env": "PW='c$d'" }],
])("a run at the root says what a tool %s, unless the app's own run sees to it", (fault, files) => {
  const saidFor = (build) =>
    started(
      "--mode staging -- npm run build -w app",
      { ...files, "app/package.json": JSON.stringify({ name: "app", scripts: { build } }) },
      { cwd: "." },
    ).stderr;
  expect(saidFor("next build")).toContain(fault);
  expect(saidFor("envtree -- next build")).toBe("");
});

test.each([
  ["astro build", {}, "astro.config.mjs"],
  ["react-router build", {}, "vite.config.js"],
  ["vite build", { "@sveltejs/kit": "2" }, "vite.config.js"],
])("`%s` with %j hands on a private key of production too", (command, devDependencies, config) => {
  const files = {
    ".env.staging": "A=2",
    "app/.env.production": "LIVE_TOKEN=1",
    "app/package.json": JSON.stringify({ name: "app", devDependencies }),
  };
  const said = (more) => started(`--mode staging -- ${command}`, { ...files, ...more }).stderr;
  expect([said(), said({ [`app/${config}`]: 'import "envtree/vite";' })]).toEqual([
    expect.stringContaining("adds LIVE_TOKEN"),
    "",
  ]);
});

test.each([
  ["is kept from a build", "-- vite build", ".env", ""],
  ["reaches a dev server", "-- vite", ".env", "NODE_ENV=development"],
  [
    "reaches a build whose own mode asks for it",
    "-- vite build --mode staging",
    ".env.staging",
    "NODE_ENV=development",
  ],
])("a file's NODE_ENV=development %s", (_, command, file, shown) => {
  expect(started(command, { [file]: "NODE_ENV=development" }).shown).toBe(shown);
});
