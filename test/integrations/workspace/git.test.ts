import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { load } from "../../../src/index";
import { findGit, runGit } from "../../../src/integrations/workspace/git/git";
import { BIN, project } from "../../helpers/cli";
import { tree } from "../../helpers/tree";

const COMMIT = "git -c user.name=test -c user.email=test@example.com -c core.hooksPath=$HOOKS commit -q -m test";

/** A repository whose pre-commit hook runs check in a directory. */
function withHook(directory, files) {
  const repository = project({
    "hooks/pre-commit": `#!/bin/sh\ncd ${directory} && exec "${process.execPath}" "${BIN}" check\n`,
    ...files,
  });
  fs.chmodSync(repository.at("hooks/pre-commit"), 0o755);
  return (script) => {
    const { status, stdout, stderr } = repository.shell(`HOOKS=$PWD/hooks; cd repo; git init -q; ${script}`);
    return [status, (stdout + stderr).match(/(?<=\[)[A-Z_]+(?=\])/g) ?? []];
  };
}

test("a hook sees the index that is about to be committed", { tags: "built" }, () => {
  const run = withHook("app", { "repo/.gitignore": "*.local\n", "repo/app/.env.local": "A=1" });
  expect(run(`git add . && ${COMMIT}`)).toEqual([0, []]);
  expect(run(`git add -f app/.env.local && ${COMMIT}`)).toEqual([1, ["TRACKED_FILE"]]);
  // This commit has an index of its own, without the file.
  expect(run(`echo x >> .gitignore && ${COMMIT} .gitignore`)).toEqual([0, []]);
});

test.each([
  ["a relative index", `git add a && ${COMMIT}`],
  ["an absolute index", `git add a && ${COMMIT} -a`],
  ["a relative GIT_DIR", `git add a && GIT_DIR=.git ${COMMIT}`],
])("a hook with %s does not mislead git about an inner repository", { tags: "built" }, (_, commit) => {
  const run = withHook("inner", { "repo/a": "", "repo/inner/.env.local": "A=1" });
  const inner = "(cd inner && git init -q --separate-git-dir ../../inner.git && git add -f .env.local)";
  expect(run(`${inner}; ${commit}`)).toEqual([1, ["TRACKED_FILE"]]);
});

test("when git distrusts the repository, check fails and gives the remedy", { tags: "built" }, () => {
  const { shell } = project({ ".env.local": "A=1" });
  const distrusting = "GIT_TEST_ASSUME_DIFFERENT_OWNER=1 GIT_CONFIG_NOSYSTEM=1 GIT_CONFIG_GLOBAL=/dev/null";
  expect(shell(`git init -q && export ${distrusting} && envtree check`)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/GIT_FAILED.*--add safe\.directory/s),
  });
});

test("on Windows, a git.exe of the repository or of a relative directory is never chosen", () => {
  const names = ["repo/git.exe", "repo/node_modules/.bin/git.exe", "Git/git.exe"];
  const { at } = tree(Object.fromEntries(names.map((name) => [name, ""])));
  for (const name of names) fs.chmodSync(at(name), 0o755);
  const planted = ["", ".", at("repo"), at("repo/node_modules/.bin")].join(";");
  expect(findGit(at("repo"), "win32", `${planted};"${at("Git")}"`)).toBe(at("Git/git.exe"));
  expect(findGit(at("repo"), "win32", planted)).toBeUndefined();
});

test.skipIf(process.platform === "win32")("a loaded file chooses neither git nor its settings", () => {
  const { at, root, write } = tree({ "bin/git": "#!/bin/sh\necho impostor" });
  fs.chmodSync(at("bin/git"), 0o755);
  write({ ".env": `PATH=${at("bin")}\nGIT_CONFIG_COUNT=1\nGIT_CONFIG_KEY_0=planted.key\nGIT_CONFIG_VALUE_0=1` });
  const dotenv = load({ cwd: root, override: true });
  onTestFinished(() => {
    write({ ".env": "" });
    dotenv.load();
  });
  const settings = String(runGit(root, ["config", "--list"]).stdout);
  expect(settings).toContain("core.fsmonitor=false");
  expect(settings).not.toContain("planted");
});
