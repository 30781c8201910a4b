import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const sanity: Tool = {
  name: "Sanity Studio",
  packages: ["sanity", "@sanity/cli"],
  programs: ["sanity"],
  browserPrefixes: ["SANITY_STUDIO_"],
  modeOf: modesFrom({ defaults: { development: "dev", production: "build deploy" } }),
};
