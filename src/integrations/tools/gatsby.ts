import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const gatsby: Tool = {
  name: "Gatsby",
  packages: ["gatsby"],
  programs: ["gatsby"],
  browserPrefixes: ["GATSBY_"],
  modeOf: modesFrom({ defaults: { development: "develop", production: "build serve" } }),
};
