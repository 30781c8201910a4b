import fs from "node:fs";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { withLock } from "../../../src/core/safe-writes/lock";
import { newToken } from "../../../src/core/safe-writes/process-token";
import { editFile } from "../../../src/entries/edit";
import { Dotenv, parse } from "../../../src/index";
import { runs } from "../../helpers/arbitraries";
import { pause, requireBuilt, startNode } from "../../helpers/processes";
import { isWine } from "../../helpers/system";
import { thrown, tree } from "../../helpers/tree";

/** A process that stops for good in the middle of a save, with its temporary file written. */
async function stuckWriter(directory) {
  const script = `${requireBuilt}
    fs.renameSync = () => { fs.writeSync(1, "stuck"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0) };
    new envtree.Dotenv().save({ A: "never" })`;
  const writer = startNode(["-e", script], { cwd: directory.root });
  await writer.printed("stuck");
  return writer;
}

// Wine is so slow that one of them would wait too long. e2e/tools/windows.test.ts has three.
test.skipIf(isWine)("8 writers saving 25 keys each leave all 200", { tags: "built" }, async () => {
  const directory = tree();
  const script = `${requireBuilt} for (let n = 0; n < 25; n++) new envtree.Dotenv().save({ ["K" + process.pid + "_" + n]: n })`;
  const writers = Array.from({ length: 8 }, () => startNode(["-e", script], { cwd: directory.root }));
  for (const writer of writers) expect(await writer.ended, writer.output).toBe(0);
  expect([Object.keys(parse(directory.read())).length, directory.list()]).toEqual([200, [".env"]]);
});

test("after each of 50 kills the file is whole, and the next save succeeds", { tags: "built" }, async () => {
  const content = (letter) => `A=${letter.repeat(50_000)}\nB=${letter}\n`;
  const directory = tree({ ".env": content("x") });
  const script = `${requireBuilt} const dotenv = new envtree.Dotenv().save({});
    fs.writeSync(1, "ready");
    for (;;) for (const letter of "yx") dotenv.save({ A: letter.repeat(50000), B: letter });`;
  let locksLeft = 0;
  for (const delay of fc.sample(fc.integer({ min: 5, max: 60 }), runs(50))) {
    const writer = startNode(["-e", script], { cwd: directory.root });
    await writer.printed("ready");
    await pause(delay);
    writer.kill("SIGKILL");
    expect(await writer.ended).toBe("SIGKILL");
    expect([content("x"), content("y")].includes(directory.read())).toBe(true);
    if (directory.list().length > 1) locksLeft++;
    new Dotenv(directory.options()).save({ C: 1 }).remove("C");
    expect(directory.list()).toEqual([".env"]);
  }
  expect(locksLeft).toBeGreaterThan(0);
});

test("a live lock times out, and one of a process not yet reaped is cleared with its temporary file", {
  tags: "built",
}, async () => {
  const directory = tree({ ".env": "A=1\n" });
  const writer = await stuckWriter(directory);
  const error = thrown(() => withLock(directory.at(".env"), () => {}, 100));
  expect(error).toMatchObject({ code: "LOCK_TIMEOUT", message: expect.stringContaining(`process ${writer.pid}`) });
  expect(directory.list(".env.envtree-lock")).toEqual([
    ".gitignore",
    expect.any(String),
    expect.stringMatching(/\.tmp$/),
  ]);

  writer.kill("SIGKILL");
  if (process.platform !== "linux") await writer.ended;
  new Dotenv(directory.options()).save({ A: 2 });
  expect([directory.read(), directory.list()]).toEqual(["A=2\n", [".env"]]);
});

test("a lock from another container is respected while it is young", () => {
  const token = ".env.envtree-lock/00000000-1-1-00000000";
  const directory = tree({ ".env": "", [token]: "" });
  const lock = () => withLock(directory.at(".env"), () => "held", 50);
  expect(thrown(lock).code).toBe("LOCK_TIMEOUT");
  fs.utimesSync(directory.at(token), 1000, 1000);
  expect(lock()).toBe("held");
});

test("without /proc, a token from before the machine's start is dead, whoever has its process id now", () => {
  vi.spyOn(process, "platform", "get").mockReturnValue("darwin");
  const token = `.env.envtree-lock/${newToken()}`;
  const directory = tree({ ".env": "", [token]: "" });
  const lock = () => withLock(directory.at(".env"), () => "held", 50);
  expect(thrown(lock).code).toBe("LOCK_TIMEOUT");
  fs.utimesSync(directory.at(token), 1000, 1000);
  expect(lock()).toBe("held");
});

test.each([
  ["by a rename", () => {}],
  ["in place", (directory) => fs.linkSync(directory.at(".env"), directory.at("other-name"))],
])("a holder that was taken for dead does not write %s", (_, prepare) => {
  const directory = tree({ ".env": "A=1\n" });
  prepare(directory);
  const loseLock = (document) => {
    // A rival clears our token and leaves the directory, so nothing but the check stops the write.
    for (const token of directory.list(".env.envtree-lock")) fs.rmSync(directory.at(`.env.envtree-lock/${token}`));
    document.set("A", 2);
  };
  expect(thrown(() => editFile(directory.at(".env"), loseLock)).code).toBe("LOCK_TIMEOUT");
  expect(directory.read()).toBe("A=1\n");
});
