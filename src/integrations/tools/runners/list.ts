import { CommandLine } from "../command-line";
import { ENV_LOADERS, envLoader } from "./env-loaders";
import { npm, npx } from "./npm";
import { pnpm } from "./pnpm";
import { type Invocation, type Runner, variablesFrom, wildcardPattern } from "./runner";
import { yarn } from "./yarn";

const shell: Runner = (words) => {
  const at = words.findIndex((word) => /^-[a-z]*c[a-z]*$/.test(word));
  return at === -1 ? [] : [{ shellLine: words[at + 1] ?? "" }];
};

/** Starts the command that follows its own flags. `valueFlags` lists those that take a value. */
function wrapper(valueFlags = ""): Runner {
  return (words) => [{ command: new CommandLine(words, valueFlags, true).rest }];
}

const env: Runner = (words) => {
  const line = new CommandLine(words, "-u --unset -C --chdir", true);
  return [{ ...afterAssignments(line.rest), directory: line.value("-C --chdir") }];
};

const crossEnvShell: Runner = (words) => {
  const { command, variables } = afterAssignments(words);
  return [{ shellLine: command.join(" "), variables }];
};

function afterAssignments(words: string[]): Required<Pick<Invocation, "command" | "variables">> {
  const length = [...words, ""].findIndex((word) => !/^\w+=/.test(word));
  return { command: words.slice(length), variables: variablesFrom(words.slice(0, length)) };
}

/** npm-run-all, run-s and run-p. An operand is a pattern for scripts, and perhaps arguments for them. */
const npmRunAll: Runner = (words) =>
  new CommandLine(words, "--max-parallel --npm-path").operands.map((operand) => {
    const [name = "", ...scriptArguments] = operand.split(/\s+/).filter((word) => word !== "--");
    return { script: wildcardPattern(name, ":"), scriptArguments };
  });

const CONCURRENTLY_VALUE_FLAGS =
  "-n --names --name-separator -c --prefix-colors -p --prefix -l --prefix-length -t --timestamp-format -m --max-processes -s --success --hide --restart-tries --restart-after --kill-signal --ks --kill-timeout --default-input-target --teardown";

/** An operand is a line for the shell, or a shorthand such as `npm:watch-*`. */
const concurrently: Runner = (words) =>
  new CommandLine(words, CONCURRENTLY_VALUE_FLAGS).operands.map((operand) => {
    const shellLine = operand.replace(/^(npm|pnpm|yarn|bun):(?=\S)/, "$1 run ").replace(/^node:/, "node --run ");
    const pattern = /^\w+ (?:run|--run) (\S*\*[^\s(]*)/.exec(shellLine)?.[1];
    return pattern ? { script: wildcardPattern(pattern) } : { shellLine };
  });

/** By the names of their programs. A tool that also starts programs, such as Bun, says so in its own file. */
export const RUNNERS: ReadonlyMap<string, Runner> = new Map(
  Object.entries({
    npm,
    npx,
    pnpm,
    yarn,
    env,
    "bunx pnpx": wrapper("-p --package"),
    "npm-run-all npm-run-all2 run-s run-p": npmRunAll,
    "concurrently conc": concurrently,
    "sh bash zsh dash": shell,
    "cross-env": env,
    "cross-env-shell": crossEnvShell,
    "c8 nyc": wrapper(
      "-r --reporter -x --exclude -n --include -o --reports-dir --report-dir --branches --functions --lines --statements",
    ),
    "corepack time nohup": wrapper(),
    [[...ENV_LOADERS.keys()].join(" ")]: envLoader,
  }).flatMap(([names, runner]) => names.split(" ").map((name): [string, Runner] => [name, runner])),
);

/** Programs that may start any script of a repository, by way of files that envtree does not read. */
export const OPAQUE_RUNNER = /^(?:(?:ba|da|z)?sh|make|just|task|moon|rush|lage|wireit)$|\.sh$/;

/** How many words, such as `pnpm exec`, only find the program that follows, and so can be dropped or kept at will. */
export function launcherLength([first = "", second = ""]: string[], scripts: Record<string, string>): number {
  if (["pnpm exec", "npx -y", "npx --yes"].includes(`${first} ${second}`)) return 2;
  const runsScriptsToo = first === "pnpm" || first === "yarn";
  return Number(first === "npx" || first === "bunx" || (runsScriptsToo && !Object.hasOwn(scripts, second)));
}
