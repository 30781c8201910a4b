// Encrypted files in a real repository: no ordinary use of git may lose a key or expose a value.

import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { backup } from "../../../src/entries/edit";
import { decrypt, encrypt, rotate } from "../../../src/entries/secrets";
import { resolve } from "../../../src/index";
import { encryptAndMark } from "../../../src/toolkit/encrypt/encrypt";
import { project } from "../../helpers/cli";
import { unixMode } from "../../helpers/system";
import { thrown } from "../../helpers/tree";

/** A repository in `repo`, with one commit from before the encryption, on the branch `before`, and one after it. */
function team(files = {}, file = ".env") {
  const inRepo = Object.entries({ [file]: "A=alpha\nB=beta\n", ...files }).map(([name, text]) => [
    `repo/${name}`,
    text,
  ]);
  const directory = project(Object.fromEntries(inRepo));
  const sh = (script) => {
    const { status, stdout, stderr } = directory.shell(`set -e; cd repo; ${script}`);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const options = (more) => directory.options({ cwd: "repo", file, ...more });
  const commit = () => sh("git add -A; git commit -qm change");
  sh(`git init -qb main; git config user.name t; git config user.email t@example.com
    git commit -qm start --allow-empty; git branch before`);
  encrypt(options());
  commit();
  const read = (name = file) => directory.read(`repo/${name}`);
  return {
    sh,
    commit,
    options,
    read,
    at: (name) => directory.at(`repo/${name}`),
    write: (name, text) => directory.write({ [`repo/${name}`]: text }),
    envtree: (line) => directory.envtree(line, { cwd: "repo" }),
    values: (cwd = "repo") => resolve(directory.options({ cwd, path: file })).env,
    prune: () => rotate(options({ prune: true })),
  };
}

test("outside the repository, a key goes only to a new file or one that holds keys", () => {
  const { options, at, read, write } = team({ "package.json": "{}" });
  const encryptNew = (file) => {
    write(file, "C=1\n");
    return encrypt(options({ file }));
  };
  for (const keysFile of ["../profile", ".git/config"]) {
    write("../profile", "alias l=ls\n");
    write("package.json", JSON.stringify({ envtree: { keysFile } }));
    const before = read(keysFile);
    expect(thrown(() => encryptNew(".env.ci"))).toMatchObject({ code: "FILE_PROTECTED", file: at(keysFile) });
    expect([read(keysFile), read(".env.ci")]).toEqual([before, "C=1\n"]);
  }
  write("package.json", JSON.stringify({ envtree: { keysFile: "../keys" } }));
  for (const file of [".env.ci", ".env.test"]) encryptNew(file);
  expect(read("../keys").match(/^DOTENV_\w+/gm)).toEqual(["DOTENV_PRIVATE_KEY_CI", "DOTENV_PRIVATE_KEY_TEST"]);
});

describe("prune keeps a retired key", () => {
  // Each row makes something need the first key, names it as the note does, and then lets go of it.
  test.each([
    ["a local branch", "git branch feature", /\.env in branch feature\./, "git branch -qD feature"],
    [
      "a remote-tracking branch",
      "git init -q --bare ../origin; git remote add origin ../origin; git push -q origin main",
      /branch origin\/main\./,
      "git push -q origin main",
    ],
    ["an older stash", "echo '#' >>.env; git stash -q", /stash@\{0\}/, "git stash clear"],
    [
      "the HEAD of a worktree",
      "git worktree add -q --detach ../other; rm ../other/.env",
      /the HEAD of .*other/,
      "git worktree remove --force ../other",
    ],
    [
      "a file in another worktree",
      "git worktree add -q ../other before; cp .env ../other/.env.local",
      /other.\.env\.local: it still needs/,
      "rm ../other/.env.local",
    ],
    [
      "the index of another worktree",
      "git worktree add -q ../other before; cp .env ../other; cd ../other; git add .env; rm .env",
      /the index of .*other/,
      "git -C ../other reset -q",
    ],
    [
      "a file outside a sparse checkout",
      "mkdir api; cp .env api; git add api; git commit -qm api; git sparse-checkout set --sparse-index web",
      /api\/\.env in the index of .*, branch main/,
      "git sparse-checkout disable; git rm -qr api; git commit -qm gone",
    ],
    [
      "a file in an ignored directory",
      "echo local/ >>.gitignore; mkdir -p local/deep; cp .env local/deep/old.env",
      /old\.env: it still needs/,
      "rm -r local",
    ],
    [
      "a branch of a submodule",
      `git init -qb main ../lib; cp .env ../lib; cd ../lib; git add .; git -c user.name=t -c user.email=t@example.com commit -qm x
      cd ../repo; git -c protocol.file.allow=always submodule -q add ../lib lib; git -C lib rm -q .env`,
      /branch main, branch origin\/main/,
      "git rm -qf lib; git commit -qm gone",
    ],
    [
      "a submodule that is not checked out",
      `git init -qb main ../lib; cp .env ../lib; cd ../lib; git add .; git -c user.name=t -c user.email=t@example.com commit -qm x
      cd ../repo; git -c protocol.file.allow=always submodule -q add ../lib lib; git commit -qm lib; git submodule -q deinit -f lib`,
      /Every retired key stays.*submodule lib .*not checked out/,
      "git rm -qf lib; git commit -qm gone",
    ],
    [
      "a submodule that only another branch has",
      `git init -qb main ../lib; cp .env ../lib; cd ../lib; git add .; git -c user.name=t -c user.email=t@example.com commit -qm x
      cd ../repo; git checkout -q before; git -c protocol.file.allow=always submodule -q add ../lib lib
      git commit -qm lib; git submodule -q deinit -f lib; git checkout -q main`,
      /submodule lib in branch before/,
      "git branch -qD before",
    ],
    [
      "an ignored file of any name",
      "echo .dev.vars >>.gitignore; grep ^A= .env >.dev.vars",
      /\.dev\.vars: it still needs/,
      "rm .dev.vars",
    ],
    [
      "a file of any name that only another branch has",
      "cp .env settings.conf; git checkout -q before; git add settings.conf; git commit -qm conf; git checkout -q main",
      /settings\.conf in branch before\./,
      "git branch -qD before",
    ],
    [
      "a worktree that is not there",
      "git worktree add -q ../other before; mv ../other ../moved",
      /Every retired key stays.*git worktree prune/,
      "git worktree prune",
    ],
    [
      "a repository that git cannot read",
      "echo 1111111111111111111111111111111111111111 >.git/refs/heads/broken",
      /Every retired key stays.*git/,
      "rm .git/refs/heads/broken",
    ],
  ])("for %s", (_, hold, named, release) => {
    const { sh, commit, options, read, prune } = team();
    const [first] = read(".env.keys").match(/\w{64}/);
    sh(hold);
    rotate(options());
    commit();
    expect(prune()).toMatchObject({ changed: false, notes: expect.arrayContaining([expect.stringMatching(named)]) });
    expect(read(".env.keys")).toContain(first);
    sh(release);
    expect(prune()).toMatchObject({ changed: true, notes: [expect.stringMatching(/Older commits.*no longer open/)] });
    expect(read(".env.keys")).not.toContain(first);
  });

  test("for HEAD, until the rotation is committed, whatever the file is called", () => {
    const { sh, options, write, values } = team({}, "conf/prod");
    write("conf/.env", "C=1\n");
    encrypt(options({ file: "conf/.env" }));
    rotate(options());
    expect(rotate(options({ file: "conf/.env", prune: true })).notes).toEqual([expect.stringMatching(/conf\/prod in/)]);
    sh("git checkout -q conf/prod");
    expect(values().A).toBe("alpha");
  });

  test("for the untracked files of a stash", () => {
    const { sh, commit, options, read, write, prune } = team();
    const old = read();
    rotate(options());
    commit();
    write(".env.test", old);
    sh("git stash -qu; echo '#' >>.env; git stash -q");
    expect(prune().notes).toEqual([expect.stringContaining(".env.test in stash@{1}.")]);
  });

  test.each([undefined, "saved"])("for the backup of a deleted file, in the directory %s", (directory) => {
    const { commit, options, at, read, write, prune } = team({ ".gitignore": ".envtree/\n" });
    write("api/.env", read());
    const copy = backup(at("api/.env"), { backupDir: directory && at(directory) });
    fs.rmSync(at("api/.env"));
    rotate(options());
    commit();
    expect(prune()).toMatchObject({ changed: false, notes: [expect.stringContaining(`${copy}: it still needs`)] });
  });

  test("but not for a commented-out value, which rotate encrypts again", () => {
    const { commit, options, read, write, values, prune } = team();
    write(".env", read().replace("\nB=", "\n# B="));
    rotate(options());
    commit();
    expect(prune().changed).toBe(true);
    write(".env", read().replace("# B=", "B="));
    expect(values().B).toBe("beta");
  });
});

test("a line of the key file that is no list of keys is never rewritten", () => {
  const { commit, options, read, write, values, prune } = team();
  const lines = 'DOTENV_PRIVATE_KEY="op://Team vault/a,b/key" # ours\nDOTENV_PRIVATE_KEY_CI=op://ci/key\n';
  write(".env.keys", read(".env.keys") + lines);
  rotate(options());
  commit();
  expect([prune().changed, values().A, read(".env.keys")]).toEqual([true, "alpha", expect.stringContaining(lines)]);
});

describe("the key file", () => {
  test("survives git add and git clean on a branch from before the encryption", () => {
    const { sh, values } = team();
    expect(sh("git checkout -q before; git clean -fdq; git add -A; git status --short; git checkout -q main")).toBe("");
    expect(values().A).toBe("alpha");
  });

  test("gets its .gitignore line though a global ignore file covers it", () => {
    const { shell, options, read } = project({ ".env": "A=1\n", global: ".env.keys\n" });
    shell('git init -q && git config core.excludesFile "$PWD/global" && echo .env.keys >>.git/info/exclude');
    encrypt(options());
    expect([read(".gitignore"), read(".git/info/exclude").match(/\.env\.keys/g).length]).toEqual([".env.keys\n", 1]);
  });

  test("of a teammate is ignored on every branch once they have used it", () => {
    const { sh, options } = team();
    sh("git clone -q . ../mate; cp .env.keys ../mate");
    decrypt(options({ cwd: "mate" }));
    expect(sh("cd ../mate; git checkout -qf before; git status --short")).toBe("");
  });

  test("of a worktree is not the only copy of a new key", () => {
    const { sh, options, values } = team();
    sh("git worktree add -qb rotation ../other; cp .env.keys ../other");
    rotate(options({ cwd: "other" }));
    sh("git -C ../other commit -qam rotate; git worktree remove ../other; git merge -q rotation");
    expect(values().A).toBe("alpha");
  });
});

describe("decrypt", () => {
  const AWKWARD = `A=alpha\nB=beta\nURL="\${A}/x"\nLITERAL='pa$word'\nPEM="one\ntwo"\nT=1\nT=\${T}2\n`;

  test("warns of a tracked file, and encrypt then changes only the line that was edited", () => {
    const { sh, options, read, write, values } = team({ ".env": AWKWARD });
    expect(decrypt(options()).notes).toEqual([expect.stringMatching(/is tracked by git.*envtree encrypt/)]);
    write(".env", read().replace("beta", "alpha").replace("'pa$word'", '"pa$word"'));
    expect(encrypt(options()).notes).toEqual([]);
    expect(sh("git diff -U0").match(/^\+\w+/gm)).toEqual(["+B", "+LITERAL"]);
    expect(values()).toMatchObject({ B: "alpha", LITERAL: "pa", T: "12" });
  });

  test("and encrypt take nothing from a commit with the key before", () => {
    const { options, read } = team();
    const old = read().match(/encrypted:.*/g);
    rotate(options());
    decrypt(options());
    encrypt(options());
    expect(old.filter((value) => read().includes(value))).toEqual([]);
  });

  test("to an output leaves the file alone, and never writes over keys or encrypted values", { tags: "built" }, () => {
    const { sh, envtree, read, write, at } = team();
    write(".env.test", read());
    expect(envtree("decrypt --file .env --output plain.txt").stderr).toContain("plain.txt: it is not ignored");
    expect([read("plain.txt"), fs.statSync(at("plain.txt")).mode & 0o777]).toEqual([
      expect.stringContaining("A=alpha\n"),
      unixMode(0o600),
    ]);
    for (const output of [".env", ".env.test", ".env.keys"]) {
      expect(envtree(`decrypt --file .env --output ${output}`).stderr).toContain("[FILE_PROTECTED]");
    }
    expect(envtree("decrypt --workspace --output x").status).toBe(2);
    expect(sh("git diff")).toBe("");
  });

  test("to stdout", { tags: "built" }, () => {
    const { sh, envtree } = team();
    expect(envtree("decrypt --output -")).toMatchObject({
      stdout: expect.stringMatching(/\nA=alpha\nB=beta\n$/),
      stderr: "",
    });
    expect(sh("git status --short")).toBe("");
  });
});

describe("encrypt", () => {
  test("with `plain` marks keys, opens those that were encrypted, and does it once", () => {
    const { options, read, write } = team();
    write(".env", `${read()}PUBLIC_URL=u # the site\nC=gamma\n`);
    const plain = ["A", "PUBLIC_*"];
    expect(encryptAndMark(options(), plain).notes).toEqual([
      expect.stringMatching(/anyone can read them: A, PUBLIC_URL/),
    ]);
    expect(read()).toMatch(/\nA=alpha # @plain\nB=encrypted:.*\nPUBLIC_URL=u # the site @plain\nC=encrypted:.*\n$/);
    expect([encryptAndMark(options(), plain).changed, encrypt(options()).changed]).toEqual([false, false]);
  });

  test.each([
    ["a cut value", "PW=abc#tail", true],
    ["a commented-out secret", "# OLD_TOKEN=hunter2-x", true],
    ["the former value of an encrypted key", "# A=0lder-0ne", true],
    ["a token in a comment after a value", `C=1 # was ghp_${"a1B2c3".repeat(6)}`, true],
    ["a line of an unquoted key", "PEM=-----BEGIN\nMIIEvQIBADANBg kqhkiG9w0", true],
    ["a value that only starts like an encrypted one", "PW=encrypted:hunter2", true],
    ["a commented-out setting", "# B=4\n# REGION=eu-west-1\n# API_TOKEN=<your token>\n# API_KEY=sk-...", false],
    ["a sentence", "# DEBUG_TOKEN=abc turns on the log", false],
    ["a comment that is marked", "# OLD_TOKEN=hunter2-x # @plain", false],
  ])("with `check`, after encrypt: %s", (_, text, fails) => {
    const { options, read, write } = team();
    write(".env", `${read()}${text}\n`);
    encrypt(options());
    const report = encrypt(options({ check: true }));
    expect([report.changed, report.notes.length > 0]).toEqual([fails, fails]);
    expect(JSON.stringify(report)).not.toMatch(/tail|hunter2|0lder|ghp_|MIIE/);
  });

  test("and the others stop at a merge conflict", () => {
    const { options, read, write } = team();
    const text = `${read()}<<<<<<< HEAD\n${/^A=.*\n/m.exec(read())}=======\n>>>>>>> other\n`;
    write(".env", text);
    expect(encrypt(options({ check: true }))).toMatchObject({
      changed: true,
      notes: [expect.stringMatching(/conflict/)],
    });
    for (const action of [encrypt, decrypt, rotate])
      expect(thrown(() => action(options())).message).toMatch(/conflict/);
    expect(read()).toBe(text);
  });
});

describe("encrypt names the files whose history holds plain values", () => {
  const named = ({ notes }) => notes.flatMap((note) => /repo.(.*): git's history holds/.exec(note)?.[1] ?? []);

  test("among many, on any branch", () => {
    const { sh, commit, options, write } = team();
    sh("git checkout -qb other");
    write(".env.test", "T=once\n");
    write(".env.staging", "OTHER=once\n");
    commit();
    sh("git checkout -q main");
    for (const name of [".env.test", ".env.staging", ".env.production"]) write(name, "T=now\n");
    expect(named(encrypt(options({ file: undefined, workspace: true })))).toEqual([".env.test"]);
  });

  test("for one file, under an earlier name too", () => {
    const { sh, commit, options, write } = team({ "old.env": `T=once\n${"# A line that stays.\n".repeat(9)}` });
    sh("git mv old.env .env.test; grep -v T= .env.test >rest; mv rest .env.test");
    commit();
    write(".env.test", "T=now\n");
    expect(named(encrypt(options({ file: ".env.test" })))).toEqual([".env.test"]);
  });
});
