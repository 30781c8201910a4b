// @module-tag built
// Every command that has --workspace takes it in a repository that lists no packages.
import { expect, test } from "vitest";
import { project } from "../../helpers/cli";

const LAYOUTS = [
  { name: "a single package", files: { "src/main.js": "process.env.PORT" }, cwd: "src", packages: ["shop"] },
  {
    name: "an Nx repository",
    files: { "nx.json": "{}", "apps/api/project.json": "{}", "apps/api/main.js": "process.env.PORT" },
    cwd: "apps/api",
    packages: ["shop", "api"],
  },
];

test.each(LAYOUTS)("--workspace covers the whole of $name", ({ files, cwd, packages }) => {
  const { envtree, read, shell } = project({ "package.json": '{"name":"shop"}', ".env.example": "PORT=1\n", ...files });
  shell("git init --quiet");
  const inWorkspace = (command) => envtree(`${command} --workspace`, { cwd });
  expect(inWorkspace("check").stdout).toContain("NO_ENV_FILE");
  expect([inWorkspace("sync").status, read(".env")]).toEqual([0, "PORT=1\n"]);
  expect(JSON.parse(inWorkspace("check --json").stdout)).toMatchObject({
    ok: true,
    results: packages.map((name) => ({ name })),
  });
  expect(inWorkspace("scan").stdout).toMatch(/PORT +declared/);
  expect(inWorkspace("explain").stdout).toContain(packages.at(-1));
  expect([inWorkspace("encrypt").status, inWorkspace("rotate").status]).toEqual([0, 0]);
  expect(read(".env")).toContain("encrypted:");
  expect([inWorkspace("decrypt").status, envtree("get PORT").stdout]).toEqual([0, "1\n"]);
});
