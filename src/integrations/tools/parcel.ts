import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const parcel: Tool = {
  name: "Parcel",
  packages: ["parcel"],
  programs: ["parcel"],
  modeOf: modesFrom({
    defaults: { development: "* serve watch", production: "build" },
    modeless: "help",
    valued: "--dist-dir",
  }),
};
