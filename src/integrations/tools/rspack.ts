import type { Tool } from "./tool";
import { bundlerMode } from "./webpack";

export const rspack: Tool = {
  name: "Rspack",
  packages: ["@rspack/cli"],
  programs: ["rspack"],
  modeOf: bundlerMode("rspack", "--node-env --nodeEnv --mode -m"),
};
