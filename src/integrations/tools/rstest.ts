import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const rstest: Tool = {
  name: "Rstest",
  packages: ["@rstest/core"],
  programs: ["rstest"],
  modeOf: modesFrom({ defaults: { test: "rstest" } }),
};
