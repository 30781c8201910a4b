// Node for Windows, under Wine. It needs Debian's wine and wine64, which .ci/run installs.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { BIN } from "../../test/helpers/cli";
import { dist, PROJECT, run, start, until } from "../../test/helpers/processes";
import { tree } from "../../test/helpers/tree";
import { condaPrograms, toolbox } from "../toolbox";

const hasWine = spawnSync("wine", ["--version"], { stdio: "ignore" }).status === 0;
const windowsPath = (file) => `Z:${file.replaceAll("/", "\\")}`;

let scratch;
let nodeExe;
let wineEnv;
let outputs = 0;

/** Starts node.exe. Its output goes to a file, as it cannot use the pipes that Wine hands on. */
function startNode(args, cwd, env) {
  const file = path.join(scratch, `output-${outputs++}`);
  const log = fs.openSync(file, "a");
  const child = start("wine", [nodeExe, ...args], { cwd, env: { ...wineEnv, ...env }, stdio: ["ignore", log, log] });
  fs.closeSync(log);
  const output = () => fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n");
  const printed = (text) =>
    until(
      () => output().includes(text),
      () => `"${text}" in: ${output()}`,
      60_000,
    );
  return { output, printed, result: child.ended.then((status) => ({ status, output: output() })) };
}

function project(files) {
  const directory = tree(files);
  const node = (args, { cwd, env } = {}) => startNode(args, directory.at(cwd), env);
  const startEnvtree = (args, options) => node([windowsPath(BIN), ...args], options);
  return { ...directory, node, startEnvtree, envtree: (args, options) => startEnvtree(args, options).result };
}

/** Vite's native parts need a library that Wine 8 lacks, so an older Vite and two WebAssembly builds stand in. */
const FOR_VITEST = { vite: "7", esbuild: "npm:esbuild-wasm@0.27", rollup: "npm:@rollup/wasm-node@4" };

function checkoutForWine() {
  const standIns = toolbox(...Object.entries(FOR_VITEST).map(([name, version]) => `${name}@${version}`));
  const checkout = project({ "node_modules/": "" });
  for (const name of ["src", "test", "dist", "docs", "load.ts", "package.json", "tsconfig.json", "vitest.config.mjs"])
    fs.cpSync(path.join(PROJECT, name), checkout.at(name), { recursive: true });
  // Wine shows a link as a plain folder, so the linked packages find each other here.
  for (const name of new Set([...fs.readdirSync(path.join(PROJECT, "node_modules")), ...Object.keys(FOR_VITEST)])) {
    const target = name in FOR_VITEST ? standIns.module(name) : path.join(PROJECT, "node_modules", name);
    if (!name.startsWith(".")) fs.symlinkSync(target, checkout.at(`node_modules/${name}`));
  }
  return checkout;
}

describe.runIf(hasWine || process.env.REQUIRE_WINE)("on Windows", () => {
  beforeAll(() => {
    nodeExe = path.join(condaPrograms("--platform=win-64", "nodejs=20"), "../node.exe");
    scratch = fs.mkdtempSync(path.join(os.tmpdir(), "envtree-wine-"));
    wineEnv = {
      HOME: scratch,
      WINEPREFIX: path.join(scratch, "prefix"),
      WINEPATH: windowsPath(path.dirname(nodeExe)),
      WINEDEBUG: "-all",
      // Without these, Wine offers to download .NET and a browser engine.
      WINEDLLOVERRIDES: "mscoree,mshtml=",
    };
    fs.mkdirSync(wineEnv.WINEPREFIX);
    // Node refuses to start on the Windows 7 that Wine poses as by default.
    for (const [program, ...args] of [
      ["wineserver", "-p"],
      ["wineboot", "-i"],
      ["winecfg", "-v", "win10"],
    ]) {
      expect(run(program, args, { env: wineEnv, stdio: "ignore", timeout: 300_000 }).status, program).toBe(0);
    }
  });

  afterAll(() => {
    if (!wineEnv) return;
    // Each prefix has a server of its own, so this ends our Windows processes and no others.
    for (const flag of ["-k", "-w"]) run("wineserver", [flag], { env: wineEnv, stdio: "ignore" });
    fs.rmSync(scratch, { recursive: true });
  });

  test("the tests of the core and of run pass", { timeout: 1_800_000 }, async () => {
    const vitest = ["node_modules/vitest/vitest.mjs", "run", "--mode=built", "--no-isolate", "--reporter=dot"];
    const env = { NO_COLOR: "1", LANG: "C.UTF-8" };
    const { status, output } = await checkoutForWine().node([...vitest, "test/core", "test/cli/run"], { env }).result;
    expect(status, output).toBe(0);
    console.log(/Tests .*/.exec(output)[0]);
  });

  test.each([
    ["envtree -x -- next dev -p '$PORT'", "base dev|-p|3000"],
    ["envtree -x -- next --title 'on $PORT' --url='http://h:${PORT}'", "base --title|on 3000|--url=http://h:3000"],
    ["envtree -c -- next dev", "base dev"],
    ["envtree --mode staging -- next build", "staging build"],
    ['envtree --variable A="a b" -- next "c d"', "a b c d"],
  ])("npm runs the script %s in cmd.exe as in sh", async (script, output) => {
    const { node, at, root, read, write } = project({
      ".env": "A=base\nPORT=3000",
      ".env.staging": "A=staging",
      "package.json": JSON.stringify({ scripts: { dev: script } }),
      "next.js": "#!/usr/bin/env node\nconsole.log(process.env.A, process.argv.slice(2).join('|'))",
    });
    const writeShims = createRequire(import.meta.url)(toolbox("cmd-shim@7").module("cmd-shim"));
    for (const [name, target] of Object.entries({ envtree: BIN, next: at("next.js") })) {
      const shim = `node_modules/.bin/${name}`;
      await writeShims(target, at(shim));
      // This jump to nowhere only spares a question after Ctrl-C, and Wine's cmd.exe stops at it.
      write({ [`${shim}.cmd`]: read(`${shim}.cmd`).replace(/endLocal & goto .*? title %COMSPEC% & /, "") });
    }
    const args = ["run", "dev", "--silent", "--no-update-notifier"];
    const npm = windowsPath(path.join(nodeExe, "../node_modules/npm/bin/npm-cli.js"));
    expect(await node([npm, ...args]).result).toEqual({ status: 0, output: `${output}\n` });
    expect(run("npm", args, { cwd: root, env: { HOME: root } }).stdout).toBe(`${output}\n`);
  });

  test("messages pass between a parent that forks envtree and the command, whose arguments are expanded", async () => {
    const { node } = project({
      ".env": "Port=3000",
      "echo.js": 'process.on("message", (message) => process.send(message + process.argv[2]))',
      "parent.js": `const child = require("node:child_process").fork(process.argv[2], ["-x", "node", "echo.js", "$PORT"]);
        child.on("message", (message) => (console.log(message), child.disconnect())).send("port ");`,
    });
    expect(await node(["parent.js", windowsPath(BIN)]).result).toEqual({ status: 0, output: "port 3000\n" });
  });

  test("the preload finds the root's file, and the shell wins in any case of letters", async () => {
    const { node } = project({ ".git/": "", ".env": "A=root\r\nB=${A} ${mixed}\r\nMIXED=file\r\n", "apps/web/": "" });
    const args = [
      "-r",
      windowsPath(dist("load.js")),
      "-p",
      "[process.platform, process.env.B, process.env.MIXED].join()",
    ];
    expect(await node(args, { cwd: "apps/web", env: { Mixed: "shell" } }).result).toEqual({
      status: 0,
      output: "win32,root shell,shell\n",
    });
  });

  test("run starts a .cmd, and hands on its arguments and its exit code", async () => {
    const { envtree } = project({
      ".env": "A=1",
      "tool.cmd": "@node show.js %*\r\n",
      "show.js": "console.log(process.env.A, process.argv.slice(2).join('|')); process.exit(7)",
    });
    expect(await envtree(["tool", "plain", "two words"])).toEqual({ status: 7, output: "1 plain|two words\n" });
  });

  test("run gives a name one variable, whatever its case", async () => {
    const { envtree } = project({
      ".env": "MIXED=file\nREFERENCE=${PATH}",
      "show.js": `const { env } = process;
        console.log(Object.keys(env).filter((name) => /^(path|mixed)$/i.test(name)).length, env.PATH, env.MIXED, env.REFERENCE)`,
    });
    const args = ["--variable", "path=C:\\given", windowsPath(nodeExe), "show.js"];
    const env = { Mixed: "shell" };
    expect((await envtree(args, { env })).output).toBe("2 C:\\given shell C:\\given\n");
    expect((await envtree(["-o", ...args], { env })).output).toBe("2 C:\\given file C:\\given\n");
  });

  test("run --watch ends the child of a .cmd", async () => {
    const { startEnvtree, write } = project({
      ".env": "A=1",
      "dev.cmd": "@node server.js\r\n",
      "server.js": `const fs = require("node:fs");
        const isRunning = (pid) => { try { return process.kill(pid, 0) } catch { return false } };
        const before = fs.existsSync("pid") && isRunning(Number(fs.readFileSync("pid", "utf8")));
        fs.writeFileSync("pid", String(process.pid));
        console.log(process.env.A, before ? "beside the old server" : "alone", "serves");
        setTimeout(() => {}, 60000);`,
    });
    const envtree = startEnvtree(["--watch", "dev"]);
    await envtree.printed("1 alone serves");
    write({ ".env": "A=2" });
    await envtree.printed("serves\nenvtree: restarting, as these changed: A\n2 ");
    expect(envtree.output()).toContain("2 alone serves");
  });

  test("set keeps the comments and the line ends", async () => {
    const { envtree, read } = project({ ".env": "# note\r\nA=1 # why\r\n", "apps/web/": "" });
    expect(await envtree(["set", "A=2", "B=C:\\new dir"], { cwd: "apps/web" })).toMatchObject({ status: 0 });
    expect(read()).toMatch(/^# note\r\nA=2 # why\r\nB=.*\r\n$/);
    expect((await envtree(["get", "B"])).output).toBe("C:\\new dir\n");
  });

  test("the lock loses no save of three writers, and leaves nothing behind", async () => {
    const { node, read, list } = project({
      ".env": "",
      "save.js": `const { Dotenv } = require(${JSON.stringify(windowsPath(dist("index.js")))});
        const fs = require("node:fs"), name = process.argv[2];
        fs.writeFileSync("ready/" + name, "");
        while (fs.readdirSync("ready").length < 3);
        for (let count = 0; count < 15; count++) new Dotenv().save({ [name + count]: "1" });`,
      "ready/": "",
    });
    const results = await Promise.all(["A", "B", "C"].map((name) => node(["save.js", name]).result));
    expect(results).toEqual(Array(3).fill({ status: 0, output: "" }));
    expect([read().match(/=1/g).length, list()]).toEqual([45, [".env", "ready", "save.js"]]);
  });

  test("check finds a missing key", async () => {
    const { envtree, write } = project({ ".env.example": "PORT=\r\nHOST=\r\n", ".env": "PORT=1\r\n" });
    expect(await envtree(["check"])).toEqual({
      status: 1,
      output: expect.stringMatching(/HOST.*MISSING_KEY|MISSING_KEY.*HOST/s),
    });
    write({ ".env": "PORT=1\r\nHOST=here\r\n" });
    expect(await envtree(["check"])).toMatchObject({ status: 0 });
  });

  test("check does not run a git.exe that lies in the repository", async () => {
    const { envtree, at, list } = project({
      ".git/": "",
      ".env.example": "API_SECRET=\n",
      ".env.local": "API_SECRET=hushed\n",
      // The stand-in for git is Node, which this script makes leave a trace.
      "trace.js": `if (/git.exe$/.test(process.execPath)) require("node:fs").writeFileSync(__dirname + "/ran", "")`,
    });
    fs.copyFileSync(nodeExe, at("git.exe"));
    const { output } = await envtree(["check"], { env: { NODE_OPTIONS: "-r ./trace.js" } });
    expect(list()).not.toContain("ran");
    expect(output).toContain("git is not on the PATH");
  });
});
