import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { listBackups } from "../../../src/entries/edit";
import { sync } from "../../../src/entries/sync";
import { project } from "../../helpers/cli";
import { unixMode } from "../../helpers/system";
import { tree } from "../../helpers/tree";

const OPEN = "# [SECTION: envtree sync]\n";
const CLOSE = "# [SECTION_END: envtree sync]\n";

describe("the text", () => {
  // biome-ignore format: one case a line
  test.each([
    ["a key follows its neighbour", "A=1\n# about B\nB=2 # unit\nC=3\n", "C=c\nA=a\nX=x\n", {}, "C=c\nA=a\n# about B\nB=2 # unit\nX=x\n"],
    ["a first key goes before the next", "A=1\nB=2\n", "X=x\n# mine\nB=b\n", {}, "X=x\nA=1\n# mine\nB=b\n"],
    ["a blank line ties a key to the next", "A=1\n\nB=2\nC=3\n", "A=a\n\nX=x\nC=c\n", {}, "A=a\n\nX=x\nB=2\nC=c\n"],
    ["a new paragraph stays one", "A=1\n\n# b\nB=2\nC=3\n\nD=4\n", "A=a\nD=d\n", {}, "A=a\n\n# b\nB=2\nC=3\n\nD=d\n"],
    ["a heading is not doubled", "# Database\nHOST=h\nPORT=1\n", "# Database\nPORT=p\n", {}, "# Database\nHOST=h\nPORT=p\n"],
    ["no shared key", "A=1\n\nB=2\n", "X=x\n# end", {}, "X=x\n# end\n\nA=1\n\nB=2\n"],
    ["commented out is present", "A=1\nB=2\nC=3\n", "#A=a\n## export B = b\n", {}, "#A=a\n## export B = b\nC=3\n"],
    ["a commented-out value holds no keys", "K=1\nB=2\n", '# K="x\n# B=inside\n# "\n', {}, '# K="x\n# B=inside\n# "\nB=2\n'],
    ["an optional key is not doubled", "# opt\n# O=1\n# new\nN=2\n", "# opt\n# O=1\n", {}, "# opt\n# O=1\n# new\nN=2\n"],
    ["values are copied as written", "A=${B}/x\nexport C='$k'\n", "", {}, "A=${B}/x\nexport C='$k'\n"],
    ["line ends and the mark are the target's", 'A=1\n# b\nB="x\ny"\n', "\ufeffA=a\r\n", {}, '\ufeffA=a\r\n# b\r\nB="x\r\ny"\r\n'],
    ["an empty value is a value", "A=1\n", "A=\n", {}, "A=\n"],
    ["comments stay by default", "# new\nA=1\n", "# old\nA=a\n", {}, "# old\nA=a\n"],
    ["comments keep a person's notes", "# new\nA=1\nB=2\n# c\nC=3\n", "# ask Ops\nA=a # mine\n# note\nB=b\nC=c\n", { comments: true }, "# new\n# ask Ops\nA=a # mine\n# note\nB=b\n# c\nC=c\n"],
    ["comments spare old values", "# new\nA=1\n", '# why\n# K="x\n# y"\n# A=former\nA=a\n', { comments: true }, '# why\n# K="x\n# y"\n# new\n# A=former\nA=a\n'],
    ["comments replace annotations", "# @type=port\nA=1\n", "# mine\n# @type=int @min=1\nA=2\n", { comments: true }, "# mine\n# @type=port\nA=2\n"],
    ["comments are not doubled", "# one\n# two\nA=1\n", "# mine\n# one\nA=a\n", { comments: true }, "# mine\n# one\n# two\nA=a\n"],
    ["the source's own sentence is no key", "# D=1 logs each query\nA=1\n\nD=0\n", "# D=1 logs each query\nA=a\n", {}, "# D=1 logs each query\nA=a\n\nD=0\n"],
    ["a person's value with spaces is one", "D=My new app\n", "# D=My old app\n", {}, "# D=My old app\n"],
    ["a sentence that is also the value", "# D=a b c\nD=a b c\n", "", { commented: true }, `${OPEN}# D=a b c\n# D=a b c\n${CLOSE}`],
    ["group keeps a key's other values with it", "B_K=\nA_U=\n", 'B_K=live\n# B_K="te\n# st"\n# about A\nA_U=x\n', { group: true }, '# A\n# about A\nA_U=x\n\n# B\nB_K=live\n# B_K="te\n# st"\n'],
    ["comments spare a group's heading", "# new\nDB_A=1\n", "# DB\nDB_A=a\n", { comments: true }, "# DB\n# new\nDB_A=a\n"],
    ["commented", 'A=1\n# pem\nK="x\n\nB=y"\n', "A=a\n", { commented: true }, `A=a\n\n${OPEN}# pem\n# K="x\n#\n# B=y"\n${CLOSE}`],
    ["commented keeps one section", "A=1\nB=2\n", `${OPEN}# A=1\n${CLOSE}X=x\n`, { commented: true }, `${OPEN}# A=1\n# B=2\n${CLOSE}X=x\n`],
    ["a value cannot end the section", 'K="\n[SECTION_END: envtree sync]\nx\u2028B=1"', "", { commented: true }, `${OPEN}# K="\n## [SECTION_END: envtree sync]\n# x\u2028# B=1"\n${CLOSE}`],
    ["group", "DB_B=1\nAPI_A=2\n", "DB_A=a\nZ=z\n", { group: true }, "Z=z\n\n# API\nAPI_A=2\n\n# DB\nDB_A=a\nDB_B=1\n"],
    ["prune spares optional keys", "A=1\n# O=1\n", "A=a\nX=x\nO=o\n# Y=y\nX=again\n", { prune: true }, "A=a\nO=o\n# Y=y\n"],
    ["apply, which prune spares", "A=1\nB=2\n", "CI=0\nA=a # mine\n", { apply: "ci.env", prune: true }, "CI=true\nA='c$i' # mine\nB=2\n"],
  ])("%s", async (_, example, before, options, after) => {
    const { options: within, read } = tree({ ".env.example": example, ".env": before, "ci.env": "A='c$i'\nCI=true\n" });
    await sync(within(options));
    expect(read()).toBe(after);
    expect((await sync(within(options))).changed).toBe(false);
  });
});

describe("the files", () => {
  test("a missing target is a private copy, beside the nearest example", async () => {
    const text = "# header\n\nA=1\n\n# B=2\n";
    const { options, read, mode, at } = tree({ ".env.example": "ROOT=1", "app/env.example": text, "app/src/": "" });
    const { files } = await sync(options({ cwd: "app/src" }));
    expect([read("app/.env"), mode("app/.env")]).toEqual([text, unixMode(0o600)]);
    expect(files).toMatchObject([{ from: at("app/env.example"), created: true, added: ["A"], backup: undefined }]);
  });

  test("from alone goes to the winning file, else to .env here", async () => {
    const { options, read, at } = tree({ ".env.local": "", "app/keys": "A=1\n" });
    await sync(options({ cwd: "app", from: "keys" }));
    fs.renameSync(at(".env.local"), at("moved"));
    await sync(options({ cwd: "app", from: "keys" }));
    await sync(options({ cwd: "app", from: "keys", file: "other" }));
    expect(["moved", "app/.env", "app/other"].map(read)).toEqual(["A=1\n", "A=1\n", "A=1\n"]);
  });

  test("the report counts keys and holds no value, and the backup is the old file", async () => {
    const files = {
      ".env.example": "# new\nA=1\nB=2\nC=3\n",
      ".env": "A=secret\nB=b\nX=secret\n",
      "ci.env": "B=secret",
    };
    const { options, at } = tree(files);
    const report = await sync(options({ comments: true, prune: true, apply: "ci.env", commented: true }));
    expect(report.files).toMatchObject([{ added: ["C"], updated: ["B", "A"], removed: ["X"] }]);
    expect(JSON.stringify(report)).not.toContain("secret");
    expect(listBackups(at(".env")).map(({ path }) => fs.readFileSync(path, "utf8"))).toEqual([files[".env"]]);
  });

  test.each([
    ["no example", {}, {}, "FILE_NOT_FOUND", "no .env.example"],
    ["no-create", { ".env.example": "A=1" }, { create: false }, "FILE_NOT_FOUND", ".env: no such file"],
    ["a missing apply", { ".env.example": "A=1" }, { apply: "ci.env" }, "FILE_NOT_FOUND", "ci.env"],
    ["pruning by an empty source", { ".env.example": "", ".env": "A=1" }, { prune: true }, "INVALID_OPTION", "no keys"],
    ["one file for both", { ".env": "A=1" }, { from: ".env" }, "INVALID_OPTION", "both"],
    ["a virtualenv", { ".env.example": "A=1", ".env/": "" }, {}, "FILE_READ_ONLY", "directory"],
    ["a broken source under strict", { ".env.example": 'A="1' }, { strict: true }, "STRICT", "UNCLOSED_QUOTE"],
    ["a misspelled option", {}, { dryrun: true }, "INVALID_OPTION", "dryrun"],
    ["a switch as text", {}, { prune: "false" }, "INVALID_OPTION", "prune"],
    ["options in conflict", {}, { toExample: true, prune: true }, "INVALID_OPTION", "do not go together"],
  ])("%s is an error", async (_, files, more, code, message) => {
    const { options, list } = tree(files);
    const before = list();
    await expect(sync(options(more))).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
    expect(list()).toEqual(before);
  });
});

describe("cautions", () => {
  const warningsOf = async (files, more) => {
    const { options, read } = tree(files);
    const warnings = [];
    await sync(options({ onWarning: ({ code, line }) => warnings.push([code, line].join(" ").trim()), ...more }));
    return { warnings, read };
  };
  const NESTED = { ".env": "A=real\n", "app/.env.example": "A=\n" };

  test.each([
    ["a file above", NESTED, { cwd: "app" }, ["HIDES_FILE"]],
    ["a file above, by directory", NESTED, { cwd: "app", strategy: "directory" }, ["HIDES_FILE"]],
    ["nothing in a cascade", NESTED, { cwd: "app", strategy: "cascade" }, []],
    ["a weaker file beside it", { ".env": "A=1", ".env.example": "A=" }, { file: ".env.local" }, ["HIDES_FILE"]],
    ["nothing, as it loses", { ".env.local": "A=1", ".env.example": "A=" }, {}, []],
    ["nothing, as it is not loaded", NESTED, { cwd: "app", file: "other" }, []],
  ])("a new file hides %s", async (_, files, more, expected) => {
    expect((await warningsOf(files, more)).warnings).toEqual(expected);
  });

  test("pruning a key that a kept value refers to", async () => {
    const files = { ".env": "HOST=h\nURL=pg://${HOST}\nTEXT='${HOST}'\n", ".env.example": "URL=\nTEXT=\n" };
    expect((await warningsOf(files, { prune: true })).warnings).toEqual(["UNSET_REFERENCE 1"]);
    const { options, read } = tree(files);
    await expect(sync(options({ prune: true, strict: true }))).rejects.toMatchObject({ code: "STRICT" });
    expect(read()).toBe(files[".env"]);
  });

  test("a name of words goes to the example, and a line that is withheld is named", async () => {
    const env = "NextPublicApiBaseUrl=\nConnectionStrings.Default=\nnot a key\nEMPTY=\nabc==\n";
    const { warnings, read } = await warningsOf({ ".env": env }, { toExample: true });
    expect(read(".env.example")).toBe("NextPublicApiBaseUrl=\nConnectionStrings.Default=\nEMPTY=\n");
    expect(warnings).toEqual(["INVALID_LINE 3", "INVALID_LINE 5"]);
  });
});

describe("to the example", () => {
  test("keys go over, and nothing else", async () => {
    const env = [
      "# was: secret\n# OLD=secret\nA=secret # secret\nexport B='secret\nC=secret'\nOFF=secret\nEMPTY=",
      "PEM=-----BEGIN\nsecret/secret\nsecretTail=\nTWO=secret\nsecret==\nWRAP=secret\nsecretSecretSecret1=\n",
    ];
    const { options, read } = tree({
      ".env": env.join("\n"),
      ".env.example": "# about A\nA=sample\n# OFF=1\nGONE=1\n",
    });
    await sync(options({ toExample: true }));
    expect(read(".env.example")).toBe("# about A\nA=sample\nB=\n# OFF=1\nEMPTY=\nPEM=\nTWO=\nWRAP=\nGONE=1\n");
    expect(read()).toBe(env.join("\n"));
  });

  test.each([
    [{}, ".env.example", "A=\n"],
    [{ file: ".env.ci" }, ".env.example", "CI=\n"],
    [{ from: ".env.ci" }, ".env.example", "CI=\n"],
    [{ file: ".env.sample" }, ".env.sample", "A=\n"],
    [{ from: ".env.sample", file: ".env.ci" }, ".env.sample", "CI=\n"],
    [{ from: ".env.ci", file: "keys" }, "keys", "CI=\n"],
  ])("%j makes %s", async (more, name, text) => {
    const { options, read, mode } = tree({ ".env": "A=1\n", ".env.ci": "CI=1\n" });
    await sync(options({ toExample: true, ...more }));
    expect([read(name), mode(name), read(), read(".env.ci")]).toEqual([text, unixMode(0o644), "A=1\n", "CI=1\n"]);
  });
});

describe("a workspace", () => {
  const WORKSPACE = {
    "package.json": '{"workspaces":["p/*"]}',
    ".env.example": "ROOT=1\n",
    ...Object.fromEntries(["a", "b", "c"].map((name) => [`p/${name}/package.json`, "{}"])),
    "p/a/.env.example": "A=1\n",
    "p/b/.env.example": "B=1\n",
  };

  test("the root and each package with an example", async () => {
    const { options, read, list } = tree({ ...WORKSPACE, "p/b/.env": "X=x\n" });
    expect((await sync(options({ workspace: true, create: false }))).files).toHaveLength(1);
    await sync(options({ workspace: true, cwd: "p/c" }));
    expect([".env", "p/a/.env", "p/b/.env"].map(read)).toEqual(["ROOT=1\n", "A=1\n", "X=x\n\nB=1\n"]);
    expect(list("p/c")).toEqual(["package.json"]);
    await sync(options({ workspace: true, toExample: true }));
    expect(read("p/b/.env.example")).toBe("X=\n\nB=1\n");
  });

  test("packages that link to one file do not prune each other's keys", async () => {
    const link = { link: "../../.env" };
    const { options, read } = tree({ ...WORKSPACE, ".env": "ROOT=r\nA=a\nX=x\n", "p/a/.env": link, "p/b/.env": link });
    await sync(options({ workspace: true, prune: true }));
    expect(read()).toBe("ROOT=r\nA=a\n\nB=1\n");
  });

  test("one target that cannot be written leaves all as they were", async () => {
    const { options, read, at } = tree({ ...WORKSPACE, ".env": "", "p/b/.env": "" });
    fs.chmodSync(at("p/b/.env"), 0o444);
    await expect(sync(options({ workspace: true }))).rejects.toMatchObject({ code: "FILE_READ_ONLY" });
    expect([read(), fs.existsSync(at("p/a/.env"))]).toEqual(["", false]);
  });
});

describe("the command", () => {
  const FILES = { ".env.example": "A=1\nB=sample\n", ".env": "A=secret\n" };

  test("--check and --dry-run write nothing", { tags: "built" }, () => {
    const { envtree, list, read } = project(FILES);
    const stderr = "envtree: would change .env: 1 added, 0 updated, 0 removed\n  added: B\n";
    expect(envtree("sync --check")).toMatchObject({ status: 1, stdout: "", stderr });
    expect(envtree("sync --dry-run")).toMatchObject({ status: 0, stdout: "+ 2: B=********\n", stderr });
    expect([list(), read()]).toEqual([[".env", ".env.example"], FILES[".env"]]);
  });

  test("a sync, after which --check passes", { tags: "built" }, () => {
    const { envtree, list } = project(FILES);
    expect(JSON.parse(envtree("sync --no-backup --json").stdout).files).toMatchObject([{ added: ["B"] }]);
    expect(envtree("sync --check")).toMatchObject({ status: 0, stderr: "envtree: .env is unchanged\n" });
    expect(list()).toEqual([".env", ".env.example"]);
  });

  test("failures", { tags: "built" }, () => {
    const { envtree } = project({});
    expect(envtree("sync")).toMatchObject({ status: 1, stderr: expect.stringContaining("there is no .env.example") });
    for (const flags of ["--once", "--config sync.json --prune"]) expect(envtree(`sync ${flags}`).status).toBe(2);
  });
});
