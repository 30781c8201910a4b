import { CommandLine } from "./command-line";
import { flagDoubts } from "./runners/runner";
import type { Tool } from "./tool";

const VALUE_FLAGS = "--scope --ignore --since --concurrency --loglevel --max-buffer --npm-client --profile-location";
const SWITCHES = "--stream --parallel --verbose --skip-nx-cache --include-dependencies --include-dependents";

export const lerna: Tool = {
  name: "Lerna",
  packages: ["lerna"],
  programs: ["lerna"],
  starts(words) {
    const line = new CommandLine(words, VALUE_FLAGS);
    const [subcommand, ...operands] = line.operands;
    const packages = [...line.values("--scope"), ...line.values("--ignore").map((name) => `!${name}`)];
    const doubts = flagDoubts(line, SWITCHES, 2);
    if (subcommand === "exec") return [{ shellLine: [...operands, ...line.rest].join(" "), packages }, ...doubts];
    const names = subcommand === "run" ? (operands[0]?.split(",") ?? []) : [];
    const scripts = names.map((name) => ({ script: name, scriptArguments: line.rest, packages, task: { name } }));
    return [...scripts, ...doubts];
  },
};
