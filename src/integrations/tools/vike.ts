import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const vike: Tool = {
  name: "Vike",
  packages: ["vike"],
  programs: ["vike"],
  modeOf: modesFrom({ defaults: { development: "dev", production: "build preview prerender" }, flags: "--mode" }),
};
