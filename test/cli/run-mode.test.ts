// @module-tag built
// Which files `run` loads when nobody has chosen a mode. The programs here only print, under the names of real tools.
import fs from "node:fs";
import { expect, test } from "vitest";
import { BIN, project } from "../helpers/cli";
import { dist } from "../helpers/processes";

const BY_MODE = {
  ".env.development": "HOST=dev",
  ".env.production": "HOST=prod",
  ".env.test": "HOST=test",
  ".env.staging": "HOST=staging",
};
const SCRIPTS = { make: "vite build", ci: "vitest run && vite build", inner: "envtree -- vite build" };

function shop(files: Record<string, string> = BY_MODE) {
  const printer = '#!/bin/sh\necho "${HOST-none}${SAME+ $SAME}"';
  const programs = {
    ...Object.fromEntries(["vite", "vitest", "turbo", "other"].map((name) => [`bin/${name}`, printer])),
    "bin/envtree": `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"`,
  };
  const directory = project({ "package.json": JSON.stringify({ scripts: SCRIPTS }), ...programs, ...files });
  for (const name of Object.keys(programs)) fs.chmodSync(directory.at(name), 0o755);
  const env = { PATH: `${directory.at("bin")}:${process.env.PATH}`, npm_config_update_notifier: "false" };
  return { ...directory, env, run: (line: string, more = {}) => directory.envtree(line, { env: { ...env, ...more } }) };
}

test.each([
  ["a build", "-- vite build", {}, "prod"],
  ["a tool's mode flag", "run vite build --mode staging", {}, "staging"],
  ["a script", "npm run -s make", {}, "prod"],
  ["an unknown program", "other build", {}, "dev"],
  ["-p", "-p HOST vitest", {}, "test"],
  ["-v, without a note about dotenv-cli", "-v A=1 vite build", {}, "prod"],
  ["--mode, which wins", "--mode development vite build", {}, "dev"],
  ["NODE_ENV, which wins", "vite build", { NODE_ENV: "staging" }, "staging"],
  ["an empty NODE_ENV", "vite build", { NODE_ENV: "" }, "prod"],
  ["another mode variable", "--mode-variable STAGE vite build", { STAGE: "staging" }, "staging"],
  ["an outer run that chose", "--nested --mode staging npm run -s inner", {}, "staging"],
  ["an outer run that did not", "--nested xargs envtree vite build", {}, "prod"],
])("with %s, `envtree %s` gives %j %s", (_, line, variables, host) => {
  expect(shop().run(line, variables)).toMatchObject({ stdout: `${host}\n`, stderr: "" });
});

test("a NODE_ENV from an outer run's file is no choice, and an inner run with no mode takes the outer one's", () => {
  const { run, envtree, env } = shop({ ...BY_MODE, ".env.development": "HOST=dev\nNODE_ENV=development" });
  expect(run("--nested xargs envtree vite build").stdout).toBe("prod\n");
  expect(envtree(["--nested", "sh", "-c", "vite build; envtree other"], { env }).stdout).toBe("prod\nprod\n");
});

test("development stays, with one line, where the command's mode has no file at all", () => {
  const { run, write } = shop({ ".env.development": "HOST=dev" });
  expect(run("--strict vite build")).toMatchObject({
    stdout: "dev\n",
    stderr:
      "envtree: vite build runs in production, but there is no file for production, so the mode stays development.\n",
  });
  write({ ".env": "HOST=base" });
  expect(run("vite build")).toMatchObject({ stdout: "base\n", stderr: "" });
});

test("commands that disagree keep development, and a line says so where it matters", () => {
  expect(shop().run("npm run -s ci")).toMatchObject({
    stdout: "dev\ndev\n",
    stderr: expect.stringMatching(
      /^envtree: vitest run runs in test, vite build runs in production, so the mode stays .*\n$/,
    ),
  });
  expect(shop({ ".env": "HOST=base" }).run("npm run -s ci")).toMatchObject({ stdout: "base\nbase\n", stderr: "" });
});

test("a task runner with tasks in two modes gets only the values that they share", () => {
  const { run } = shop({ ...BY_MODE, ".env": "SAME=base" });
  expect(run("--strategy cascade turbo run build test")).toMatchObject({
    stdout: "none base\n",
    stderr: "envtree: the tasks run in production and test, so each must load these itself: HOST\n",
  });
  expect(run("turbo run build test", { HOST: "shell" })).toMatchObject({ stdout: "shell\n", stderr: "" });
});

test.each([
  ["--debug -- vite build --token hushed", {}, "production, from vite build"],
  ["--no-quiet -- vite build -m staging", {}, "staging, from vite build -m"],
  ["--debug -- vite build", { NODE_ENV: "test" }, "test, from NODE_ENV"],
  ["--debug --mode test", {}, "test, from --mode"],
  ["--debug", { DOTENV_CONFIG_MODE: "test" }, 'test, from the option "mode"'],
  ["--debug -- other", {}, "development, from the default"],
])("`envtree %s` with %j says: mode %s", (line, variables, source) => {
  expect(shop().run(line, variables).stderr.split("\n")[0]).toBe(`envtree: mode ${source}`);
});

test("--watch takes the command's mode, and turns to it once it has a file", async () => {
  const { start, write, env } = shop({ ".env.development": "HOST=dev-value" });
  const envtree = start("--watch -- vite build", { env });
  await envtree.printed("dev-value");
  write({ ".env.production": "HOST=prod-value" });
  await envtree.printed("prod-value");
  expect(envtree.output.match(/the mode stays/g)).toHaveLength(1);
});

test("a package.json that cannot be read is left for the command to report", () => {
  expect(shop({ ...BY_MODE, "package.json": '{"workspaces": 1' }).run("turbo run lint")).toMatchObject({
    stdout: "dev\n",
  });
});

test("the bin holds the names of the tools, and none of their files or the script reader", () => {
  const bin = fs.readFileSync(dist("cli-start.js"), "utf8");
  expect(bin).toContain('"react-router"');
  expect(bin).not.toMatch(/modeOf\b|splitScript/);
});
