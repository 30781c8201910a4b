import { expect, test } from "vitest";
import { check } from "../../../src/entries/schema";
import { tree } from "../../helpers/tree";

const FILES = { ".env": "DB=dev", ".env.staging": "DB=staging", ".env.production": "DB=live" };

function doubts(files: Record<string, string>, options = {}): string[] {
  const { onWarning: _, ...given } = tree(files).options(options);
  return check(given).problems.flatMap(({ code, message }) => (code === "DOUBTFUL_MODE" ? message : []));
}

function inScript(line: string, envtree?: object): string[] {
  const scripts = { go: line, again: "npm run go", "with-env": "envtree --" };
  return doubts({ ...FILES, "package.json": JSON.stringify({ scripts, envtree }) });
}

test.each([
  ["envtree --mode stagign -- vite build", /^in the script go, the mode stagign has no file/],
  ["envtree --nested --strict --mode stagign -- node .", /stagign has no file/],
  ["pnpm with-env node --env-file=.env.staging .", /^in the script go, node is told to read/],
  ["cross-env APP_ENV=staging envtree run node .", /APP_ENV is staging/],
  ["NODE_ENV=development envtree vite build", /vite build runs in production, but/],
  ["envtree -- nuxt build --dotenv .env.staging", /nuxt is told to read/],
  ["envtree -e .env --mode staging -- node .", /only the named files/],
  ['envtree -- sh -c "vite build && mocha"', /the mode stays development/],
])("reports the script `%s`", (line, message) => {
  expect(inScript(line)).toEqual([expect.stringMatching(message)]);
});

test.each([
  "envtree -- vite build",
  "envtree --mode staging -- vite build",
  "envtree -- vite build --mode $STAGE",
  "envtree --mode $STAGE -- node .",
  "envtree -e .env -c staging -- node .",
  "envtree check --mode development,production",
  "vite build && mocha",
])("does not report the script `%s`", (line) => {
  expect(inScript(line)).toEqual([]);
});

test("leaves the team's own variable to whoever starts the script", () => {
  expect(inScript("NODE_ENV=production envtree -- node .", { modeVariable: "APP_ENV" })).toEqual([]);
});

test("does not foretell a mode for a run that deployedModes would stop", () => {
  expect(inScript('envtree -- sh -c "vite build && mocha"', { deployedModes: ["production"] })).toEqual([]);
});

test("reports a checked mode that has no file beside a near name", () => {
  expect(doubts({ ".env.prod": "DB=live" }, { modes: ["production"] })).toEqual([
    expect.stringMatching(/--mode prod,/),
  ]);
});

test("reports an ignored APP_ENV, unless the check names its modes", () => {
  const processEnv = { APP_ENV: "staging" };
  expect(doubts(FILES, { processEnv })).toEqual([expect.stringMatching(/^APP_ENV is staging/)]);
  expect(doubts(FILES, { processEnv, modes: ["production"] })).toEqual([]);
});
