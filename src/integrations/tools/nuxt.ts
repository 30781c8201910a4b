import { modesFrom } from "./modes";
import { runtimeConfigCall } from "./runtime-config";
import type { Tool } from "./tool";

export const nuxt: Tool = {
  name: "Nuxt",
  packages: ["nuxt"],
  programs: ["nuxt", "nuxi"],
  browserPrefixes: ["NUXT_PUBLIC_"],
  ownKeys: /^(?:NUXT|NITRO)_/,
  modeOf: /* @__PURE__ */ modesFrom({
    defaults: { development: "dev", production: "build generate preview start analyze" },
    flags: "--envName --env-name",
  }),
  source: { schemaCalls: [/* @__PURE__ */ runtimeConfigCall("*#defineNuxtConfig", "NUXT_")] },
  setUp: { advice: 'Make import "envtree/load" the first line of nuxt.config.', configs: ["nuxt.config.*"] },
};
