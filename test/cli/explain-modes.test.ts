// @module-tag built
import { expect, test } from "vitest";
import { project } from "../helpers/cli";

const SHOP = {
  "package.json": '{"envtree":{"strategy":"cascade"}}',
  ".env.example": "URL=\nTOKEN=\nREGION=\nDSN=\n",
  ".env": "URL=hushed-dev\nTOKEN=hushed-dev\nREGION=hushed-eu\n",
  ".env.staging": "URL=hushed-staging\nTOKEN=hushed-live\n",
  ".env.production": "URL=hushed-production\nTOKEN=hushed-live\nDSN=hushed-dsn\n",
};
const MODES = "explain --mode development,staging,production";

test("the grid shows what a mode lacks, shares and only inherits", () => {
  const { status, stdout } = project(SHOP).envtree(MODES);
  expect([status, ...stdout.split("\n\n").slice(0, 2)]).toEqual([
    0,
    "4 keys in 3 modes",
    [
      "        development  staging  production",
      "URL     *<           *^       *^",
      "TOKEN   *<           a^       a^",
      "REGION  a<           a<       a<",
      "DSN     !            !        *",
    ].join("\n"),
  ]);
});

test("with a key it lists each mode's file and line", () => {
  const { envtree, at } = project(SHOP);
  expect(envtree(`${MODES} TOKEN`).stdout.split("\n")).toEqual([
    "TOKEN",
    "  development  inherited   .env:2             a value of its own",
    "  staging      overridden  .env.staging:2     value a",
    "  production   overridden  .env.production:2  value a",
    "",
  ]);
  expect(JSON.parse(envtree("explain DSN --mode staging,production --json").stdout)).toEqual({
    modes: ["staging", "production"],
    keys: [
      {
        key: "DSN",
        modes: [
          { mode: "staging", state: "missing", file: at(".env.example"), line: 4 },
          { mode: "production", state: "set", file: at(".env.production"), line: 3 },
        ],
      },
    ],
  });
  expect(envtree(`${MODES} TOKN`)).toMatchObject({ status: 1, stderr: expect.stringContaining("TOKEN?") });
});

test("no form shows a value", () => {
  const { envtree } = project(SHOP);
  for (const more of ["", " --json"]) expect(envtree(MODES + more).stdout).toMatch(/^(?![\s\S]*hushed)[\s\S]*TOKEN/);
  for (const flag of ["--reveal", "--workspace"])
    expect(envtree(`${MODES} ${flag}`)).toMatchObject({ status: 2, stdout: "" });
});

test("encrypted values are compared where their keys are, and are not called different elsewhere", () => {
  const { envtree, write } = project(SHOP);
  for (const mode of ["staging", "production"]) envtree(`encrypt --file .env.${mode}`);
  expect(envtree(MODES).stdout).toMatch(/^TOKEN +\*< +a\^ +a\^$/m);
  write({ ".env.keys": "" });
  expect(envtree(MODES).stdout).toMatch(/^TOKEN +\*< +\?\^ +\?\^$/m);
});

test("two modes whose values cannot be decrypted are not said to get the same", () => {
  const { envtree } = project({ ".env.a": "K=encrypted:BAAA\n", ".env.b": "K=encrypted:BBBB\n" });
  expect(envtree("explain --mode a,b").stdout).toContain("\nK  ?  ?\n");
});

const VITE_APP = {
  "package.json": '{"name":"web"}',
  "vite.config.ts": 'import { envtree } from "envtree/vite";\nexport default { plugins: [envtree()] };\n',
  ".env.local": "VITE_URL=laptop\nVITE_SAME=1\n",
  ".env.staging": "VITE_URL=staging\n",
};
const FROM_STAGING = "So Vite gets VITE_URL from .env.staging:1.";

test.each([
  "--mode staging",
  "--mode staging VITE_URL",
  "--mode staging VITE_URL --json",
  "--mode staging --json",
  "--mode staging --workspace",
  "--mode development,staging",
])("explain %s says where the Vite plugin's order gives another winner", (flags) => {
  expect(project(VITE_APP).envtree(`explain ${flags}`).stdout).toContain(FROM_STAGING);
});

test("it says so for a key that only the plugin's cascade loads", () => {
  const { stderr } = project({ ...VITE_APP, ".env": "VITE_BASE=1\n" }).envtree("explain VITE_BASE");
  expect(stderr).toContain("So Vite gets VITE_BASE from .env:1.");
});

test.each([
  ["the orders agree", {}, "explain"],
  ["the key is not affected", {}, "explain VITE_SAME --mode staging"],
  ["the plugin is not used", { "vite.config.ts": '// import "envtree/vite";' }, "explain --mode staging"],
])("it says nothing of the plugin where %s", (_, files, line) => {
  const { status, stdout } = project({ ...VITE_APP, ...files }).envtree(line);
  expect([status, stdout.includes("plugin")]).toEqual([0, false]);
});
