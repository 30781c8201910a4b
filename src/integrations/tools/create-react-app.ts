import { filesOfMode } from "../../core/inherited/known-loaders";
import { modesFrom } from "./modes";
import { isAlwaysWrapped } from "./set-up";
import type { Tool } from "./tool";

export const createReactApp: Tool = {
  name: "Create React App",
  packages: ["react-scripts"],
  programs: ["react-scripts", "craco", "react-app-rewired"],
  browserPrefixes: ["REACT_APP_"],
  ownKeys: /^(?:BROWSER|PORT|GENERATE_SOURCEMAP|SKIP_PREFLIGHT_CHECK|DISABLE_ESLINT_PLUGIN)$/,
  modeOf: modesFrom({ defaults: { development: "start", production: "build", test: "test" } }),
  laterLoader: { filesOf: ({ mode }) => mode && filesOfMode(mode.name), cutsValuesOf: /^REACT_APP_/ },
  setUp: {
    advice:
      "Start it through envtree, as in envtree -- react-scripts start. Keep a value with a $ in a file above the app.",
    isDone: isAlwaysWrapped,
  },
};
