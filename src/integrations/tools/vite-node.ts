import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const viteNode: Tool = {
  name: "vite-node",
  packages: ["vite-node"],
  programs: ["vite-node"],
  modeOf: modesFrom({ defaults: { development: "vite-node" }, flags: "--mode -m" }),
};
