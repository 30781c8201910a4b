import { viteFilesOf } from "../../core/inherited/known-loaders";
import { CommandLine } from "./command-line";
import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const astro: Tool = {
  name: "Astro",
  packages: ["astro"],
  programs: ["astro"],
  browserPrefixes: ["PUBLIC_"],
  fillsImportMeta: true,
  modeOf: modesFrom({
    defaults: { development: "dev", production: "build preview" },
    flags: "--mode",
    valueFlags: "--root --config --outDir --base",
  }),
  source: {
    variables: ["astro:env/server#*", "astro:env/client#*"],
    getters: [{ calls: ["astro:env/server#getSecret"] }],
    builtIntoImportMeta: ["SITE", "ASSETS_PREFIX"],
  },
  files: { components: { extension: ".astro", frontMatter: /^(\s*---[ \t]*\r?\n)([\s\S]*?)^---/m } },
  laterLoader: { filesOf: ({ mode }) => mode && viteFilesOf(mode.name) },
  setUp: {
    advice: 'In astro.config, import { envtree } from "envtree/vite" and add vite: { plugins: [envtree()] }.',
    configs: ["astro.config.*"],
  },
};

/** The root and the mode of this process, if it is Astro's command. */
export function runningAstro([, program = "", ...words]: string[]): { root?: string; mode: string } | undefined {
  if (!/[\\/]astro(?:\.m?js)?$/.test(program)) return undefined;
  const line = new CommandLine(words, "--root --mode");
  const isBuilt = line.operands.includes("build") || line.operands.includes("preview");
  return { root: line.value("--root"), mode: line.value("--mode") ?? (isBuilt ? "production" : "development") };
}
