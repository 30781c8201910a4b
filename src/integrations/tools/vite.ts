import { viteFilesOf } from "../../core/inherited/known-loaders";
import { inAppDirectory } from "./later-loader";
import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const vite: Tool = {
  name: "Vite",
  packages: ["vite"],
  programs: ["vite"],
  browserPrefixes: ["VITE_"],
  fillsImportMeta: true,
  modeOf: modesFrom({
    defaults: { development: "* dev serve", production: "build preview" },
    modeless: "optimize",
    flags: "--mode -m",
    valueFlags: "-c --config --base --outDir --assetsDir",
  }),
  compiler: { subcommand: "build", inlinedPrefixes: ["VITE_"], isForLibrariesOnly: true },
  source: { returnsEnvironment: ["vite#loadEnv"], builtIntoImportMeta: ["MODE", "DEV", "PROD", "SSR", "BASE_URL"] },
  files: { buildConfig: /^vite\.config\./ },
  laterLoader: { filesOf: (call) => call.mode && inAppDirectory(call, viteFilesOf(call.mode.name)), handsOn: /^VITE_/ },
  setUp: {
    advice: 'In vite.config, import { envtree } from "envtree/vite" and add envtree() to plugins.',
    configs: ["vite.config.*"],
  },
};
