import { CommandLine } from "../command-line";
import { deno } from "./deno";
import { ENV_LOADERS, envLoader } from "./env-loaders";
import { npm, npx } from "./npm";
import { pnpm } from "./pnpm";
import { flagDoubts, type Invocation, type Runner, variablesFrom, wildcardPattern, wrapper } from "./runner";
import { yarn } from "./yarn";

const shell: Runner = (words) => {
  const at = words.findIndex((word) => /^-[a-z]*c[a-z]*$/.test(word));
  return at === -1 ? [] : [{ shellLine: words[at + 1] ?? "" }];
};

/** The first operand is the time limit. */
const timeout: Runner = (words) => {
  const line = new CommandLine(words, "-k --kill-after -s --signal", true);
  return [{ command: line.rest.slice(1) }, ...flagDoubts(line, "-v --verbose --foreground --preserve-status")];
};

/** c8 and nyc share these flags. */
const COVERAGE_VALUE_FLAGS =
  "-r --reporter -x --exclude -n --include -e --extension -o --reports-dir --report-dir --temp-directory --branches --functions --lines --statements";
const COVERAGE_SWITCHES = "-a --all --check-coverage --per-file --skip-full --clean --exclude-after-remap";

const env: Runner = (words) => {
  const line = new CommandLine(words, "-u --unset -C --chdir", true);
  return [
    { ...afterAssignments(line.rest), directory: line.value("-C --chdir") },
    ...flagDoubts(line, "-i --ignore-environment"),
  ];
};

const crossEnvShell: Runner = (words) => {
  const { command, variables } = afterAssignments(words);
  return [{ shellLine: command.join(" "), variables }];
};

function afterAssignments(words: string[]): Required<Pick<Invocation, "command" | "variables">> {
  const length = [...words, ""].findIndex((word) => !/^\w+=/.test(word));
  return { command: words.slice(length), variables: variablesFrom(words.slice(0, length)) };
}

const RUN_ALL_SWITCHES =
  "-p --parallel -s --serial --sequential --silent -c --continue-on-error -l --print-label -n --print-name -r --race --aggregate-output";

/** npm-run-all, run-s and run-p. An operand is a pattern for scripts, and perhaps arguments for them. */
const npmRunAll: Runner = (words) => {
  const line = new CommandLine(words, "--max-parallel --npm-path");
  const scripts = line.operands.map((operand) => {
    const [name = "", ...scriptArguments] = operand.split(/\s+/).filter((word) => word !== "--");
    return { script: wildcardPattern(name, ":"), scriptArguments };
  });
  return [...scripts, ...flagDoubts(line, RUN_ALL_SWITCHES)];
};

const CONCURRENTLY_VALUE_FLAGS =
  "-n --names --name-separator -c --prefix-colors -p --prefix -l --prefix-length -t --timestamp-format -m --max-processes -s --success --hide --restart-tries --restart-after --kill-signal --ks --kill-timeout --default-input-target --teardown";
const CONCURRENTLY_SWITCHES =
  "-k --kill-others --kill-others-on-fail -r --raw -g --group -i --handle-input -P --passthrough-arguments --timings --pad-prefix";

/** An operand is a line for the shell, or a shorthand such as `npm:watch-*`. */
const concurrently: Runner = (words) => {
  const line = new CommandLine(words, CONCURRENTLY_VALUE_FLAGS);
  const commands = line.operands.map((operand) => {
    const shellLine = operand
      .replace(/^(npm|pnpm|yarn|bun):(?=\S)/, "$1 run ")
      .replace(/^deno:/, "deno task ")
      .replace(/^node:/, "node --run ");
    const pattern = /^\w+ (?:run|--run) (\S*\*[^\s(]*)/.exec(shellLine)?.[1];
    return pattern ? { script: wildcardPattern(pattern) } : { shellLine };
  });
  return [...commands, ...flagDoubts(line, CONCURRENTLY_SWITCHES)];
};

/** By the names of their programs. A tool that also starts programs, such as Bun, says so in its own file. */
export const RUNNERS: ReadonlyMap<string, Runner> = new Map(
  Object.entries<Runner>({
    npm,
    npx,
    "pnpm pn": pnpm,
    "pnpx pnx": (words) => pnpm(["dlx", ...words]),
    deno,
    dx: (words, view) => deno(["x", ...words], view),
    yarn,
    env,
    bunx: wrapper("-p --package", "-b --bun --silent --verbose"),
    "npm-run-all npm-run-all2 run-s run-p": npmRunAll,
    "concurrently conc": concurrently,
    "sh bash zsh dash": shell,
    "cross-env": env,
    "cross-env-shell": crossEnvShell,
    c8: wrapper(`${COVERAGE_VALUE_FLAGS} -c --config --src`, `${COVERAGE_SWITCHES} --100`),
    nyc: wrapper(
      `${COVERAGE_VALUE_FLAGS} -i --require -t --temp-dir --nycrc-path --cwd --cache-dir`,
      `${COVERAGE_SWITCHES} -s --silent -c --cache`,
    ),
    timeout,
    nice: wrapper("-n --adjustment"),
    time: wrapper("-f --format -o --output", "-p -v -l"),
    "corepack nohup": wrapper(),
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
