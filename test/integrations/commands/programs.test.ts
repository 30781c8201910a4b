// Which programs a command line starts, and what is reported where that is not certain.
import { describe, expect, test } from "vitest";
import { Disk } from "../../../src/core/resolve/disk";
import { programsOf } from "../../../src/integrations/commands/programs";
import { envFilesNamedBy } from "../../../src/integrations/tools/runners/env-loaders";
import { tree } from "../../helpers/tree";

const scripts = {
  make: "vite build",
  prego: "tsc",
  go: "vite",
  deploy: "wrangler deploy",
  odd: "cat <<END",
};
const FILES = {
  ".git/HEAD": "",
  "package.json": { name: "root", workspaces: ["apps/*"], scripts },
  "deno.json": {
    tasks: { make: "deno run -A npm:vite@7 build -m qa", all: { command: "jest", dependencies: ["make"] } },
  },
  "turbo.json": { tasks: { ship: { dependsOn: ["build", "absent"] } } },
  "apps/api/package.json": { name: "@acme/server", scripts: { build: "vite build -m qa" }, nx: { tags: ["type:api"] } },
  "apps/api/turbo.json": { tags: ["x"] },
  "apps/web/package.json": { name: "web", scripts: { build: "next build" } },
  "apps/bare/package.json": { name: "bare" },
};

function callsOf(shellLine: string, files = {}) {
  const texts = Object.entries({ ...FILES, ...files }).map(([name, one]) => [
    name,
    typeof one === "string" ? one : JSON.stringify(one),
  ]);
  return programsOf({ shellLine }, tree(Object.fromEntries(texts)).root, new Disk());
}

const started = (calls): string =>
  calls.flatMap(({ isRunner, program, words }) => (isRunner ? [] : [program, ...words.slice(1)].join(" "))).join("; ");

const rows = (expected: string, lines: string) => lines.split(/,\s+/).map((line) => [line, expected]);

test.each([
  ...rows(
    "vite build -m qa",
    `vite build > log -m qa, vite build 2>&1 -m qa, vite 2> err build &> log -m qa, > log vite build -m qa,
    A=1 >| log vite build -m qa < in, timeout 5m vite build -m qa, timeout -k 5 --foreground 60 vite build -m qa,
    nice vite build -m qa, nice -n -5 vite build -m qa, nice -10 vite build -m qa, pn make -m qa, pnx vite build -m qa,
    pnpm --env-file .env.ci make -m qa, pnpm --store-dir s --registry r make -m qa, deno task make, deno task -q make,
    dx -y vite build -m qa, deno x npm:vite build -m qa, dotenv run -q -f a vite build -m qa,
    turbo run build --filter=tag:x, turbo --force build -F !web, nx run-many -t build -p apps/api,
    nx run-many -t build -p directory:apps/a*, nx run-many -t build -p tag:type:*, nx build server --port 1,
    npm -s run build -w apps/api`,
  ),
  ...rows(
    "ava",
    `nyc --require a -i b -e .ts --extension .tsx --temp-dir t --nycrc-path c ava, nyc -c --all ava,
    c8 --config c --src s ava, c8 -c c --100 ava, envtree --encoding latin1 -- ava`,
  ),
  ...rows(
    "vite build -m qa; next build",
    `pnpm -r build, npm run build -w apps, turbo run build 2>&1, turbo run ship, turbo run build --filter=[HEAD^],
    yarn workspaces foreach -Apt run build`,
  ),
  ...rows("tsc; vite", "yarn go, deno task go, run-s -l go"),
  ["pnpm deploy", "wrangler deploy"],
  ["pnpm pm deploy", "pnpm pm deploy"],
  ["deno task all", "vite build -m qa; jest"],
  ["npm run absent --if-present", "npm run absent --if-present"],
  ["bun app.ts", "bun app.ts"],
  ["next start -p $PORT", "next start -p $PORT"],
])("%s starts %s, without a doubt", (line, expected) => {
  const calls = callsOf(line);
  expect(started(calls)).toBe(expected);
  expect(calls.flatMap(({ doubt }) => doubt ?? [])).toEqual([]);
});

test.each([
  ["pnpm --odd x make", "the flag --odd of pnpm may take a value"],
  ["npm --omit dev run make", "the flag --omit of npm may take a value"],
  ["turbo run dev --odd build", "the flag --odd of turbo may take a value"],
  ["nx build --odd x web", "the flag --odd of nx may take a value"],
  ["yarn workspaces foreach --odd x run build", "the flag --odd of yarn may take a value"],
  ["envtree --encoding latin1 vite build", "the flag --encoding of envtree may take a value"],
  ["npx -zsecret vite build", "the flag -z of npx may take a value"],
  ["turbo run build -F web -F tag:other", "a filter of turbo matches no package that envtree knows"],
  ["nx build absent", "a filter of nx matches no package that envtree knows"],
  ["pnpm -F $APP build", "a filter of pnpm matches no package that envtree knows"],
  ["npm run absent", "the script that npm runs was not found"],
  ["turbo run build -F bare", "the script that turbo runs was not found"],
  ["cd $APP && pnpm make", "the script that pnpm runs was not found"],
  ["pnpm -C $APP make", "the script that pnpm runs was not found"],
  ["npm run odd", "the script that npm runs could not be parsed"],
  ["deno task -r make", "the tasks of a Deno workspace are not read"],
  ["vite build $FLAGS", "an argument of vite is known only to the shell"],
])("%s is in doubt, as %s", (line, expected) => {
  expect(callsOf(line).flatMap(({ doubt }) => doubt ?? [])).toEqual([expected]);
});

describe("Yarn 2 and later", () =>
  test.each([
    ["packageManager", { "package.json": { packageManager: "yarn@4.1.0", scripts } }],
    [".yarnrc.yml", { ".yarnrc.yml": "nodeLinker: pnp" }],
  ])("are known by %s, run no pre script and hand on the dashes", (_, files) => {
    expect(started(callsOf("yarn go -- -m qa", files))).toBe("vite -- -m qa");
  }));

test("only --env-mode chooses the files of Rsbuild", () => {
  const modeOf = (line: string) => callsOf(line)[0]?.mode?.name;
  expect(["rsbuild -m development build", "rsbuild build --env-mode qa"].map(modeOf)).toEqual(["production", "qa"]);
});

test("dotenv 18 takes a list of files", () => {
  expect(envFilesNamedBy("dotenv", ["run", "-f", "a,b", "--file=c", "node", "-f", "d"])).toEqual(["a", "b", "c"]);
});
