// @module-tag built
// `init --write` changes all of its files or none, whatever happens on the way.
import fs from "node:fs";
import { expect, test } from "vitest";
import { BIN } from "../../helpers/cli";
import { node } from "../../helpers/processes";
import { tree } from "../../helpers/tree";

const manifest = JSON.stringify({ scripts: { dev: "dotenv -e ../../.env -- a" } });

/** Runs init, and has `fault` happen from the nth call of a function of `fs` on. Gives every file before and after. */
function initWith(name, nth, fault) {
  const { root, at, read } = tree({
    "shop/.git/": "",
    "shop/package.json": JSON.stringify({ workspaces: ["apps/*"] }),
    "shop/.env": "A=1",
    "shop/apps/a/package.json": manifest,
    "shop/apps/b/package.json": manifest,
    "fault.cjs": `const fs = require("fs"), real = fs.${name};
      let count = 0;
      fs.${name} = (...args) => { if (args[0] !== 2 && ++count >= ${nth}) { ${fault} } return real(...args); };`,
  });
  const snapshot = () =>
    fs
      .readdirSync(at("shop"), { recursive: true })
      .map((file) => [file, fs.statSync(at(`shop/${file}`)).isFile() && read(`shop/${file}`)]);
  const before = snapshot();
  const result = node(["-r", `${root}/fault.cjs`, BIN, "init", "--write"], { cwd: at("shop") });
  return { ...result, before, after: snapshot() };
}

const FILES = [1, 2, 3, 4, 5];

test.each(FILES)("a disk that is full from file %i on leaves every file as it was", (nth) => {
  const { status, stderr, before, after } = initWith(
    "fsyncSync",
    nth,
    'throw Object.assign(Error(), { code: "ENOSPC" })',
  );
  expect([status, after]).toEqual([1, before]);
  expect(stderr).toContain("Free some disk space");
});

test.skipIf(process.platform === "win32").each(["SIGINT", "SIGTERM", "SIGHUP"])(
  "%s between two files takes effect after the last one",
  (signal) => {
    const interrupted = initWith("renameSync", 2, `process.kill(process.pid, "${signal}")`);
    expect([interrupted.signal, interrupted.after]).toEqual([signal, initWith("renameSync", 1, "").after]);
    expect(interrupted.after).not.toEqual(interrupted.before);
  },
);
