// @module-tag built
// What check and find-leaks make of references.
import { expect, test } from "vitest";
import { run } from "../../../helpers/processes";
import { PASSWORD, withOp } from "./with-op";

const FILES = {
  ".env":
    "DB_PASSWORD=op://Team/db/password\nPORT=op://Team/db/port\nURL=postgres://app:${DB_PASSWORD}@db.shop.io:${PORT}/shop\n",
  ".env.example": "# @secret\nDB_PASSWORD=op://Team/db/password\n# @type=port\nPORT=\n# @type=url\nURL=\n",
  ".env.keys": "DOTENV_PRIVATE_KEY=op://Team/keys/dev\n",
};

/** A repository in which git tracks every file. */
function committed(files) {
  const repository = withOp({ ...FILES, ...files });
  expect(run("sh", ["-c", "git init -q && git add -f ."], { cwd: repository.root }).status).toBe(0);
  const report = (line, options) => JSON.parse(repository.envtree(`${line} --json`, options).stdout);
  const problems = (flags = "", options = {}) =>
    report(`check${flags}`, options).problems.map(({ code, key }) => `${code} ${key}`);
  return { ...repository, report, problems };
}

test("files of references can be committed, and nothing is fetched unasked", () => {
  const { problems, report, asked } = committed();
  expect(problems()).toEqual([]);
  for (const line of ["find-leaks", "find-leaks --staged"])
    expect(report(line)).toMatchObject({ ok: true, leaks: [], skipped: [], unfetched: ["DB_PASSWORD", "PORT"] });
  expect(asked()).toEqual([]);
});

test("a key file with a real key beside its references is still reported", () => {
  const { problems, report } = committed({ ".env.keys": `${FILES[".env.keys"]}# old: ${"3f".repeat(32)}\n` });
  expect(problems()).toEqual(["TRACKED_FILE undefined"]);
  expect(report("find-leaks").leaks).toMatchObject([{ code: "SECRET_FILE" }]);
});

test("check warns once of a store that is not listed", () => {
  const { report } = committed({ "package.json": "{}", ".env.example": "DB_PASSWORD=\nPORT=\nURL=\n" });
  expect(report("check").problems).toMatchObject([
    { code: "STORE_NOT_LISTED", severity: "warning", line: 1, message: expect.stringContaining("DB_PASSWORD, PORT") },
  ]);
});

test("check finds a reference that can never be fetched, without asking", () => {
  const { problems, asked } = committed({ ".env": "DB_PASSWORD=op://Team/db\nPORT=1\nURL=http://a" });
  expect([problems(), asked()]).toEqual([["SECRET_UNAVAILABLE DB_PASSWORD"], []]);
});

test("check --fetch validates the secrets, and lists each one that is missing", () => {
  const { problems, store, write } = committed();
  store({ "Team/db/port": "no port", "Team/db/password": "simple" });
  expect(problems(" --fetch")).toEqual(["INVALID_VALUE PORT", "INVALID_VALUE URL"]);
  expect(problems(" --fetch", { env: { OP_SERVICE_ACCOUNT_TOKEN: "" } })).toEqual(["SECRET_UNAVAILABLE DB_PASSWORD"]);
  write({ ".env": FILES[".env"].replaceAll("Team/db", "Team/gone") });
  expect(problems(" --fetch")).toEqual(["SECRET_UNAVAILABLE DB_PASSWORD", "SECRET_UNAVAILABLE PORT"]);
});

test("check --fetch asks once for a whole workspace", () => {
  const { problems, starts } = committed({
    "package.json": '{ "workspaces": ["apps/*"], "envtree": { "secretStores": ["op"] } }',
    "apps/a/package.json": '{ "name": "a" }',
    "apps/b/package.json": '{ "name": "b" }',
  });
  problems(" --fetch --workspace --mode development,production");
  expect(starts()).toHaveLength(1);
});

test("find-leaks --fetch finds a stored secret, and fails if it cannot fetch", () => {
  const { report, envtree } = committed({ "notes.txt": `it is ${PASSWORD}` });
  expect(envtree("find-leaks").stdout).toContain("looked for only with --fetch: DB_PASSWORD, PORT");
  expect(report("find-leaks --fetch").leaks).toMatchObject([{ code: "LEAKED_SECRET", key: "DB_PASSWORD" }]);
  expect(report("find-leaks --fetch", { env: { OP_SERVICE_ACCOUNT_TOKEN: "" } })).toMatchObject({
    ok: false,
    unreadable: [{ message: expect.stringContaining("you are not signed in") }],
  });
});
