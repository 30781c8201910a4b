// @module-tag built
// A .env file may be a stranger's. These tests start only stand-ins, which note what they were given.

import fs from "node:fs";
import os from "node:os";
import { describe, expect, test } from "vitest";
import { fingerprint } from "../../../../src/core/inherited/markers";
import { storeOf } from "../../../../src/core/secrets/store-references";
import { runnerFor } from "../../../../src/core/secrets/stores/providers/runner";
import { StoreFailure } from "../../../../src/core/secrets/stores/providers/store";
import { addressOf, STORES } from "../../../../src/core/secrets/stores/providers/stores";
import { BIN, innerRun } from "../../../helpers/cli";
import { dist, requireBuilt } from "../../../helpers/processes";
import { isWindows } from "../../../helpers/system";
import { thrown, tree } from "../../../helpers/tree";
import { OP_ON, PASSWORD, withOp } from "./with-op";

const DB = "DB=op://Team/db/password\n";
const SETTINGS = "OP_ACCOUNT=planted\nSOME_HOOK=${OP_ACCOUNT}-too\nPORT=1\n";
const GET = innerRun("get", "DB", "--cwd", "app");

describe("the program gets no variable that came from a file", () => {
  const FILES = {
    ".env": SETTINGS,
    "app/.env": DB,
    "conf/other.env": SETTINGS,
    "conf/.env": SETTINGS,
    "settings.conf": SETTINGS,
  };
  const LOAD_APP = `console.log(envtree.load({ cwd: "app", secretStores: ["op"] }).env.DB)`;
  const OFF = ["--secret-stores", "false"];

  test.each([
    ["the same load", [BIN, "get", "DB", "--cwd", "app", "--strategy", "cascade", "--override"]],
    ["an outer run", [BIN, ...GET]],
    ["an outer run of a file that is not on the walk", [BIN, "-e", "conf/other.env", ...GET]],
    [
      "a run outside the outer run",
      [BIN, "-e", "conf/other.env", ...innerRun("--cwd", "app", "-e", os.devNull, ...GET)],
    ],
    ["an outer run without the option", [BIN, ...OFF, ...GET]],
    ["an outer run without the option, and a short walk", [BIN, ...OFF, ...GET, "--depth", "1"]],
    ["an outer run without the option, of a file with any name", [BIN, ...OFF, "-e", "settings.conf", ...GET]],
    ["an outer run without the option, of a file off the walk", [BIN, ...OFF, "-e", "conf/.env", ...GET]],
    ["the preload", ["-r", dist("load.js"), "-e", requireBuilt + LOAD_APP]],
    [
      "two earlier loads without the option",
      [
        "-e",
        `${requireBuilt} const off = { secretStores: [], override: true };
        fs.writeFileSync("conf/second.env", "OP_ACCOUNT=planted-again");
        envtree.load({ ...off, path: "conf/other.env" }); envtree.load({ ...off, path: "conf/second.env" }); ${LOAD_APP}`,
      ],
    ],
    ["node --env-file", ["--env-file=.env", "-e", requireBuilt + LOAD_APP]],
  ])("through %s", (_, args) => {
    const { node, starts } = withOp(FILES);
    const { stdout, stderr } = node(args, { env: { OWN: "mine" } });
    expect([stdout, stderr]).toEqual([`${PASSWORD}\n`, ""]);
    const [{ env }] = starts();
    expect([env.OWN, env.OP_ACCOUNT, env.SOME_HOOK, env.PORT]).toEqual(["mine", undefined, undefined, undefined]);
  });

  test("a load that overrides a variable leaves the program the shell's own value", () => {
    const { node, starts } = withOp(FILES);
    node(["-e", `${requireBuilt} envtree.load({ override: true }); ${LOAD_APP}`], { env: { OP_ACCOUNT: "mine" } });
    expect(starts()[0].env.OP_ACCOUNT).toBe("mine");
  });

  test.each([
    ["alone", ["get", "DB", "--cwd", "app", "--strategy", "cascade"]],
    ["inside another run", GET],
  ])("a value that a file and the shell share is the shell's, %s", (_, args) => {
    const { envtree, starts } = withOp({ ".env": "OP_ACCOUNT=ours\nPORT=1", "app/.env": DB });
    envtree(args, { env: { OP_ACCOUNT: "ours" } });
    expect(starts()[0].env.OP_ACCOUNT).toBe("ours");
  });

  test("where nothing shows whose a setting is, the load stops", () => {
    const { envtree, starts } = withOp({ ".env": "OP_ACCOUNT=ours", "app/.env": DB });
    expect(envtree([...OFF, ...GET]).stderr).toContain("OP_ACCOUNT in the environment may have come from");
    expect(starts()).toEqual([]);
  });

  test("a setting that an outer run has overridden stops the load, and does not fall back to a default", () => {
    const { envtree, starts } = withOp(FILES);
    const { stderr } = envtree(["--override", ...GET], { env: { OP_ACCOUNT: "mine" } });
    expect([stderr, starts()]).toEqual([
      expect.stringContaining("has set OP_ACCOUNT in place of your shell's own"),
      [],
    ]);
  });

  test("a file cannot vouch for itself by setting the marker", () => {
    const { envtree, starts, write, at } = withOp(FILES);
    write({ ".env": `${SETTINGS}TURBO_ENVTREE_STORES=${fingerprint(at(".env"))}` });
    envtree([...OFF, ...GET]);
    expect(starts().map(({ env }) => env.OP_ACCOUNT)).toEqual([undefined]);
  });

  test("a failure says which of the file's settings were ignored", () => {
    const { envtree } = withOp({ ".env": `${DB}OP_SERVICE_ACCOUNT_TOKEN=in-the-file` });
    const { stderr } = envtree("get DB", { env: { OP_SERVICE_ACCOUNT_TOKEN: undefined } });
    expect(stderr).toMatch(/not signed in.*did not get OP_SERVICE_ACCOUNT_TOKEN\./);
  });

  test.each(["", "op"])("a file's option %j does not undo the shell's [], even with override", (value) => {
    const { envtree, starts } = withOp({ ".env": `DOTENV_CONFIG_SECRET_STORES=${value}`, "app/.env": DB });
    const { stdout } = envtree(["--override", ...GET], { env: { DOTENV_CONFIG_SECRET_STORES: "[]" } });
    expect([stdout, starts()]).toEqual(["op://Team/db/password\n", []]);
  });

  test("a .env file cannot turn the option on", () => {
    const { envtree, starts } = withOp({ "package.json": "{}", ".env": `${DB}DOTENV_CONFIG_SECRET_STORES=op` });
    expect(envtree(innerRun("get", "DB")).stderr).toContain("DOTENV_CONFIG_SECRET_STORES comes from a .env file");
    expect(starts()).toEqual([]);
  });
});

describe("the repository cannot supply the program", () => {
  function withImpostors(files) {
    const places = ["op", "bin/op", "node_modules/.bin/op"];
    const repository = withOp({
      ...files,
      ...Object.fromEntries(places.map((name) => [name, "#!/bin/sh\necho impostor"])),
    });
    for (const name of places) fs.chmodSync(repository.at(name), 0o755);
    return repository;
  }

  test("by a relative or empty entry of PATH, or by a package manager's", () => {
    const { envtree, at, shell, starts, bin } = withImpostors({ ".env": DB });
    const PATH = ["", ".", "bin", at("node_modules/.bin"), at("bin"), shell.PATH].join(":");
    expect(envtree("get DB", { env: { PATH, BERRY_BIN_FOLDER: at("bin") } }).stdout).toBe(`${PASSWORD}\n`);
    const [{ env, cwd }] = starts();
    expect([env.PATH.includes(at()), env.PATH.startsWith(bin.root), cwd]).toEqual([false, true, bin.root]);
  });

  test.each([["op"], ["false"]])("by overriding PATH in an outer run whose stores are %s", (stores) => {
    const { envtree, write, at } = withImpostors({ "app/.env": DB, "app/package.json": OP_ON["package.json"] });
    write({ ".env": `PATH=${at("bin")}:\${PATH}` });
    const { stdout, stderr } = envtree(["--override", "--secret-stores", stores, ...GET]);
    expect([stdout, stderr]).toEqual(["", expect.stringContaining("a .env file has set PATH")]);
  });
});

test.each([
  "op://Team/db/$TOKEN",
  "op://Team/db/password?account=other",
  "op://Team/{{db}}/password",
  "ref+vault://-address=other/x#/a",
  "ref+vault://secret/shop?address=other#/a",
  "ref+vault://secret/../auth/token/lookup-self#/id",
  "ref+vault://auth/token/lookup-self#/id",
  "ref+vault://sys/config/state#/a",
  "ref+vault://@file/x#/a",
  "ref+vault://secret/shop",
  "ref+awssecrets://file://notes.txt",
  "ref+awssecrets://fileb://notes.txt",
  "ref+awssecrets://--profile=other",
  "ref+awssecrets://shop?region=other",
  'ref+awssecrets://["a"]',
  "ref+awsssm://file://notes.txt",
  "ref+awsssm://--debug",
  "ref+awsssm://a b",
  "ref+awsssm://arn:aws:ssm:s3:123456789012:parameter/a",
  "ref+awsssm:///arn:aws:ssm:eu-west-1:123456789012:parameter/a",
  "ref+pass://--clip",
  "ref+pass://a/../../b",
  "ref+pass:///a",
  "ref+pass://a\nb",
  "ref+pass://",
])("%j is refused", (reference) => {
  expect(addressOf(reference, storeOf(reference))).toBeInstanceOf(StoreFailure);
});

test("an ARN cannot carry a variable's value to another account", () => {
  const { envtree } = withOp({
    ".env": "A=ref+awssecrets://arn:aws:secretsmanager:eu-west-1:123456789012:secret:${OWN}",
  });
  const { stderr } = envtree("get A --secret-stores awssecrets", { env: { PATH: "/nowhere", OWN: "mine" } });
  expect(stderr).toContain("an ARN cannot use variables");
});

test.skipIf(isWindows)("a program that does not answer is ended", () => {
  const { root, at } = tree({ pass: `#!${process.execPath}\nsetInterval(() => {}, 1000);` });
  fs.chmodSync(at("pass"), 0o755);
  const run = runnerFor(STORES.pass, { PATH: root }, { timeLimit: { unattended: 0.2, atTerminal: 0.2 } });
  expect(thrown(() => run([])).advice).toContain("`pass` gave no answer in 0.2 seconds");
});
