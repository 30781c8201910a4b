import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const vinxi: Tool = {
  name: "Vinxi",
  packages: ["vinxi"],
  programs: ["vinxi"],
  modeOf: modesFrom({ defaults: { development: "dev", production: "build start" }, flags: "--mode" }),
};
