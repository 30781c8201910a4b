// The dangerous rows of test/cli/mode-cases.test.ts, under the real Vite, Next, webpack and Turborepo.
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { BIN, project } from "../../test/helpers/cli";
import { dist } from "../../test/helpers/processes";
import { toolbox } from "../toolbox";

let tools;
beforeAll(() => {
  tools = toolbox("vite@8", "next@16", "react@19", "react-dom@19", "webpack@5", "webpack-cli@6", "turbo@2.11");
});

const json = JSON.stringify;
const url = (name: string): string => json(pathToFileURL(dist(name)).href);
/** Only production's file has ONLY_LIVE, so it shows a second load in that mode. */
const REPORT = 'console.log("seen:" + process.env.VITE_DB + (process.env.ONLY_LIVE ? "+live" : ""))';
const ENVTREE = `"${process.execPath}" "${BIN}"`;

function monorepo(files: Record<string, string> = {}) {
  const directory = project({
    ".env": "VITE_DB=dev",
    ".env.staging": "VITE_DB=staging",
    ".env.production": "VITE_DB=production\nONLY_LIVE=1",
    "package.json": json({ name: "root", private: true, workspaces: ["apps/*"], packageManager: "npm@10.0.0" }),
    "turbo.json": json({
      globalEnv: ["TURBO_ENVTREE_MODE"],
      tasks: { build: { env: ["VITE_DB"] }, e2e: { dependsOn: ["build"], env: ["VITE_DB"] }, own: {} },
    }),
    node_modules: { link: tools.module() },
    ".gitignore": "node_modules\n.turbo\ndist\n.env*\nhome\n",
    "apps/web/package.json": json({
      name: "web",
      scripts: {
        build: "vite build",
        e2e: "node report.cjs",
        all: "npm run build && node report.cjs",
        own: `${ENVTREE} -- node report.cjs`,
      },
    }),
    "apps/web/index.html": '<script type="module">console.log("seen:" + import.meta.env.VITE_DB)</script>',
    "apps/web/report.cjs": REPORT,
    ...files,
  });
  directory.shell("git init -q");
  const quiet = { CI: "1", DO_NOT_TRACK: "1", TURBO_TELEMETRY_DISABLED: "1", NEXT_TELEMETRY_DISABLED: "1" };
  const base = {
    ...{ PATH: `${tools.module(".bin")}:${process.env.PATH}`, HOME: directory.at("home"), ...quiet },
    ...{ TURBO_NO_UPDATE_NOTIFIER: "1", npm_config_update_notifier: "false" },
  };
  const run = (line: string, env = {}, cwd = "apps/web") => {
    const { stdout, stderr, status } = directory.envtree(line, { cwd, env: { ...base, ...env } });
    expect(status, stdout + stderr).toBe(0);
    return { seen: stdout.match(/(?<=seen:)[\w+]+/)?.[0], said: stderr.match(/^envtree: .*/gm) ?? [] };
  };
  const bundled = (): string | undefined => {
    const [file] = directory.list("apps/web/dist/assets");
    return directory.read(`apps/web/dist/assets/${file}`).match(/(?<=seen:)\w+/)?.[0];
  };
  return { run, bundled };
}

test.each([
  ["-- npm run all", "apps/web"],
  ["-- turbo run e2e", "."],
])("`envtree %s` gives the code after the build development's values, and says so", (line, cwd) => {
  expect(monorepo().run(line, {}, cwd)).toEqual({ seen: "dev", said: [expect.stringContaining("stays development")] });
});

test("Vite bundles the mode of its flag under NODE_ENV=production", () => {
  const { run, bundled } = monorepo();
  expect(run("-- vite build --mode staging", { NODE_ENV: "production" }).said).toEqual([]);
  expect(bundled()).toBe("staging");
});

test("Turborepo hands a chosen mode to a task's own envtree, and does not replay it for another", () => {
  const { run } = monorepo();
  expect(run("--mode staging -- turbo run own", { NODE_ENV: "production" }, ".").seen).toBe("staging");
  expect(run("-- turbo run own", { NODE_ENV: "production" }, ".").seen).toBe("production+live");
});

const END = `${REPORT}; process.exit()`;
test.each([
  ["vite build", "vite.config.mjs", `import ${url("load.mjs")}; ${END}`],
  [
    "vite build --mode production",
    "vite.config.mjs",
    `import { envtree } from ${url("vite.mjs")};
    export default { plugins: [envtree(), { name: "report", configResolved() { ${END} } }] };`,
  ],
  ["next build", "next.config.mjs", `import ${url("load.mjs")}; ${END}`],
  [
    "next build",
    "next.config.mjs",
    `import { withEnvtree } from ${url("next.mjs")}; export default withEnvtree(() => { ${END} });`,
  ],
])("in a staging run, `%s` gets nothing of production from envtree in its %s (%#)", (command, name, config) => {
  const { run } = monorepo({ [`apps/web/${name}`]: config });
  expect(run(`--mode staging -- ${command}`)).toEqual({ seen: "staging", said: [] });
});

test("the preload in webpack's config takes webpack's --mode", () => {
  const { run } = monorepo({ "apps/web/webpack.config.cjs": `require(${json(dist("load.js"))}); ${END}` });
  // This run loads no file and chooses no mode, so the config is on its own.
  const alone = "-e none --if-exists -- webpack --mode";
  expect(run(`${alone} production`).seen).toBe("production+live");
  expect(run(`${alone} development`).seen).toBe("dev");
});
