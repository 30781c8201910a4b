import { CommandLine } from "./command-line";
import type { Tool } from "./tool";

const VALUE_FLAGS = "--scope --ignore --since --concurrency --loglevel --max-buffer --npm-client --profile-location";

export const lerna: Tool = {
  name: "Lerna",
  packages: ["lerna"],
  programs: ["lerna"],
  starts(words) {
    const line = new CommandLine(words, VALUE_FLAGS);
    const [subcommand, ...operands] = line.operands;
    const packages = [...line.values("--scope"), ...line.values("--ignore").map((name) => `!${name}`)];
    if (subcommand === "exec") return [{ shellLine: [...operands, ...line.rest].join(" "), packages }];
    const names = subcommand === "run" ? (operands[0]?.split(",") ?? []) : [];
    return names.map((name) => ({ script: name, scriptArguments: line.rest, packages, task: { name } }));
  },
};
