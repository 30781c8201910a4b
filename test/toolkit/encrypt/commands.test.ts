import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { backup } from "../../../src/entries/edit";
import { decrypt, encrypt, rotate } from "../../../src/entries/secrets";
import { sync } from "../../../src/entries/sync";
import { Dotenv, resolve } from "../../../src/index";
import { anyText, awkwardValue, runs } from "../../helpers/arbitraries";
import { project } from "../../helpers/cli";
import { dist, node } from "../../helpers/processes";
import { isWindows, unixMode } from "../../helpers/system";
import { thrown, tree } from "../../helpers/tree";

const PLAIN = `# about\nexport A=hunter2-a # why\n\nB="\${A}/b"\nC='pa$word'\nEMPTY=\nPORT_PLAIN=1\nA=hunter2-again\n`;
const WORKSPACE = {
  ".git/": "",
  "package.json": '{"workspaces":["apps/*"]}',
  ".env": PLAIN,
  ".env.example": "A=example\n",
  ".env.defaults": "D=1\n",
  "apps/.env.production": "P=1\n",
  "apps/api/package.json": "{}",
  "apps/api/.env": "API=1\n",
  "apps/web/package.json": "{}",
  "apps/web/.env": { link: "../../.env" },
};
const GIT = "git -c user.name=t -c user.email=t@example.com";

function valuesOf(options) {
  const { env, diagnostics } = resolve(options);
  expect(diagnostics.filter(({ code }) => /ENCRYPTED|WRONG_KEY|DAMAGED/.test(code))).toEqual([]);
  return Object.fromEntries(Object.entries(env).filter(([key]) => !key.startsWith("DOTENV_PUBLIC_KEY")));
}

test("encrypt keeps all but the values, leaves no plain copy, and decrypt gives the text back", () => {
  const { options, read, mode, list } = tree({ ".env": PLAIN });
  const before = valuesOf(options());
  expect(encrypt(options()).files[0].keys).toEqual(["A", "B", "C"]);
  const body = () => read().split("\n").slice(3).join("\n");
  expect(body().replace(/encrypted:[\w+/=]+/g, "*")).toBe(
    `# about\nexport A=* # why\n\nB="*"\nC='*'\nEMPTY=\nPORT_PLAIN=1\nA=*\n`,
  );
  expect([valuesOf(options()), mode(".env.keys"), list()]).toEqual([
    before,
    unixMode(0o600),
    [".env", ".env.keys", ".gitignore"],
  ]);
  const [text, keys] = [read(), read(".env.keys")];
  expect([encrypt(options()).changed, read()]).toEqual([false, text]);
  decrypt(options());
  expect([body(), decrypt(options()).changed]).toEqual([PLAIN, false]);
  encrypt(options());
  expect(read(".env.keys")).toBe(keys);
});

test("any file loads to the same values after encrypt and after decrypt, or is refused untouched", () => {
  let encrypted = 0;
  const { options, write, read } = tree();
  fc.assert(
    fc.property(
      anyText,
      awkwardValue,
      fc.constantFrom("", "'", '"', "`"),
      fc.constantFrom(true, false, "all"),
      (text, value, quote, expand) => {
        write({ ".env": `Z=${quote}${value}${quote}\n${text}`, ".env.keys": "" });
        const [original, before] = [read(), valuesOf(options({ expand }))];
        try {
          if (encrypt(options({ expand })).changed) encrypted++;
        } catch (error) {
          expect([error.code, read()]).toEqual(["UNSAFE_EDIT", original]);
        }
        expect(valuesOf(options({ expand }))).toEqual(before);
        try {
          decrypt(options({ expand }));
        } catch (error) {
          expect(error.code).toMatch(/UNSAFE_EDIT|INVALID_VALUE/);
        }
        expect(valuesOf(options({ expand }))).toEqual(before);
      },
    ),
    runs(Number(process.env.FUZZ_RUNS ?? 25)),
  );
  expect(encrypted).toBeGreaterThan(10);
});

test("a workspace gets one key file, in which no key replaces another", () => {
  const { options, read, list, at } = tree(WORKSPACE);
  const load = () =>
    ["", "apps/api", "apps/web"].map((cwd) => valuesOf(options({ cwd, strategy: "cascade", mode: "production" })));
  const before = load();
  encrypt(options({ cwd: "apps/api" }));
  const { files } = encrypt(options({ workspace: true }));
  expect(files.map(({ path, changed }) => [path, changed])).toEqual([
    [at(".env"), true],
    [at("apps/.env.production"), true],
    [at("apps/api/.env"), false],
  ]);
  expect(read(".env.keys")).toMatch(/^DOTENV_PRIVATE_KEY=\w{64},\w{64}\nDOTENV_PRIVATE_KEY_PRODUCTION=\w{64}\n/m);
  expect([load(), list("apps/api"), read(".env.example"), read(".env.defaults")]).toEqual([
    before,
    [".env", "package.json"],
    "A=example\n",
    "D=1\n",
  ]);
});

test("only, except, dryRun and check", () => {
  const { options, read, list } = tree({ ".env": "PUBLIC_A=1\nPUBLIC_B=2\nSECRET=3\n" });
  for (const more of [{ dryRun: true }, { check: true }])
    expect([encrypt(options(more)).changed, list()]).toEqual([true, [".env"]]);
  encrypt(options({ except: ["PUBLIC_*"] }));
  expect(read()).toMatch(/PUBLIC_A=1\nPUBLIC_B=2\nSECRET=encrypted:/);
  expect(encrypt(options({ check: true, only: ["SECRET"] })).changed).toBe(false);
  expect(thrown(() => encrypt(options({ file: ".env.keys" }))).code).toBe("FILE_PROTECTED");
});

test("git ignores the keys, a tracked key file is refused, and plain copies are named", () => {
  const { options, shell, at, read, write } = project({
    ".env": "A=secret\n# A=0lder-0ne\nREGION=eu-west-1\n# REGION=eu-north-1\n# API_TOKEN=<your token>\n",
    ".gitignore": "dist",
  });
  shell(`git init -q && git add . && ${GIT} commit -qm x`);
  backup(at(".env"));
  expect(encrypt(options()).notes).toEqual(
    [/older backups/, /git's history holds/, /git's index holds/, /line 5\.$/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  );
  expect(shell("git check-ignore .env.keys dist").stdout).toBe(".env.keys\ndist\n");
  write({ ".env.test": "B=1\n" });
  shell("git add -f .env.keys");
  expect([thrown(() => encrypt(options({ file: ".env.test" }))).code, read(".env.test")]).toEqual([
    "FILE_PROTECTED",
    "B=1\n",
  ]);
});

test("rotate keeps the old key until it is pruned, and never prunes one that is in use", () => {
  const { options, read, write, at } = tree(WORKSPACE);
  const before = valuesOf(options());
  encrypt(options({ workspace: true }));
  const old = read();
  write({ "apps/api/.env.test": old, "elsewhere/old": old });
  const opens = () => resolve(options({ path: "elsewhere/old" })).diagnostics.length === 0;
  rotate(options());
  expect(
    read()
      .match(/[\w+/=]{60,}/g)
      .filter((text) => old.includes(text)),
  ).toEqual([]);
  expect([valuesOf(options()), opens(), rotate(options({ prune: true })).changed]).toEqual([before, true, false]);
  fs.rmSync(at("apps/api/.env.test"));
  expect(rotate(options({ prune: true })).changed).toBe(false);
  fs.rmSync(at("elsewhere/old"));
  expect(rotate(options({ prune: true })).changed).toBe(true);
  write({ "elsewhere/old": old });
  expect([opens(), valuesOf(options())]).toEqual([false, before]);
  expect(valuesOf(options({ cwd: "apps/api" })).API).toBe("1");
});

test("prune keeps a retired key for a value that a merge brought in, and for a file outside the packages", () => {
  const { options, read, write, shell, at } = project({ "package.json": '{"workspaces":[]}', ".env": "A=1\nB=2\n" });
  shell("git init -q");
  encrypt(options());
  const old = read();
  rotate(options());
  const rotated = read();
  const prune = () => rotate(options({ prune: true }));
  write({ ".env": rotated.replace(/^B=.*/m, /^B=.*/m.exec(old)[0]) });
  expect(prune()).toMatchObject({ changed: false, notes: [expect.stringMatching(/\.env: it still needs a retired/)] });
  expect(valuesOf(options())).toEqual({ A: "1", B: "2" });
  write({ ".env": rotated, "tools/py/.env": old });
  expect(prune().changed).toBe(false);
  fs.rmSync(at("tools/py/.env"));
  expect(prune().changed).toBe(true);
});

test("a key that the shell has as well is retired in its file", () => {
  const { options, read } = tree({ ".env": "A=1\n" });
  encrypt(options());
  const [old] = read(".env.keys").match(/\w{64}/);
  rotate(options({ processEnv: { DOTENV_PRIVATE_KEY: old } }));
  rotate(options({ prune: true }));
  expect([read(".env.keys").includes(old), valuesOf(options())]).toEqual([false, { A: "1" }]);
});

test("a link to a file outside the repository finds the key that lies beside that file", () => {
  const { options, list } = tree({ "repo/.git/": "", "repo/.env": { link: "../own/app.env" }, "own/app.env": "A=1\n" });
  encrypt(options({ cwd: "repo" }));
  expect([list("own"), valuesOf(options({ cwd: "repo" }))]).toEqual([
    expect.arrayContaining([".env.keys"]),
    { A: "1" },
  ]);
});

test("a new key never goes to a neighbour whose name only starts alike", () => {
  const { options } = tree({ ".git/": "", "api/.env.keys": "", "api-docs/.env": "A=1\n" });
  encrypt(options({ cwd: "api", file: "../api-docs/.env" }));
  expect(valuesOf(options({ cwd: "api-docs" }))).toEqual({ A: "1" });
});

test("in a worktree it tells of the main checkout's plain copy, and that the key goes with the worktree", () => {
  const { options, shell, read } = project({ "main/.gitignore": ".env\n", "main/.env": "A=1\n" });
  shell(`cd main && git init -q && git add . && ${GIT} commit -qm x && git worktree add -q ../linked`);
  expect(encrypt(options({ cwd: "linked", mainWorktree: true })).notes).toEqual([
    expect.stringMatching(/\.env\.keys: it is deleted with this git worktree.*also added to .*main.\.env\.keys/),
    expect.stringMatching(/main checkout's copy of it holds plain values/),
  ]);
  expect(read("main/.env")).toBe("A=1\n");
});

test("a name in `only` that matches no key is told", () => {
  const { options } = tree({ ".env": "API_TOKEN=1\n" });
  for (const action of [encrypt, decrypt]) {
    expect(action(options({ only: ["API_*", "API_TOKNE"] })).notes).toEqual([expect.stringContaining("API_TOKNE")]);
  }
});

test("UTF-16, CRLF and a hard link stay as they are", () => {
  const { options, at } = tree({ ".env": Buffer.from("\ufeffA=héllo\r\nB=2\r\n", "utf16le") });
  fs.linkSync(at(".env"), at("other"));
  encrypt(options());
  expect(fs.readFileSync(at("other"), "utf16le")).toMatch(/^\ufeff(?:.*\r\n){3}(?:[AB]=encrypted:.*\r\n){2}$/);
  expect(valuesOf(options())).toEqual({ A: "héllo", B: "2" });
});

test("of several encrypts at once none loses a value, and each file has one new key", { tags: "built" }, async () => {
  const { start, options, read } = project(WORKSPACE);
  const children = [".", ".", "apps/api", "apps/api"].map((cwd) => start("encrypt --json", { cwd }));
  expect(await Promise.all(children.map(({ ended }) => ended))).toEqual([0, 0, 0, 0]);
  expect(children.filter(({ output }) => output.includes("newKey"))).toHaveLength(2);
  expect(valuesOf(options({ cwd: "apps/api", strategy: "cascade" }))).toMatchObject({ API: "1", C: "pa$word" });
  expect(read(".gitignore")).toBe(".env.keys\n");
});

test.each([decrypt, rotate])("without the key nothing changes: %o", (action) => {
  const { options, read, at, list } = tree({ ".env": PLAIN });
  encrypt(options());
  fs.rmSync(at(".env.keys"));
  const text = read();
  expect([thrown(() => action(options())).code, read(), list()]).toEqual([
    "DECRYPTION_FAILED",
    text,
    [".env", ".gitignore"],
  ]);
});

test("what is saved with the public key alone is encrypted, and loads back exactly", () => {
  const { options, read, at } = tree({ ".env": 'A="a"\nB=b\n' });
  encrypt(options());
  fs.renameSync(at(".env.keys"), at("keys"));
  const saved = (changes, more) => {
    new Dotenv(options()).save(changes, more);
    expect(encrypt(options({ check: true })).changed, read()).toBe(false);
    return valuesOf(options({ keysFile: "keys" }));
  };
  for (const value of ["$A \\$ ${B}", "encrypted:no", "x#y", "a\r\nb"])
    expect(saved({ A: value, N: value })).toMatchObject({ A: value, N: value });
  expect(saved({ T: "${B}/t" }, { template: true }).T).toBe("b/t");
});

test("sync encrypts what it adds, keeps the public key, and changes nothing the second time", async () => {
  const { options, read } = tree({ ".env": "A=1\nOLD=1\n", ".env.example": "A=\nNEW=fresh\n", ci: "A=applied\n" });
  encrypt(options());
  const steps = options({ prune: true, apply: "ci" });
  await sync(steps);
  expect(read()).not.toMatch(/fresh|applied/);
  expect([valuesOf(options()), (await sync(steps)).changed]).toEqual([{ A: "applied", NEW: "fresh" }, false]);
});

test("the other commands write through the encryption and see through it", { tags: "built" }, () => {
  const { envtree, read, write, at } = project({
    ".env": "HOST=h\nURL=${HOST}/u\n",
    ".env.other": "THEIRS=t\nHOST=h\n",
  });
  const out = (line) => envtree(line).stdout;
  expect(envtree("encrypt --check").status).toBe(1);
  for (const line of [
    "encrypt",
    "encrypt -f .env.other",
    "set A=hunter2",
    "merge .env.other",
    "rename HOST NAME",
    "encrypt --check",
  ]) {
    expect(envtree(line), line).toMatchObject({ status: 0, stdout: "" });
  }
  write({ plain: "NAME=h\nURL=${NAME}/u\nA=hunter2\nTHEIRS=t\n" });
  expect([out("get URL"), out("get THEIRS -f .env"), envtree("diff .env plain").status]).toEqual(["h/u\n", "t\n", 0]);
  expect(out("explain URL --reveal")).toContain("${NAME}/u");
  const [privateKey] = read(".env.keys").match(/\w{64}/);
  expect(out("-- env") + out("explain --json --reveal") + out("print")).not.toContain(privateKey);
  fs.rmSync(at(".env.keys"));
  expect(envtree("rename NAME HOST").stderr).toMatch(/could not.*URL/s);
});

test.skipIf(isWindows).each([
  ["encrypt", () => {}],
  ["rotate", (options) => encrypt(options)],
])("a kill at any step of %s leaves every value readable", { tags: "built" }, (action, prepare) => {
  const script = `const fs = require("node:fs"); let left = Number(process.argv[1]);
    for (const name of ["writeSync", "fsyncSync", "renameSync"]) {
      const real = fs[name];
      fs[name] = (...args) => (left-- ? real(...args) : process.kill(process.pid, "SIGKILL"));
    }
    require(${JSON.stringify(dist("secrets.js"))}).${action}({ workspace: true });`;
  for (let step = 0; ; step++) {
    const { options, root } = tree({
      ".git/": "",
      "package.json": '{"workspaces":["a"]}',
      ".env": "R=1\n",
      "a/package.json": "{}",
      "a/.env": "A=2\n",
    });
    prepare(options({ workspace: true }));
    const { signal, stderr } = node(["-e", script, String(step)], { cwd: root });
    expect([valuesOf(options({ cwd: "a", strategy: "cascade" })), stderr], `step ${step}`).toEqual([
      { R: "1", A: "2" },
      "",
    ]);
    if (!signal) return expect(step).toBeGreaterThan(11);
  }
});

test.each(["*\n!*/\n!.env\n", "*\n!*/\n!*.py\n"])("prune sees every file under the .gitignore %j", (lines) => {
  const { options, read, write, shell } = project({ ".gitignore": lines, ".env": "A=1\n" });
  shell("git init -q");
  encrypt(options());
  write({ "tools/py/.env": read(), "tools/py/main.py": "" });
  shell("git add .");
  rotate(options());
  rotate(options({ prune: true }));
  expect(valuesOf(options({ cwd: "tools/py" }))).toEqual({ A: "1" });
});
