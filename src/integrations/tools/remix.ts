import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const remix: Tool = {
  name: "Remix",
  packages: ["@remix-run/dev"],
  programs: ["remix", "remix-serve"],
  modeOf: modesFrom({
    defaults: { development: "dev watch vite:dev", production: "build vite:build remix-serve" },
    flags: "--mode -m",
  }),
};
