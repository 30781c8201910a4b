import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const ava: Tool = {
  name: "AVA",
  packages: ["ava"],
  programs: ["ava"],
  modeOf: modesFrom({ defaults: { test: "ava" } }),
};
