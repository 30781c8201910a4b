import { filesOfMode } from "../../core/inherited/known-loaders";
import { modesFrom } from "./modes";
import type { Tool } from "./tool";

export const storybook: Tool = {
  name: "Storybook",
  packages: ["storybook", "@storybook/*"],
  programs: ["storybook", "start-storybook", "build-storybook"],
  browserPrefixes: ["STORYBOOK_"],
  fillsImportMeta: true,
  modeOf: modesFrom({ defaults: { development: "dev start-storybook", production: "build build-storybook" } }),
  files: { tests: /[.-]stories\.\w+$/ },
  laterLoader: { filesOf: ({ mode }) => mode && filesOfMode(mode.name), cutsValuesOf: /^STORYBOOK_/ },
  setUp: {
    advice: 'In .storybook/main, import { storybookEnv } from "envtree/storybook" and add env: storybookEnv().',
    configs: [".storybook/main.*"],
  },
};
