import { expect, test } from "vitest";
import { check, typedEnv } from "../../../src/entries/schema";
import { resolve } from "../../../src/index";
import { scan } from "../../../src/toolkit/scan/scan";
import { tree } from "../../helpers/tree";

const SHOP = {
  "package.json": '{"name":"shop","workspaces":["apps/*"],"envtree":{"strategy":"cascade","scoped":true}}',
  ".env": "URL=http://shop.test\nMAIL=smtp\nREGION=eu\nNODE_ENV=development\n",
  ".env.example": "URL=\nMAIL=\nREGION=\nNODE_ENV=\n",
  "apps/site/package.json": '{"name":"site"}',
  "apps/site/.env.example": "URL=\n",
  "apps/site/index.js": "console.log(process.env.URL, process.env.NODE_ENV);\n",
};
const READS_MAIL = "\nconsole.log(process.env.MAIL);\n";
const findings = (directory, more = { workspace: true }) =>
  check(directory.options(more)).problems.map(({ code, key }) => [code, key].join(" ").trim());

test.each([
  { name: "a root example", files: SHOP },
  {
    name: "no root example",
    files: Object.fromEntries(Object.entries(SHOP).filter(([name]) => name !== ".env.example")),
  },
])("a package that declares what it reads has no finding, with $name", ({ files }) => {
  expect(
    findings(tree({ ...files, ".env": "URL=http://shop.test\nMAIL=smtp\nREGION=eu\n" }), { cwd: "apps/site" }),
  ).toEqual([]);
});

test("typedEnv asks only for the package's keys", () => {
  expect(typedEnv(undefined, tree(SHOP).options({ cwd: "apps/site" }))).toEqual({ URL: "http://shop.test" });
});

test("typedEnv says that a key of its schema is withheld", () => {
  const MAIL = { "~standard": { version: 1, vendor: "test", validate: () => ({ issues: [{ message: "Required" }] }) } };
  expect(() => typedEnv({ MAIL }, tree(SHOP).options({ cwd: "apps/site" }))).toThrow('"scoped" withholds it');
});

test("a withheld key that the source reads is an error, and scan --write mends it", () => {
  const directory = tree({ ...SHOP, "apps/site/mail.js": READS_MAIL });
  const { ok, problems } = check(directory.options({ workspace: true, ignore: ["MODE_IN_FILE"] }));
  expect([ok, problems]).toMatchObject([
    false,
    [
      {
        code: "WITHHELD_KEY",
        file: directory.at("apps/site/.env.example"),
        message: expect.stringMatching(/^mail.js:2 reads MAIL/),
      },
    ],
  ]);
  scan(directory.options({ write: true }));
  expect(findings(directory, { workspace: true, ignore: ["MODE_IN_FILE"] })).toEqual([]);
  expect(resolve(directory.options({ cwd: "apps/site" })).env).toEqual({ URL: "http://shop.test", MAIL: "smtp" });
});

const LIBRARY = {
  "apps/site/package.json": '{"name":"site","dependencies":{"mailer":"*"}}',
  "apps/mailer/package.json": '{"name":"mailer"}',
  "apps/mailer/index.js": READS_MAIL,
};

test.each([
  { name: "a key that a dependency reads", files: LIBRARY, expected: ["WITHHELD_KEY MAIL"] },
  {
    name: "a library's key that its application declares",
    files: { ...LIBRARY, "apps/mailer/.env.example": "# REGION=\n", "apps/site/.env.example": "URL=\nMAIL=\n" },
    expected: [],
  },
  ...[
    ["envtree -- node index.js", ["WITHHELD_KEY MAIL"]],
    ["node -r envtree/load index.js", ["WITHHELD_KEY MAIL"]],
    ["envtree types --check", []],
  ].map(([script, expected]) => ({
    name: `such a library with the script ${script}`,
    files: {
      ...LIBRARY,
      "apps/mailer/package.json": JSON.stringify({ name: "mailer", scripts: { script } }),
      "apps/mailer/.env.example": "# REGION=\n",
      "apps/site/.env.example": "URL=\nMAIL=\n",
    },
    expected,
  })),
  {
    name: "a library with a script of its own and no example",
    files: {
      ...LIBRARY,
      "apps/mailer/package.json": '{"name":"mailer","scripts":{"with-env":"envtree --"}}',
      "apps/site/.env.example": "URL=\nMAIL=\n",
    },
    expected: ["UNSCOPED_PACKAGE"],
  },
  {
    name: "a key of a library that only the tests import",
    files: {
      ...LIBRARY,
      "apps/site/package.json": '{"name":"site","devDependencies":{"mailer":"*"}}',
      "apps/site/mail.test.js": 'import "mailer";',
    },
    expected: [],
  },
  ...[
    ["envtree -- tsx scripts/send", ["WITHHELD_KEY MAIL"]],
    ["envtree -- node scripts/other.js", []],
    ["node scripts/send.js", []],
  ].map(([send, expected]) => ({
    name: `a key of scripts/send.js, with the script ${send}`,
    files: { "apps/site/package.json": JSON.stringify({ scripts: { send } }), "apps/site/scripts/send.js": READS_MAIL },
    expected,
  })),
  { name: "a key that only a test reads", files: { "apps/site/mail.test.js": READS_MAIL }, expected: [] },
  {
    name: "a key that the shell sets",
    files: { "apps/site/mail.js": READS_MAIL },
    shell: { MAIL: "smtp" },
    expected: [],
  },
  {
    name: "two packages without an example",
    files: { "apps/a/package.json": "{}", "apps/b/package.json": "{}" },
    expected: ["UNSCOPED_PACKAGE"],
  },
])("the findings for $name", ({ files, shell = {}, expected }) => {
  const options = { workspace: true, ignore: ["MODE_IN_FILE"], processEnv: shell, modes: ["development", "test"] };
  expect(findings(tree({ ...SHOP, ...files }), options)).toEqual(expected);
});

test.each([
  { root: { scoped: true }, own: { strict: true }, expected: ['error "scoped": true'] },
  { root: { scoped: true }, own: {}, example: "URL=\nMAIL=\n", expected: ['warning "scoped": true'] },
  { root: { modeVariable: "APP_ENV" }, own: { strict: true }, expected: ['warning "modeVariable": "APP_ENV"'] },
  { root: { scoped: true }, own: { scoped: false }, expected: [] },
  { root: { scoped: true }, own: { scoped: true, strict: true }, expected: [] },
  { root: { scoped: false, modeVariable: "NODE_ENV", nested: true }, own: { strict: true }, expected: [] },
  { root: { scoped: true }, own: undefined, expected: [] },
])("the options $own below $root give $expected", ({ root, own, example = "URL=\n", expected }) => {
  const { options, at } = tree({
    "package.json": JSON.stringify({ workspaces: ["site"], envtree: root }),
    ".env": "URL=http://shop.test\nMAIL=smtp\n",
    "site/package.json": JSON.stringify({ envtree: own }),
    "site/.env.example": example,
  });
  for (const more of [{ cwd: "site" }, { workspace: true, modes: ["development", "test"] }]) {
    const dropped = check(options(more)).problems.filter(({ code }) => code === "DROPPED_OPTION");
    expect(dropped.map(({ severity, message }) => `${severity} ${/Add (.*) to them/.exec(message)[1]}`)).toEqual(
      expected,
    );
    expect(dropped.map(({ file }) => file)).toEqual(expected.map(() => at("site/package.json")));
  }
});
