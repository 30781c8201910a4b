import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import {
  backup,
  createFile,
  deleteBackups,
  deleteFile,
  editFile,
  listBackups,
  readDocument,
  restore,
} from "../../../src/entries/edit";
import { dist, run, startNode } from "../../helpers/processes";
import { unixMode } from "../../helpers/system";
import { thrown, tree } from "../../helpers/tree";

const setA = (document) => document.set("A", 2);
const contents = (file, options) => listBackups(file, options).map((copy) => fs.readFileSync(copy.path, "utf8"));

test("editFile writes, backs up, and can only look", () => {
  const directory = tree({ ".env": "A=1\n" });
  const file = directory.at(".env");
  expect(editFile(file, setA, { dryRun: true, backup: true })).toMatchObject({
    before: "A=1\n",
    after: "A=2\n",
    changed: true,
  });
  expect([directory.read(), directory.list()]).toEqual(["A=1\n", [".env"]]);
  expect(editFile(file, setA, { backup: true }).backup).toBe(listBackups(file)[0].path);
  expect(editFile(file, setA, { backup: true })).toMatchObject({ changed: false, backup: undefined });
  expect([readDocument(file).get("A"), contents(file)]).toEqual(["2", ["A=1\n"]]);
});

test("a change that throws, or is async, writes nothing", () => {
  const directory = tree({ ".env": "A=1\n" });
  const file = directory.at(".env");
  expect(thrown(() => editFile(file, (document) => setA(document).rename("X", "Y")))).toMatchObject({
    code: "KEY_NOT_FOUND",
    file,
  });
  expect(thrown(() => editFile(file, async (document) => setA(document))).code).toBe("INVALID_OPTION");
  expect(thrown(() => editFile(file, setA, { dryrun: true })).code).toBe("INVALID_OPTION");
  expect([directory.read(), directory.list()]).toEqual(["A=1\n", [".env"]]);
});

test("format and rename keep bytes that are not valid text", () => {
  const directory = tree({ ".env": Buffer.from("B = caf\xe9\nA=\xc3\xa9\n", "latin1") });
  editFile(directory.at(".env"), (document) => document.format({ sort: true }).rename("B", "C"));
  expect(directory.bytes().toString("latin1")).toBe("A=\xc3\xa9\nC=caf\xe9\n");
});

test("files are created and deleted only when that is meant", () => {
  const directory = tree();
  const file = directory.at("new/.env");
  expect(thrown(() => editFile(file, setA)).code).toBe("FILE_NOT_FOUND");
  createFile(file, { A: "$x" });
  expect(thrown(() => createFile(file, "B=1")).code).toBe("FILE_EXISTS");
  expect([directory.read("new/.env"), directory.mode("new/.env")]).toEqual(["A='$x'\n", unixMode(0o600)]);
  expect(createFile(file, "B=1", { overwrite: true }).after).toBe("B=1");
  expect(thrown(() => deleteFile(file)).code).toBe("FILE_PROTECTED");
  deleteFile(file, { force: true });
  expect(directory.list("new")).toEqual([]);
  expect(editFile(file, setA, { create: true }).created).toBe(true);
});

test("backups are private, ordered, apart for each file, and unseen by git", () => {
  const directory = tree({ ".env.local": "other" });
  const file = directory.at(".env");
  for (const text of "12345") {
    directory.write({ ".env": text });
    expect(fs.statSync(backup(file)).mode & 0o777).toEqual(unixMode(0o600));
  }
  backup(directory.at(".env.local"));
  expect(contents(file)).toEqual([..."54321"]);
  expect(run("sh", ["-c", "git init -q && git status -s"], { cwd: directory.root }).stdout).toBe(
    "?? .env\n?? .env.local\n",
  );

  expect(deleteBackups(file, { only: [path.basename(listBackups(file)[1].path)] })).toHaveLength(1);
  expect(thrown(() => deleteBackups(file, { only: [directory.at(".env.local")] })).code).toBe("BACKUP_NOT_FOUND");
  deleteBackups(file, { keep: 2 });
  expect([contents(file), contents(directory.at(".env.local"))]).toEqual([["5", "3"], ["other"]]);
});

test("rival processes never take one name", { tags: "built" }, async () => {
  const directory = tree({ ".env": "A=1" });
  const script = `Date.now = () => 1e12; for (let n = 0; n < 10; n++) require(process.argv[1]).backup(".env")`;
  const rivals = [1, 2, 3].map(() => startNode(["-e", script, dist("edit.js")], { cwd: directory.root }));
  for (const rival of rivals) expect(await rival.ended, rival.output).toBe(0);
  expect(listBackups(directory.at(".env"))).toHaveLength(30);
});

test("restore backs up what it replaces, and brings back a deleted file byte for byte", () => {
  const bytes = Buffer.from("\ufeffA=1\r\n", "utf16le");
  const directory = tree({ ".env": bytes });
  const file = directory.at(".env");
  expect(thrown(() => restore(file)).code).toBe("BACKUP_NOT_FOUND");
  const first = backup(file);
  directory.write({ ".env": "A=2" });
  expect(restore(file).from).toBe(first);
  expect([directory.bytes(), contents(file)[0]]).toEqual([bytes, "A=2"]);
  fs.rmSync(file);
  restore(file, first);
  expect([directory.bytes(), directory.mode()]).toEqual([bytes, unixMode(0o600)]);
});

test("one backupDir keeps files of one name apart, and an existing folder gets no .gitignore", () => {
  const directory = tree({ "a/.env": "a", "b/.env": "b", "shared/": "" });
  const options = { backupDir: directory.at("shared") };
  for (const name of "ab") backup(directory.at(`${name}/.env`), options);
  expect([contents(directory.at("a/.env"), options), directory.list("shared").length]).toEqual([["a"], 2]);
});

test("backups under their stored names stay readable", () => {
  const directory = tree({ ".envtree/backups/.env.2026-01-02T03-04-05-006Z.bak": "A=1" });
  expect(listBackups(directory.at(".env"))).toMatchObject([
    { createdAt: new Date("2026-01-02T03:04:05.006Z"), size: 3 },
  ]);
});

test.each(["A=1", "A=2"])("createFile makes a file that it overwrites with %s private", (text) => {
  const directory = tree({ ".env": "A=1" });
  fs.chmodSync(directory.at(".env"), 0o644);
  createFile(directory.at(".env"), text, { overwrite: true });
  expect([directory.read(), directory.mode()]).toEqual([text, unixMode(0o600)]);
});

test("a name with no real date, or a link to nothing, is no backup", () => {
  const loop = ".env.2026-01-02T03-04-05-006Z.bak";
  const directory = tree({
    ".env": "A=1",
    ".envtree/backups/.env.2026-99-99T03-04-05-006Z.bak": "",
    [`.envtree/backups/${loop}`]: { link: loop },
  });
  backup(directory.at(".env"));
  expect(contents(directory.at(".env"))).toEqual(["A=1"]);
});
