import path from "node:path";
import { expect, test } from "vitest";
import { Disk } from "../../../src/core/resolve/disk";
import { slashedPath } from "../../../src/core/support/paths";
import { exampleDirectories } from "../../../src/integrations/workspace/examples/directories";
import { chooseExamples, describeChoice } from "../../../src/integrations/workspace/examples/examples";
import { parseExampleName } from "../../../src/integrations/workspace/examples/names";
import { workspaceOf } from "../../../src/integrations/workspace/workspace";
import { project } from "../../helpers/cli";
import { tree } from "../../helpers/tree";

test.each([
  [".env.example .env-sample .env_template .env.dist env.example env-example example.env .sample.env", ".env"],
  [".env.local.example .env-local-sample .env.example.local", ".env.local"],
  [".env.dev.example .env.development.template .env.example.development", ".env.development"],
  [".env.prod.local.example .env.production.local.dist", ".env.production.local"],
  [".env.dev-azure.example", ".env.dev-azure"],
  [
    ".env env.example.ts .env.example.bak .envrc.example environment.example .env.examples dist example.env.js",
    undefined,
  ],
])("%s: of %s", (names, realName) => {
  for (const name of names.split(" ")) expect([name, parseExampleName(name)?.realName]).toEqual([name, realName]);
});

test.each([
  ["the usual name first", ".env.sample .env.example example.env", {}, ".env.example", true],
  ["a standard name without a dot", ".env.sample env.example", {}, "env.example", true],
  [
    "the local example too",
    ".env.example .env.local.example .env.prod.example",
    {},
    ".env.example .env.local.example",
    false,
  ],
  [
    "the mode's example too",
    ".env.example .env.prod.example",
    { mode: "production" },
    ".env.example .env.prod.example",
    false,
  ],
  ["the mode's full name", ".env.dev.example .env.development.example", {}, ".env.development.example", true],
  ["the mode as it is spelt", ".env.dev.example .env.development.example", { mode: "dev" }, ".env.dev.example", true],
  ["none of another mode", ".env.prod.example", {}, "", true],
  ["the extension's example", ".env.example .env.server.example", { extension: "server" }, ".env.server.example", true],
  ["no directory", ".env.example/ .env.dist", {}, ".env.dist", false],
])("takes %s", (_, names, options, expected, isSaid) => {
  const { root } = tree(Object.fromEntries(names.split(" ").map((name) => [name, ""])));
  const context = { disk: new Disk(), mode: "development", ...options };
  const choice = chooseExamples(root, context);
  expect(choice.taken.map(({ file }) => path.basename(file)).join(" ")).toBe(expected);
  expect(Boolean(describeChoice(choice, context.mode, root))).toBe(isSaid);
});

test.each([true, false])("a workspace's directories with examples (in git: %s)", (isInGit) => {
  const { root, shell } = project({
    "package.json": '{"workspaces":["apps/*"]}',
    ".gitignore": ".env*\ndist",
    ".env.example": "",
    "apps/test/package.json": "{}",
    "apps/test/.env-template": "",
    "apps/bare/package.json": "{}",
    "apps/bare/dist/.env.example": "",
    "apps/bare/node_modules/x/.env.example": "",
    "apps/bare/__fixtures__/a/.env.example": "",
    "apps/bare/env.example.ts": "",
    "hosting/docker/.env.prod.example": "",
  });
  if (isInGit) shell("git init -q");
  const disk = new Disk();
  expect(exampleDirectories(workspaceOf(root, disk), disk).map((one) => slashedPath(root, one))).toEqual([
    "",
    "apps/test",
    "hosting/docker",
  ]);
});
