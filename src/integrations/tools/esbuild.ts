import type { Tool } from "./tool";

export const esbuild: Tool = {
  name: "esbuild",
  packages: ["esbuild"],
  programs: ["esbuild"],
  compiler: { api: /["']esbuild["']/ },
};
