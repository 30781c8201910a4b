// @module-tag built
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { BIN, project } from "../../helpers/cli";
import { PROJECT, run } from "../../helpers/processes";
import { tree } from "../../helpers/tree";

const GUIDE = fs.readFileSync(path.join(PROJECT, "docs/adopting.md"), "utf8");

test("the commands of the guide run, and print what it shows", () => {
  const walkThrough = GUIDE.split("\n## A walk through\n")[1].split("\n## ")[0];
  const files = [...walkThrough.matchAll(/^\| `(.+?)` \| `(.+)` \|$/gm)].map(([, name, text]) => [name, `${text}\n`]);
  // This link stands for the install, which test/docs.test.ts runs.
  const { root, at, read } = tree({ ...Object.fromEntries(files), "node_modules/.bin/envtree": { link: BIN } });
  execFileSync("git", ["init", "--quiet"], { cwd: root });
  const shell = (line) => {
    const env = { HOME: at(".."), npm_config_offline: "true", npm_config_update_notifier: "false" };
    const { status, stdout, stderr } = run("sh", ["-c", line], { cwd: root, env });
    expect(status, `${line}\n${stdout}${stderr}`).toBe(0);
    return stdout;
  };

  const printed = [];
  for (const [, language, block] of walkThrough.matchAll(/^```(\w+)\n(.*?)^```/gms)) {
    const [first, ...rest] = block.split("\n");
    if (language === "console") expect(shell(first.slice(2)).replace(root, "/shop")).toBe(rest.join("\n"));
    else printed.push(...block.trimEnd().split("\n").map(shell));
  }
  expect(printed.join("")).toContain("\nhttp://localhost:4000\n");
  expect(read("apps/api/.env")).toBe("PORT=4000\n");
  expect(shell("cat turbo.json $(find apps -name turbo.json)")).toContain("API_URL");
  expect(shell("npx envtree init --write")).toContain("There is nothing to change.");
});

test.each([
  ["init --strategy winner", 2, "no option but --cwd"],
  ["init", 1, "there is no package.json"],
])("%s fails in an empty directory", (args, status, message) => {
  expect(project().envtree(args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
});
