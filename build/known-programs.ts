// Puts the names of the known programs into the bin as plain data, without the tools' files that they come from.
import type { Plugin } from "esbuild";
import * as known from "../src/integrations/tools/known-programs";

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
