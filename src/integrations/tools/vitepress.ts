import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const vitePress: Tool = {
  name: "VitePress",
  packages: ["vitepress"],
  programs: ["vitepress"],
  modeOf: modesFrom({
    defaults: { development: "* dev", production: "build preview serve" },
    modeless: "init",
  }),
};
