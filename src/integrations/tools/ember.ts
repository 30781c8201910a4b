import { modesFrom } from "./modes";
import type { Tool } from "./tool";

const SHORT_NAMES = new Map([
  ["dev", "development"],
  ["prod", "production"],
]);

const modeByTable = modesFrom({
  defaults: { development: "build b serve server s", test: "test t" },
  flags: "--environment -e",
  switches: { "-prod": "production", "--prod": "production", "-dev": "development" },
});

export const ember: Tool = {
  name: "Ember",
  packages: ["ember-cli"],
  programs: ["ember"],
  modeOf(...command) {
    const mode = modeByTable(...command);
    return mode && { ...mode, name: SHORT_NAMES.get(mode.name) ?? mode.name };
  },
};
