// @module-tag built
// Start-up is guarded by what is loaded, since a timed test would fail at random.

import fs from "node:fs";
import { expect, test } from "vitest";
import { BUNDLED } from "../build/licences";
import { dist, imported, node, required } from "./helpers/processes";
import { tree } from "./helpers/tree";

const FILES = { ".env": 'A="a"\nB=${A:-x}$A\n', ".env.defaults": "C=c\n", "app/package.json": "{}", "empty.mjs": "" };

/** What `statement` adds to a fresh process, beyond what an empty module does. */
function loadedBy(statement) {
  const script = `(async () => {
    await import("../empty.mjs");
    const [builtIns, files] = [new Set(process.moduleLoadList), new Set(Object.keys(require.cache))];
    ${statement};
    const found = {
      builtIns: process.moduleLoadList.filter((name) => !builtIns.has(name) && !name.includes("internal/modules/")),
      files: Object.keys(require.cache).filter((file) => !files.has(file)),
    };
    console.log(JSON.stringify({ ...found, value: process.env.B }));
  })()`;
  const { at, write } = tree(FILES);
  write({ "app/probe.cjs": script });
  const { stdout, stderr } = node(["probe.cjs"], { cwd: at("app") });
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

test.each([
  [required("load.js"), ["load.js"]],
  [`${required("index.js")}.load()`, ["index.js"]],
  [imported("load.mjs"), []],
  [`${imported("index.mjs")}.load()`, []],
])("%s loads its own file and no built-in module", (statement, files) => {
  expect(loadedBy(statement)).toEqual({ builtIns: [], files: files.map(dist), value: "aa" });
});

test("saving needs no further file, and loads crypto only then", () => {
  const { builtIns, files } = loadedBy(`${required("index.js")}.load().save({ D: 1 })`);
  expect(files).toEqual([dist("index.js")]);
  expect(builtIns).toContain("NativeModule crypto");
});

test("every bundled package has its licence shipped", () => {
  const scripts = fs.readdirSync(dist(".")).filter((name) => /js$/.test(name));
  const text = scripts.map((name) => fs.readFileSync(dist(name), "utf8")).join("\n");
  const bundled = new Set(text.match(/(?<=node_modules\/)(?:@[\w-]+\/)?[\w-]+(?=\/[\w./-]+js\b)/g));
  expect([...bundled].sort()).toEqual(BUNDLED.toSorted());
});

test.each(["load.js", "load.mjs"])("%s holds no writing, watching or spawning, and imports nothing", (name) => {
  expect(fs.readFileSync(dist(name), "utf8")).not.toMatch(/renameSync|writeSync|setInterval|child_process|^import\b/m);
});

test("an error in the preload does not print the bundle", () => {
  const { stderr } = node(["-r", dist("load.js"), "-e", "0"], { cwd: tree({ ".env": "A=${B:?}" }).root });
  expect(stderr).toContain("A needs B");
  expect(Math.max(...stderr.split("\n").map((line) => line.length))).toBeLessThan(400);
});

test("minifying keeps the names that a user sees", () => {
  const script = `const { Dotenv, EnvtreeError, load } = ${required("index.js")}; [Dotenv, EnvtreeError, load].map((one) => one.name).join()`;
  expect(node(["-p", script]).stdout).toBe("Dotenv,EnvtreeError,load\n");
  const { stderr } = node(["-r", dist("load.js"), "-e", "0"], { cwd: tree({ ".env": "A=${B:?}" }).root });
  expect(stderr).toMatch(/^EnvtreeError: .*A needs B/m);
});

test("the bin fills Node's compile cache where there is one, and hands no setting of it on", () => {
  const { at, list } = tree({ ...FILES, "tmp/": "" });
  const script = "process.env.NODE_COMPILE_CACHE";
  const { stdout } = node([dist("cli.js"), "--", process.execPath, "-p", script], {
    cwd: at("app"),
    env: { TMPDIR: at("tmp") },
  });
  const hasCache = "enableCompileCache" in process.getBuiltinModule("node:module");
  expect([stdout, list("tmp")]).toEqual(["undefined\n", hasCache ? ["node-compile-cache"] : []]);
});
