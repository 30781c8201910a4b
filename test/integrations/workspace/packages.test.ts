// e2e/tools/packages.test.ts compares the lists with those of the package managers.
import { execFileSync } from "node:child_process";
import { expect, test, vi } from "vitest";
import { Disk } from "../../../src/core/resolve/disk";
import { workspaceOf } from "../../../src/integrations/workspace/workspace";
import { thrown, tree } from "../../helpers/tree";

const listing = (workspaces) => JSON.stringify({ workspaces });
const PNPM = "pnpm-workspace.yaml";
const aliasFlood = Array.from({ length: 9 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]\n`).join("");

test.each([
  ["an unquoted glob", PNPM, "packages:\n  - apps/*\n  - **/pkg\n", 3, "quote each pattern"],
  ["an unquoted negation", PNPM, "packages:\n  - !apps/old\n", 2, "quote each pattern"],
  ["an open bracket", PNPM, "packages: [", 1, "not valid YAML"],
  ["a flood of aliases", PNPM, `a0: &a0 x\n${aliasFlood}`, undefined, "not valid YAML"],
  ["a bare list", PNPM, "- apps/*\n", undefined, 'under "packages:"'],
  ["one pattern for a list", PNPM, "packages: apps/*\n", undefined, "list of patterns"],
  ["an empty item", PNPM, "packages:\n  -\n", undefined, "list of patterns"],
  ["a broken manifest", "apps/b/package.yaml", "name: *x\n", 1, "not valid YAML"],
  ["broken JSON", "package.json", '{"workspaces":', undefined, "not valid JSON"],
  ["a NUL", "package.json", listing(["a\0"]), undefined, "list of patterns"],
  ["patterns that select nothing", "package.json", listing(["gone/*", "[", "a{"]), undefined, "has no packages"],
])("%s is an error that names its file", (_, name, text, line, words) => {
  const list = name.startsWith("apps") ? { [PNPM]: "packages: [apps/*]" } : {};
  const { root, at } = tree({ "apps/a/package.json": "{}", ...list, [name]: text });
  const error = thrown(() => workspaceOf(root, new Disk()));
  expect([error.code, error.file, error.line]).toEqual(["INVALID_WORKSPACE", at(name), line]);
  expect(error.message).toContain(words);
});

test.each([
  ["the root alone", { "package.json": listing(["."]) }, "", []],
  [
    "a link, once and by its target",
    { "package.json": listing(["p/*", "q"]), "p/l": { link: "../q" } },
    "",
    ["p/a", "q"],
  ],
  ["a link that loops", { "package.json": listing(["p/**"]), "p/a/up": { link: ".." } }, "", ["p/a"]],
  [
    "a package with nohoist",
    { "package.json": listing(["q"]), "q/package.json": listing({ nohoist: [] }) },
    "q",
    ["q"],
  ],
  ["a package that lists others", { "package.json": listing(["p"]), "p/package.json": listing(["a"]) }, "p/a", ["p"]],
  [
    "projects side by side, one of them a workspace",
    { ".git/": "", "p/package.json": listing(["a"]) },
    "",
    ["p", "p/a", "q"],
  ],
  ["pnpm settings without a list", { "package.json": listing(["q"]), [PNPM]: "catalog: {}\n" }, "", ["q"]],
])("%s", (_, files, cwd, expected) => {
  const { root, at } = tree({ "p/a/package.json": "{}", "q/package.json": "{}", ...files });
  const workspace = workspaceOf(at(cwd), new Disk());
  expect([workspace.root, ...workspace.packages].map(({ directory }) => directory)).toEqual([
    root,
    ...expected.map(at),
  ]);
});

const NX = {
  "package.json": '{"name":"shop","dependencies":{"next":"16"}}',
  "nx.json": "{}",
  ".nxignore": "old\n",
  "apps/web/project.json": '{\n  // Nx allows comments.\n  "name": "storefront"\n}',
  "libs/db/project.json": "{}",
  "old/project.json": "{}",
  "node_modules/x/project.json": "{}",
};

test.each([
  ["Nx projects, from the root", NX, "", ["shop", "storefront", "db"]],
  ["Nx projects, from inside one", NX, "libs/db", ["shop", "storefront", "db"]],
  [
    "Nx projects beside listed packages",
    { ...NX, "package.json": '{"name":"shop","workspaces":["ui"]}', "ui/package.json": "{}" },
    "",
    ["shop", "storefront", "db", "ui"],
  ],
  ["a single package", { "package.json": '{"name":"solo"}', "src/": "" }, "src", ["solo"]],
])("%s", (_, files, cwd, names) => {
  expect(workspaceOf(tree(files).at(cwd), new Disk()).all.map(({ name }) => name)).toEqual(names);
});

test("an Nx project uses the tools that the root installs", () => {
  const [web] = workspaceOf(tree(NX).root, new Disk()).packages;
  expect(web.tools.map(({ name }) => name)).toEqual(["Next.js"]);
});

test("a folder of projects is no workspace unless it is the top of a repository", () => {
  const { root } = tree({ "work/a/package.json": "{}" });
  expect(thrown(() => workspaceOf(`${root}/work`, new Disk())).code).toBe("INVALID_WORKSPACE");
});

test("an Nx project depends on those whose alias it imports", () => {
  const paths = {
    "@shop/db": ["libs/db/index.ts"],
    "@shop/ui/*": ["libs/ui/src/*"],
    "@shop/dbx": ["libs/dbx/index.ts"],
  };
  const { root, at } = tree({
    ...NX,
    "tsconfig.base.json": JSON.stringify({ compilerOptions: { paths } }),
    "libs/ui/project.json": "{}",
    "libs/dbx/project.json": "{}",
    "apps/web/main.ts": "import { Button } from '@shop/ui/button';",
    "apps/web/README.md": 'import "@shop/dbx";',
    "libs/ui/src/button.ts": 'import "@shop/db";\nimport "@shop/ui/theme";',
  });
  execFileSync("git", ["init", "--quiet"], { cwd: root });
  const { graph } = workspaceOf(root, new Disk());
  expect(graph.dependenciesOf(at("apps/web")).map(({ name }) => name)).toEqual(["ui", "db"]);
});

test("a stray package.json in the home directory makes no workspace of what lies below", () => {
  const { root, at } = tree({ "package.json": "{}", "notes/.env.example": "" });
  vi.stubEnv("HOME", root);
  expect(thrown(() => workspaceOf(at("notes"), new Disk())).code).toBe("INVALID_WORKSPACE");
  vi.unstubAllEnvs();
});
