import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { load, watch } from "../../../src/index";
import { project } from "../../helpers/cli";
import { dist, pause, requireBuilt, startNode, until } from "../../helpers/processes";
import { tree } from "../../helpers/tree";

/** Longer than a reload takes to be noticed. */
const SETTLED = 700;

function watching(directory, more) {
  const [changes, warnings] = [[], []];
  const options = directory.options({ onWarning: (warning) => warnings.push(warning), ...more });
  const stop = watch(options, ({ resolution, ...keys }) => changes.push(keys));
  onTestFinished(stop);
  const nextOf = (list) => async () => {
    await until(() => list.length);
    return list.shift();
  };
  return { env: options.processEnv, changes, stop, nextChange: nextOf(changes), nextWarning: nextOf(warnings) };
}

test("files that change, appear, are replaced and disappear are followed", async () => {
  const directory = tree({ ".env": "A=1\nB=1\nS=file\n", "app/": "" });
  const { env, nextChange, changes, stop } = watching(directory, { cwd: "app", processEnv: { S: "shell" } });
  expect(env).toEqual({ A: "1", B: "1", S: "shell" });

  directory.write({ ".env": "A=2\nC=1\nS=other\n" });
  expect(await nextChange()).toEqual({ added: ["C"], changed: ["A"], removed: ["B"] });
  expect(env).toEqual({ A: "2", C: "1", S: "shell" });
  for (const text of ["A=3", "A=4"]) {
    directory.write({ draft: text });
    fs.renameSync(directory.at("draft"), directory.at("app/.env.local"));
    expect([(await nextChange()).changed, `A=${env.A}`]).toEqual([["A"], text]);
  }
  fs.rmSync(directory.at("app/.env.local"));
  expect([(await nextChange()).added, env.A]).toEqual([["C", "S"], "2"]);

  stop();
  directory.write({ ".env": "A=5" });
  await pause(SETTLED);
  expect([changes, env.A]).toEqual([[], "2"]);
});

test("a broken save keeps the last good values", async () => {
  const directory = tree({ ".env": "A=1\nold fault\n" });
  const { env, nextChange, nextWarning, changes } = watching(directory);
  expect((await nextWarning()).code).toBe("INVALID_LINE");
  for (const text of ['A="2', "A=${B:?}", "old fault\nA 2"]) {
    directory.write({ ".env": text });
    expect([(await nextWarning()).code, env, changes]).toEqual(["RELOAD_FAILED", { A: "1" }, []]);
  }
  directory.write({ ".env": "A=2\nold fault" });
  expect([(await nextChange()).changed, env.A]).toEqual([["A"], "2"]);
});

test.each([
  ["half typed", '{ "envtree": { "scoped": true, "str } }'],
  ["cut short", '{ "name": "shop", '],
  ["empty", ""],
  ["gone", undefined],
])("the last good values stay while the package.json with the options is %s", async (_, text) => {
  const manifest = '{ "envtree": { "scoped": true } }';
  const app = { "app/package.json": "{}", "app/.env.example": "A=" };
  const directory = tree({ ".git/": "", "package.json": manifest, ".env": "A=1\nOTHER_SECRET=x", ...app });
  const { env, nextChange, nextWarning } = watching(directory, { cwd: "app" });
  if (text === undefined) fs.rmSync(directory.at("package.json"));
  else directory.write({ "package.json": text });
  expect(await nextWarning()).toMatchObject({ code: "RELOAD_FAILED", file: directory.at("package.json") });
  expect(env).toEqual({ A: "1" });
  directory.write({ "package.json": manifest, ".env": "A=2\nOTHER_SECRET=x" });
  await nextChange();
  expect(env).toEqual({ A: "2" });
});

test("the last good values stay while the example of a scoped package is gone", async () => {
  const root = { ".git/": "", "package.json": '{ "envtree": { "scoped": true } }', ".env": "A=1\nB=2\nOTHER_SECRET=x" };
  const directory = tree({ ...root, "app/package.json": "{}", "app/env.sample": "A=" });
  const { env, nextChange, nextWarning } = watching(directory, { cwd: "app" });
  fs.rmSync(directory.at("app/env.sample"));
  expect(await nextWarning()).toMatchObject({ code: "RELOAD_FAILED", file: directory.at("app/env.sample") });
  expect(env).toEqual({ A: "1" });
  directory.write({ "app/env.sample": "A=\nB=" });
  await nextChange();
  expect(env).toEqual({ A: "1", B: "2" });
});

test("values that another loader took from other files stay", async () => {
  const directory = tree({ ".env": "A=1\nB=1", other: "A=other" });
  const processEnv = {};
  load(directory.options({ path: "other", processEnv }));
  const { nextChange } = watching(directory, { processEnv });
  directory.write({ ".env": "A=2\nB=2" });
  await nextChange();
  expect(processEnv).toEqual({ A: "other", B: "2" });
});

test("it takes over from the preload, and stopping lets the process end", { tags: "built" }, async () => {
  const directory = tree({ ".env": "A=1" });
  const script = `${requireBuilt} const stop = envtree.watch({}, () => { console.log("A=" + process.env.A); stop() });
    fs.writeFileSync(".env", "A=22")`;
  const child = startNode(["-r", dist("load.js"), "-e", script], { cwd: directory.root });
  expect([await child.ended, child.output]).toEqual([0, "A=22\n"]);
});

test("run --watch restarts only when the environment has changed", { tags: "built" }, async () => {
  const { start, write } = project({ ".env": "A=1" });
  const envtree = start(["run", "--watch", "sh", "-c", 'echo "start $A"; [ $A = 2 ] || exec sleep 30']);
  await envtree.printed("start 1");
  write({ ".env": "# only a comment\nA='1'" });
  await pause(SETTLED);
  write({ ".env": "A=2" });
  await envtree.printed("waiting for a change");
  write({ ".env": "A=3" });
  await envtree.printed("start 3");
  envtree.kill("SIGTERM");
  expect([await envtree.ended, envtree.output.match(/start \d/g)]).toEqual([
    "SIGTERM",
    ["start 1", "start 2", "start 3"],
  ]);
});
