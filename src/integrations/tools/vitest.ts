import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const vitest: Tool = {
  name: "Vitest",
  packages: ["vitest"],
  programs: ["vitest"],
  modeOf: modesFrom({
    defaults: { test: "* run watch dev related list", benchmark: "bench" },
    modeless: "init",
    flags: "--mode",
  }),
  givenKeys: /^VITEST(?:_WORKER_ID|_POOL_ID)?$/,
  files: { tests: /^vitest[.-]/ },
  setUp: {
    advice: 'In vitest.config, import { envtree } from "envtree/vite" and add envtree() to plugins.',
    configs: ["vitest.config.*"],
    // Without a config of its own, Vitest uses Vite's.
    isDone: ({ config }) => !config || /envtree|vite\.config/.test(config),
  },
};
