import fs from "node:fs";
import type { Plugin } from "esbuild";
import { defineConfig, type Options } from "tsup";
import { builtInsByGetter, builtInsByRequire } from "./build/built-ins";
import { commonJsChunks } from "./build/common-js-chunks";
import { knownProgramsInlined, rawText } from "./build/inlined";
import { writeLicences } from "./build/licences";
import { onDemandByRequire, onDemandEntries, onDemandFromDisk, onDemandInside } from "./build/on-demand";
import { writeSchemas } from "./build/options-schema";
import { commandsApart, librariesApart } from "./build/separate-files";

const entriesIn = (directory: string, prefix = ""): Record<string, string> =>
  Object.fromEntries(fs.readdirSync(directory).map((file) => [prefix + file.slice(0, -3), `${directory}/${file}`]));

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

/**
 * Node prints the line that threw an uncaught error, which here would be most of the bundle. So the error is thrown
 * again from a short line. esbuild's `lineLimit` is no way out: it breaks lines inside strings, which Rollup then indents.
 */
const minifiedPreload = (first: string, last: string): Options => ({
  entry: preload,
  minify: true,
  banner: { js: `${first}try {` },
  footer: { js: `} catch (error) {\n  throw error;\n}\n${last}` },
});

export default defineConfig((): Options[] => {
  fs.rmSync("dist", { recursive: true, force: true });
  return [
    // What a program loads at every start is one file each.
    { ...commonJs, ...minifiedPreload('"use strict";', "") },
    // The preload neither imports nor exports, so without `export {}` some tools take it for CommonJS.
    { ...esModule(onDemandFromDisk), ...minifiedPreload("", "export {};") },
    {
      ...commonJs,
      // Its names stay, as users see them in stack traces and on its exports.
      entry: main,
      minifySyntax: true,
      publicDir: "build/verbatim",
      onSuccess: async () => {
        writeLicences();
        writeSchemas();
      },
    },
    { ...esModule(onDemandInside), entry: main },
    { ...commonJs, entry: { cli: "src/cli/bin.ts", "cli-start": "src/cli/start.ts" }, minify: true },
    // Most scripts start a known tool. As shared chunks, this part would add twice as much to their start.
    {
      ...commonJs,
      entry: { "known-command": "src/cli/process/known-command.ts" },
      esbuildPlugins: [builtInsByRequire, librariesApart, onDemandByRequire],
      minify: true,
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
