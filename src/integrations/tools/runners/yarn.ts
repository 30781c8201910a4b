import { CommandLine } from "../command-line";
import { type DirectoryView, EVERY_PACKAGE, flagDoubts, type Invocation, wrapper } from "./runner";

const BUILT_IN_COMMANDS =
  "add audit bin cache config create info init install link list pack publish remove set up upgrade why";
const SWITCHES =
  "-s --silent -q --quiet --verbose --offline --non-interactive --ignore-engines -T --top-level -B --binaries-only --inspect --inspect-brk";
const FOREACH_SWITCHES =
  "-A --all -R --recursive -W --worktree -v --verbose -p --parallel -i --interlaced -t --topological --topological-dev --since";

export function yarn(words: string[], view: DirectoryView): Invocation[] {
  const line = new CommandLine(words, "--cwd --mutex --network-timeout", true);
  const [first = "", ...others] = line.rest;
  const directory = line.value("--cwd");
  return [...invocationsOf(first, others, view).map((one) => ({ directory, ...one })), ...flagDoubts(line, SWITCHES)];
}

function invocationsOf(subcommand: string, words: string[], view: DirectoryView): Invocation[] {
  const inPackages = (packages: string[], command: string[]) =>
    yarn(command, view).map((one) => ({ ...one, packages }));
  if (!subcommand || BUILT_IN_COMMANDS.split(" ").includes(subcommand)) return [];
  if (subcommand === "workspace") return inPackages(words.slice(0, 1), words.slice(1));
  if (subcommand === "workspaces") {
    if (words[0] !== "foreach") return words[0] === "run" ? inPackages(EVERY_PACKAGE, words) : [];
    const line = new CommandLine(words.slice(1), "--include --exclude --from -j --jobs", true);
    const excluded = line.values("--exclude").map((name) => `!${name}`);
    const packages = [...line.values("--include --from"), ...excluded];
    return [...inPackages(packages, line.rest), ...flagDoubts(line, FOREACH_SWITCHES)];
  }
  if (subcommand === "exec" || subcommand === "dlx") return wrapper("-p --package", SWITCHES)(words, view);
  const line = new CommandLine(subcommand === "run" ? words : [subcommand, ...words], "--require", true);
  const [script = "", ...rest] = line.rest;
  // Only Yarn 1 runs `pre` and `post` scripts, and drops a `--` that follows the name.
  const isClassic = isYarnClassic(view);
  const scriptArguments = rest.slice(Number(isClassic && rest[0] === "--"));
  const packages = line.has("-T --top-level") ? ["//"] : undefined;
  return [
    { script, scriptArguments, command: [script, ...scriptArguments], packages, skipsHooks: !isClassic },
    ...flagDoubts(line, SWITCHES),
  ];
}

function isYarnClassic({ root, jsonOf, textOf }: DirectoryView): boolean {
  const major = /^yarn@(\d+)/.exec(String(jsonOf(`${root}/package.json`)?.packageManager))?.[1];
  return major ? major === "1" : textOf(`${root}/.yarnrc.yml`) === undefined;
}
