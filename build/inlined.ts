// Data that is worked out at build time.
import fs from "node:fs";
import path from "node:path";
import type { Plugin } from "esbuild";
import * as known from "../src/integrations/tools/known-programs";

/** Gives `import text from "./file.ts?raw"` the file's text, as Vite does in the tests. */
export const rawText: Plugin = {
  name: "raw-text",
  setup(build) {
    build.onResolve({ filter: /\?raw$/ }, ({ path: request, resolveDir }) => ({
      // esbuild writes the path into a comment, so it must not be this machine's.
      path: path.relative(".", path.join(resolveDir, request.replace("?raw", ""))),
      namespace: "raw",
    }));
    build.onLoad({ filter: /./, namespace: "raw" }, ({ path: file }) => ({
      contents: fs.readFileSync(file),
      loader: "text",
    }));
  },
};

/** Puts the names of the known programs into the bin as plain data, without the tools' files that they come from. */
export const knownProgramsInlined: Plugin = {
  name: "known-programs-inlined",
  setup(build) {
    build.onLoad({ filter: /tools[\\/]known-programs\.ts$/ }, () => ({
      contents: Object.entries(known)
        .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`)
        .join("\n"),
    }));
  },
};
