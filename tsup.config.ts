import fs from "node:fs";
import path from "node:path";
import type { Plugin } from "esbuild";
import { defineConfig, type Options } from "tsup";
import { builtInsByGetter, builtInsByRequire } from "./build/built-ins";
import { commonJsChunks } from "./build/common-js-chunks";
import { compileUsualPathAtOnce, minify } from "./build/fast-start";
import { knownProgramsInlined } from "./build/known-programs";
import { writeLicences } from "./build/licences";
import { onDemandByRequire, onDemandEntries, onDemandFromDisk, onDemandInside } from "./build/on-demand";
import { writeSchemas } from "./build/options-schema";
import { rawText } from "./build/raw-text";
import { commandsApart, librariesApart } from "./build/separate-files";

const entriesIn = (directory: string, prefix = ""): Record<string, string> =>
  Object.fromEntries(fs.readdirSync(directory).map((file) => [prefix + file.slice(0, -3), `${directory}/${file}`]));

const built = (name: string): string => path.resolve("dist", name);

const preload = { load: "load.ts" };
const main = { index: "src/index.ts" };
const otherEntries = entriesIn("src/entries");
const commands = {
  ...entriesIn("src/cli/commands", "command-"),
  "command-run-watching": "src/cli/process/run-watching.ts",
  "command-redacted-output": "src/cli/process/redacted-output.ts",
  "command-expand-arguments": "src/cli/process/expand-arguments.ts",
};

const common: Options = {
  target: "node20",
  external: ["#jsonc-parser"],
  splitting: false,
  removeNodeProtocol: false,
  silent: true,
};
const commonJs: Options = {
  ...common,
  format: "cjs",
  esbuildPlugins: [builtInsByRequire, commandsApart, knownProgramsInlined, onDemandByRequire],
};
const esModule = (onDemand: Plugin): Options => ({
  ...common,
  format: "esm",
  esbuildPlugins: [builtInsByGetter, librariesApart, onDemand, rawText],
});

export default defineConfig((): Options[] => {
  fs.rmSync("dist", { recursive: true, force: true });
  return [
    // What a program loads at every start is one file each.
    {
      ...commonJs,
      entry: { ...preload, ...main, cli: "src/cli/bin.ts", "cli-start": "src/cli/start.ts" },
      publicDir: "build/verbatim",
      onSuccess: async () => {
        writeLicences();
        writeSchemas();
        compileUsualPathAtOnce("dist/load.js", [built("load.js")]);
        compileUsualPathAtOnce("dist/index.js", ["-e", "require(process.argv[1]).load()", built("index.js")]);
        compileUsualPathAtOnce("dist/cli-start.js", [built("cli-start.js"), "--", process.execPath, "--version"]);
        for (const name of ["load.js", "index.js", "cli-start.js"]) minify(built(name));
      },
    },
    // The preload neither imports nor exports, so without the footer some tools take it for CommonJS.
    {
      ...esModule(onDemandFromDisk),
      entry: preload,
      footer: { js: "export {};" },
      onSuccess: async () => compileUsualPathAtOnce("dist/load.mjs", [built("load.mjs")]),
    },
    { ...esModule(onDemandInside), entry: main },
    // Most scripts start a known tool. As shared chunks, this part would add twice as much to their start.
    {
      ...commonJs,
      entry: { "known-command": "src/cli/process/known-command.ts" },
      esbuildPlugins: [builtInsByRequire, librariesApart, onDemandByRequire],
      onSuccess: async () => minify(built("known-command.js")),
    },

    // The rest share chunks.
    { ...commonJs, ...commonJsChunks, entry: otherEntries },
    { ...esModule(onDemandInside), entry: otherEntries, splitting: true },
    { ...esModule(onDemandFromDisk), entry: commands, splitting: true },

    // ES modules load these too, and so may a user's bundle of that format.
    {
      ...commonJs,
      entry: { ...onDemandEntries, libraries: "src/core/support/libraries.ts" },
      esbuildPlugins: [builtInsByGetter, onDemandByRequire],
      minifyIdentifiers: true,
      // This also writes Babel's `a != null ? a : a = b` as `a ??= b`. webpack's minifier makes a syntax error of the first.
      minifySyntax: true,
    },
    // Declarations take most of the build's time, and most tests need none.
    ...(process.env.SKIP_TYPES
      ? []
      : [
          {
            ...common,
            entry: { ...preload, ...main, ...otherEntries },
            format: ["cjs", "esm"],
            dts: { only: true },
          } as Options,
        ]),
  ];
});
