// @module-tag built

import fs from "node:fs";
import { expect, test } from "vitest";
import { hasTerminal, onTerminal, project } from "../helpers/cli";
import { start } from "../helpers/processes";
import { unixMode } from "../helpers/system";

const OLD = "DB_B=1\nX=$DB_B\n";
const FILES = { ".env": OLD, other: "X=2\n# note\nY=3\nZ=4\n" };

test.each([
  ["set X=a=$b Y=", "DB_B=1\nX='a=$b'\nY=\n", "1 added, 1 updated"],
  ["set DB_A=${X} --smart --template --comment why --export", `export DB_A=\${X} # why\n${OLD}`, "1 added"],
  ["set Y=2 --after DB_B --spacing 1", "DB_B=1\n\nY=2\nX=$DB_B\n", "1 added"],
  ["set Y=2 --section s", `${OLD}\n# [SECTION: s]\nY=2\n# [SECTION_END: s]\n`, "1 added"],
  ["set X=2 --if-missing", OLD, "unchanged"],
  ["set Y=2 --only-existing", OLD, "unchanged"],
  ["unset X GONE", "DB_B=1\n", "1 removed"],
  ["rename DB_B B", "B=1\nX=$B\n", "changed .env"],
  ["merge other --except Z", `${OLD}# note\nY=3\n`, "1 added, 0 updated"],
  ["merge gone other --skip-unreadable --overwrite --only X", "DB_B=1\nX=2\n", "skipped"],
  ["fmt --group", "# DB\nDB_B=1\n\nX=$DB_B\n", "changed .env"],
  ['compile .env other --output .env --directives {"ONDUPLICATEVAR":"first"}', `${OLD}# note\nY=3\nZ=4\n`, "2 added"],
])("envtree %s", (args, text, report) => {
  const { envtree, read } = project(FILES);
  expect(envtree(args)).toMatchObject({ status: 0, stdout: "", stderr: expect.stringContaining(report) });
  expect(read()).toBe(text);
});

test.each([
  ["set Y=hushed --after GONE", 1],
  ["set Y hushed", 2],
  ["set Y", 2],
  ["set Y=1 --top --smart", 2],
  ["set Y=1 --file gone --no-create", 1],
  ["set Y=1 --file other --owner", 2],
  ["unset X=hushed", 1],
  ["rename DB_B X", 1],
  ["merge other gone", 1],
  ["compile .env other --output .env", 1],
  ['compile .env --directives {"COMMENTS":{"toString":1}}', 1],
  ["fmt --group --check", 1],
  ["backup restore", 1],
  ["backup make", 2],
])("envtree %s fails and writes nothing", (args, status) => {
  const { envtree, read, list } = project(FILES);
  const result = envtree(args);
  expect([result.status, read(), list()]).toEqual([status, OLD, [".env", "other"]]);
  expect(result.stderr).not.toMatch(/hushed|a bug in/);
});

test("edits go to the winner, the owner, a named file or the output", () => {
  const { envtree, read, mode } = project({ ".env": "A=1\n", "app/.env": "B=1\n" });
  const inApp = (args) => envtree(args, { cwd: "app" });
  const { stdout } = inApp("set A=2 C=2 --owner --strategy cascade --json");
  expect(JSON.parse(stdout)).toMatchObject([{ updated: ["A"] }, { added: ["C"] }]);
  inApp("set D=2 --file new");
  inApp("unset B --output copy");
  expect([".env", "app/.env", "app/new", "app/copy"].map(read)).toEqual(["A=2\n", "B=1\nC=2\n", "D=2\n", "C=2\n"]);
  expect(mode("app/copy")).toEqual(unixMode(0o600));
});

test("--file - makes a filter", () => {
  const { shell, list } = project();
  const pipeline = "echo 'B = 1' | envtree set A=2 --file - | envtree fmt --sort --file - | envtree compile -";
  expect([shell(pipeline).stdout, list()]).toEqual(["A=2\nB=1\n", []]);
});

test("--dry-run shows the change, masked", () => {
  const { envtree, read } = project(FILES);
  const { stdout, stderr } = envtree("set X=hushed --dry-run");
  expect([stdout, stderr, read()]).toEqual([
    "- 2: X=********\n+ 2: X=********\n",
    expect.stringContaining("would change"),
    OLD,
  ]);
  expect(envtree("set X=hushed --dry-run --json").stdout).not.toContain("hushed");
  expect(envtree("set X=shown --dry-run --reveal").stdout).toContain("+ 2: X=shown");
});

test("set takes a value from stdin, with its last line break only if it has several lines", () => {
  const { envtree } = project();
  envtree("set KEY", { input: "a$b\nc\n" });
  expect(envtree("get KEY").stdout).toBe("a$b\nc\n\n");
  envtree("set KEY", { input: "one line\r\n" });
  expect(envtree("get KEY").stdout).toBe("one line\n");
});

test.runIf(hasTerminal).each([
  ["hushex\x7fd\r", "KEY=hushed\n"],
  ["hushed\rtwo\rthree", 'KEY="hushed\\ntwo\\nthree"\n'],
  ["hushed\rtwo\r", 'KEY="hushed\\ntwo\\n"\n'],
  ["hushed\x03", ""],
])("set prompts without echo: %j", async (typed, text) => {
  const { root, read } = project({ ".env": "" });
  const terminal = start("script", onTerminal("set KEY"), { cwd: root });
  await terminal.printed("KEY: ");
  terminal.stdin.write(typed);
  await terminal.ended;
  expect([read(), terminal.output]).toEqual([text, expect.not.stringContaining("hush")]);
});

test("diff names keys, and values only when asked", () => {
  const { envtree } = project(FILES);
  expect(envtree("diff .env .env")).toMatchObject({ status: 0, stdout: "" });
  expect(envtree("diff .env other")).toMatchObject({
    status: 1,
    stdout: "- DB_B  only in .env\n+ Y     only in other\n+ Z     only in other\n~ X     differs\n",
  });
  expect(JSON.parse(envtree("diff .env other --json").stdout)).toEqual({
    missing: ["Y", "Z"],
    extra: ["DB_B"],
    changed: ["X"],
  });
  expect(envtree("diff .env other --reveal").stdout).toContain("$DB_B -> 2");
});

test("backups bring back a deleted file, not the weaker one that now wins", () => {
  const { envtree, read, at } = project({ ".env": "A=root\n", "app/.env": "A=1\n" });
  const inApp = (args) => envtree(args, { cwd: "app" });
  envtree("backup create");
  inApp("set A=2 --backup");
  inApp("backup create");
  expect(inApp("backup list").stdout.match(/\.bak/g)).toHaveLength(2);
  fs.rmSync(at("app/.env"));
  expect(inApp("backup restore").status).toBe(0);
  expect([read(), read("app/.env")]).toEqual(["A=root\n", "A=2\n"]);
  inApp("backup delete --keep 1");
  expect(JSON.parse(inApp("backup list --json").stdout)).toHaveLength(1);
});

test.each([
  ["set USER=app", true],
  ["set USER=ann", false],
  ["set USER=app --override", false],
  ["set USER=app -f other", false],
])("envtree %s, where the shell has USER=ann, says that the shell wins: %s", (args, isSaid) => {
  const { status, stderr } = project({ ".env": "A=1" }).envtree(args, { env: { USER: "ann" } });
  expect([status, stderr.includes("the shell also sets USER, and wins")]).toEqual([0, isSaid]);
});

test.each([
  ["unset SHARED", ["../.env:1 still sets SHARED"]],
  ["unset SHARED --owner", []],
  ["set PORT=9 -f .env", [".env.local:1 also sets PORT, and wins"]],
  ["set PORT=9", []],
  ["set PORT=9 -f other", []],
  ["rename SHARED COMMON --owner", [".env:2: URL still refers to SHARED"]],
])("envtree %s says what another file undoes", (args, hints) => {
  const { envtree } = project({ ".env": "SHARED=1", "app/.env": "PORT=1\nURL=${SHARED}", "app/.env.local": "PORT=2" });
  const { status, stderr } = envtree(`${args} --strategy cascade`, { cwd: "app" });
  expect([status, stderr.trimEnd().split("\n").slice(1)]).toEqual([
    0,
    hints.map((hint) => expect.stringContaining(hint)),
  ]);
});

test("a dry run that only moves lines shows them", () => {
  const { stdout } = project({ ".env": "B=1\nA=2\nC=3\n" }).envtree("fmt --sort --dry-run --reveal");
  expect(stdout).toBe("- 1: B=1\n- 2: A=2\n+ 1: A=2\n+ 2: B=1\n");
});

test.each(["Z=\nA=1\n''\n", 'Z=\nA=1\n"stray"\n', "export\n# b\nB=\nA=\n"])(
  "sorting %j joins no key to a stray line",
  (input) => {
    expect(project().envtree("fmt --sort -", { input })).toMatchObject({ status: 0, stdout: input });
  },
);

test.each([
  ["--no-expand", "DATABASE=x\nP=k9$DB!z\nQ='$DB'\n"],
  ["--expand=all", "DATABASE=x\nP=k9$DATABASE!z\nQ='$DATABASE'\n"],
])("rename %s changes only what is a reference", (flag, text) => {
  const { envtree, read } = project({ ".env": "DB=x\nP=k9$DB!z\nQ='$DB'\n" });
  envtree(`rename DB DATABASE ${flag}`);
  expect(read()).toBe(text);
});

test("the word after a switch is its value, and no operand of the command that follows", () => {
  const { envtree, read } = project({ ".env": "DB=x\nP=k9$DB!z\n" });
  expect([envtree("--expand false rename DB DATABASE").status, read()]).toEqual([0, "DATABASE=x\nP=k9$DB!z\n"]);
});

test("compile --no-expand changes the case of no password", () => {
  const args = 'compile - --no-expand --directives {"VAR_NAME_CASE":"UPPER"}';
  expect(project().envtree(args, { input: "db=x\np=k9$db!z\n" }).stdout).toBe("DB=x\nP=k9$db!z\n");
});

test.each(["fmt .env -o out.env", "set A=1 -o out", "compile .env -o -", "unset X -o out.env"])(
  "envtree %s names both meanings of -o",
  (args) => {
    const { envtree, read } = project({ ".env": "X = 1\n" });
    expect(envtree(args)).toMatchObject({ status: 2, stderr: expect.stringMatching(/--override.*--output/) });
    expect(read()).toBe("X = 1\n");
  },
);

test.each(["set -o A=1", "unset -o X", "fmt .env -o", "-o fmt .env", "fmt -o --sort"])(
  "envtree %s still works",
  (args) => {
    expect(project(FILES).envtree(args).status).toBe(0);
  },
);

test("a file that is no backup is not restored", () => {
  const { envtree, read } = project({ ".env": "A=1\n", ".env.production": "A=live\n" });
  expect(envtree("backup restore .env.production")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no backup"),
  });
  expect(read()).toBe("A=1\n");
});

test.each(["", " --backup-dir shelf"])("another file's backup is restored only to a file that is named%s", (flag) => {
  const { envtree, read } = project({ ".env": "A=1\n", ".env.production": "A=live\n" });
  const [own, other] = [".env", ".env.production"].map((file) =>
    envtree(`backup create -f ${file}${flag}`).stdout.trim(),
  );
  expect([envtree(`backup restore ${other}`).status, read()]).toEqual([1, "A=1\n"]);
  expect([envtree(`backup restore ${other} --file .env`).status, read()]).toEqual([0, "A=live\n"]);
  expect([envtree(`backup restore ${own}`).status, read()]).toEqual([0, "A=1\n"]);
});

test.each([
  ["set DB=live --mode production", {}, "--file .env.production\n"],
  ["unset DB -c production", { ".env.local": "DB=dev\n" }, "--file .env.production.local\n"],
  ["set DB=live --mode production", { ".env.production": "" }, undefined],
  ["set DB=live --mode production -f .env", {}, undefined],
  ["set DB=live", {}, undefined],
])("envtree %s beside %j backs up a file that other modes use", (args, more, hint) => {
  const { envtree, read } = project({ ".env": "DB=dev\n", ...more });
  const { stderr } = envtree(args);
  const copy = /the old file is (.+)/.exec(stderr)?.[1];
  expect([copy && read(copy), /--file .*\n/.exec(stderr)?.[0]]).toEqual([hint && "DB=dev\n", hint]);
});

test.each([
  ["set A=1 -f .env.local", true],
  ["set A=1 -f .env.production", true],
  ["merge other -f .env.local", true],
  ["set A=1 --output .env.local", true],
  ["compile other --output .env.local", true],
  ["compile other --output .env", false],
  ["set A=1 -f .env.local --strategy cascade", false],
  ["set A=1 -f .env.local --only-existing", false],
  ["set A=1 -f .env.example", false],
])("envtree %s warns that the new file hides .env: %s", (args, warns) => {
  const { status, stderr } = project(FILES).envtree(args);
  expect([status, stderr.includes("HIDES_FILE")]).toEqual([0, warns]);
});

test.each([
  ["A=1\nB = 2\nC=3\n\n\nD=4\nE= 5\nF=6", "", "lines 2, 5, 7-8"],
  ["B=1\nC=2\nD=3\nA=4\n", "--sort", "lines 1, 4"],
  ["A=1\n\nDB_A=2\n", "--group", "line 3"],
])("fmt --check says which lines of %j would change", (text, flag, lines) => {
  const result = project({ ".env": text }).envtree(`fmt --check ${flag}`.trim());
  expect(result).toMatchObject({ status: 1, stderr: `envtree: would change .env: ${lines}\n` });
});

test("fmt --check --json gives the numbers of those lines", () => {
  const { envtree } = project({ ".env": "A = 1\nB=2\nC= 3\n", tidy: "A=1\n" });
  expect(JSON.parse(envtree("fmt --check --json .env tidy").stdout)).toMatchObject([{ lines: [1, 3] }, { lines: [] }]);
});

test("merge --overwrite leaves an encrypted file its own public key", () => {
  const { envtree, read } = project({ "a/.env": "A=1\n", "b/.env": "B=2\n" });
  envtree("encrypt", { cwd: "a" });
  envtree("encrypt", { cwd: "b" });
  const [publicKey] = read("a/.env").match(/^DOTENV_PUBLIC_KEY=.*/m);
  envtree("merge ../b/.env --overwrite", { cwd: "a" });
  expect(read("a/.env")).toContain(publicKey);
  expect(JSON.parse(envtree("print --json", { cwd: "a" }).stdout)).toMatchObject({ A: "1", B: "2" });
});

test.each([
  ["P=abc#def", "abc#def", "P='abc#def'"],
  ["P=abc#def # why", "abc#def", "P='abc#def' # why"],
  ["P='it's #1'", "it's #1", `P="it's #1"`],
  ["P=1#why", "2", "P=2 #why"],
])("mending %j with set leaves no part of the value as a comment", (input, value, text) => {
  expect(project().envtree(["set", `P=${value}`, "--file", "-"], { input }).stdout).toBe(text);
});

test.each([
  ["F=-a\nF=$F -b\n", "", "F=-a\nF=$F -b\n"],
  ["F=-a\nF=$F -b\nF=-c\n", "", "F=-c\n"],
  ["F=-a\nF=$F -b\n", " --no-expand", "F=$F -b\n"],
])("compile of %j%s keeps only the lines that the last one builds on", (input, flag, text) => {
  expect(project().envtree(`compile - --directives {"ONDUPLICATEVAR":"last"}${flag}`, { input }).stdout).toBe(text);
});
