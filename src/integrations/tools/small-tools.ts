// The packages of which there is only one thing to say: how source reads through them, or what their files are called.
import type { Tool } from "./tool";

const ROWS: [packageName: string, known: Pick<Tool, "source" | "files" | "programs" | "compiler">][] = [
  ["std-env", { source: { environments: ["std-env#env"] } }],
  ["env-var", { source: { getters: [{ calls: ["env-var#get"] }] } }],
  ["next-runtime-env", { source: { getters: [{ calls: ["next-runtime-env#env"] }] } }],
  ["znv", { source: { schemaCalls: [{ calls: ["znv#parseEnv"], input: 0, schema: 1, convertsValues: true }] } }],
  ["hono", { source: { returnsEnvironment: ["hono/adapter#env"] } }],
  ["svelte", { files: { components: { extension: ".svelte" } } }],
  ["vue", { files: { components: { extension: ".vue" } } }],
  ["@playwright/test", { files: { tests: /^playwright[.-]/, testDirectory: "playwright" } }],
  ["cypress", { files: { tests: /^cypress[.-]|[.-]cy\.\w+$/, testDirectory: "cypress" } }],
  ["drizzle-kit", { files: { buildConfig: /^drizzle\.config\./ } }],
  ["trigger.dev", { files: { buildConfig: /^trigger\.config\./ } }],
  ["tsup", { programs: ["tsup", "tsup-node"], compiler: {}, files: { buildConfig: /^tsup\.config\./ } }],
  [
    "tsdown",
    { programs: ["tsdown"], compiler: { inlinedPrefixes: ["TSDOWN_"] }, files: { buildConfig: /^tsdown\.config\./ } },
  ],
  ["rollup", { programs: ["rollup"], compiler: {}, files: { buildConfig: /^rollup\.config\./ } }],
  ["@swc/cli", { programs: ["swc"], compiler: {} }],
  ["@vercel/ncc", { programs: ["ncc"], compiler: { subcommand: "build" } }],
  ["yarn", { files: { generated: [".yarn"] } }],
];

export const SMALL_TOOLS: Tool[] = ROWS.map(([name, known]) => ({ name, packages: [name], ...known }));

/** The programs beside a compiler in a build script that only move, remove or check files. */
export const FILE_UTILITIES =
  "cd rm rimraf del-cli cp cpy copyfiles mv mkdir chmod shx echo true publint attw eslint biome prettier".split(" ");
