import { filesOfMode } from "../../core/inherited/known-loaders";
import { modesFrom } from "./modes";
import { isAlwaysWrapped } from "./set-up";
import type { Tool } from "./tool";

const modeByTable = modesFrom({
  defaults: { development: "serve inspect", production: "build", test: "test:unit" },
  flags: "--mode",
});

export const vueCli: Tool = {
  name: "Vue CLI",
  packages: ["@vue/cli-service"],
  programs: ["vue-cli-service"],
  browserPrefixes: ["VUE_APP_"],
  modeOf(words, ...rest) {
    const mode = modeByTable(words, ...rest);
    const isWatchedBuild = mode?.subcommand === "build" && !mode.flag && words.includes("--watch");
    return isWatchedBuild ? { ...mode, name: "development", flag: "--watch" } : mode;
  },
  laterLoader: { filesOf: ({ mode }) => mode && [".env.local", ...filesOfMode(mode.name)], cutsValuesOf: /^VUE_APP_/ },
  setUp: {
    advice:
      "Start it through envtree, as in envtree -- vue-cli-service serve. Keep a value with a $ in a file above the app.",
    isDone: isAlwaysWrapped,
  },
};
