import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const jest: Tool = {
  name: "Jest",
  packages: ["jest"],
  programs: ["jest"],
  modeOf: modesFrom({ defaults: { test: "jest" } }),
  givenKeys: /^JEST_WORKER_ID$/,
  files: { tests: /^jest[.-]/ },
};
