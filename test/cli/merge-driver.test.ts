import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { BIN, project } from "../helpers/cli";

const FILE = "apps/api/.env.production";
const set = (assignments) => `envtree set -f ${FILE} ${assignments}`;
const ENCRYPT = `envtree encrypt -f ${FILE}`;
const ROTATE = `envtree rotate -f ${FILE}`;
const HIDE_KEYS = "find . -name .env.keys -exec mv {} {}.hidden ';'";
const SHOW_KEYS = "find . -name .env.keys.hidden -execdir mv {} .env.keys ';'";

/** A repository on `main`, with a branch `topic`. Each of the three steps is a shell line that ends in a commit. */
function branches({ base = "true", main, topic }) {
  const repository = project({
    ".gitignore": ".env.keys*\n.envtree\n",
    ".gitattributes": ".env* merge=envtree\n",
    "apps/api/package.json": "{}",
    [FILE]: "# the first\nA=one\nB=two\n",
  });
  const commit = (step) => `${step} && git add -A && git commit -qm step`;
  const { status, stderr } = repository.shell(
    [
      "git init -q -b main && git config user.name t && git config user.email t@example.com",
      `git config merge.envtree.driver '"${process.execPath}" "${BIN}" merge --base %O --file %A %B'`,
      commit(base),
      `git checkout -qb topic && ${commit(topic)}`,
      `git checkout -q main && ${commit(main)}`,
    ].join(" && "),
  );
  expect(status, stderr).toBe(0);
  const values = () => {
    const printed = repository.envtree(`print --format json --strict --path ${FILE}`);
    expect(printed.stderr).toBe("");
    return Object.fromEntries(Object.entries(JSON.parse(printed.stdout)).filter(([key]) => !key.startsWith("DOTENV")));
  };
  return { ...repository, values, text: () => repository.read(FILE) };
}

describe.each([
  ["git merge", "git merge -q topic"],
  ["git rebase", "git checkout -q topic && git rebase -q main"],
])("%s", { tags: "built" }, (_name, join) => {
  test("joins the keys of a plain file, and leaves nothing else behind", () => {
    const { shell, values, text } = branches({ main: set("A=uno C=three"), topic: set("B=dos D=four") });
    expect(shell(`${join} >/dev/null && git status --porcelain --ignored`)).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "",
    });
    expect([values(), text().split("\n")[0]]).toEqual([{ A: "uno", B: "dos", C: "three", D: "four" }, "# the first"]);
  });

  test("joins those of an encrypted file without the private key, and keeps each ciphertext", () => {
    const { shell, values, text } = branches({ base: ENCRYPT, main: set("A=uno C=three"), topic: set("D=four") });
    const committed = shell(`git show main:${FILE} topic:${FILE}`).stdout.split("\n");
    expect(shell(`${HIDE_KEYS} && ${join} && ${SHOW_KEYS}`).status).toBe(0);
    expect(values()).toEqual({ A: "uno", B: "two", C: "three", D: "four" });
    expect(committed).toEqual(expect.arrayContaining(text().split("\n")));
  });

  test("brings changes under the key that the other side rotated to, with the key file beside the file", () => {
    const base = `cd apps/api && git init -q && envtree encrypt -f .env.production && rm -rf .git && cd ../..`;
    const { shell, values, list } = branches({ base, main: ROTATE, topic: `${set("B=dos D=four")}` });
    expect([list().includes(".env.keys"), shell(join).status]).toEqual([false, 0]);
    // Only the newest key is left to open the result.
    expect(
      shell(`git branch -f old HEAD && git checkout -q old && git branch -qD main topic && ${ROTATE} --prune`).status,
    ).toBe(0);
    expect(shell("grep -oE '[0-9a-f]{64}' apps/api/.env.keys | sort -u | wc -l").stdout.trim()).toBe("1");
    expect(values()).toEqual({ A: "one", B: "dos", D: "four" });
  });

  test("encrypts what one side wrote while the other encrypted the file", () => {
    const { shell, values, text } = branches({ main: ENCRYPT, topic: set("B=plain-dos D=plain-four") });
    expect(shell(join).status).toBe(0);
    expect([values(), text().includes("plain-")]).toEqual([{ A: "one", B: "plain-dos", D: "plain-four" }, false]);
  });

  test("stops at a true conflict with both values encrypted, and check and encrypt --check refuse the file", () => {
    const { shell, text, write, values, envtree } = branches({
      base: ENCRYPT,
      main: set("A=uno"),
      topic: set("A=eins D=four"),
    });
    const { status, stderr } = shell(join);
    expect([status, stderr]).toEqual([1, expect.stringContaining("conflict in A: both sides changed its value")]);
    const conflicted = text();
    expect(conflicted).toMatch(/# the first\n<{7} ours\nA=encrypted:.*\n={7}\nA=encrypted:.*\n>{7} theirs\nB=/);
    for (const command of [`check --path ${FILE}`, `encrypt --check -f ${FILE}`]) {
      const refusal = envtree(command);
      expect([refusal.status, refusal.stdout + refusal.stderr]).toEqual([1, expect.stringContaining("merge conflict")]);
    }
    const kept = ["$1", "$2"].map((side) => {
      write({ [FILE]: conflicted.replace(/<{7}.*\n(.*\n)={7}\n(.*\n)>{7}.*\n/, side) });
      return values();
    });
    expect(kept).toEqual(["uno", "eins"].map((A) => ({ A, B: "two", D: "four" })));
  });
});

describe("the private key", { tags: "built" }, () => {
  test("shows that both sides set one value", () => {
    const { shell, values } = branches({ base: ENCRYPT, main: set("A=same"), topic: set("A=same") });
    const without = shell(`${HIDE_KEYS} && git merge -q topic`);
    expect([without.status, without.stderr]).toEqual([1, expect.stringContaining("without the private key")]);
    expect(shell(`git merge --abort && ${SHOW_KEYS} && git merge -q topic`).status).toBe(0);
    expect(values()).toEqual({ A: "same", B: "two" });
  });

  test("is needed after a rotation, and without it the other side's ciphertext stays between markers", () => {
    const { shell, text } = branches({ base: ENCRYPT, main: ROTATE, topic: set("D=four") });
    const added = shell(`git show topic:${FILE} | grep ^D=`).stdout;
    expect(shell(`${HIDE_KEYS} && git merge -q topic`).status).toBe(1);
    expect(text()).toContain(`<<<<<<< ours\n=======\n${added}>>>>>>> theirs\n`);
  });

  test("that is asked for after both rotated is the one that is missing", () => {
    const topic = `cp .env.keys .env.keys.old && ${ROTATE} && ${set("D=four")} && mv .env.keys.old .env.keys`;
    const { shell } = branches({ base: `touch .env.keys && ${ENCRYPT}`, main: ROTATE, topic });
    const [, start] = /PUBLIC_KEY\w*="(.{8})/.exec(shell(`git show topic:${FILE}`).stdout);
    expect(shell("git merge -q topic").stderr.match(/is missing: .*/g)).toEqual([
      expect.stringContaining(`their side, whose public key starts ${start}`),
    ]);
  });

  test("of our side is kept if both rotated", () => {
    const { shell, values } = branches({ base: ENCRYPT, main: ROTATE, topic: `${ROTATE} && ${set("B=dos")}` });
    expect(shell("git merge -q topic")).toMatchObject({ status: 0, stderr: expect.stringContaining("our side") });
    expect([values(), shell(`git diff HEAD^ | grep -c '^[+-]DOTENV_PUBLIC_KEY'`).stdout]).toEqual([
      { A: "one", B: "dos" },
      "0\n",
    ]);
  });
});

describe("never worse than git alone", { tags: "built" }, () => {
  const put = (text, file = FILE) => `printf '${text}' >${file}`;

  test("a shell script that the pattern takes is merged by lines, byte for byte", () => {
    const script = (one, other) => put(`if ci; then\\n${one}  a\\nelse\\n  b\\n${other}fi\\n`, ".envrc");
    const line = "  export DEBUG=0\\n";
    const { shell, bytes } = branches({
      base: script("", ""),
      main: script(line, ""),
      topic: script("", `${line}# \\351\\n`),
    });
    expect(shell("git merge -q topic").status).toBe(0);
    expect(bytes(".envrc").toString("latin1")).toBe(
      "if ci; then\n  export DEBUG=0\n  a\nelse\n  b\n  export DEBUG=0\n# \xe9\nfi\n",
    );
  });

  test("a binary file stays ours", () => {
    const binary = (text) => put(`one\\0two\\0${text}`, ".env.gpg");
    const { shell, read } = branches({ base: binary("a"), main: binary("b"), topic: binary("c") });
    expect([shell("git merge -q topic").status, read(".env.gpg")]).toEqual([1, "one\0two\0b"]);
  });

  test("a criss-cross merge does not take the lines of the base's conflict for values", () => {
    const { shell, text } = branches({ main: put("A=one\\nB=new\\n"), topic: put("A=one\\n") });
    const crossed = shell(`git branch first && git merge -qs ours topic -m keep &&
      git checkout -q topic && git merge -qs ours first -m drop && git checkout -q main`);
    expect(crossed.status).toBe(0);
    expect([shell("git merge -q topic").status, text()]).toEqual([
      1,
      expect.stringMatching(/<{7} ours\n(?:.*\n)*B=new\n/),
    ]);
  });

  test("a file with a stray line is not merged by lines across a rotation", () => {
    const base = `${put("A=one\\n\\nstray line\\n\\n")} && ${ENCRYPT}`;
    const { shell, text } = branches({ base, main: ROTATE, topic: set("D=four") });
    expect([shell("git merge -q topic").status, text()]).toEqual([1, expect.stringMatching(/^<{7} ours\n.*\nD=/s)]);
  });

  test("both sides are left if package.json has an unknown option", () => {
    const main = `${set("A=uno")} && ${put('{"envtree":{"typo":1}}', "package.json")}`;
    const { shell, text } = branches({ main, topic: set("A=eins") });
    expect(shell("git merge -q topic")).toMatchObject({ status: 1, stderr: expect.stringContaining("typo") });
    expect(text()).toContain("<<<<<<< ours\nA=uno\n=======\nA=eins\n>>>>>>> theirs\n");
  });

  test.each([
    ["is not installed", "false"],
    ["is installed", `"${process.execPath}" "${BIN}"`],
  ])("the manual's driver line leaves each side once if envtree %s", (_name, program) => {
    const manual = fs.readFileSync(new URL("../../docs/editing.md", import.meta.url), "utf8");
    const [, line] = /merge\.envtree\.driver "(.*)"/.exec(manual);
    const { shell, text, write } = branches({ main: set("A=uno"), topic: set("A=eins") });
    write({ ".git/driver": line.replace("npx --no-install envtree", () => program) });
    expect(shell('git config merge.envtree.driver "$(cat .git/driver)" && git merge -q topic').status).toBe(1);
    expect(text()).toMatch(/^# the first\n<{7} .*\nA=uno\n={7}\nA=eins\n>{7} .*\nB=two\n$/);
  });
});

describe("merge --base", { tags: "built" }, () => {
  test("keeps readable what is marked or was readable, and encrypts any other plain line", () => {
    const { shell, text } = branches({
      base: `${ENCRYPT} --except B`,
      main: set("C=three"),
      topic: `sed s/B=two/B=dos/ ${FILE} >edited && mv edited ${FILE} && printf 'D=four # @plain\\nE=plain-five\\n' >> ${FILE}`,
    });
    expect(shell("git merge -q topic").status).toBe(0);
    expect(text()).toMatch(/B=dos\nC=encrypted:.*\nD=four # @plain\nE=encrypted:/);
  });

  test("keeps both versions whole if it cannot work at all", () => {
    const { envtree, read } = project({ base: "", ours: "DOTENV_PUBLIC_KEY=damaged\n", theirs: "A=1\n" });
    expect(envtree("merge --base base --file ours theirs").status).toBe(1);
    expect(read("ours")).toBe("<<<<<<< ours\nDOTENV_PUBLIC_KEY=damaged\n=======\nA=1\n>>>>>>> theirs\n");
  });

  test("lists conflicts in JSON, writes nothing in a dry run, and refuses the flags of a two-way merge", () => {
    const { envtree, read } = project({ base: "A=1\n", ours: "A=2\n", theirs: "A=3\n" });
    const { status, stdout } = envtree("merge --base base --file ours theirs --dry-run --json");
    expect([status, JSON.parse(stdout)[0].conflicts, read("ours")]).toEqual([
      1,
      [{ key: "A", cause: "both changed" }],
      "A=2\n",
    ]);
    for (const more of ["--overwrite", "base"])
      expect(envtree(`merge --base base --file ours theirs ${more}`).status).toBe(2);
  });
});
