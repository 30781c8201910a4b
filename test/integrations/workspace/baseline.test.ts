import fs from "node:fs";
import { expect, test } from "vitest";
import { check } from "../../../src/entries/schema";
import { project } from "../../helpers/cli";
import { thrown, tree } from "../../helpers/tree";

const NAME = "envtree-baseline.json";
const FILES = {
  "package.json": '{"name":"root","workspaces":["apps/*"]}',
  "apps/a/package.json": '{"name":"a"}',
  "apps/a/.env.example": "A=\nOLD=",
  "apps/a/.env": "A=hushed\nA=hushed",
  "apps/b/package.json": '{"name":"b"}',
  "apps/b/.env.example": "B=",
  "apps/b/.env": "",
};
const keysOf = (list) => list.map(({ code, key }) => `${code} ${key}`);

function recorded(files = {}) {
  const directory = tree({ ...FILES, ...files });
  const run = (options) => check(directory.options({ workspace: true, ...options }));
  expect(run({ updateBaseline: true }).ok).toBe(true);
  return { ...directory, run, stored: () => JSON.parse(directory.read(NAME)) };
}

test("the file holds a version, and no value or line", () => {
  expect(recorded().stored()).toEqual({
    version: 1,
    check: [
      { code: "DUPLICATE_KEY", file: "apps/a/.env", key: "A" },
      { code: "MISSING_KEY", file: "apps/a/.env.example", key: "OLD", package: "apps/a", mode: "development" },
      { code: "MISSING_KEY", file: "apps/b/.env.example", key: "B", package: "apps/b", mode: "development" },
    ],
  });
});

test("only new findings fail, wherever the old ones have moved", () => {
  const { run, write } = recorded();
  expect(run({ strict: true })).toMatchObject({ ok: true, problems: [], baseline: { accepted: 3, stale: [] } });
  write({ "apps/a/.env.example": "NEW=\nA=\nOLD=", "apps/a/.env": "\nA=1\nA=2\nA=3" });
  const report = run();
  expect([report.ok, keysOf(report.problems)]).toEqual([false, ["DUPLICATE_KEY A", "MISSING_KEY NEW"]]);
  expect(report.results).toMatchObject([{ errors: 1, warnings: 1 }, { errors: 0 }]);
  expect(run({ baseline: false }).problems).toHaveLength(5);
});

test("a run speaks only for what it examined", () => {
  const { run, write, stored } = recorded({ [NAME]: '{"version":1,"scan":[{"code":"UNDECLARED","key":"S"}]}' });
  write({ "apps/a/.env": "A=1\nOLD=1", "apps/b/.env": "B=1" });
  const inB = { workspace: false, cwd: "apps/b" };
  expect(keysOf(run(inB).baseline.stale)).toEqual(["MISSING_KEY B"]);
  expect(run({ ...inB, mode: "production" }).baseline.stale).toEqual([]);
  expect(run({ ...inB, ignore: ["MISSING_KEY"] }).baseline.stale).toEqual([]);
  run({ ...inB, updateBaseline: true });
  expect([keysOf(stored().check), keysOf(stored().scan)]).toEqual([
    ["DUPLICATE_KEY A", "MISSING_KEY OLD"],
    ["UNDECLARED S"],
  ]);
});

test("a clone without the .env files calls no entry stale, and one without the package does", () => {
  const { run, at } = recorded();
  fs.rmSync(at("apps/a/.env"));
  expect(run().baseline.stale).toEqual([]);
  fs.rmSync(at("apps/a"), { recursive: true });
  expect(keysOf(run().baseline.stale)).toEqual(["DUPLICATE_KEY A", "MISSING_KEY OLD"]);
});

test("an update that changes nothing keeps a formatter's layout", () => {
  const { run, write, read, stored } = recorded();
  const formatted = JSON.stringify(stored(), null, "\t");
  write({ [NAME]: formatted });
  run({ updateBaseline: true });
  expect(read(NAME)).toBe(formatted);
});

test.each([
  "{",
  "[]",
  '{"name":"a"}',
  '{"version":2}',
  '{"version":1,"check":[{"file":"a"}]}',
  '{"version":1,"check":{}}',
])("%s is refused, and is not written over", (text) => {
  const { options, read } = tree({ ...FILES, [NAME]: text });
  for (const updateBaseline of [false, true])
    expect(thrown(() => check(options({ updateBaseline }))).code).toBe("INVALID_BASELINE");
  expect(read(NAME)).toBe(text);
});

test("the command records in a named file, and reports stale entries", { tags: "built" }, () => {
  const { envtree, write } = project(FILES);
  const run = (more = "") => envtree(`check --workspace --baseline ci/known.json${more}`);
  expect(run()).toMatchObject({ stderr: expect.stringContaining("--update-baseline") });
  expect(run(" --update-baseline")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Recorded 3 findings in ci/known.json."),
  });
  write({ "apps/b/.env": "B=1" });
  expect(run()).toMatchObject({ status: 0, stdout: expect.stringMatching(/accepts 2 .*Stale.*MISSING_KEY B /s) });
  expect(run(" --format github").stdout).toMatch(/^::notice .*MISSING_KEY B [^\n]*\n$/);
});
