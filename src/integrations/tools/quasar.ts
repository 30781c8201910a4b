import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const quasar: Tool = {
  name: "Quasar",
  packages: ["@quasar/app-vite", "@quasar/app-webpack"],
  programs: ["quasar"],
  // Its --mode names a platform, such as ssr.
  modeOf: modesFrom({ defaults: { development: "dev", production: "build" } }),
};
