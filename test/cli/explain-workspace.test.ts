// @module-tag built
import { expect, test } from "vitest";
import { project } from "../helpers/cli";

const ROOT = {
  ".git/": "",
  "package.json": '{"name":"shop","workspaces":["apps/*"],"envtree":{"strategy":"cascade","scoped":true}}',
  ".env": "PORT=3000\nSTRIPE_KEY=hunter2-stripe\n",
  ".env.production": "STRIPE_KEY=hunter2-live\n",
};
const SHOP = {
  ...ROOT,
  "apps/api/package.json": '{"name":"api"}',
  "apps/api/.env.example": "PORT=\nSTRIPE_KEY=\nMAIL_URL=\n",
  "apps/api/.env": "PORT=1\nPORT=4000\n",
  "apps/site/package.json": '{"name":"site"}',
  "apps/site/.env.example": "PORT=\n",
};

test("the grid shows what is set, overridden, withheld, missing and equal, from any directory", () => {
  const { stdout, stderr, status } = project(SHOP).envtree("explain --workspace", { cwd: "apps/site" });
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout.split("\n\n").slice(0, 2)).toEqual([
    "mode development, 3 keys in 3 packages",
    [
      "            shop  api  site",
      "PORT        a     *^   a",
      "STRIPE_KEY  a     a    -",
      "MAIL_URL    .     !    .",
    ].join("\n"),
  ]);
});

test("a single package's keys are listed, and one that sync would comment out is not missing", () => {
  const { envtree } = project({
    "package.json": '{"name":"shop"}',
    ".env.example": "A=\nB=\nTIMEOUT=\nURL=\n",
    ".env": "A=1\nB=2\n",
    "index.js": "process.env.TIMEOUT ?? 30;",
  });
  expect(envtree("explain --workspace").stdout.split("\n\n")[1]).toBe("shop gets:\nA, B, URL!");
});

test("packages that all get the same need no grid", () => {
  const files = { "package.json": '{"name":"shop","workspaces":["a"]}', "a/package.json": "{}", ".env": "A=1\nB=2\n" };
  expect(project(files).envtree("explain --workspace").stdout).toContain("\nshop, a get the same:\nA, B\n");
});

test("with a key it lists each package's file and line, in the mode that is given", () => {
  const { envtree } = project(SHOP);
  expect(envtree("explain --workspace STRIPE_KEY --mode production").stdout.split("\n")).toEqual([
    "STRIPE_KEY in the mode production",
    "  shop  overridden  .env.production:1  value a",
    "  api   overridden  .env.production:1  value a",
    "  site  withheld    .env.production:1",
    "",
  ]);
  expect(envtree("explain --workspace MAIL_URL").stdout).toContain(
    "missing  apps/api/.env.example:3\n  not set in shop, site",
  );
  expect(envtree("explain --workspace MAIL_URI")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("MAIL_URL"),
  });
});

test.each(["", " STRIPE_KEY", " --json", " STRIPE_KEY --json"])(
  "explain --workspace%s shows a value only with --reveal",
  (more) => {
    const { envtree } = project(SHOP);
    expect(envtree(`explain --workspace${more}`).stdout).toMatch(/^(?![\s\S]*hunter2)[\s\S]*STRIPE_KEY/);
    expect(envtree(`explain --workspace${more} --reveal`).stdout).toContain("hunter2-stripe");
  },
);

test("the JSON has each package's state, place and group of equal values", () => {
  const { envtree, at } = project(SHOP);
  const { keys } = JSON.parse(envtree("explain --workspace PORT --json").stdout);
  expect(keys).toMatchObject([
    {
      key: "PORT",
      packages: [
        { name: "shop", state: "set", file: at(".env"), line: 1, equalValues: 0 },
        { name: "api", directory: at("apps/api"), state: "overridden", file: at("apps/api/.env"), line: 2 },
        { name: "site", state: "set", equalValues: 0 },
      ],
    },
  ]);
});

const fifty = (filesOf) =>
  Object.fromEntries(
    Array.from({ length: 50 }, (_, at) =>
      Object.entries({ "package.json": `{"name":"@shop/package-${at}"}`, ...filesOf(at) }).map(([name, text]) => [
        `apps/p${at}/${name}`,
        text,
      ]),
    ).flat(),
  );

test("fifty packages with ports and keys of their own share columns", () => {
  const files = fifty((at) => ({
    ".env": `PORT=${at}\nOWN_${at}=1\n`,
    ".env.example": at % 2 ? "STRIPE_KEY=\n" : "PORT=\n",
  }));
  const { stdout } = project({ ...ROOT, ...files }).envtree("explain --workspace");
  expect(stdout).toContain("            1  2   3\nPORT        *  *^  *^\nSTRIPE_KEY  a  -   a\n");
  expect(stdout).toContain("  @shop/package-49: OWN_49\n");
  expect(stdout.split("\n").filter((line) => line.length > 80)).toEqual([]);
});

test("fifty packages that all differ still fit 80 columns, and each has a column", () => {
  const bits = (at) => [0, 1, 2, 3, 4, 5].map((bit) => `${"LONG_NAME_".repeat(bit)}K=${(at >> bit) & 1}\n`).join("");
  const { stdout } = project({ ...ROOT, ...fifty((at) => ({ ".env": bits(at) })) }).envtree("explain --workspace");
  const titles = stdout.match(/^ {20,}[\d ]+$/gm).flatMap((line) => line.trim().split(/ +/));
  expect(titles).toEqual(Array.from({ length: 51 }, (_, at) => String(at + 1)));
  expect(stdout.split("\n").filter((line) => line.length > 80)).toEqual([]);
});

test("a package that cannot load is named, and the others are shown", () => {
  const broken = { ...SHOP, "apps/api/package.json": '{"name":"api","envtree":{"depth":0}}' };
  expect(project(broken).envtree("explain --workspace")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("shop  site"),
    stderr: expect.stringMatching(/apps.api.package\.json/),
  });
});

test("a warning about a line that every package loads is given once", () => {
  const { envtree } = project({ ...SHOP, ".env": "STRIPE_KEY=encrypted:BAAA\n", "apps/docs/package.json": "{}" });
  expect(envtree("explain --workspace").stderr.match(/ENCRYPTED_VALUE/g)).toHaveLength(1);
});

test("explain lists withheld keys, and says what to add", () => {
  const { envtree, at } = project(SHOP);
  const inSite = (line) => envtree(line, { cwd: "apps/site" });
  expect(inSite("explain").stdout).toContain("1 key withheld: not in the package's example\n  STRIPE_KEY  .env:2\n");
  expect(JSON.parse(inSite("explain --json").stdout).withheld).toEqual([
    { key: "STRIPE_KEY", file: at(".env"), line: 2 },
  ]);
  for (const line of ["explain STRIPE_KEY --reveal", "get STRIPE_KEY"]) {
    const why = expect.stringMatching(
      /withheld: \.\.\/\.\.\/\.env:2 .* add the line STRIPE_KEY= to \.env\.example\.\n$/,
    );
    expect(inSite(line)).toMatchObject({ status: 1, stdout: "", stderr: why });
  }
});

test("explain marks encrypted keys", () => {
  const { envtree } = project({ ".env": "PORT=1\nTOKEN=hunter2\n" });
  envtree("encrypt --only TOKEN");
  expect(envtree("explain").stdout.match(/^ +\w+ .* encrypted$/gm)).toEqual([expect.stringContaining("TOKEN")]);
  expect(JSON.parse(envtree("explain TOKEN --json").stdout).encrypted).toBe(true);
});

test.each(["cascade", "winner"])("under %s, 200 keys whose rows are alike share one", (strategy) => {
  const { envtree } = project({
    "package.json": '{"name":"shop","workspaces":["a","b"]}',
    ".env": Array.from({ length: 200 }, (_, at) => `KEY_${at}=1\n`).join(""),
    "a/package.json": "{}",
    "a/.env": "OWN=1\n",
    "b/package.json": "{}",
  });
  const { stdout } = envtree(`explain --workspace --strategy ${strategy}`);
  expect(stdout).toMatch(/^\[1\] 200 keys +a +[a.] +a\nOWN +\. +\* +\.\n\n\[1\] KEY_0, KEY_1,/m);
  expect(stdout.split("\n").length).toBeLessThan(20);
});
