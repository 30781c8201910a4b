import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const redwood: Tool = {
  name: "RedwoodJS",
  packages: ["@redwoodjs/*"],
  programs: ["redwood", "rw"],
  browserPrefixes: ["REDWOOD_ENV_"],
  modeOf: modesFrom({ defaults: { development: "dev", production: "build serve", test: "test" } }),
};
