import { describe, expect, onTestFinished, test, vi } from "vitest";
import { encrypt } from "../../../src/entries/secrets";
import { load, resolve, watch } from "../../../src/index";
import { BIN, project } from "../../helpers/cli";
import { dist, node } from "../../helpers/processes";
import { tree } from "../../helpers/tree";

const SHOP = {
  ".git/": "",
  "package.json": '{"workspaces":["apps/*"],"envtree":{"strategy":"cascade","scoped":true}}',
  ".env": "HOST=shop.test\nURL=http://${HOST}\nSTRIPE_KEY=hunter2-stripe\nLOG=info\n",
  "apps/site/package.json": '{"name":"site"}',
  "apps/site/.env.example": "URL=\n# LOG=debug\n",
  "apps/site/.env": "OWN=1\n",
  "apps/api/package.json": '{"name":"api"}',
};
const EVERYTHING = { HOST: "shop.test", URL: "http://shop.test", STRIPE_KEY: "hunter2-stripe", LOG: "info" };
const SITE = { OWN: "1", URL: "http://shop.test", LOG: "info" };

test.each([
  { name: "declared and commented-out keys, with their references, and its own files", env: SITE },
  { name: "everything without the option", options: { scoped: false }, env: { ...EVERYTHING, OWN: "1" } },
  { name: "everything without an example", options: { cwd: "apps/api" }, env: EVERYTHING },
  {
    name: "everything where only a directory above has an example",
    files: { ".env.example": "URL=\n", "apps/.env.example": "URL=\n" },
    options: { cwd: "apps/api" },
    env: EVERYTHING,
  },
  { name: "everything at the root", files: { ".env.example": "URL=\n" }, options: { cwd: "" }, env: EVERYTHING },
  {
    name: "the same from a folder inside it",
    files: { "apps/site/dist/package.json": '{"type":"module"}' },
    options: { cwd: "apps/site/dist" },
    env: SITE,
  },
  {
    name: "only declared keys in a service that has no package.json",
    files: { "services/mail/example.env": "LOG=\n" },
    options: { cwd: "services/mail" },
    env: { LOG: "info" },
  },
  {
    name: "only declared keys when the root's file is the winner",
    files: { "apps/api/.env.sample": "LOG=\n" },
    options: { cwd: "apps/api", strategy: "winner" },
    env: { LOG: "info" },
  },
  {
    name: "only declared keys in a mode that has no example",
    files: { "apps/api/.env.development.example": "LOG=\n" },
    options: { cwd: "apps/api", mode: "production" },
    env: { LOG: "info" },
  },
  {
    name: "no key that a comment merely speaks of",
    files: { "apps/site/.env.example": "URL=\nLOG=\n# STRIPE_KEY=is for the api alone\n" },
    env: SITE,
  },
  { name: "no undeclared default from above", files: { ".env.defaults": "RETRIES=3\n" }, env: SITE },
  {
    name: "its own default in place of a withheld value",
    files: { "apps/site/.env.defaults": "STRIPE_KEY=none\nCOPY=${STRIPE_KEY}\n" },
    env: { ...SITE, STRIPE_KEY: "none", COPY: "none" },
  },
  {
    name: "the value above through a reference to itself",
    files: { "apps/site/.env": "HOST=www.${HOST}\n" },
    env: { HOST: "www.shop.test", URL: "http://www.shop.test", LOG: "info" },
  },
  { name: "all of a file that it names", options: { path: "../../.env" }, env: EVERYTHING },
  {
    name: "the keys of the example that it names",
    files: { "apps/site/keys.txt": "HOST=\n" },
    options: { example: "keys.txt" },
    env: { OWN: "1", HOST: "shop.test" },
  },
])("a package gets $name", ({ files, options, env }) => {
  const directory = tree({ ...SHOP, ...files });
  expect(resolve(directory.options({ cwd: "apps/site", strict: true, ...options })).env).toEqual(env);
});

test.each([false, true])("the shell is not filtered, with override %s", (override) => {
  const processEnv = { STRIPE_KEY: "mine", EDITOR: "vi" };
  const { resolution } = load(tree(SHOP).options({ cwd: "apps/site", processEnv, override }));
  expect(processEnv).toEqual({ ...SITE, STRIPE_KEY: "mine", EDITOR: "vi" });
  expect([resolution.explain("STRIPE_KEY").value, resolution.explain("HOST")]).toEqual(["mine", undefined]);
});

test("a withheld value is neither decrypted nor expanded, unless a reference needs it", () => {
  const { options, write, read } = tree({ ...SHOP, ".env": `${SHOP[".env"]}PAY=\${NO:?}\n` });
  encrypt(options({ only: ["STRIPE_KEY"] }));
  expect(read()).toContain("STRIPE_KEY=encrypted:");
  write({ ".env.keys": "" });
  expect(resolve(options({ cwd: "apps/site", strict: true })).env).toEqual(SITE);
  write({ "apps/site/.env": "OWN=${STRIPE_KEY}\n" });
  expect(resolve(options({ cwd: "apps/site" })).diagnostics).toMatchObject([{ code: "ENCRYPTED_VALUE" }]);
});

test.each([
  { name: "an undeclared key above the package", key: "HOST", isWithheld: true },
  { name: "a declared key", key: "LOG" },
  { name: "an undeclared key in the package's own file", key: "OWN" },
  { name: "a key without the option", key: "HOST", options: { scoped: false } },
])("save warns only of what does not load back: $name", ({ key, options, isWithheld = false }) => {
  const directory = tree(SHOP);
  const onWarning = vi.fn();
  const dotenv = load(directory.options({ cwd: "apps/site", onWarning, ...options }));
  expect(dotenv.save({ [key]: "new" }, { to: "owner" }).env[key]).toBe(isWithheld ? undefined : "new");
  expect(onWarning.mock.calls.flat()).toMatchObject(
    isWithheld ? [{ code: "WITHHELD_KEY", key, file: directory.at(".env") }] : [],
  );
});

describe("inside a nested run", () => {
  const afterOuterRun = (directory, shell = {}) => {
    const processEnv = { ...shell };
    load(directory.options({ nested: true, processEnv }));
    return processEnv;
  };
  const withoutMarker = ({ TURBO_ENVTREE_NESTED, ...rest }) => rest;

  test("a load takes out the outer run's other keys, again on a reload, and unload puts them back", () => {
    const directory = tree(SHOP);
    const processEnv = afterOuterRun(directory, { EDITOR: "vi" });
    const dotenv = load(directory.options({ cwd: "apps/site", processEnv }));
    expect(withoutMarker(processEnv)).toEqual({ ...SITE, EDITOR: "vi" });
    expect(dotenv.load().resolution.explain("STRIPE_KEY")).toBeUndefined();
    expect(withoutMarker(processEnv)).toEqual({ ...SITE, EDITOR: "vi" });
    dotenv.unload();
    expect(withoutMarker(processEnv)).toEqual({ ...EVERYTHING, EDITOR: "vi" });
  });

  test("it does so even when it does not load the outer run's file", () => {
    const directory = tree(SHOP);
    const processEnv = afterOuterRun(directory);
    load(directory.options({ cwd: "apps/site", strategy: "winner", processEnv })).load();
    expect(withoutMarker(processEnv)).toEqual(SITE);
  });

  test("a value of the real shell stays", () => {
    const directory = tree(SHOP);
    const processEnv = afterOuterRun(directory, { STRIPE_KEY: "mine" });
    load(directory.options({ cwd: "apps/site", processEnv }));
    expect(withoutMarker(processEnv)).toEqual({ ...SITE, STRIPE_KEY: "mine" });
  });
});

test("watch follows an edit of the example", async () => {
  const { options, write } = tree(SHOP);
  const processEnv = {};
  onTestFinished(watch(options({ cwd: "apps/site", processEnv })));
  write({ "apps/site/.env.example": "HOST=\n" });
  await vi.waitFor(() => expect(processEnv).toEqual({ OWN: "1", HOST: "shop.test" }), { timeout: 20_000 });
});

describe("the command and the preload", { tags: ["built"] }, () => {
  const SHOW = ["-p", "[process.env.URL, process.env.STRIPE_KEY].join()"];
  const inSite = { cwd: "apps/site" };

  test("run, get, print and the preload agree, and -v is not filtered", () => {
    const { envtree, at } = project(SHOP);
    expect(envtree(["--", process.execPath, ...SHOW], inSite).stdout).toBe("http://shop.test,\n");
    expect(node(["-r", dist("load.js"), ...SHOW], { cwd: at("apps/site") }).stdout).toBe("http://shop.test,\n");
    expect(JSON.parse(envtree("print --json", inSite).stdout)).toEqual(SITE);
    expect(envtree("get STRIPE_KEY", inSite)).toMatchObject({ status: 1, stdout: "" });
    expect(envtree("get STRIPE_KEY -v STRIPE_KEY=given", inSite).stdout).toBe("given\n");
  });

  test("set and rename say when the package will not get the key", () => {
    const { envtree } = project(SHOP);
    expect(envtree("set HOST=other --owner", inSite).stderr).toContain("add the line HOST= to .env.example");
    expect(envtree("rename LOG LEVEL --owner", inSite).stderr).toContain("add the line LEVEL= to .env.example");
    expect(envtree("set URL=other NEW=1 --owner", inSite).stderr).not.toContain("WITHHELD_KEY");
  });

  test("an inner run starts its program without the outer run's other keys", () => {
    const inner = [process.execPath, BIN, "--cwd", "apps/site", "--", process.execPath, ...SHOW];
    expect(project(SHOP).envtree(["--nested", "--", ...inner]).stdout).toBe("http://shop.test,\n");
  });
});
