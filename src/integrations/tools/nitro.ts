import { modesFrom } from "./modes";
import { runtimeConfigCall } from "./runtime-config";
import type { Tool } from "./tool";

export const nitro: Tool = {
  name: "Nitro",
  packages: ["nitropack", "nitro"],
  programs: ["nitro", "nitropack"],
  modeOf: modesFrom({ defaults: { development: "dev", production: "build" } }),
  source: { schemaCalls: [runtimeConfigCall("*#defineNitroConfig", "NITRO_")] },
};
