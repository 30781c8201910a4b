import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const plasmo: Tool = {
  name: "Plasmo",
  packages: ["plasmo"],
  programs: ["plasmo"],
  modeOf: modesFrom({ defaults: { development: "dev", production: "build package" } }),
};
