import { CommandLine } from "../command-line";
import { EVERY_PACKAGE, type Invocation } from "./runner";

const BUILT_IN_COMMANDS =
  "add audit bin cache config create info init install link list pack publish remove set up upgrade why";

export function yarn(words: string[]): Invocation[] {
  const line = new CommandLine(words, "--cwd --mutex --network-timeout", true);
  const [first = "", ...others] = line.rest;
  const directory = line.value("--cwd");
  return invocationsOf(first, others).map((start) => ({ directory, ...start }));
}

function invocationsOf(subcommand: string, words: string[]): Invocation[] {
  const inPackages = (packages: string[], command: string[]) => yarn(command).map((start) => ({ ...start, packages }));
  if (!subcommand || BUILT_IN_COMMANDS.split(" ").includes(subcommand)) return [];
  if (subcommand === "workspace") return inPackages(words.slice(0, 1), words.slice(1));
  if (subcommand === "workspaces") {
    if (words[0] !== "foreach") return words[0] === "run" ? inPackages(EVERY_PACKAGE, words) : [];
    const line = new CommandLine(words.slice(1), "--include --exclude --from -j --jobs", true);
    const excluded = line.values("--exclude").map((name) => `!${name}`);
    return inPackages([...line.values("--include --from"), ...excluded], line.rest);
  }
  if (subcommand === "exec" || subcommand === "dlx")
    return [{ command: new CommandLine(words, "-p --package", true).rest }];
  const line = new CommandLine(subcommand === "run" ? words : [subcommand, ...words], "--require", true);
  const [script = "", ...rest] = line.rest;
  // Yarn 1 drops a `--` that follows the name.
  const scriptArguments = rest.slice(Number(rest[0] === "--"));
  const packages = line.has("-T --top-level") ? ["//"] : undefined;
  return [{ script, scriptArguments, command: [script, ...scriptArguments], packages }];
}
