// The option `nested`, with the real task runners between the outer and the inner run.
import { beforeAll, expect, test } from "vitest";
import { BIN, project } from "../../test/helpers/cli";
import { dist } from "../../test/helpers/processes";
import { toolbox } from "../toolbox";

let tools;
beforeAll(() => {
  tools = toolbox("turbo@2.11", "nx@21");
});

const QUIET = {
  TURBO_TELEMETRY_DISABLED: "1",
  TURBO_NO_UPDATE_NOTIFIER: "1",
  NX_DAEMON: "false",
  NX_NO_CLOUD: "true",
  CI: "1",
};
const SHOW = `-p "'got ' + [process.env.PORT, process.env.URL, process.env.DB]"`;

function monorepo() {
  const scripts = { wrapped: `node "${BIN}" -- node ${SHOW}`, preload: `node -r "${dist("load.js")}" ${SHOW}` };
  const directory = project({
    "package.json": JSON.stringify({
      name: "root",
      packageManager: "npm@10.0.0",
      workspaces: ["apps/*"],
      envtree: { strategy: "cascade" },
    }),
    "turbo.json": JSON.stringify({ tasks: { wrapped: { cache: false }, preload: { cache: false } } }),
    "nx.json": "{}",
    ".env": "PORT=3000\nURL=localhost:${PORT}\n",
    ".env.production": "DB=live\n",
    ".env.development": "DB=dev\n",
    "apps/api/package.json": JSON.stringify({ name: "api", scripts }),
    "apps/api/.env": "PORT=4000\n",
    node_modules: { link: tools.module() },
    ".gitignore": "node_modules\n",
  });
  expect(directory.shell("git init -q").status).toBe(0);
  return (flags, command, env) => {
    const offline = { HOME: directory.root, npm_config_update_notifier: "false" };
    const { stdout, stderr } = directory.envtree([...flags, "--", ...command], {
      env: { ...QUIET, ...offline, ...env },
    });
    return stdout.match(/got [\w,:]+/g) ?? stdout + stderr;
  };
}

const NESTED = ["--nested", "--mode", "production"];
const RIGHT = Array(2).fill("got 4000,localhost:4000,live");

test.each(["strict", "loose"])(
  "under Turborepo's %s mode each package gets its own values, in the outer mode",
  (mode) => {
    const run = monorepo();
    const turbo = [tools.bin("turbo"), "run", "wrapped", "preload", `--env-mode=${mode}`];
    expect(run(NESTED, turbo)).toEqual(RIGHT);
    // The chosen mode needs no option. Strict mode strips the root's PORT, and loose mode lets it win.
    const without = mode === "strict" ? "got 4000,localhost:4000,live" : "got 3000,localhost:3000,live";
    expect(run(["--mode", "production"], turbo)).toEqual([without, without]);
  },
);

test("and under Nx, once its own loading of .env files is off", () => {
  const nx = [tools.bin("nx"), "run-many", "-t", "wrapped", "preload", "--output-style=stream"];
  expect(monorepo()(NESTED, nx, { NX_LOAD_DOT_ENV_FILES: "false" })).toEqual(RIGHT);
});
