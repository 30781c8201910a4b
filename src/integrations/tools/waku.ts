import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const waku: Tool = {
  name: "Waku",
  packages: ["waku"],
  programs: ["waku"],
  modeOf: modesFrom({ defaults: { development: "dev", production: "build start" } }),
};
