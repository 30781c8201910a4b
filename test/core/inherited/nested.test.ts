import { expect, test } from "vitest";
import { NESTED_MARKER } from "../../../src/core/inherited/markers";
import { load, resolve } from "../../../src/index";
import { BIN, project } from "../../helpers/cli";
import { dist } from "../../helpers/processes";
import { tree } from "../../helpers/tree";

const FILES = {
  ".git/": "",
  "package.json": '{"envtree":{"strategy":"cascade"}}',
  ".env": "PORT=3000\nURL=http://localhost:${PORT}\nROOT=hunter2-root\nFLAGS=a\n",
  ".env.production": "DB=live\n",
  ".env.development": "DB=dev\n",
  "ci.env": "PORT=1\n",
  "api/.env": "PORT=4000\nFLAGS=${FLAGS} b\n",
  "api/job/.env": "PORT=5000\n",
};

/** Loads at each level in turn, as a child would, in the environment that the level above handed on. */
function levels(steps, shell = {}, files = FILES) {
  const directory = tree(files);
  let processEnv = shell;
  for (const { set, ...options } of steps) {
    processEnv = { ...processEnv, ...set };
    load(directory.options({ ...options, processEnv }));
  }
  return processEnv;
}

const [OUTER, API] = [{ nested: true }, { cwd: "api" }];

test.each([
  [
    "the package's value wins, in references too",
    [OUTER, API],
    { PORT: "4000", URL: "http://localhost:4000", FLAGS: "a b" },
  ],
  ["through several levels", [OUTER, API, { cwd: "api/job" }], { PORT: "5000", FLAGS: "a b" }],
  ["past a level that does not define the key", [OUTER, { path: ".env.production" }, API], { PORT: "4000" }],
  [
    "a key that the package lacks stays",
    [OUTER, { ...API, strategy: "winner" }],
    { ROOT: "hunter2-root", PORT: "4000" },
  ],
  ["the real shell wins, even with the file's value", [{ ...OUTER, set: { PORT: "3000" } }, API], { PORT: "3000" }],
  ["a named file wins", [{ ...OUTER, path: "ci.env" }, API], { PORT: "1" }],
  ["a change in between wins", [OUTER, { ...API, set: { PORT: "9" } }], { PORT: "9", URL: "http://localhost:9" }],
  ["without the option the outer value wins", [{}, { ...API, nested: true }], { PORT: "3000" }],
  ["the inner run can turn it off", [OUTER, { ...API, nested: false }], { PORT: "3000" }],
  ["the mode is handed on", [{ ...OUTER, mode: "production" }, API], { DB: "live" }],
  [
    "over an unchanged NODE_ENV",
    [{ ...OUTER, mode: "production", set: { NODE_ENV: "development" } }, API],
    { DB: "live" },
  ],
  [
    "when NODE_ENV is stripped",
    [
      { ...OUTER, set: { NODE_ENV: "production" } },
      { ...API, set: { NODE_ENV: undefined } },
    ],
    { DB: "live" },
  ],
  [
    "the inner mode option wins",
    [
      { ...OUTER, mode: "production" },
      { ...API, mode: "development" },
    ],
    { DB: "dev" },
  ],
  ["a NODE_ENV set in between wins", [OUTER, { ...API, set: { NODE_ENV: "production" } }], { DB: "live" }],
])("%s", (_, steps, expected) => {
  expect(levels(steps)).toMatchObject(expected);
});

test.each([
  ["scoped", { scoped: true }],
  ["not scoped", {}],
])("a variable of the real shell that the outer run has extended reaches a package that is %s", (_, options) => {
  const files = {
    ...FILES,
    ".env": "PATH=./bin:${PATH}\nROOT=1",
    "api/package.json": "{}",
    "api/.env.example": "PORT=",
  };
  const both = { ...options, override: true };
  const env = levels(
    [
      { ...OUTER, ...both },
      { ...API, ...both },
    ],
    { PATH: "/usr/bin" },
    files,
  );
  expect(env.PATH).toMatch(/^\.\/bin:.*\/usr\/bin$/);
  expect(env.ROOT).toBe(options.scoped ? undefined : "1");
});

test("the marker is set only under the option, holds no value, and stays small", () => {
  expect(levels([{}])).not.toHaveProperty(NESTED_MARKER);
  expect(levels([OUTER])[NESTED_MARKER]).toMatch(/^[a-z\d.]{20,90}$/);
  const many = Array.from({ length: 8000 }, (_, index) => `A_LONG_NAME_${index}=${index}\n`).join("");
  expect(levels([OUTER], {}, { ".env": many })[NESTED_MARKER].length).toBeLessThan(32_000);
});

test("a damaged marker is ignored", () => {
  const { options } = tree(FILES);
  const outer = { ...levels([{ ...OUTER, mode: "production" }]), TURBO_ENVTREE_MODE: "damaged" };
  const good = outer[NESTED_MARKER];
  const changed = [...good].map((letter, at) => good.slice(0, at) + (letter === "0" ? "1" : "0") + good.slice(at + 1));
  for (const marker of ["x", ".", good.slice(0, -3), ...changed]) {
    const { env, mode, diagnostics } = resolve(options({ ...API, processEnv: { ...outer, [NESTED_MARKER]: marker } }));
    expect([env.PORT, mode, diagnostics], marker).toEqual(["3000", "development", []]);
  }
});

test("run, the preload and explain follow it", { tags: "built" }, () => {
  const { envtree } = project(FILES);
  const inApi = (outer, line, env) => envtree([...outer, "--", "sh", "-c", `cd api && ${line}`], { env }).stdout;
  const inner = `node "${BIN}"`;
  expect(inApi(["--nested"], `${inner} -- printenv PORT`)).toBe("4000\n");
  expect(inApi(["--nested", "-v", "PORT=3000"], `${inner} -- printenv PORT`)).toBe("3000\n");
  expect(inApi(["--nested"], `${inner} -v PORT=3000 -- printenv PORT`)).toBe("3000\n");
  const preloaded = { NODE_OPTIONS: `-r "${dist("load.js")}"`, DOTENV_CONFIG_NESTED: "1" };
  expect(inApi([], "node -p process.env.URL", preloaded)).toBe("http://localhost:4000\n");
  expect(inApi(["--mode", "production"], "node -p process.env.DB", preloaded)).toBe("live\n");
  expect(inApi(["--nested"], `${inner} explain PORT`)).toMatch(/set by +api.\.env:1[\s\S]*set aside/);
  expect(inApi([], `${inner} explain PORT`)).toContain('"nested"');
  expect(inApi([], `PORT=7 ${inner} explain PORT`)).not.toContain('"nested"');
});
