import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const rsbuild: Tool = {
  name: "Rsbuild",
  packages: ["@rsbuild/core"],
  programs: ["rsbuild"],
  modeOf: modesFrom({
    defaults: { development: "* dev inspect", production: "build preview" },
    flags: "--env-mode --mode -m",
  }),
};
