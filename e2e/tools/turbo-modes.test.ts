// After `init` or `scan --turbo`, the mode and envtree's markers get through an old turbo and a new one.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BIN, project } from "../../test/helpers/cli";
import { run as runProgram } from "../../test/helpers/processes";
import { toolbox } from "../toolbox";

const SHOW = 'console.log("got", [process.env.DB, process.env.PORT, process.env.LIVE_ONLY].join())';
const [DEVELOPMENT, STAGING, PRODUCTION] = ["dev,4000,", "staging,4000,", "live,4000,1"];

/** `run` gives what the task of apps/api printed, also where turbo replayed it. */
function monorepo(version, options, script = "envtree -- node show.js") {
  const tools = toolbox(`turbo@${version}`);
  const directory = project({
    "package.json": JSON.stringify({
      name: "root",
      packageManager: "npm@10.0.0",
      workspaces: ["apps/*"],
      devDependencies: { turbo: version },
      envtree: options,
    }),
    "turbo.json": JSON.stringify({ tasks: { build: {}, dev: { cache: false } }, globalEnv: ["PORT"] }),
    ".gitignore": ".env*\n.turbo\nbin\n",
    ".env": "DB=dev\nPORT=3000\n",
    ".env.staging": "DB=staging\n",
    ".env.production": "DB=live\nLIVE_ONLY=1\n",
    "apps/api/package.json": JSON.stringify({ name: "api", scripts: { build: script, dev: script } }),
    "apps/api/show.js": SHOW,
    "apps/api/.env": "PORT=4000\n",
    "bin/envtree": `#!/bin/sh\nexec node "${BIN}" "$@"`,
    "bin/turbo": { link: tools.bin("turbo") },
  });
  fs.chmodSync(directory.at("bin/envtree"), 0o755);
  expect(directory.shell("git init -q && git add -A").status).toBe(0);
  const env = {
    PATH: directory.at("bin") + path.delimiter + process.env.PATH,
    TURBO_TELEMETRY_DISABLED: "1",
    TURBO_NO_UPDATE_NOTIFIER: "1",
    npm_config_update_notifier: "false",
    CI: "1",
  };
  const run = (line) => {
    const { stdout, stderr } = runProgram("sh", ["-c", line], { cwd: directory.root, env });
    return /got (\S+)/.exec(stdout)?.[1] ?? stdout + stderr;
  };
  return { ...directory, run };
}

describe.each(["2.5.8", "2.11"])("turbo %s", (version) => {
  const NESTED = { strategy: "cascade", nested: true };

  test.each(["init --write", "scan --turbo --write"])("after %s, each mode gets its own build", (fix) => {
    const { envtree, run } = monorepo(version, NESTED);
    const builds = () => ["staging", "production"].map((mode) => run(`envtree --mode ${mode} -- turbo run build`));
    // The old one strips the marker, and the new one replays the first build.
    expect(builds()).toEqual(Array(2).fill(version === "2.5.8" ? "dev,3000," : STAGING));
    expect(envtree(fix).status).toBe(0);
    expect(builds()).toEqual([STAGING, PRODUCTION]);
    expect(run("envtree --mode staging -- turbo run dev")).toBe(STAGING);
    expect(["production", "staging"].map((mode) => run(`DOTENV_CONFIG_MODE=${mode} turbo run build`))).toEqual([
      PRODUCTION,
      STAGING,
    ]);
    expect(run("turbo run build")).toBe(DEVELOPMENT);
  });

  test("a production that the outer run only inferred is not replayed for development", () => {
    const { envtree, run, write } = monorepo(version, NESTED, "envtree -- sh show.sh");
    write({ "apps/api/show.sh": "echo got $DB,$PORT,$LIVE_ONLY", ".env": "DB=dev\n" });
    envtree("scan --turbo --write");
    expect([run("envtree -- turbo run build"), run("turbo run build")]).toEqual([PRODUCTION, DEVELOPMENT]);
  });

  test("without nested, a chosen mode and a mode variable of the team's own get through", () => {
    const { envtree, run, write } = monorepo(version, { strategy: "cascade", modeVariable: "APP_ENV" });
    write({ ".env": "DB=dev\n" });
    envtree("init --write");
    const lines = [
      "APP_ENV=staging",
      "APP_ENV=production",
      "envtree --mode production --",
      "envtree --mode staging --",
    ];
    expect(lines.map((start) => run(`${start} turbo run build`))).toEqual([STAGING, PRODUCTION, PRODUCTION, STAGING]);
  });
});
