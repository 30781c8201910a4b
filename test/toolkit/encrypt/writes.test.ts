// No command puts a plain value into an encrypted file, unless its key is marked.

import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { backup, createFile, editFile, restore } from "../../../src/entries/edit";
import { decrypt, encrypt } from "../../../src/entries/secrets";
import { sync } from "../../../src/entries/sync";
import { Dotenv, resolve } from "../../../src/index";
import { project } from "../../helpers/cli";
import { dist, node, run } from "../../helpers/processes";
import { isWindows } from "../../helpers/system";

function encryptedProject(files = {}) {
  const directory = project({ ".env": "A=first\nPORT=3000\n", ...files });
  encrypt(directory.options({ except: ["PORT"] }));
  return { ...directory, values: (more) => resolve(directory.options(more)).env };
}

describe("a new value is encrypted, and one that was left plain stays so", () => {
  const SOURCES = { "b.env": "T=hunter2\n", "twice.env": "T=hunter\nT=${T}2\n", "marked.env": "T_PLAIN=hunter2\n" };

  test.each([
    ["save", ({ options }) => new Dotenv(options()).save({ T: "hunter2" })],
    ["sync", ({ options }) => sync(options({ from: "b.env" }))],
  ])("%s", async (_, write) => {
    const directory = encryptedProject(SOURCES);
    await write(directory);
    expect(directory.read()).not.toContain("hunter");
    expect([directory.read(), directory.values().T]).toEqual([expect.stringContaining("PORT=3000"), "hunter2"]);
  });

  test.each([
    ["merge twice.env", ".env"],
    ["compile .env b.env --output .env", ".env"],
    ["compile .env b.env --output new.env", "new.env"],
    ["compile .env b.env >new.env", "new.env"],
    ["set T=hunter2 --output new.env", "new.env"],
    ["set T=hunter2 --file - <.env >new.env", "new.env"],
    ["set PORT=3000 T=hunter2 --file b.env --output .env", ".env"],
    ["backup restore $(printf 'PORT=3000\\nT=hunter2\\n' >old && envtree backup create -f old) -f .env", ".env"],
    ["merge marked.env && envtree rename T_PLAIN T", ".env"],
  ])("envtree %s", { tags: "built" }, (line, path) => {
    const { shell, read, values } = encryptedProject(SOURCES);
    expect(shell(`envtree ${line}`).status).toBe(0);
    expect(read(path)).not.toContain("hunter");
    expect([read(path), values({ path }).T]).toEqual([expect.stringContaining("PORT=3000"), "hunter2"]);
  });
});

test.each([
  ["the rest of a cut value", "PW=abc#hunter2\n"],
  ["the rest of a value that a quote and a # cut", `PW="a"b#hunter2"\n`],
  ["the rest of a commented-out value", "# OLD_TOKEN=abc#hunter2\nB=1\n"],
  ["a token in a sentence", `# ask for ghp_hunter2${"a1B2c3".repeat(5)}\nB=1\n`],
])("%s is refused", { tags: "built" }, (_, text) => {
  const { envtree, read } = encryptedProject({ source: text });
  const before = read();
  const { status, stderr } = envtree("merge source");
  expect(stderr).toContain("[UNSAFE_EDIT]");
  expect([status, stderr.includes("hunter2"), read()]).toEqual([1, false, before]);
});

test("editFile, createFile and restore write what they are given, so that a program can read it back", () => {
  const { at, read } = encryptedProject();
  const nextPort = (document) => document.set("PORT", Number(document.get("PORT")) + 1);
  editFile(at(".env"), nextPort);
  editFile(at(".env"), nextPort);
  const edited = read();
  expect(edited).toContain("\nPORT=3002\n");
  createFile(at(".env"), { A: "plain" }, { overwrite: true });
  expect(read()).toBe("A=plain\n");
  backup(at(".env"));
  createFile(at(".env"), edited, { overwrite: true });
  restore(at(".env"));
  expect(read()).toBe("A=plain\n");
});

describe("backup restore over an encrypted file", { tags: "built" }, () => {
  function withPlainBackup(text) {
    const directory = project({ ".env": text });
    backup(directory.at(".env"));
    directory.write({ ".env": "A=second\n" });
    encrypt(directory.options());
    return directory;
  }

  test("gives the plain values back if the private key is lost", () => {
    const { at, envtree, read } = withPlainBackup("A=first\n");
    fs.rmSync(at(".env.keys"));
    expect(envtree("backup restore")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("holds plain values"),
    });
    expect(read()).toBe("A=first\n");
  });

  test("encrypts what it can, and names a line that stays readable", () => {
    const { envtree, read } = withPlainBackup("PW=abc#tail\n");
    expect(envtree("backup restore")).toMatchObject({ status: 0, stderr: expect.stringContaining("line 2: a # cuts") });
    expect(read()).toMatch(/\nPW=encrypted:\S+#tail\n$/);
  });
});

test("keys that sync adds commented out are encrypted, and load once the # is removed", async () => {
  const source = 'TOKEN=hunter2 # why\nLOG_LEVEL=debug\nBLOB="hunter2-1\nhunter2-2"\n';
  const { options, read, write, values } = encryptedProject({ shared: source });
  const steps = options({ from: "shared", commented: true, comments: true });
  await sync(steps);
  expect(read()).toMatch(/# TOKEN=encrypted:\S+ # why\n# LOG_LEVEL=debug\n# BLOB="encrypted:\S+"\n/);
  expect([read().includes("hunter2"), (await sync(steps)).changed]).toEqual([false, false]);
  write({ ".env": read().replace(/^# (?=\w+=)/gm, "") });
  expect(values()).toMatchObject({ TOKEN: "hunter2", BLOB: "hunter2-1\nhunter2-2" });
});

test("the public key cannot be replaced under its values, and can be removed after decrypt", () => {
  const { read, options, values } = encryptedProject();
  const before = read();
  new Dotenv(options()).save({ DOTENV_PUBLIC_KEY: `02${"ab".repeat(32)}` });
  expect(read()).toBe(before);
  decrypt(options());
  new Dotenv(options()).remove("DOTENV_PUBLIC_KEY");
  new Dotenv(options()).save({ B: "2" });
  expect([values(), read()]).toEqual([{ A: "first", PORT: "3000", B: "2" }, expect.stringContaining("B=2")]);
});

test("an edit warns while a file has encrypted values and no public key", { tags: "built" }, () => {
  const { envtree } = encryptedProject();
  const warns = (line) => envtree(line).stderr.includes("has encrypted values but no public key");
  const lines = ["set B=1 --plain", "unset DOTENV_PUBLIC_KEY", "set C=1", "decrypt", "set D=1"];
  expect(lines.map(warns)).toEqual([false, true, true, false, false]);
});

test.each([
  ["compile", `compile .env --output new.env --directives '{"ONDUPLICATEVAR":"last"}'`],
  ["merge", "merge .env --file new.env"],
])("%s keeps the line that an encrypted value builds on", { tags: "built" }, (_, line) => {
  const { shell, values } = encryptedProject({ ".env": "T=one\nT=${T}-x\n" });
  shell(`envtree ${line}`);
  expect(values({ path: "new.env" }).T).toBe("one-x");
});

describe("@plain", () => {
  test.each([
    ["above", "# @plain\nHOST=a\n"],
    ["above, among other comments", "# The host.\n# @type=string @plain\n# More.\nHOST=a\n"],
    ["after the value", "HOST=a # @plain\n"],
  ])("a mark %s holds through encrypt, save and check", (_, text) => {
    const { options, read } = encryptedProject({ ".env": `${text}A=first\n` });
    new Dotenv(options()).save({ HOST: "b" });
    expect(read()).toContain(`${text.replace("=a", "=b")}A=encrypted:`);
    expect(encrypt(options({ check: true })).changed).toBe(false);
  });

  test.each([
    ["a blank line away", "# @plain\n\nA=first\n"],
    ["of a commented-out key", "# @plain\n# HOST=a\nA=first\n"],
    ["that is another word", "# @plaintext \\@plain a@plain\nA=first\n"],
  ])("a mark %s does not count", (_, text) => {
    expect(encryptedProject({ ".env": text }).read()).not.toContain("first");
  });

  test("a mark does not pass to another key when its own is removed, but follows a rename", { tags: "built" }, () => {
    const text = "# @plain\nHOST=a\nA=first\n# @plain\nNAME=n\n# @plain\nLAST=z\n";
    const { shell, options, read } = encryptedProject({ ".env": text });
    shell("envtree unset HOST LAST && envtree rename NAME TITLE");
    new Dotenv(options()).save({ A: "hunter2", NEW: "hunter2", TITLE: "t" });
    expect(read()).toMatch(/\n\nA=encrypted:.*\n# @plain\nTITLE=t\nNEW=encrypted:.*\n$/);
  });

  test("set --plain marks, a new comment keeps the mark, and an empty one clears it", { tags: "built" }, () => {
    const { envtree, read } = encryptedProject();
    envtree("set A=open --plain");
    expect(read()).toContain("\nA=open # @plain\n");
    envtree("set A=again --comment why");
    expect(read()).toContain("\nA=again # why @plain\n");
    envtree(["set", "A=hunter2", "--comment", ""]);
    expect(read()).toMatch(/\nA=encrypted:\S+\n/);
  });
});

test.runIf(!isWindows && run("sh", ["-c", "command -v ssh-keygen"]).status === 0)(
  "OpenSSH accepts a key that was set from stdin, and one line loses its line break",
  { tags: "built" },
  () => {
    const { shell, at, read, values } = encryptedProject();
    shell("ssh-keygen -q -t ed25519 -N '' -f id && envtree set SSH_KEY <id && echo word | envtree set WORD");
    fs.writeFileSync(at("copy"), values().SSH_KEY, { mode: 0o600 });
    expect([shell("ssh-keygen -y -f copy").stdout, values().WORD]).toEqual([read("id.pub"), "word"]);
  },
);

test.skipIf(isWindows)("git does not pick up what a write leaves behind when it is killed", { tags: "built" }, () => {
  const { root, shell } = project({ ".gitignore": ".env\n", ".env": "A=hunter2\n" });
  const script = `require("node:fs").renameSync = () => process.kill(process.pid, "SIGKILL");
    require(${JSON.stringify(dist("index.js"))}).load().save({ B: "1" })`;
  node(["-e", script], { cwd: root });
  expect(shell("cat .env.envtree-lock/*.tmp").stdout).toBe("A=hunter2\nB=1\n");
  expect(shell("git init -q && git add -A && git ls-files").stdout).toBe(".gitignore\n");
  expect(shell("envtree set B=2 && ls -A").stdout).toBe(".env\n.git\n.gitignore\n");
});
