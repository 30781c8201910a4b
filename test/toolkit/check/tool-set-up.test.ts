// For the tools that it runs, e2e/tools/real-tools.test.ts shows that they do go wrong in these ways.
import path from "node:path";
import { expect, test } from "vitest";
import { Disk } from "../../../src/core/resolve/disk";
import { check } from "../../../src/entries/schema";
import { adviceFor } from "../../../src/integrations/commands/tool-uses";
import { tree } from "../../helpers/tree";

function app(scripts, { dependencies = {}, ...files }) {
  return tree({
    ".git/": "",
    "package.json": JSON.stringify({ workspaces: ["app"], envtree: { strategy: "cascade" } }),
    ".env": "HOST=root\nUNREAD=1",
    "app/package.json": JSON.stringify({ scripts: { ...[scripts].flat() }, dependencies }),
    "app/.env": "REF=http://${HOST}/x\nPW='pa$word'\nPLAIN=1",
    "app/main.js": "console.log(process.env.REF, process.env.PW, process.env.PLAIN);",
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`app/${name}`, text])),
  });
}

/** The keys that the findings name. */
function keysNamed(scripts, files = {}) {
  const { problems } = check(app(scripts, files).options({ cwd: "app" }));
  return problems.filter(({ code }) => code === "TOOL_SETUP").map(({ message }) => / ([A-Z_, ]+)\. /.exec(message)[1]);
}

const NEXT_CONFIG = (source) => ({ "next.config.mjs": `import "${source}";` });
const PRELOAD = 'preload = ["envtree/load"]\n';
const MEDUSA = { "medusa-config.ts": 'loadEnv(process.env.NODE_ENV || "development", process.cwd());' };
const PAYLOAD = { dependencies: { payload: "^3" } };
const EXPAND = { dependencies: { "dotenv-expand": "^12" } };
const nest = (version, options = "expandVariables: true") => ({
  dependencies: { "@nestjs/config": version },
  "src/app.module.ts": `ConfigModule.forRoot({ ${options} });`,
});
const webpack = (options) => ({ "webpack.config.js": `new (require("dotenv-webpack"))({ ${options} });` });
const COMPOSE = { "compose.yaml": "services:\n  api:\n    env_file: ./api.env\n" };

test.each([
  ["next dev under the wrapper", "envtree -- next dev", {}, "PW"],
  ["next dev behind another script", ["envtree -- npm run 1", "next dev"], {}, "PW"],
  ["a plain load in Next's config", "next dev", NEXT_CONFIG("envtree/load"), "REF, PW"],
  ["Create React App", "envtree -- react-scripts start", { ".env.local": "REACT_APP_A='a$b'" }, "REACT_APP_A"],
  ["wrangler dev under the wrapper", "envtree -- wrangler dev", {}, "REF"],
  ["Docker's format for Compose", "envtree print --format docker > api.env", COMPOSE, "PW"],
  ["a preload that bun test skips", "bun test", { "bunfig.toml": PRELOAD }, "REF"],
  ["the wrapper around Nx", "envtree -- nx serve", { "nx.json": "{}" }, "PW"],
  ["Rsbuild", "envtree -- rsbuild build", {}, "PW"],
  ["WXT", "envtree -- wxt", {}, "PW"],
  ["Medusa", "envtree -- medusa develop", MEDUSA, "PW"],
  ["Payload, even with an escape", "envtree -- payload migrate", { ...PAYLOAD, ".env": 'PW="pa\\$word"' }, "PW"],
  ["Nest's expandVariables", "envtree -- nest start", nest("^4.0.2"), "PW"],
  ["dotenv-expand after the preload", "node -r envtree/load main.js", EXPAND, "PW"],
  ["dotenv-webpack", "envtree -- webpack", webpack(""), "REF"],
])("warns about %s", (_, scripts, files, keys) => {
  expect(keysNamed(scripts, files)).toEqual([keys]);
});

test.each([
  ["next dev without envtree", "next dev", {}],
  ["next dev with its adapter", "envtree -- next dev", NEXT_CONFIG("envtree/next")],
  ["next dev with no $ in the app's files", "envtree -- next dev", { ".env": "A=1" }],
  ["next build, whose loader is turned off", "envtree -- next build", {}],
  ["a key that Create React App does not publish", "envtree -- react-scripts start", {}],
  ["wrangler with .dev.vars", "envtree print > .dev.vars && envtree -- wrangler dev", {}],
  ["wrangler with the key among its vars", "envtree -- wrangler dev", { "wrangler.toml": '[vars]\nREF = "x"' }],
  ["wrangler deploy", "envtree -- wrangler deploy", {}],
  ["the dotenv format for Compose", "envtree print --format dotenv > api.env", COMPOSE],
  ["Docker's format in a file that Compose does not read", "envtree print --format docker > run.env", COMPOSE],
  ["a preload under [test]", "bun test", { "bunfig.toml": `${PRELOAD}[test]\n${PRELOAD}` }],
  [
    "a test preload that imports envtree",
    "bun test",
    { "bunfig.toml": `${PRELOAD}[test]\npreload = ["./setup.ts"]`, "setup.ts": 'import "envtree/load";' },
  ],
  ["a nested run around Nx", "envtree --nested -- nx serve", { "nx.json": "{}" }],
  ["Rsbuild without envtree", "rsbuild build", {}],
  ["Rsbuild with its loader off", "envtree -- rsbuild build --no-env", {}],
  ["values that dotenv-expand leaves whole", "envtree -- wxt", { ".env": "A=\"pa\\$word\"\nB='a$1'" }],
  ["Medusa without loadEnv", "envtree -- medusa develop", { "medusa-config.ts": "" }],
  ["Payload with its loader off", "envtree -v __NEXT_PROCESSED_ENV=true -- payload migrate", PAYLOAD],
  ["a later @nestjs/config", "envtree -- nest start", nest("^12.0.0")],
  ["Nest without expandVariables", "envtree -- nest start", nest("^4.0.2", "isGlobal: true")],
  ["dotenv-expand where envtree starts no app", ["envtree check", "node main.js"], EXPAND],
  ["dotenv-webpack with systemvars", "envtree -- webpack", webpack("systemvars: true")],
  ["dotenv-webpack with another file", "envtree -- webpack", webpack('path: "./.env.web"')],
])("is silent about %s", (_, scripts, files) => {
  expect(keysNamed(scripts, files)).toEqual([]);
});

test.each([
  ["a Next app", "next dev", {}, ["Next.js"]],
  ["a Next app with its adapter", "next dev", NEXT_CONFIG("envtree/next"), []],
  ["a React Router app", "react-router dev", { "vite.config.ts": "" }, ["Vite"]],
  ["tests that use Vite's config", "vitest", { "vite.config.ts": 'import "envtree/vite";' }, []],
  ["an Expo app", ["envtree -- expo start", "expo export"], {}, ["Expo"]],
  ["a package that only installs with Bun", "bun install", {}, []],
  ["a package that tests with Bun", "bun test", {}, ["Bun"]],
  ["a library without scripts", [], {}, []],
])("the advice for %s", (_, scripts, files, tools) => {
  expect(adviceFor(app(scripts, files).at("app"), new Disk()).map(({ tool }) => tool)).toEqual(tools);
});

test("a script that runs in every package counts only the programs of its own", () => {
  const { root } = tree({
    "package.json": JSON.stringify({ workspaces: ["apps/*"], scripts: { dev: "npm run dev --workspaces" } }),
    "apps/web/package.json": JSON.stringify({ scripts: { dev: "next dev" } }),
    "apps/docs/package.json": "{}",
    "apps/docs/.storybook/main.ts": "export default {};",
  });
  const toolsIn = (directory) => adviceFor(path.join(root, directory), new Disk()).map(({ tool }) => tool);
  expect([".", "apps/web", "apps/docs"].map(toolsIn)).toEqual([[], ["Next.js"], ["Storybook"]]);
});
