import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const rslib: Tool = {
  name: "Rslib",
  packages: ["@rslib/core"],
  programs: ["rslib"],
  modeOf: modesFrom({ defaults: { development: "mf-dev", production: "* build" }, flags: "--env-mode --mode" }),
};
