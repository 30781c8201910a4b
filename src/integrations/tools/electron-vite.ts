import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const electronVite: Tool = {
  name: "electron-vite",
  packages: ["electron-vite"],
  programs: ["electron-vite"],
  modeOf: modesFrom({
    defaults: { development: "* dev serve", production: "build preview" },
    flags: "--mode -m",
    valued: "--outDir",
  }),
};
