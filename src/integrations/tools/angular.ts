import { CommandLine } from "./command-line";
import { modeOfConfiguration, modesFrom } from "./modes";
import type { Tool } from "./tool";

const CONFIGURATION = "--configuration -c";

/** These are the defaults of the angular.json that `ng new` writes. */
const modeByTable = modesFrom({ defaults: { development: "serve dev s", production: "build b", test: "test t" } });

export const angular: Tool = {
  name: "Angular",
  packages: ["@angular/cli"],
  programs: ["ng"],
  modeOf(words, ...rest) {
    const mode = modeByTable(words, ...rest);
    const configuration = new CommandLine(words, CONFIGURATION).value(CONFIGURATION);
    const name = modeOfConfiguration(mode?.subcommand === "b" ? "build" : mode?.subcommand, configuration);
    return mode && name ? { ...mode, name, flag: "--configuration" } : mode;
  },
};
