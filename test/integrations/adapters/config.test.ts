// What needs no framework. The adapters are proved on the real tools in e2e/.
import { expect, test } from "vitest";
import { withEnvtree } from "../../../src/entries/next";
import { storybookEnv } from "../../../src/entries/storybook";
import { envtree } from "../../../src/entries/vite";
import { dist, node } from "../../helpers/processes";
import { thrown, tree } from "../../helpers/tree";

test("storybookEnv gives only public and exposed keys", () => {
  const directory = tree({
    ".env": "SECRET=x\nAPI=root\nAPI_KEY=x\nPUBLIC_A=1\nFLAG_B=2\nSTORYBOOK_A=root\nSTORYBOOK_B=root",
    "ui/.env": "STORYBOOK_A=${API}/app",
  });
  const processEnv = { STORYBOOK_B: "shell", PUBLIC_C: "shell", TOKEN: "x" };
  const env = storybookEnv({ processEnv, expose: ["API", "PUBLIC_*", "FLAG_"] });
  expect(env({ NODE_ENV: "given" }, { configDir: directory.at("ui/.storybook") })).toEqual({
    NODE_ENV: "given",
    API: "root",
    FLAG_B: "2",
    PUBLIC_A: "1",
    PUBLIC_C: "shell",
    STORYBOOK_A: "root/app",
    STORYBOOK_B: "shell",
  });
});

test("storybookEnv says when Storybook will add a key of production to another mode", { tags: "built" }, () => {
  const { root } = tree({ ".env.staging": "A=1", ".env.production": "STORYBOOK_LIVE=1" });
  const script = `require(${JSON.stringify(dist("storybook.js"))}).storybookEnv()()`;
  const saidIn = (mode) =>
    node(["-e", script], { cwd: root, env: { NODE_ENV: "production", DOTENV_CONFIG_MODE: mode } }).stderr;
  expect([saidIn("staging"), saidIn("production")]).toEqual([expect.stringContaining("can get STORYBOOK_LIVE"), ""]);
});

test("under scoped, storybookEnv leaves out another package's key that Nx has put into the environment", () => {
  const { root, at } = tree({
    ".git/": "",
    ".env": "STORYBOOK_MINE=1\nSTORYBOOK_THEIRS=2",
    "ui/package.json": "{}",
    "ui/.env.example": "STORYBOOK_MINE=",
  });
  const processEnv = { NX_LOAD_DOT_ENV_FILES: "true", NX_WORKSPACE_ROOT: root, STORYBOOK_THEIRS: "2" };
  expect(storybookEnv({ processEnv, scoped: true })({}, { configDir: at("ui/.storybook") })).toEqual({
    STORYBOOK_MINE: "1",
  });
  expect(processEnv).not.toHaveProperty("STORYBOOK_THEIRS");
});

test.each([
  () => storybookEnv({ expose: ["*"] }),
  () => storybookEnv({ expose: [""] }),
  () => envtree({ strategy: "all" }),
  () => withEnvtree({}, { depht: 1 }),
])("%s is refused", (make) => {
  expect(thrown(make).code).toBe("INVALID_OPTION");
});

test("withEnvtree takes processEnv for the shell, and writes to it in place of process.env", async () => {
  const { root } = tree({
    ".env": "FROM_FILE=${WHO}",
    "node_modules/next/package.json": "{}",
    "node_modules/@next/env/index.js": "exports.initialEnv = { WHO: 'next' };",
  });
  const processEnv = { WHO: "mine" };
  await withEnvtree({}, { cwd: root, processEnv })("phase-production-build");
  expect([processEnv.FROM_FILE, process.env.FROM_FILE]).toEqual(["mine", undefined]);
});

test("withEnvtree says when Next is missing", async () => {
  await expect(withEnvtree({}, { cwd: tree().root })("phase-production-build")).rejects.toMatchObject({
    code: "FRAMEWORK_NOT_FOUND",
  });
});
