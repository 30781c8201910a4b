// The tools that need no code of their own: a row says all that envtree knows about each.
import { viteFilesOf } from "../../core/inherited/known-loaders";
import { expandsAfterEnvtree } from "./dotenv-expand";
import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const SMALL_TOOLS: Tool[] = [
  // Frameworks and bundlers
  {
    name: "AdonisJS",
    packages: ["@adonisjs/core"],
    source: { schemaCalls: [{ calls: ["@adonisjs/core/env#Env.create"], schema: 1 }] },
  },
  {
    name: "Docusaurus",
    packages: ["@docusaurus/core"],
    programs: ["docusaurus"],
    modeOf: modesFrom({
      defaults: { development: "start", production: "build deploy" },
      switches: { "--dev": "development" },
    }),
  },
  {
    name: "electron-vite",
    packages: ["electron-vite"],
    programs: ["electron-vite"],
    modeOf: modesFrom({
      defaults: { development: "* dev serve", production: "build preview" },
      flags: "--mode -m",
      valueFlags: "--outDir",
    }),
  },
  {
    name: "Gatsby",
    packages: ["gatsby"],
    programs: ["gatsby"],
    browserPrefixes: ["GATSBY_"],
    modeOf: modesFrom({ defaults: { development: "develop", production: "build serve" } }),
  },
  {
    name: "Medusa",
    packages: ["@medusajs/medusa"],
    setUp: {
      ...expandsAfterEnvtree({
        reader: "Medusa's loadEnv",
        programs: "medusa",
        files: /^\.env(?:\.(?:staging|production|test))?$/,
        isOn: ({ config }) => /^\s*loadEnv\(/m.test(config),
      }),
      configs: ["medusa-config.*"],
    },
  },
  {
    name: "Parcel",
    packages: ["parcel"],
    programs: ["parcel"],
    modeOf: modesFrom({
      defaults: { development: "* serve watch", production: "build" },
      modeless: "help",
      valueFlags: "--dist-dir",
    }),
  },
  {
    name: "Plasmo",
    packages: ["plasmo"],
    programs: ["plasmo"],
    modeOf: modesFrom({ defaults: { development: "dev", production: "build package" } }),
  },
  {
    name: "Quasar",
    packages: ["@quasar/app-vite", "@quasar/app-webpack"],
    programs: ["quasar"],
    // Its --mode names a platform, such as ssr.
    modeOf: modesFrom({ defaults: { development: "dev", production: "build" } }),
  },
  {
    name: "React Router",
    packages: ["@react-router/dev"],
    programs: ["react-router", "react-router-serve"],
    modeOf: modesFrom({ defaults: { development: "dev", production: "build react-router-serve" }, flags: "--mode -m" }),
    laterLoader: { filesOf: ({ mode }) => (mode?.subcommand === "build" ? viteFilesOf(mode.name) : undefined) },
  },
  {
    name: "RedwoodJS",
    packages: ["@redwoodjs/*"],
    programs: ["redwood", "rw"],
    browserPrefixes: ["REDWOOD_ENV_"],
    modeOf: modesFrom({ defaults: { development: "dev", production: "build serve", test: "test" } }),
  },
  {
    name: "Remix",
    packages: ["@remix-run/dev"],
    programs: ["remix", "remix-serve"],
    modeOf: modesFrom({
      defaults: { development: "dev watch vite:dev", production: "build vite:build remix-serve" },
      flags: "--mode -m",
    }),
  },
  {
    name: "Rsbuild",
    packages: ["@rsbuild/core"],
    programs: ["rsbuild"],
    modeOf: modesFrom({
      defaults: { development: "* dev inspect", production: "build preview" },
      // Its --mode says only how to build, and chooses no file.
      flags: "--env-mode",
      valueFlags: "--mode -m",
    }),
    setUp: expandsAfterEnvtree({
      reader: "Rsbuild",
      programs: "rsbuild",
      isOn: ({ scripts }) => !/--no-env\b|--env-dir/.test(scripts),
    }),
  },
  {
    name: "Rslib",
    packages: ["@rslib/core"],
    programs: ["rslib"],
    modeOf: modesFrom({ defaults: { development: "mf-dev", production: "* build" }, flags: "--env-mode" }),
  },
  {
    name: "Sanity Studio",
    packages: ["sanity", "@sanity/cli"],
    programs: ["sanity"],
    browserPrefixes: ["SANITY_STUDIO_"],
    modeOf: modesFrom({ defaults: { development: "dev", production: "build deploy" } }),
  },
  {
    name: "Vike",
    packages: ["vike"],
    programs: ["vike"],
    modeOf: modesFrom({ defaults: { development: "dev", production: "build preview prerender" }, flags: "--mode" }),
  },
  {
    name: "Vinxi",
    packages: ["vinxi"],
    programs: ["vinxi"],
    modeOf: modesFrom({ defaults: { development: "dev", production: "build start" }, flags: "--mode" }),
  },
  {
    name: "vite-node",
    packages: ["vite-node"],
    programs: ["vite-node"],
    modeOf: modesFrom({ defaults: { development: "vite-node" }, flags: "--mode -m" }),
  },
  {
    name: "VitePress",
    packages: ["vitepress"],
    programs: ["vitepress"],
    modeOf: modesFrom({ defaults: { development: "* dev", production: "build preview serve" }, modeless: "init" }),
  },
  {
    name: "Waku",
    packages: ["waku"],
    programs: ["waku"],
    modeOf: modesFrom({ defaults: { development: "dev", production: "build start" } }),
  },
  {
    name: "WXT",
    packages: ["wxt"],
    programs: ["wxt"],
    modeOf: modesFrom({
      defaults: { development: "*", production: "build zip" },
      modeless: "prepare clean cleanup init submit",
      flags: "--mode -m",
    }),
    setUp: expandsAfterEnvtree({ reader: "WXT", programs: "wxt" }),
  },
  { name: "hono", packages: ["hono"], source: { returnsEnvironment: ["hono/adapter#env"] } },
  { name: "svelte", packages: ["svelte"], files: { components: { extension: ".svelte" } } },
  { name: "vue", packages: ["vue"], files: { components: { extension: ".vue" } } },

  // Test runners
  { name: "AVA", packages: ["ava"], programs: ["ava"], modeOf: modesFrom({ defaults: { test: "ava" } }) },
  {
    name: "Jest",
    packages: ["jest"],
    programs: ["jest"],
    modeOf: modesFrom({ defaults: { test: "jest" } }),
    givenKeys: /^JEST_WORKER_ID$/,
    files: { tests: /^jest[.-]/ },
  },
  {
    name: "Rstest",
    packages: ["@rstest/core"],
    programs: ["rstest"],
    modeOf: modesFrom({ defaults: { test: "rstest" } }),
  },
  {
    name: "@playwright/test",
    packages: ["@playwright/test"],
    files: { tests: /^playwright[.-]/, testDirectory: "playwright" },
  },
  { name: "cypress", packages: ["cypress"], files: { tests: /^cypress[.-]|[.-]cy\.\w+$/, testDirectory: "cypress" } },

  // Compilers
  { name: "esbuild", packages: ["esbuild"], programs: ["esbuild"], compiler: { api: /["']esbuild["']/ } },
  {
    name: "TypeScript",
    packages: ["typescript"],
    programs: ["tsc", "tsgo", "vue-tsc", "tsc-alias", "tshy"],
    compiler: {},
  },
  {
    name: "tsup",
    packages: ["tsup"],
    programs: ["tsup", "tsup-node"],
    compiler: {},
    files: { buildConfig: /^tsup\.config\./ },
  },
  {
    name: "tsdown",
    packages: ["tsdown"],
    programs: ["tsdown"],
    compiler: { inlinedPrefixes: ["TSDOWN_"] },
    files: { buildConfig: /^tsdown\.config\./ },
  },
  {
    name: "rollup",
    packages: ["rollup"],
    programs: ["rollup"],
    compiler: {},
    files: { buildConfig: /^rollup\.config\./ },
  },
  { name: "@swc/cli", packages: ["@swc/cli"], programs: ["swc"], compiler: {} },
  { name: "@vercel/ncc", packages: ["@vercel/ncc"], programs: ["ncc"], compiler: { subcommand: "build" } },

  // Runtimes and libraries through which source reads variables
  {
    name: "Deno",
    packages: ["deno"],
    source: { getters: [{ calls: ["Deno.env.get", "Deno.env.has"] }], returnsEnvironment: ["Deno.env.toObject"] },
  },
  { name: "std-env", packages: ["std-env"], source: { environments: ["std-env#env"] } },
  { name: "env-var", packages: ["env-var"], source: { getters: [{ calls: ["env-var#get"] }] } },
  {
    name: "next-runtime-env",
    packages: ["next-runtime-env"],
    source: { getters: [{ calls: ["next-runtime-env#env"] }] },
  },
  {
    name: "znv",
    packages: ["znv"],
    source: { schemaCalls: [{ calls: ["znv#parseEnv"], input: 0, schema: 1, convertsValues: true }] },
  },

  // Tools that only have files of their own
  {
    name: "drizzle-kit",
    packages: ["drizzle-kit"],
    files: { buildConfig: /^drizzle\.config\./, isConfigPrivate: true },
  },
  {
    name: "trigger.dev",
    packages: ["trigger.dev"],
    files: { buildConfig: /^trigger\.config\./, isConfigPrivate: true },
  },
  { name: "yarn", packages: ["yarn"], files: { generated: [".yarn"] } },
];

/** The programs beside a compiler in a build script that only move, remove or check files. */
export const FILE_UTILITIES =
  "cd rm rimraf del-cli cp cpy copyfiles mv mkdir chmod shx echo true publint attw eslint biome prettier".split(" ");
