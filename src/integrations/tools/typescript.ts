import type { Tool } from "./tool";

export const typescript: Tool = {
  name: "TypeScript",
  packages: ["typescript"],
  programs: ["tsc", "tsgo", "vue-tsc", "tsc-alias", "tshy"],
  compiler: {},
};
