import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const wxt: Tool = {
  name: "WXT",
  packages: ["wxt"],
  programs: ["wxt"],
  modeOf: modesFrom({
    defaults: { development: "*", production: "build zip" },
    modeless: "prepare clean cleanup init submit",
    flags: "--mode -m",
  }),
};
