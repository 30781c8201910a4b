import { CommandLine } from "../command-line";
import { EVERY_PACKAGE, type Invocation, type Runner } from "./runner";

const VALUE_FLAGS =
  "-w --workspace -C --prefix --package -c --call --loglevel --registry --script-shell --cache --userconfig";
const RUN = ["run", "run-script", "rum", "urn"];
const SHORTHANDS: Record<string, string> = { start: "start", stop: "stop", test: "test", t: "test", tst: "test" };

/** npm takes every flag before `--` for itself, wherever it stands. */
export const npm: Runner = (words) => {
  const line = new CommandLine(
    words.map((word) => (word === "-ws" ? "--ws" : word)),
    VALUE_FLAGS,
  );
  const [subcommand = "", ...operands] = line.operands;
  const rest = [...operands, ...line.rest];
  if (subcommand === "exec" || subcommand === "x") return [execution(line, rest)];
  const script = RUN.includes(subcommand)
    ? rest.shift()
    : Object.hasOwn(SHORTHANDS, subcommand) && SHORTHANDS[subcommand];
  const skipsHooks = line.has("--ignore-scripts");
  const directory = line.value("-C --prefix");
  return script ? [{ script, scriptArguments: rest, skipsHooks, directory, packages: packagesOf(line) }] : [];
};

/** npx's own flags end at the program's name. */
export const npx: Runner = (words) => {
  const line = new CommandLine(words, `${VALUE_FLAGS} -p`, true);
  return [execution(line, line.rest)];
};

function execution(line: CommandLine, command: string[]): Invocation {
  const shellLine = line.value("-c --call");
  return { ...(shellLine ? { shellLine } : { command }), packages: packagesOf(line) };
}

/** A workspace is named, or is given by its directory or one above it. */
function packagesOf(line: CommandLine): string[] | undefined {
  const named = line.values("-w --workspace").flatMap((name) => [name, `./${name}`, `./${name}/**`]);
  if (named.length) return named;
  return line.has("--workspaces --ws") ? EVERY_PACKAGE : undefined;
}
