// Each package manager is the judge of which packages a workspace has.
import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { Disk } from "../../src/core/resolve/disk";
import { workspaceOf } from "../../src/integrations/workspace/workspace";
import { tree } from "../../test/helpers/tree";
import { toolbox } from "../toolbox";

let tools;
beforeAll(() => {
  tools = toolbox("pnpm@10", "yarn@1", "@yarnpkg/cli-dist@4");
});

const OFFLINE = { YARN_ENABLE_TELEMETRY: "0", YARN_ENABLE_NETWORK: "0", npm_config_update_notifier: "false" };
const output = async (cwd, program, ...args) =>
  (await promisify(execFile)(program, args, { cwd, env: { ...process.env, ...OFFLINE } })).stdout;
const script = (cwd, file, line) => output(cwd, process.execPath, tools.module(file), ...line.split(" "));
const manifest = (name, more) => JSON.stringify({ name, version: "1.0.0", private: true, ...more });
const listedIn = (workspaces) => ({ "package.json": manifest("root", { workspaces }) });

const MANAGERS = {
  npm: {
    files: listedIn,
    async names(cwd) {
      // Inside a package npm lists that one alone, so it is first asked for the root.
      const root = (await output(cwd, "npm", "prefix")).trim();
      return Object.keys(JSON.parse(await output(root, "npm", "pkg", "get", "name", "--workspaces", "--json")));
    },
  },
  pnpm: {
    files: (packages) => ({ "package.json": manifest("root"), "pnpm-workspace.yaml": JSON.stringify({ packages }) }),
    names: async (cwd) =>
      JSON.parse(await script(cwd, "pnpm/bin/pnpm.cjs", "ls -r --depth -1 --json")).map(({ name }) => name),
  },
  "Yarn 1": {
    files: (patterns) => ({ ...listedIn(patterns), "yarn.lock": "# yarn lockfile v1\n" }),
    names: async (cwd) => Object.keys(JSON.parse(await script(cwd, "yarn/bin/yarn.js", "-s workspaces info"))),
  },
  "Yarn 4": {
    files: (patterns) => ({ ...listedIn(patterns), "yarn.lock": "__metadata:\n  version: 8\n" }),
    names: async (cwd) =>
      (await script(cwd, "@yarnpkg/cli-dist/bin/yarn.js", "workspaces list --json"))
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).name),
  },
};

const DIRECTORIES = ["apps/a", "apps/b", "apps/b/in", "apps/.dot", "apps/a/node_modules/dep", "apps/bower_components/x"]
  .concat(["libs/x/test/f", "out/linked", "out/linked/sub"])
  .map((directory) => [`${directory}/package.json`, manifest(directory.replace(/\W+/g, "-"))]);
const PACKAGES = {
  ...Object.fromEntries(DIRECTORIES),
  "libs/x/package.json": manifest("libs-x", { workspaces: ["test/*"] }),
  "apps/yaml/package.yaml": "name: in-yaml\n",
  "apps/json5/package.json5": "// a comment\n{name:'in-json5'}",
  "apps/link": { link: "../out/linked" },
  "apps/dangling": { link: "../gone" },
  "apps/empty/": "",
};

describe.each(Object.entries(MANAGERS))("%s", (_, { files, names }) => {
  async function compare(cwd) {
    const theirs = (await names(cwd)).filter((name) => name !== "root").sort();
    const { root, packages } = workspaceOf(cwd, new Disk());
    expect([root.name, packages.map(({ name }) => name).sort()]).toEqual(["root", theirs]);
  }

  test.each([
    ["apps/* libs/**"],
    ["apps/** !apps/b"],
    ["apps/** libs/** !apps/b/** !**/test/**"],
    ["!apps/b apps/* !./apps/a/"],
    ["apps/** !apps/b/** apps/b/in"],
    [". ./libs/x/ /apps/* !/apps/b"],
    ["{apps,libs}/{a,x} apps/.dot apps/link apps/a/node_modules/dep apps\\b"],
  ])("%s", (patterns) => compare(tree({ ...PACKAGES, ...files(patterns.split(" ")) }).root));

  test("from a package that is a submodule", () => {
    const submodule = { ".git/modules/a/HEAD": "", ".gitmodules": "", "apps/a/.git": "gitdir: ../../.git/modules/a\n" };
    return compare(tree({ ...PACKAGES, ...files(["apps/*"]), ...submodule }).at("apps/a"));
  });

  test("a workspace inside a submodule of another", () => {
    const inner = Object.entries({ ...PACKAGES, ...files(["apps/*"]), ".git": "gitdir: ../.git/modules/sub\n" });
    const { at } = tree({
      ...files(["other"]),
      "package.json": manifest("outer", { workspaces: ["other"] }),
      ".git/modules/sub/HEAD": "",
      "other/package.json": manifest("other"),
      ...Object.fromEntries(inner.map(([name, content]) => [path.posix.join("sub", name), content])),
    });
    return compare(at("sub/apps/a"));
  });
});
