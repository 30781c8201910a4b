import { CommandLine } from "../command-line";
import { EVERY_PACKAGE, flagDoubts, type Invocation, type Runner } from "./runner";

const VALUE_FLAGS =
  "-w --workspace -C --prefix --package -c --call --loglevel --registry --script-shell --cache --userconfig";
const SWITCHES =
  "-s --silent -q --quiet -d --verbose -y --yes --no -f --force --ws --workspaces --include-workspace-root --if-present --ignore-scripts --foreground-scripts --offline --prefer-offline --prefer-online";
const RUN = ["run", "run-script", "rum", "urn"];
const SHORTHANDS: Record<string, string> = { start: "start", stop: "stop", test: "test", t: "test", tst: "test" };

/** npm takes every flag before `--` for itself, wherever it stands. */
export const npm: Runner = (words) => {
  const line = new CommandLine(
    words.map((word) => (word === "-ws" ? "--ws" : word)),
    VALUE_FLAGS,
  );
  return [...invocationsOf(line), ...flagDoubts(line, SWITCHES, 2)];
};

function invocationsOf(line: CommandLine): Invocation[] {
  const [subcommand = "", ...operands] = line.operands;
  const rest = [...operands, ...line.rest];
  if (subcommand === "exec" || subcommand === "x") return [execution(line, rest)];
  const script = RUN.includes(subcommand)
    ? rest.shift()
    : Object.hasOwn(SHORTHANDS, subcommand) && SHORTHANDS[subcommand];
  if (!script) return [];
  return [
    {
      script,
      scriptArguments: rest,
      skipsHooks: line.has("--ignore-scripts"),
      isOptional: line.has("--if-present"),
      directory: line.value("-C --prefix"),
      packages: packagesOf(line),
    },
  ];
}

/** npx's own flags end at the program's name. */
export const npx: Runner = (words) => {
  const line = new CommandLine(words, `${VALUE_FLAGS} -p`, true);
  return [execution(line, line.rest), ...flagDoubts(line, SWITCHES)];
};

function execution(line: CommandLine, command: string[]): Invocation {
  const shellLine = line.value("-c --call");
  return { ...(shellLine ? { shellLine } : { command }), packages: packagesOf(line) };
}

function packagesOf(line: CommandLine): string[] | undefined {
  const named = line.values("-w --workspace");
  if (named.length) return named;
  return line.has("--workspaces --ws") ? EVERY_PACKAGE : undefined;
}
