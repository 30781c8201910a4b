import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const docusaurus: Tool = {
  name: "Docusaurus",
  packages: ["@docusaurus/core"],
  programs: ["docusaurus"],
  modeOf: modesFrom({
    defaults: { development: "start", production: "build deploy" },
    switches: { "--dev": "development" },
  }),
};
