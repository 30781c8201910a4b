// @module-tag built
import { expect, onTestFinished, test } from "vitest";
import { listFromProc, listFromPs, listProcesses } from "../../src/core/support/processes";
import { hasTerminal, onTerminal, project } from "../helpers/cli";
import { start } from "../helpers/processes";
import { isLinux, isWindows } from "../helpers/system";

/** Holds a socket that a second copy cannot have. It ends by itself in case a test fails. */
const SERVER = `const fs = require("node:fs"), server = require("node:net").createServer();
  const close = () => server.close(() => process.exit());
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"])
    process.on(name, () => { console.log("got " + name); if (!process.env.DEAF?.includes(name)) setTimeout(close, 200) });
  server.listen("socket", () => setTimeout(() => console.log("pid " + process.pid + " serves " + process.env.A), 100));
  setTimeout(close, 40000);`;

const FILES = {
  ".env": "A=1",
  "server.js": SERVER,
  "package.json": JSON.stringify({ scripts: { dev: "node server.js && echo done" } }),
  "detach.js": `require("node:child_process").spawn(process.execPath, ["server.js"], { detached: true, stdio: "inherit" });`,
};
const NPM = { npm_config_update_notifier: "false" };

const serversOf = ({ output }) => [...output.matchAll(/pid (\d+)/g)].map(([, pid]) => Number(pid));
const stillRunning = (pids) => listProcesses().flatMap(({ pid }) => (pids.includes(pid) ? pid : []));
const exited = (child) => new Promise((resolve) => child.on("exit", resolve));

// Windows has no signals, and e2e/tools/windows.test.ts shows how it ends a tree.
test.skipIf(isWindows).each([
  ["behind npm and a shell", ["npm", "run", "dev"]],
  ["whose parent has ended", ["sh", "-c", "node server.js &"]],
  ["in a process group of its own", ["node", "detach.js"]],
  ["with an emptied environment", ["sh", "-c", `env -i A=$A "${process.execPath}" server.js; true`]],
])("a server %s ends on a restart and on exit", async (_, command) => {
  const { start, write } = project(FILES);
  const envtree = start(["--watch", "--", ...command], { env: NPM });
  await envtree.printed("serves 1");
  write({ ".env": "A=2" });
  await envtree.printed("serves 2");
  envtree.kill("SIGTERM");
  await exited(envtree);
  expect([serversOf(envtree).length, stillRunning(serversOf(envtree))]).toEqual([2, []]);
});

test.skipIf(isWindows)("a server that ignores SIGTERM is killed", async () => {
  const { start, write } = project({ ...FILES, "server.js": SERVER.replace('"socket"', "0") });
  const envtree = start(["--watch", "sh", "-c", "node server.js; true"], { env: { DEAF: "SIGTERM" } });
  await envtree.printed("serves 1");
  write({ ".env": "A=2" });
  await envtree.printed("serves 2");
  expect(stillRunning(serversOf(envtree))).toEqual([serversOf(envtree)[1]]);
  envtree.kill("SIGHUP");
  await envtree.ended;
});

test.skipIf(isWindows)("a daemon and a neighbour in our process group are left alone", async () => {
  const daemon = `const child = require("node:child_process").spawn("sleep", ["40"], { detached: true, stdio: "ignore" });
    child.unref(); console.log("pid " + child.pid)`;
  const neighbour = start("sleep", ["40"]);
  const envtree = project({ "daemon.js": daemon }).start(["--watch", "node", "daemon.js"]);
  await envtree.printed("waiting for a change");
  onTestFinished(() => void process.kill(serversOf(envtree)[0]));
  envtree.kill("SIGTERM");
  await envtree.ended;
  expect(stillRunning([neighbour.pid, ...serversOf(envtree)])).toHaveLength(2);
});

test.runIf(hasTerminal)("after a restart the command has the terminal, and Ctrl-C ends the whole tree", async () => {
  const script = 'node server.js & read line </dev/tty; echo "read $line"; wait';
  const { root, write } = project({ ...FILES, "dev.sh": script });
  const terminal = start("script", onTerminal("--watch sh dev.sh"), { cwd: root, env: { DEAF: "SIGINT" } });
  await terminal.printed("serves 1");
  write({ ".env": "A=2" });
  await terminal.printed("serves 2");
  terminal.stdin.write("typed\n");
  await terminal.printed("read typed");
  terminal.stdin.write("\x03");
  expect(await terminal.ended).toBe(130);
  expect(terminal.output.match(/got \w+/g)).toEqual(["got SIGTERM", "got SIGINT", "got SIGTERM"]);
  expect(stillRunning(serversOf(terminal))).toEqual([]);
});

const LISTS = isLinux ? [listFromProc, listFromPs] : [listFromPs];

test.skipIf(isWindows).each(LISTS)("%o finds a child and its mark", (list) => {
  const child = start(process.execPath, ["-e", "setTimeout(() => {}, 40000)"], {
    env: { MARK: "one" },
    detached: true,
  });
  const listed = list().find(({ pid }) => pid === child.pid);
  expect(listed).toMatchObject({ parent: process.pid, group: child.pid, started: expect.stringMatching(/\d/) });
  expect([listed.hasVariable("MARK=one"), listed.hasVariable("MARK=on")]).toEqual([true, false]);
});
