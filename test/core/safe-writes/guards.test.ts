// Guards that only a race, a crash or an odd file brings into play. Each test steps in at the one moment that matters.

import fs from "node:fs";
import net from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { changeFiles } from "../../../src/core/safe-writes/change";
import { withLock } from "../../../src/core/safe-writes/lock";
import { backup, editFile, listBackups } from "../../../src/entries/edit";
import { isWindows, unixMode } from "../../helpers/system";
import { thrown, tree } from "../../helpers/tree";

const LOCK = ".env.envtree-lock";
const setA = (document) => document.set("A", 2);
const appendTo = (files) => new Map(files.map((file) => [file, (text) => `${text}Z=1\n`]));

/** Calls `observe` before each call of a function of fs. */
function before(step, observe) {
  const real = fs[step];
  vi.spyOn(fs, step).mockImplementation((...args) => {
    observe(...args);
    return real(...args);
  });
}

test.each([".env", "link"])("an edit of %s inside an edit of the same file fails at once, and says why", (name) => {
  const { at } = tree({ ".env": "A=1\n", link: { link: ".env" } });
  const error = thrown(() => editFile(at(".env"), () => editFile(at(name), setA, { lockTimeout: 50 })));
  expect(error.message).toContain("already being changed by this call");
});

test("a rival that arrives between the look and the token is seen", () => {
  const { at } = tree({ ".env": "" });
  const { openSync, closeSync } = fs;
  before("openSync", (file) => file.includes(LOCK) && closeSync(openSync(at(`${LOCK}/00000000-1-1-00000000`), "w")));
  expect(thrown(() => withLock(at(".env"), () => {}, 20)).code).toBe("LOCK_TIMEOUT");
});

test("a moment in which Windows refuses the lock's folder does not move the lock elsewhere", () => {
  const { at, list } = tree({ ".env": "" });
  vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  vi.spyOn(fs, "mkdirSync").mockImplementationOnce(() => {
    throw Object.assign(new Error("EPERM"), { code: "EPERM" });
  });
  expect(withLock(at(".env"), () => list())).toEqual([".env", LOCK]);
});

test("a link in the lock's place is not followed", () => {
  const { at, read } = tree({ ".env": "A=1\n", "elsewhere/": "", [LOCK]: { link: "elsewhere" } });
  expect([thrown(() => editFile(at(".env"), setA)).code, read()]).toEqual(["WRITE_FAILED", "A=1\n"]);
});

test.skipIf(isWindows)(
  "whoever may write the folder may clear its lock, and a temporary file goes with the lock",
  () => {
    const { at, root, mode, list } = tree({ ".env": "" });
    fs.chmodSync(root, 0o775);
    const seen = withLock(at(".env"), ({ temporary }) => {
      fs.writeFileSync(temporary, "A=1");
      return mode(LOCK);
    });
    expect([seen, list()]).toEqual([0o775, [".env"]]);
  },
);

test("files are locked in one order, however they are named", () => {
  const { at } = tree({ a: "", b: "" });
  const locked = [];
  before("mkdirSync", (directory) => locked.push(directory));
  changeFiles(appendTo([at("a"), at("b")]));
  changeFiles(appendTo([at("b"), at("a")]));
  expect([locked.length, locked.slice(2)]).toEqual([4, locked.slice(0, 2)]);
});

test("a read-only file stops a change of several before any is touched", () => {
  const { at } = tree({ a: "", b: "" });
  fs.chmodSync(at("b"), 0o444);
  const beforeReplace = vi.fn();
  expect(thrown(() => changeFiles(appendTo([at("a"), at("b")]), { beforeReplace })).code).toBe("FILE_READ_ONLY");
  expect(beforeReplace).not.toHaveBeenCalled();
});

test("a lock that is lost during a slow write stops the rename", () => {
  const { at, list, read } = tree({ ".env": "A=1\n" });
  before("fsyncSync", () => {
    for (const name of list(LOCK)) if (!name.endsWith(".tmp")) fs.rmSync(at(`${LOCK}/${name}`));
  });
  expect([thrown(() => editFile(at(".env"), setA)).code, read()]).toEqual(["LOCK_TIMEOUT", "A=1\n"]);
});

// Windows cannot sync a folder.
test.skipIf(isWindows)("the new bytes reach the disk before the rename, and the folder after it", () => {
  const { at } = tree({ ".env": "A=1\n" });
  const steps = [];
  before("fsyncSync", (descriptor) => steps.push(fs.fstatSync(descriptor).isFile() ? "file" : "folder"));
  before("renameSync", () => steps.push("rename"));
  editFile(at(".env"), setA);
  expect(steps).toEqual(["file", "rename", "folder"]);
});

test("a write that takes only some of the bytes is continued", () => {
  const { at, read } = tree({ ".env": "A=1\nB=2\n" });
  const { writeSync } = fs;
  vi.spyOn(fs, "writeSync").mockImplementation((file, bytes, from, _, to) => writeSync(file, bytes, from, 1, to));
  editFile(at(".env"), setA);
  expect(read()).toBe("A=2\nB=2\n");
});

test.skipIf(isWindows)("only a regular file is written to", async () => {
  const { at } = tree();
  const server = net.createServer();
  onTestFinished(() => void server.close());
  await new Promise((resolve) => server.listen(at("s"), resolve));
  expect(thrown(() => editFile(at("s"), setA)).code).toBe("FILE_READ_ONLY");
});

test("a backup is not listed until it is whole, and its folder is private", () => {
  const { at, mode } = tree({ ".env": "A=1\n" });
  const listed = [];
  before("fsyncSync", () => listed.push(listBackups(at(".env")).length));
  backup(at(".env"));
  expect([listed, mode(".envtree/backups")]).toEqual([[0], unixMode(0o700)]);
});
