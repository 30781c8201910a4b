// @module-tag built
import fs from "node:fs";
import { expect, test } from "vitest";
import { encrypt } from "../../src/entries/secrets";
import { resolve } from "../../src/index";
import { project } from "../helpers/cli";

const RENAME = "rename DB_PASS DB_SECRET --workspace";
const PRODUCTION = "apps/api/.env.production";
const FILES = {
  ".env": "DB_PASS=hunter2 # why\nDB_PASSED=1\n",
  ".env.example": "# Ask for DB_PASS.\n# export DB_PASS=\n#URL=db:${DB_PASS}\n",
  "apps/api/.env.test": "URL=db:$DB_PASS\nTEXT='$DB_PASS'\n",
  "apps/api/.dev.vars": "DB_PASS=dev\n",
  "apps/raw/.env": "DB_PASS=1\nP=k9$DB_PASS\n",
};

function workspace(more = {}) {
  const directory = project({
    "package.json": '{"workspaces":["apps/*"]}',
    "turbo.json": '{\n"globalEnv": ["DB_PASS"]\n}',
    "apps/api/package.json": "{}",
    "apps/api/db.ts": "process.env.DB_PASSED;\nprocess.env.DB_PASS;\n",
    "apps/api/migrate.sh": 'psql "$DB_PASS"\n',
    "apps/raw/package.json": '{"envtree":{"expand":false}}',
    "apps/raw/.env.local": { link: "../../.env" },
    [PRODUCTION]: "DB_PASS=live\nURL=db:${DB_PASS}\nOLD_URL=old:${DB_PASS}\n",
    ...FILES,
    ...more,
  });
  encrypt(directory.options({ file: PRODUCTION }));
  return { ...directory, texts: () => Object.keys(FILES).map((name) => directory.read(name)) };
}

test("renames a key and its references in every file, and lists where the old name is left", () => {
  const { envtree, texts, options, read, write } = workspace();
  write({ [PRODUCTION]: read(PRODUCTION).replace("OLD_URL", "# OLD_URL") });
  const { status, stderr } = envtree(RENAME, { cwd: "apps/api" });
  expect(status, stderr).toBe(0);
  expect(texts()).toEqual([
    "DB_SECRET=hunter2 # why\nDB_PASSED=1\n",
    "# Ask for DB_PASS.\n# export DB_SECRET=\n#URL=db:${DB_SECRET}\n",
    "URL=db:$DB_SECRET\nTEXT='$DB_PASS'\n",
    "DB_SECRET=dev\n",
    "DB_SECRET=1\nP=k9$DB_PASS\n",
  ]);
  expect(stderr).toMatch(/still have DB_PASS:\n {2}db\.ts:2\n {2}migrate\.sh:1\n {2}\S*turbo\.json:2\n$/);
  expect(read(PRODUCTION)).not.toMatch(/live|db:|old:/);
  write({ [PRODUCTION]: read(PRODUCTION).replace("# OLD_URL", "OLD_URL") });
  expect(resolve(options({ path: PRODUCTION })).env).toMatchObject({ URL: "db:live", OLD_URL: "old:live" });
});

test.each([
  ["another file has the new name", RENAME, ({ write }) => write({ "apps/api/.env": "DB_SECRET=1" }), 1, "KEY_EXISTS"],
  ["a private key is missing", RENAME, ({ at }) => fs.rmSync(at(".env.keys")), 1, "DECRYPTION_FAILED"],
  ["a file is read-only", RENAME, ({ at }) => fs.chmodSync(at("apps/raw/.env"), 0o444), 1, "FILE_READ_ONLY"],
  ["no file has the key", "rename NONE OTHER --workspace", () => {}, 1, "KEY_NOT_FOUND"],
  ["it is a dry run", `${RENAME} --dry-run`, () => {}, 0, "would change"],
  ["a file is named too", `${RENAME} --file .env`, () => {}, 2, "do not go together"],
])("changes nothing if %s", (_name, line, prepare, status, said) => {
  const directory = workspace();
  prepare(directory);
  expect(directory.envtree(line)).toMatchObject({ status, stderr: expect.stringContaining(said) });
  expect(directory.texts()).toEqual(Object.values(FILES));
});

test("an example that already has the new name is no obstacle", () => {
  const { envtree, read } = workspace({ "apps/api/.env.example": "DB_SECRET=\n" });
  expect([envtree(RENAME).status, read("apps/api/.dev.vars")]).toEqual([0, "DB_SECRET=dev\n"]);
});
